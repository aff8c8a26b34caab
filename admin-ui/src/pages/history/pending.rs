//! Changes that wait for a database, and giving one up.

use leptos::prelude::*;

use crate::{
    api::{
        self, DateTime,
        history::{Actor, DroppedChange, PendingChange, Plan},
        people::Role,
    },
    app::App,
    components::*,
    words::count,
};

pub fn pending_changes(app: App) -> AnyView {
    let pending = load(api::history::pending_changes);
    let pending = Memo::new(move |_| pending.get().and_then(Result::ok).unwrap_or_default());
    let view = move || {
        let changes = pending.get();
        let entries = changes
            .iter()
            .map(|change| entry(app, change))
            .collect_view();
        let about = view! { <small>"Each is tried again every few seconds."</small> };
        (!changes.is_empty()).then(|| {
            panel(
                "Pending changes",
                about,
                view! { <ol class="history">{entries}</ol> },
            )
        })
    };
    view.into_any()
}

/// Their senders may have been told that they would be finished.
pub fn dropped_changes() -> AnyView {
    let dropped = load(api::history::dropped_changes);
    let dropped = Memo::new(move |_| dropped.get().and_then(Result::ok).unwrap_or_default());
    let view = move || {
        let changes = dropped.get();
        let entry = |change: &DroppedChange| {
            let causes = vec![change.cause.clone()];
            view! { <li>{details(&change.plan, &change.actor, &change.at, causes)}</li> }
        };
        let entries = changes.iter().map(entry).collect_view();
        let about = "They were pending, and then refused or abandoned. The last 30 days.";
        let about = view! { <small>{about}</small> };
        (!changes.is_empty()).then(|| {
            panel(
                "Changes that were not made",
                about,
                view! { <ol class="history">{entries}</ol> },
            )
        })
    };
    view.into_any()
}

fn details(plan: &Plan, actor: &Actor, at: &DateTime, causes: Vec<String>) -> AnyView {
    let causes = causes
        .into_iter()
        .map(|cause| view! { <small class="caution">{cause}</small> })
        .collect_view();
    view! {
        <details>
            <summary>
                <strong>{plan.summary.clone()}</strong>
                <small>
                    {actor.name.clone()}" · "{when(at)}" · "
                    {count(plan.steps.total_count, "step")}
                </small>
                {causes}
            </summary>
            <div class="stack tight">{plan_view(plan)}</div>
        </details>
    }
    .into_any()
}

fn entry(app: App, change: &PendingChange) -> AnyView {
    let own = change.clone();
    let action = match &change.abandoned_by {
        Some(by) => badge("warn", format!("Abandoned by {by}")),
        None if app.is(Role::Admin) => {
            button("plain danger", "Abandon", move || abandon(app, own.clone()))
        }
        None => view! { <small class="quiet">"An administrator can abandon it"</small> }.into_any(),
    };
    let causes = change
        .waits_for
        .iter()
        .map(|hindrance| hindrance.cause.clone())
        .collect();
    view! { <li>{details(&change.plan, &change.actor, &change.at, causes)}{action}</li> }.into_any()
}

fn abandon(app: App, change: PendingChange) {
    let title = format!("Abandon “{}”", change.plan.summary);
    app.open(title, move || {
        let form = Form::new();
        let id = change.id.clone();
        let about = "None of these steps will be made, and what was written already is taken \
                     back. A new Labor that has work by now is kept, with no User.";
        let body = view! {
            <p>{about}</p>
            {steps(&change.plan.steps)}
            {form.finish("Abandon")}
        };
        form.view(body, move || {
            form.send(api::history::abandon_change(id.clone()), move |abandoned| {
                app.close();
                let message = if abandoned.ended {
                    "The change is abandoned, and taken back."
                } else {
                    "The change is abandoned. It stays listed until every database has \
                     confirmed that."
                };
                app.say(message);
                app.changed.notify();
            })
        })
    });
}
