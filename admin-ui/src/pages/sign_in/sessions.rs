//! The part of the settings that says when a session ends by itself.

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

const HOUR: i32 = 60;
const DAY: i32 = 24 * HOUR;
const LENGTHS: [i32; 9] = [
    HOUR,
    4 * HOUR,
    8 * HOUR,
    10 * HOUR,
    12 * HOUR,
    16 * HOUR,
    DAY,
    7 * DAY,
    30 * DAY,
];
const IDLE_LIMITS: [i32; 8] = [5, 10, 15, 30, HOUR, 2 * HOUR, 4 * HOUR, 8 * HOUR];

pub fn session_limits(app: App, settings: &Settings, edits: Edits) -> AnyView {
    let form = Form::new();
    let is_admin = app.is(Role::Admin);
    let length = edits.entry("length", settings.session_minutes);
    let idle = edits.entry("idle", settings.idle_minutes);
    let lengths = choices(&LENGTHS, Some(settings.session_minutes));
    let idle_limits =
        choices(&IDLE_LIMITS, settings.idle_minutes).map(|(minutes, name)| (Some(minutes), name));
    let idle_limits = [(None, "None".to_owned())].into_iter().chain(idle_limits);
    let fields = view! {
        <div class="fields">
            {form
                .field("Session length", "input.sessionMinutes")
                .hint("From the sign-in, however much it is used.")
                .locked(!is_admin)
                .choice(length.value, lengths)}
            {form
                .field("Idle limit", "input.idleMinutes")
                .hint("An application that refreshes its token counts as use.")
                .locked(!is_admin)
                .choice(idle.value, idle_limits)}
        </div>
        <small>
            "When a session ends, so do its applications' tokens, and the provider asks the "
            "next person who they are."
        </small>
    };
    let save = move || {
        let input = UpdateSettingsInput {
            session_minutes: length.edited(),
            idle_minutes: idle.edited().map(OrNull),
            ..Default::default()
        };
        let action = api::settings::update_settings(input);
        app.review_form_then(form, "Save", action, move |_| edits.clear());
    };
    let ending = is_admin.then(|| form.finish("Review limits"));
    panel("Sessions", (), form.view((fields, ending), save))
}

/// The API takes any number of minutes, so the saved one may be none of the usual.
fn choices(usual: &[i32], saved: Option<i32>) -> impl Iterator<Item = (i32, String)> + use<> {
    let all: BTreeSet<i32> = usual.iter().copied().chain(saved).collect();
    all.into_iter().map(|minutes| (minutes, in_words(minutes)))
}

fn in_words(minutes: i32) -> String {
    match minutes {
        _ if minutes % DAY == 0 => count(minutes / DAY, "day"),
        _ if minutes % HOUR == 0 => count(minutes / HOUR, "hour"),
        _ => count(minutes, "minute"),
    }
}
