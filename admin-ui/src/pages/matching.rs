//! The part of the settings that is about untidy data: look-alikes, old domains and shared
//! mailboxes.

use leptos::prelude::*;

use crate::{
    api::{
        self,
        people::Role,
        settings::{DomainAliasInput, LookAlikePolicy, Settings, UpdateSettingsInput},
    },
    app::App,
    components::*,
    words::items,
};

pub fn hold_switch(app: App, settings: &Settings) -> AnyView {
    let about = "Off, someone who looks like a Labor on file gets in with a new one, and a case \
                 opens. On, they are refused until support has said who they are.";
    let flip = move |on: bool| {
        let (verb, policy) = if on {
            ("Switch on", LookAlikePolicy::Hold)
        } else {
            ("Switch off", LookAlikePolicy::Flag)
        };
        let input = UpdateSettingsInput {
            look_alikes: Some(policy),
            ..Default::default()
        };
        app.review(verb, api::settings::update_settings(input));
    };
    let on = Signal::stored(settings.look_alikes == LookAlikePolicy::Hold);
    switch("Hold look-alikes", about, on, !app.is(Role::Admin), flip)
}

pub fn addresses(app: App, settings: &Settings, edits: Edits) -> AnyView {
    let form = Form::new();
    let is_admin = app.is(Role::Admin);
    let aliases = edits.entry("aliases", alias_lines(settings).join("\n"));
    let mailboxes = edits.entry("mailboxes", settings.shared_mailboxes.join("\n"));
    let fields = view! {
        <fieldset class="stack" disabled=!is_admin>
            {form
                .field("Old mail domains", "input.domainAliases")
                .hint(ALIASES)
                .lines(aliases.value)}
            {form
                .field("Shared mailboxes", "input.sharedMailboxes")
                .hint(MAILBOXES)
                .lines(mailboxes.value)}
        </fieldset>
    };

    // Both lists are replaced as a whole, so the edits are laid over them as they are now.
    let save = move || {
        form.send(api::settings::settings(), move |now| {
            let lines = aliases.laid_over(alias_lines(&now), |text| items(&text, &['\n']));
            let domain_aliases = match lines
                .map(|lines| lines.iter().map(|line| alias(line)).collect())
                .transpose()
            {
                Ok(aliases) => aliases,
                Err(message) => return form.refuse("input.domainAliases", &message),
            };
            let input = UpdateSettingsInput {
                domain_aliases,
                shared_mailboxes: mailboxes
                    .laid_over(now.shared_mailboxes, |text| items(&text, &['\n', ',', ';'])),
                ..Default::default()
            };
            app.review_form_then(
                form,
                "Save",
                api::settings::update_settings(input),
                move |_| edits.clear(),
            );
        })
    };
    let ending = is_admin.then(|| form.finish("Review addresses"));
    panel("Email addresses", (), form.view((fields, ending), save))
}

const ALIASES: &str = "One on a line, as old.example = new.example. It finds a Labor that has no \
                       User, if the name agrees and nothing has the exact address.";
const MAILBOXES: &str = "One on a line. An address that several people use matches no one.";

fn alias_lines(settings: &Settings) -> Vec<String> {
    settings
        .domain_aliases
        .iter()
        .map(|alias| format!("{} = {}", alias.old, alias.new))
        .collect()
}

fn alias(line: &str) -> Result<DomainAliasInput, String> {
    match &items(line, &['=', '→'])[..] {
        [old, new] => Ok(DomainAliasInput {
            old: old.clone(),
            new: new.clone(),
        }),
        _ => Err(format!("Write “{line}” as old.example = new.example.")),
    }
}
