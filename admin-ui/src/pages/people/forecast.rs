//! What to know before saving a Labor: who looks like them, and what their first sign-in will do.

use leptos::prelude::*;

use crate::{
    api::{
        self, Id, Notice,
        people::{LookAlike, LookAlikesVariables, UpdateLaborInput},
    },
    components::*,
};

/// Asks the rules themselves, so it cannot drift from what happens.
pub fn forecast(database: String, labor: Option<Id>, input: Memo<UpdateLaborInput>) -> AnyView {
    let lines = load(move || api::sign_in::forecast(database.clone(), labor.clone(), input.get()));
    let view = move || match lines.get() {
        Some(Ok(lines)) if lines.is_empty() => note(
            "",
            "No provider is switched on yet, so no one can sign in and be linked.",
        ),
        Some(Ok(lines)) => lines
            .into_iter()
            .map(forecast_line)
            .collect_view()
            .into_any(),
        _ => note(
            "",
            "What happens at their first sign-in shows here once the fields are valid.",
        ),
    };
    view! {
        <div class="stack tight" aria-live="polite">
            {view}
        </div>
    }
    .into_any()
}

fn forecast_line(line: Notice) -> AnyView {
    let is_linked = line.code == "LINKED";
    note(if is_linked { "good" } else { "warn" }, line.message)
}

/// Nothing while no one on file looks like what has been typed.
pub fn look_alikes(typed: Memo<LookAlikesVariables>) -> AnyView {
    let found = load(move || api::people::look_alikes(typed.get()));
    let line = |LookAlike {
                    labor,
                    reasons: why,
                }| {
        let state = if labor.active { "" } else { " (inactive)" };
        note(
            "warn",
            view! {
                "This may be a duplicate of "
                {labor_link(&labor)}
                {state}
                ". "
                {reasons(&why)}
            },
        )
    };
    let lines = move || {
        let found = found.get()?.ok().filter(|found| !found.is_empty())?;
        Some(view! {
            <div class="stack tight" role="status">
                {found.into_iter().map(line).collect_view()}
            </div>
        })
    };
    lines.into_any()
}
