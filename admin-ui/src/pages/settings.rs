use leptos::prelude::*;

use crate::{
    api::{MatchSettingsInput, Role, Settings, UpdateSettingsInput, change, query},
    app::App,
    components::*,
    words::{SWITCHES, count},
};

#[component]
pub fn SettingsPage() -> impl IntoView {
    let app = App::get();
    let edits = Edits::new();
    let body = show(load(query::settings), move |settings| {
        (switches(app, &settings), contact(app, &settings, edits))
    });
    let about = if app.is(Role::Admin) {
        "How someone who is new is matched."
    } else {
        "How someone who is new is matched. Changing this takes an administrator."
    };
    page(
        "Settings",
        about,
        (),
        view! { <div class="stack narrow">{body}{app.is(Role::Admin).then(|| super::notifications::notifications(app))}</div> },
    )
}

fn switches(app: App, settings: &Settings) -> AnyView {
    let ambiguity = load(query::ambiguity);
    let each = SWITCHES.into_iter().zip(settings.switches()).enumerate().map(|(index, ((name, about), on))| {
        let ambiguous = move || {
            let found = ambiguity.get()?.ok()?.ambiguity?;
            let (emails, among) = *[(found.among_users, "active Users"), (found.among_labors, "active labors")].get(index)?;
            let verb = if emails == 1 { "is" } else { "are" };
            Some(match emails {
                0 => view! { <small>{format!("No email is shared by {among}, so none is ambiguous.")}</small> }.into_any(),
                _ => view! { <small class="caution">{format!("{} {verb} shared by several {among}. While this is on, a first sign-in with one is refused.", count(emails, "email"))}</small> }.into_any(),
            })
        };
        let flip = move |on| {
            let MatchSettingsInput { match_email_in_registration, match_email_in_entity, move_linked_labor } =
                std::array::from_fn(|each| (each == index).then_some(on)).into();
            let input = UpdateSettingsInput { match_email_in_registration, match_email_in_entity, move_linked_labor, support_contact: None };
            app.review(if on { "Switch on" } else { "Switch off" }, change::update_settings(input));
        };
        switch(name, view! { <p>{about}</p>{ambiguous} }, on.into(), !app.is(Role::Admin), flip)
    });
    panel(
        "Matching",
        view! { <a href="/admin/simulator">"Try them in the simulator"</a> },
        view! { <div>{each.collect_view()}</div> },
    )
}

fn contact(app: App, settings: &Settings, edits: Edits) -> AnyView {
    let (form, contact) = (Form::new(), edits.entry("contact", settings.support_contact.clone()));
    let example = Signal::derive(move || {
        format!("A refusal ends: “Please contact {} and quote the reference K7Q2-9X.”", contact.get())
    });
    let field = form
        .field("Who to contact", "input.supportContact")
        .hint(example)
        .locked(!app.is(Role::Admin))
        .text(contact.value);
    let save = move || {
        app.apply(
            form,
            &change::update_settings(UpdateSettingsInput {
                support_contact: contact.edited(),
                ..Default::default()
            }),
            move |_| edits.clear(),
        )
    };
    panel("Refusals", (), form.view((field, app.is(Role::Admin).then(|| form.finish("Save"))), save))
}

/// The three switches, each on, off, or left as it is elsewhere.
pub fn switch_choices(form: Form, values: [RwSignal<Option<bool>>; 3], unchanged: &'static str) -> AnyView {
    let choice = |(((name, _), value), id)| {
        form.field(name, id).choice(value, [(None, unchanged), (Some(true), "On"), (Some(false), "Off")])
    };
    let each = SWITCHES
        .into_iter()
        .zip(values)
        .zip(["switch.registration", "switch.entity", "switch.move"])
        .map(choice);
    view! { <div class="beside">{each.collect_view()}</div> }.into_any()
}
