//! What will happen at a Labor's first sign-in.

use leptos::prelude::*;

use crate::{
    api::{self, Id, Notice, people::UpdateLaborInput},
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
