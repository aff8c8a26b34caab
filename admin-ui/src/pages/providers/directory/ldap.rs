//! Reading the provider's LDAP directory: on a schedule, or now.

use leptos::prelude::*;

use super::COUNTS;
use crate::{
    api::{
        self, OrNull,
        history::ChangeOptions,
        people::Role,
        providers::{Directory, SyncOutcome, UpdateProviderInput},
    },
    app::App,
    components::*,
    words::count,
};

const SCHEDULES: [i32; 4] = [15, 60, 6 * 60, 24 * 60];

pub fn panel_of(app: App, directory: &Directory) -> AnyView {
    let key = StoredValue::new(directory.key.clone());
    let last = directory.last_sync.as_ref().map(|last| {
        let outcome = match last.outcome {
            SyncOutcome::Done => badge("good", "Done"),
            SyncOutcome::Held => badge("warn", "Held"),
            SyncOutcome::Failed => badge("bad", "Failed"),
        };
        view! {
            <span class="chips">{outcome}{when(&last.at)}</span>
            <p>{last.message.clone()}</p>
        }
        .into_any()
    });
    let about = facts(vec![
        ("Schedule", in_words(directory.sync_minutes).into_any()),
        ("Last sync", last.unwrap_or_else(|| when_or_never(&None))),
    ]);

    let minutes = directory.sync_minutes;
    let actions = app.is(Role::Admin).then(|| {
        view! {
            <div class="row">
                {button("", "Set the schedule", move || schedule(app, key.get_value(), minutes))}
                {button("", "Sync now", move || sync_now(app, key.get_value()))}
            </div>
        }
    });
    panel("Sync from LDAP", (), (about, actions))
}

fn in_words(minutes: Option<i32>) -> String {
    match minutes {
        None => "Only when someone asks".to_owned(),
        Some(60) => "Every hour".to_owned(),
        Some(minutes) if minutes % 60 == 0 => format!("Every {} hours", minutes / 60),
        Some(minutes) => format!("Every {}", count(minutes, "minute")),
    }
}

fn schedule(app: App, key: String, saved: Option<i32>) {
    app.open("How often is the directory read?", move || {
        let form = Form::new();
        let minutes = RwSignal::new(saved);
        let mut choices: Vec<Option<i32>> = SCHEDULES
            .map(Some)
            .into_iter()
            .chain([None, saved])
            .collect();
        choices.sort();
        choices.dedup();

        let field = form
            .field("Schedule", "input.syncMinutes")
            .hint("The first run begins at once. “Sync now” shows beforehand what it would do.")
            .choice(
                minutes,
                choices.into_iter().map(|each| (each, in_words(each))),
            );
        let key = key.clone();
        form.view((field, form.finish("Save")), move || {
            let input = UpdateProviderInput {
                sync_minutes: Some(OrNull(minutes.get())),
                ..Default::default()
            };
            app.apply(
                form,
                &api::providers::update_provider(key.clone(), input),
                drop,
            );
        })
    });
}

fn sync_now(app: App, key: String) {
    app.open("Sync with the directory", move || {
        let key = StoredValue::new(key.clone());
        let run = move |options| api::providers::sync_ldap(key.get_value(), options);
        show(load(move || run(ChangeOptions::PREVIEW)), move |import| {
            import_preview(app, &import, "Sync", COUNTS, run, drop)
        })
    });
}
