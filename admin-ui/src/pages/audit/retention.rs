//! The part of the settings that says how long the log is kept.

use std::collections::BTreeSet;

use leptos::prelude::*;

use crate::{
    api::{
        self, OrNull,
        people::Role,
        settings::{Settings, UpdateSettingsInput},
    },
    app::App,
    components::*,
    words::count,
};

const USUAL_DAYS: [i32; 6] = [30, 90, 180, 365, 730, 2555];

pub fn retention(app: App, settings: &Settings, edits: Edits) -> AnyView {
    let form = Form::new();
    let is_admin = app.is(Role::Admin);
    let kept = edits.entry("retention", settings.retention_days);

    // The API takes any number of days, so the saved one may be none of the usual.
    let days: BTreeSet<i32> = USUAL_DAYS
        .into_iter()
        .chain(settings.retention_days)
        .collect();
    let choices = days
        .into_iter()
        .map(|days| (Some(days), count(days, "day")));
    let field = form
        .field(
            "Keep sign-ins, closed cases and rejected sign-ups",
            "input.retentionDays",
        )
        .hint("Older ones are cleared, and do not come back. The history itself is always kept.")
        .locked(!is_admin)
        .choice(
            kept.value,
            [(None, "For good".to_owned())].into_iter().chain(choices),
        );

    let save = move || {
        let input = UpdateSettingsInput {
            retention_days: kept.edited().map(OrNull),
            ..Default::default()
        };
        let action = api::settings::update_settings(input);
        app.review_form_then(form, "Save", action, move |_| edits.clear());
    };
    let ending = is_admin.then(|| form.finish("Review retention"));
    panel("Retention", (), form.view((field, ending), save))
}
