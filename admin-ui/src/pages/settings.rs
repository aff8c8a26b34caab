//! The match switches, the limits of sessions, and who to contact after a refusal.

use leptos::prelude::*;

use super::{
    audit::retention,
    matching::{addresses, hold_switch},
    notifications::notifications,
    sign_in::{session_limits, staff_sign_in},
};
use crate::{
    api::{
        self,
        people::Role,
        providers::Provider,
        settings::{Ambiguity, Settings, UpdateSettingsInput},
    },
    app::App,
    components::*,
    words::{SWITCHES, count},
};

#[component]
pub fn SettingsPage() -> impl IntoView {
    let app = App::get();
    let edits = Edits::new();
    let session_edits = Edits::new();
    let address_edits = Edits::new();
    let staff_edits = Edits::new();
    let retention_edits = Edits::new();
    let body = show(load(api::settings::settings), move |settings| {
        (
            switches(app, &settings),
            addresses(app, &settings, address_edits),
            session_limits(app, &settings, session_edits),
            staff_sign_in(app, &settings, staff_edits),
            retention(app, &settings, retention_edits),
            contact(app, &settings, edits),
        )
    });
    let about = if app.is(Role::Admin) {
        "How someone who is new is matched, how long they stay signed in, and who is told."
    } else {
        "How someone who is new is matched, and how long they stay signed in. Changing this takes \
         an administrator."
    };
    let recipients = app.is(Role::Admin).then(|| notifications(app));
    let body = view! { <div class="stack narrow">{body}{recipients}</div> };
    page("Settings", about, (), body)
}

fn switches(app: App, settings: &Settings) -> AnyView {
    let ambiguity = load(api::settings::ambiguity);
    let providers = load(api::providers::providers);
    let states = settings.switches();
    let row = |index: usize| {
        let (name, about) = SWITCHES[index];
        let ambiguous = move || shared_emails(ambiguity.get()?.ok()?.ambiguity?, index);
        let about = view! {
            <p>{about}</p>
            {move || overriding(&providers.get()?.ok()?, index)}
            {ambiguous}
        };
        let on = Signal::stored(states[index]);
        let flip = move |on: bool| review_switch(app, index, on);
        switch(name, about, on, !app.is(Role::Admin), flip)
    };
    let rows = (0..SWITCHES.len()).map(row).collect_view();
    panel(
        "Matching",
        view! { <a href="/admin/simulator">"Try them in the simulator"</a> },
        view! { <div>{rows}{hold_switch(app, settings)}</div> },
    )
}

/// The providers for which the switch at `index` does not count.
fn overriding(providers: &[Provider], index: usize) -> Option<AnyView> {
    let line = |provider: &Provider| {
        let state = if provider.overridden()[index]? {
            "on"
        } else {
            "off"
        };
        Some(view! {
            <p>
                <small>
                    <a href=format!("/admin/providers/{}", provider.key)>{provider.name.clone()}</a>
                    {format!(" overrides this: it is {state} there.")}
                </small>
            </p>
        })
    };
    let lines: Vec<_> = providers.iter().filter_map(line).collect();
    (!lines.is_empty()).then(|| lines.into_any())
}

/// How many emails the switch at `index` cannot match by. The third matches by none.
fn shared_emails(found: Ambiguity, index: usize) -> Option<AnyView> {
    let (emails, among) = match index {
        0 => (found.among_users, "active Users"),
        1 => (found.among_labors, "active labors"),
        _ => return None,
    };
    if emails == 0 {
        let sentence = format!("No email is shared by {among}, so none is ambiguous.");
        return Some(view! { <small>{sentence}</small> }.into_any());
    }
    let verb = if emails == 1 { "is" } else { "are" };
    let sentence = format!(
        "{} {verb} shared by several {among}. While this is on, a first sign-in with one is \
         refused.",
        count(emails, "email")
    );
    Some(view! { <small class="caution">{sentence}</small> }.into_any())
}

fn review_switch(app: App, index: usize, on: bool) {
    let only = |own: usize| (own == index).then_some(on);
    let input = UpdateSettingsInput {
        match_email_in_registration: only(0),
        match_email_in_entity: only(1),
        move_linked_labor: only(2),
        ..Default::default()
    };
    let verb = if on { "Switch on" } else { "Switch off" };
    app.review(verb, api::settings::update_settings(input));
}

fn contact(app: App, settings: &Settings, edits: Edits) -> AnyView {
    let form = Form::new();
    let contact = edits.entry("contact", settings.support_contact.clone());
    let example = Signal::derive(move || {
        format!(
            "A refusal ends: “Please contact {} and quote the reference K7Q2-9X.”",
            contact.get()
        )
    });
    let field = form
        .field("Who to contact", "input.supportContact")
        .hint(example)
        .locked(!app.is(Role::Admin))
        .text(contact.value);
    let save = move || {
        let input = UpdateSettingsInput {
            support_contact: contact.edited(),
            ..Default::default()
        };
        let action = api::settings::update_settings(input);
        app.apply(form, &action, move |_| edits.clear())
    };
    let ending = app.is(Role::Admin).then(|| form.finish("Save"));
    panel("Refusals", (), form.view((field, ending), save))
}

/// The three switches, each on, off, or left as it is elsewhere.
pub fn switch_choices(
    form: Form,
    values: [RwSignal<Option<bool>>; 3],
    unchanged: &'static str,
) -> AnyView {
    let choice = |(((name, _), value), id)| {
        form.field(name, id).choice(
            value,
            [(None, unchanged), (Some(true), "On"), (Some(false), "Off")],
        )
    };
    let each = SWITCHES
        .into_iter()
        .zip(values)
        .zip(["switch.registration", "switch.entity", "switch.move"])
        .map(choice);
    view! { <div class="beside">{each.collect_view()}</div> }.into_any()
}
