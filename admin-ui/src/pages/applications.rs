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
        let (form, own) = (Form::new(), application.as_ref());
        let from = |read: fn(&Application) -> Option<String>| text(own.and_then(read).unwrap_or_default());
        let (name, start, uris) = (from(|own| Some(own.name.clone())), from(|own| own.start_url.clone()), from(|own| Some(own.redirect_uris.join("\n"))));
        let (directory, enabled) = (RwSignal::new(own.is_some_and(|own| own.reads_directory)), RwSignal::new(own.is_none_or(|own| own.enabled)));
        let serves = |database| (RwSignal::new(own.is_some_and(|own| own.databases.contains(&database))), database);
        let (served, id): (Vec<_>, _) = (app.databases.get_untracked().into_iter().map(serves).collect(), own.map(|own| own.id.clone()));
        let body = view! {
            {form.field("Name", "input.name").text(name)}
            {form.field("Start URL", "input.startUrl").hint("Where people are sent to open it.").text(start)}
            {form.field("Redirect URIs", "input.redirectUris").hint("One on each line, matched exactly. Pages on their origins may call the API.").lines(uris)}
            <div class="field" role="group" aria-label="Databases">
                <strong>"Databases"</strong>
                <div class="row wide">{served.iter().map(|(on, database)| checkbox(&database.name, (), *on)).collect_view()}</div>
                <small>"With none ticked, it serves all."</small>
            </div>
            {checkbox("It may read the directory", "The labors and mappings of the database that was chosen, to show its assignees.", directory)}
            {id.is_some().then(|| checkbox("Switched on", "Switching it off stops its tokens at once.", enabled))}
            {form.finish(if id.is_some() { "Save" } else { "Add application" })}
        };
        form.view(body, move || {
            let databases = Some(served.iter().filter(|(on, _)| on.get()).map(|(_, database)| database.key.clone()).collect());
            let (name, start_url, redirect_uris) = (name.get(), Some(start.get()), uris.get().split_whitespace().map(str::to_owned).collect());
            let action = match id.clone() {
                None => change::create_application(CreateApplicationInput { name, redirect_uris, reads_directory: directory.get(), start_url, databases }),
                Some(id) => {
                    let (name, enabled, reads_directory) = (Some(name), Some(enabled.get()), Some(directory.get()));
                    change::update_application(id, UpdateApplicationInput { name, enabled, redirect_uris: Some(redirect_uris), reads_directory, start_url, databases })
                }
            };
            app.apply(form, &action, drop);
        })
    });
}

fn rotate_key(app: App) {
    let about = "New tokens are signed with a new key. Those that are out stay good, and applications pick the key up by themselves.";
    app.ask("Rotate the signing key", about, "Rotate", change::rotate_signing_key, move |_| {
        app.say("Tokens are now signed with a new key.")
    });
}
