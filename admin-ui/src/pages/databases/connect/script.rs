//! The rights, and the script that grants them.

use leptos::prelude::*;

use super::{
    controls::{captioned, typed},
    setup::Setup,
};
use crate::{api::databases::DatabaseRights, components::*, words::RIGHTS};

pub fn rights(setup: Setup) -> AnyView {
    let choice = |(rights, name, about): (DatabaseRights, &'static str, &'static str)| {
        view! {
            <label class="check option">
                <input
                    type="radio"
                    name="rights"
                    prop:checked=move || setup.rights.get() == rights
                    on:change=move |_| setup.rights.set(rights)
                />
                <span>{name}<small>{about}</small></span>
            </label>
        }
    };
    let choices = view! {
        <div class="cards" role="radiogroup" aria-label="Rights">
            {RIGHTS.map(choice).collect_view()}
        </div>
    };
    panel(
        "Rights",
        view! { <span class="quiet">"You can start with Read, and raise it later."</span> },
        choices,
    )
}

pub fn step(setup: Setup, verb: &'static str, finish: impl Fn(Form) + 'static) -> AnyView {
    let script = Memo::new(move |_| {
        setup
            .found
            .get()
            .map(|found| found.script)
            .unwrap_or_default()
    });
    let has_roles = Memo::new(move |_| {
        setup
            .tables
            .with(|tables| tables.iter().any(|table| table.schema.is_some()))
    });
    let role = move || {
        let control = typed(
            "Grant to",
            "The URL's user",
            Memo::new(move |_| setup.role.get()),
            move |role| setup.role.set(role),
        );
        view! { <div class="map">{captioned("Grant to", control)}</div> }
    };
    let state = move || {
        let found = setup.found.get()?;
        if let Some(fault) = setup.fault.get() {
            return Some(note("bad", fault.message));
        }
        let problems = found
            .problems
            .into_iter()
            .map(|problem| note("warn", problem.message))
            .collect_view();
        let ready = found
            .ready
            .then(|| note("good", "The role has all that it needs."));
        Some((ready, problems).into_any())
    };
    let form = Form::new();
    let last = view! {
        {form.other_fault()}
        <div class="row end">
            <button
                type="button"
                aria-busy=move || setup.busy.get().to_string()
                on:click=move |_| setup.again.notify()
            >
                "Check again"
            </button>
            <button class="primary">{verb}</button>
        </div>
    };
    let body = view! {
        <p class="quiet">
            "The database's owner runs this once. LaborLink itself never changes the schema."
        </p>
        {move || has_roles.get().then(role)}
        // Until the answer comes, it is the script for what was chosen before.
        <div class:stale=setup.busy inert=move || setup.busy.get()>
            {copyable_lines("The script", script.into())}
        </div>
        <div class="stack tight" aria-live="polite" class:stale=setup.busy>
            {state}
        </div>
        {form.view(last, move || finish(form))}
    };
    panel("Script", (), body)
}
