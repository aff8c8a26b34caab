//! Changes that wait for a database, and giving one up.

use leptos::prelude::*;

use crate::{
    api::{Actor, DateTime, DroppedChange, PendingChange, Plan, Role, change, query},
    app::App,
    components::*,
    words::count,
};

pub fn pending_changes(app: App) -> AnyView {
    let pending = load(query::pending_changes);
    let pending = Memo::new(move |_| pending.get().and_then(Result::ok).unwrap_or_default());
    let view = move || {
        let changes = pending.get();
        let entries = changes.iter().map(|change| entry(app, change)).collect_view();
        let about = view! { <small>"Each is tried again every few seconds."</small> };
        (!changes.is_empty())
            .then(|| panel("Pending changes", about, view! { <ol class="history">{entries}</ol> }))
    };
    view.into_any()
}

/// Their senders may have been told that they would be finished.
pub fn dropped_changes() -> AnyView {
    let dropped = load(query::dropped_changes);
    let dropped = Memo::new(move |_| dropped.get().and_then(Result::ok).unwrap_or_default());
    let view = move || {
        let changes = dropped.get();
        let entry = |change: &DroppedChange| {
            view! { <li>{details(&change.plan, &change.actor, &change.at, vec![change.cause.clone()])}</li> }
        };
        let entries = changes.iter().map(entry).collect_view();
        let about =
            view! { <small>"They were pending, and then refused or abandoned. The last 30 days."</small> };
        (!changes.is_empty())
            .then(|| panel("Changes that were not made", about, view! { <ol class="history">{entries}</ol> }))
    };
    view.into_any()
}

fn details(plan: &Plan, actor: &Actor, at: &DateTime, causes: Vec<String>) -> AnyView {
    view! {
        <details>
            <summary>
                <strong>{plan.summary.clone()}</strong>
                <small>{actor.name.clone()}" · "{when(at)}" · "{count(plan.steps.total_count, "step")}</small>
                {causes.into_iter().map(|cause| view! { <small class="caution">{cause}</small> }).collect_view()}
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
        None if app.is(Role::Admin) => button("plain danger", "Abandon", move || abandon(app, own.clone())),
        None => view! { <small class="quiet">"An administrator can abandon it"</small> }.into_any(),
    };
    let causes = change.waits_for.iter().map(|hindrance| hindrance.cause.clone()).collect();
    view! { <li>{details(&change.plan, &change.actor, &change.at, causes)}{action}</li> }.into_any()
}

fn abandon(app: App, change: PendingChange) {
    app.open(format!("Abandon “{}”", change.plan.summary), move || {
        let (form, id) = (Form::new(), change.id.clone());
        let body = view! {
            <p>"None of these steps will be made, and what was written already is taken back. A new Labor that has work by now is kept, with no User."</p>
            {steps(&change.plan.steps)}
            {form.finish("Abandon")}
        };
        form.view(body, move || {
            form.send(change::abandon_change(id.clone()), move |abandoned| {
                app.close();
                app.say(match abandoned.ended {
                    true => "The change is abandoned, and taken back.",
                    false => "The change is abandoned. It stays listed until every database has confirmed that.",
                });
                app.changed.notify();
            })
        })
    });
}
