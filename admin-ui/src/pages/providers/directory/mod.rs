//! A provider's directory: what is followed, and the three ways in.

mod ldap;
mod scim;

use leptos::prelude::*;

use super::{
    list::status,
    provider::{load_provider, sides},
};
use crate::{
    api::{
        self,
        people::Role,
        providers::{Directory, SyncOutcome, UpdateProviderInput},
    },
    app::App,
    components::*,
    pages::segment,
    words::grouped,
};

const COUNTS: CountNames = ["added", "changed", "unchanged"];

#[component]
pub fn DirectoryPage() -> impl IntoView {
    let app = App::get();
    let key = segment("key");
    let directories = load(api::providers::directories);

    show(load_provider(key), move |provider| {
        let has_ldap = provider.ldap.is_some();
        let panels = show(directories, move |all| {
            let own = all
                .into_iter()
                .find(|each| each.key == key.get_untracked())?;
            let ldap = has_ldap.then(|| ldap::panel_of(app, &own));
            Some((switches(app, &own), ldap, scim::panel_of(app, &own)))
        });
        let export = app
            .is(Role::Admin)
            .then(|| from_an_export(provider.key.clone()));
        let body = view! {
            {sides(&provider, true)}
            <div class="stack narrow">{panels} {export}</div>
        };
        page(
            &provider.name,
            (mono(&provider.key), status(&provider)),
            (),
            body,
        )
    })
}

fn switches(app: App, directory: &Directory) -> AnyView {
    let row = |label,
               about: &'static str,
               on: Option<bool>,
               set: fn(&mut UpdateProviderInput) -> &mut Option<bool>| {
        let key = directory.key.clone();
        let flip = move |on| {
            let mut input = UpdateProviderInput::default();
            *set(&mut input) = Some(on);
            let verb = if on { "Switch on" } else { "Switch off" };
            app.review(verb, api::providers::update_provider(key.clone(), input));
        };
        switch(
            label,
            about,
            on.unwrap_or_default().into(),
            !app.is(Role::Admin),
            flip,
        )
    };
    let rows = view! {
        <div>
            {row(
                "Follow groups",
                "The access rules apply at each sign-in and update. Losing a group suspends its \
                 database until the group is back. What was given or taken by hand stays so.",
                directory.follow_groups,
                |input| &mut input.follow_groups,
            )}
            {row(
                "Copy to labors",
                "A changed name or trusted email reaches their labors, and not only their User.",
                directory.copy_to_labor,
                |input| &mut input.copy_to_labor,
            )}
            {row(
                "Create people",
                "A sync gives a User and a Labor to everyone whom the access rules let in. SCIM \
                 always does.",
                directory.create_from_directory,
                |input| &mut input.create_from_directory,
            )}
        </div>
    };
    panel("What is followed", (), rows)
}

fn from_an_export(key: String) -> AnyView {
    let key = StoredValue::new(key);
    let about = "Whoever is disabled in it, or has a login here and is missing from it, is \
                 offboarded. You see all of it first, and can undo it after.";
    let expected = "CSV or a workbook of all of its people, with the subject of each.";
    let run = move |upload, columns, options| {
        api::providers::sync_directory(key.get_value(), upload, columns, options)
    };
    let body = view! {
        <p class="quiet">{about}</p>
        {import_flow(expected, "Sync with this file", COUNTS, run)}
    };
    panel("Sync from an export", (), body)
}

/// For the overview: each directory that waits for an administrator.
pub fn directory_troubles(directories: Loaded<Vec<Directory>>) -> AnyView {
    let troubles = |directory: Directory| {
        let name = &directory.name;
        let mut sentences = Vec::new();
        if let Some(scim) = &directory.scim {
            if scim.held_count > 0 {
                let number = grouped(scim.held_count);
                sentences.push(format!(
                    "{name} asks to take access from many at once. Held: {number}."
                ));
            }
            sentences.extend(
                scim.warning
                    .iter()
                    .map(|warning| format!("{name}: {warning}")),
            );
        }
        match directory
            .last_sync
            .filter(|_| directory.sync_minutes.is_some())
            .map(|last| last.outcome)
        {
            Some(SyncOutcome::Held) => sentences.push(format!(
                "The sync of {name} is held, since it would change many people."
            )),
            Some(SyncOutcome::Failed) => sentences.push(format!("The last sync of {name} failed.")),
            Some(SyncOutcome::Done) | None => {}
        }

        let path = format!("/admin/providers/{}/directory", directory.key);
        let line = |sentence| {
            note(
                "warn",
                (sentence, " ", view! { <a href=path.clone()>"Review"</a> }),
            )
        };
        sentences.into_iter().map(line).collect_view()
    };
    show(directories, move |all| {
        all.into_iter().map(troubles).collect_view()
    })
}
