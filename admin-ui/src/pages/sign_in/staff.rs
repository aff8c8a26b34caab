//! The part of the settings that says how staff sign in.

use leptos::prelude::*;

use crate::{
    api::{
        self,
        people::Role,
        settings::{Settings, StaffSignIn, UpdateSettingsInput},
    },
    app::App,
    components::*,
};

const POLICIES: [(StaffSignIn, &str); 3] = [
    (StaffSignIn::Any, "A provider, or a password"),
    (
        StaffSignIn::SecondFactor,
        "A provider, or a password with a second factor",
    ),
    (StaffSignIn::SingleSignOn, "A provider only"),
];

pub fn staff_sign_in(app: App, settings: &Settings, edits: Edits) -> AnyView {
    let form = Form::new();
    let is_admin = app.is(Role::Admin);
    let policy = edits.entry("policy", settings.staff_sign_in);
    let field = form
        .field("Staff sign in with", "input.staffSignIn")
        .hint("If no one can get in, the command laborlink admin invite on the server is the way back.")
        .locked(!is_admin)
        .choice(policy.value, POLICIES);

    let save = move || {
        let input = UpdateSettingsInput {
            staff_sign_in: policy.edited(),
            ..Default::default()
        };
        let action = api::settings::update_settings(input);
        app.review_form_then(form, "Save", action, move |_| edits.clear());
    };
    let ending = is_admin.then(|| form.finish("Review sign-in"));
    let own = view! {
        <a href="/second-factor" rel="external">
            "Your second factor"
        </a>
    };
    panel("Staff", own, form.view((field, ending), save))
}
