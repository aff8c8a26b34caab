use leptos::prelude::*;

use crate::{
    api::{Application, CreateApplicationInput, Role, UpdateApplicationInput, change, query},
    app::App,
    components::*,
    words::filled,
};

#[component]
pub fn Applications() -> impl IntoView {
    let app = App::get();
    let row = move |application: Application| {
        let databases = application
            .databases
            .iter()
            .map(|database| database.name.as_str())
            .collect::<Vec<_>>()
            .join(", ");
        [
            view! { <strong>{application.name.clone()}</strong><small>{application.start_url.clone()}</small> }.into_any(),
            mono(&application.client_id),
            filled(databases).unwrap_or_else(|| "All".to_owned()).into_any(),
            if application.reads_directory { "The person and the directory" } else { "The person" }.into_any(),
            if application.enabled { badge("good", "On") } else { badge("warn", "Switched off") },
            app.is(Role::Admin).then(|| button("plain", "Edit", move || edit(app, Some(application.clone())))).into_any(),
        ]
    };
    let list = show(load(query::applications), move |all| match all.is_empty() {
        true => empty(
            "No application yet",
            "Register a frontend, and it can sign people in with any OpenID library.",
        ),
        false => table(
            ["Name", "Client ID", "Databases", "May read", "Status", "Actions"],
            all.into_iter().map(row),
        ),
    });
    let about = "Give this to the frontend's OpenID library, with its client ID. It uses the code flow with PKCE, and has no secret.";
    let rotate =
        app.is(Role::Admin).then(|| button("plain", "Rotate the signing key", move || rotate_key(app)));
    let issuer = panel(
        "Issuer",
        rotate,
        view! { {copyable("Issuer", app.viewer.get_value().public_url.into())}<small>{about}</small> },
    );
    let add = app.is(Role::Admin).then(|| button("primary", "Add application", move || edit(app, None)));
    page("Applications", "The frontends that send people here to sign in.", add, (list, issuer))
}

fn edit(app: App, application: Option<Application>) {
    let title =
        application.as_ref().map_or("Add an application".to_owned(), |own| format!("Edit {}", own.name));
    app.open(title, move || {
        let (form, edits, own) = (Form::new(), Edits::new(), application.as_ref());
        let id = own.map(|own| own.id.clone());
        let name = edits.entry("name", own.map(|own| own.name.clone()).unwrap_or_default());
        let start = edits.entry("start", own.and_then(|own| own.start_url.clone()).unwrap_or_default());
        let uris = edits.entry("uris", own.map(|own| own.redirect_uris.join("\n")).unwrap_or_default());
        let directory = edits.entry("directory", own.is_some_and(|own| own.reads_directory));
        let enabled = edits.entry("enabled", own.is_none_or(|own| own.enabled));
        let serves = |database| (edits.entry("serves", own.is_some_and(|own| own.databases.contains(&database))), database);
        let served: Vec<_> = app.databases.get_untracked().into_iter().map(serves).collect();
        let body = view! {
            {form.field("Name", "input.name").text(name.value)}
            {form.field("Start URL", "input.startUrl").hint("Where people are sent to open it.").text(start.value)}
            {form.field("Redirect URIs", "input.redirectUris").hint("One on each line, matched exactly. Pages on their origins may call the API.").lines(uris.value)}
            <div class="field" role="group" aria-label="Databases">
                <strong>"Databases"</strong>
                <div class="row wide">{served.iter().map(|(on, database)| checkbox(&database.name, (), on.value)).collect_view()}</div>
                <small>"With none ticked, it serves all."</small>
            </div>
            {checkbox("It may read the directory", "The labors and mappings of the database that was chosen, to show its assignees.", directory.value)}
            {id.is_some().then(|| checkbox("Switched on", "Switching it off stops its tokens at once.", enabled.value))}
            {form.finish(if id.is_some() { "Save" } else { "Add application" })}
        };
        form.view(body, move || {
            let lines = |text: String| text.split_whitespace().map(str::to_owned).collect::<Vec<_>>();
            let Some(id) = id.clone() else {
                let ticked = served.iter().filter(|(on, _)| on.get());
                let input = CreateApplicationInput {
                    name: name.get(),
                    redirect_uris: lines(uris.get()),
                    reads_directory: directory.get(),
                    start_url: Some(start.get()),
                    databases: Some(ticked.map(|(_, database)| database.key.clone()).collect()),
                };
                return app.apply(form, &change::create_application(input), drop);
            };
            let served = served.clone();
            form.send(query::applications(), move |all| {
                let now = all.into_iter().find(|application| application.id == id);
                let (now_uris, now_served) = now.map(|now| (now.redirect_uris, now.databases)).unwrap_or_default();
                let ticked = served.iter().filter(|(on, database)| on.edited().unwrap_or(now_served.contains(database)));
                let input = UpdateApplicationInput {
                    name: name.edited(),
                    enabled: enabled.edited(),
                    redirect_uris: uris.laid_over(now_uris, lines),
                    reads_directory: directory.edited(),
                    start_url: start.edited(),
                    databases: (served.iter().any(|(on, _)| on.edited().is_some()))
                        .then(|| ticked.map(|(_, database)| database.key.clone()).collect()),
                };
                app.apply(form, &change::update_application(id, input), drop);
            });
        })
    });
}

fn rotate_key(app: App) {
    let about = "New tokens are signed with a new key. Those that are out stay good, and applications pick the key up by themselves.";
    app.ask("Rotate the signing key", about, "Rotate", change::rotate_signing_key, move |_| {
        app.say("Tokens are now signed with a new key.")
    });
}
