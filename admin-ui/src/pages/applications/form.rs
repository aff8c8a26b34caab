//! One form for adding an application and for editing it.

use leptos::prelude::*;

use crate::{
    api::{
        self, Id,
        applications::{Application, CreateApplicationInput, UpdateApplicationInput},
        databases::Database,
        history::Outcome,
    },
    app::App,
    components::*,
};

#[derive(Clone)]
struct Fields {
    form: Form,
    name: Entry<String>,
    start_url: Entry<String>,
    redirect_uris: Entry<String>,
    confidential: Entry<bool>,
    reads_links: Entry<bool>,
    enabled: Entry<bool>,
    /// Each database, and whether it is ticked.
    served: Vec<(Entry<bool>, Database)>,
}

/// With none, it adds one.
pub fn edit_application(app: App, application: Option<Application>) {
    let title = match &application {
        Some(own) => format!("Edit {}", own.name),
        None => "Add an application".to_owned(),
    };
    app.open(title, move || {
        let fields = Fields::of(app, application.as_ref());
        let form = fields.form;
        let id = application.as_ref().map(|own| own.id.clone());
        let body = fields.inputs(id.is_some());
        form.view(body, move || match &id {
            Some(id) => fields.clone().save(app, id.clone()),
            None => fields.create(app),
        })
    });
}

/// If the change has made one.
pub fn show_secret(app: App, outcome: Outcome) {
    let Some((client_id, secret)) = outcome.client_credentials else {
        return;
    };
    let about = "Give both to the application's OpenID library. The secret is not shown again.";
    app.open("Copy the client secret now", move || {
        view! {
            <div class="field">
                <strong>"Client secret"</strong>
                {copyable("Client secret", secret.clone().into())}
            </div>
            <div class="field">
                <strong>"Client ID"</strong>
                {copyable("Client ID", client_id.clone().into())}
            </div>
            {note("warn", about)}
        }
    });
}

fn split_uris(typed: String) -> Vec<String> {
    typed.split_whitespace().map(str::to_owned).collect()
}

impl Fields {
    fn of(app: App, own: Option<&Application>) -> Self {
        let edits = Edits::new();
        let name = own.map(|own| own.name.clone());
        let start_url = own.and_then(|own| own.start_url.clone());
        let redirect_uris = own.map(|own| own.redirect_uris.join("\n"));
        let reads_links = own.is_some_and(|own| own.reads_directory);
        let serves = |database: Database| {
            let is_served = own.is_some_and(|own| own.databases.contains(&database));
            (edits.entry("serves", is_served), database)
        };
        let databases = app.databases.get_untracked();
        Self {
            form: Form::new(),
            name: edits.entry("name", name.unwrap_or_default()),
            start_url: edits.entry("start", start_url.unwrap_or_default()),
            redirect_uris: edits.entry("uris", redirect_uris.unwrap_or_default()),
            confidential: edits.entry("confidential", own.is_some_and(|own| own.confidential)),
            reads_links: edits.entry("readsLinks", reads_links),
            enabled: edits.entry("enabled", own.is_none_or(|own| own.enabled)),
            served: databases.into_iter().map(serves).collect(),
        }
    }

    fn inputs(&self, exists: bool) -> AnyView {
        let form = self.form;
        let name = form.field("Name", "input.name").text(self.name.value);
        let start_url = form
            .field("Start URL", "input.startUrl")
            .hint("Where people are sent to open it.")
            .text(self.start_url.value);
        let redirect_uris = form
            .field("Redirect URIs", "input.redirectUris")
            .hint(
                "One on each line, matched exactly. On loopback any port will do. Pages on their \
                 origins may call the API.",
            )
            .lines(self.redirect_uris.value);
        let databases = self
            .served
            .iter()
            .map(|(on, database)| checkbox(&database.name, (), on.value))
            .collect_view();
        let confidential = checkbox(
            "It runs on a server, and has a client secret",
            "Not for a page's own script or an app on a device, which cannot keep one.",
            self.confidential.value,
        );
        let reads_links = checkbox(
            "It may read labors and links",
            "All those of the database that was chosen, to show its assignees.",
            self.reads_links.value,
        );
        let enabled = exists.then(|| {
            let hint = "Switching it off stops its tokens at once.";
            checkbox("Switched on", hint, self.enabled.value)
        });
        view! {
            {name}
            {start_url}
            {redirect_uris}
            <div class="field" role="group" aria-label="Databases">
                <strong>"Databases"</strong>
                <div class="row wide">{databases}</div>
                <small>"With none ticked, it serves all."</small>
            </div>
            {confidential}
            {reads_links}
            {enabled}
            {form.finish(if exists { "Save" } else { "Add application" })}
        }
        .into_any()
    }

    fn create(&self, app: App) {
        let ticked = self.served.iter().filter(|(on, _)| on.get());
        let input = CreateApplicationInput {
            name: self.name.get(),
            redirect_uris: split_uris(self.redirect_uris.get()),
            reads_directory: self.reads_links.get(),
            confidential: Some(self.confidential.get()),
            start_url: Some(self.start_url.get()),
            databases: Some(ticked.map(|(_, database)| database.key.clone()).collect()),
        };
        let action = api::applications::create_application(input);
        app.apply(self.form, &action, move |outcome| show_secret(app, outcome));
    }

    /// Lists are replaced as a whole, so the edits are laid over them as they are now.
    fn save(self, app: App, id: Id) {
        let form = self.form;
        form.send(api::applications::applications(), move |all| {
            let now = all.into_iter().find(|application| application.id == id);
            let (now_uris, now_served) = now
                .map(|now| (now.redirect_uris, now.databases))
                .unwrap_or_default();
            let input = UpdateApplicationInput {
                name: self.name.edited(),
                enabled: self.enabled.edited(),
                confidential: self.confidential.edited(),
                redirect_uris: self.redirect_uris.laid_over(now_uris, split_uris),
                reads_directory: self.reads_links.edited(),
                start_url: self.start_url.edited(),
                databases: self.served_over(&now_served),
            };
            let action = api::applications::update_application(id, input);
            app.apply(form, &action, move |outcome| show_secret(app, outcome));
        });
    }

    /// None unless a tick was changed.
    fn served_over(&self, now: &[Database]) -> Option<Vec<String>> {
        let is_edited = self.served.iter().any(|(on, _)| on.edited().is_some());
        let ticked = self
            .served
            .iter()
            .filter(|(on, database)| on.edited().unwrap_or(now.contains(database)));
        is_edited.then(|| ticked.map(|(_, database)| database.key.clone()).collect())
    }
}
