//! The guided way from a maintenance system's labors to everyone signing in to their own.

use leptos::prelude::*;

use super::{rehearsal::rehearsal, review::review};
use crate::{
    api::{self, databases::DatabaseDetail, providers::Provider},
    app::App,
    components::*,
    pages::{
        databases::survey_panel, matching::hold_switch, people::duplicates, providers::switch_row,
    },
    words::count,
};

const STEPS: [(&str, &str); 6] = [
    ("", "1. Connect"),
    ("users", "2. Bring Users over"),
    ("duplicates", "3. Clear duplicates"),
    ("rehearse", "4. Rehearse"),
    ("review", "5. Review"),
    ("switch", "6. Switch on"),
];

#[component]
pub fn GoLivePage() -> impl IntoView {
    let app = App::get();
    let step = app.param("step");
    let in_address = app.param("provider");
    // Of the page, so that the review has the file that was rehearsed.
    let file = FileChoice::new();
    let providers = load(api::providers::providers);
    let provider = Memo::new(move |_| {
        let all = providers.get()?.ok()?;
        let is_only = all.len() == 1;
        all.into_iter()
            .find(|each| is_only || each.key == in_address.get())
    });

    let content = move |(step, _): (String, Option<String>)| {
        let next = |step, label| next_step(app, step, label);
        match (step.as_str(), provider.get_untracked()) {
            ("users", _) => (users(app), next("duplicates", "Next: clear duplicates")).into_any(),
            ("duplicates", _) => (duplicates(app), next("rehearse", "Next: rehearse")).into_any(),
            ("rehearse", Some(provider)) => (
                rehearsal(app, &provider, file),
                next("review", "Next: review the matches"),
            )
                .into_any(),
            ("review", Some(provider)) => (
                review(app, &provider, file),
                next("switch", "Next: switch on"),
            )
                .into_any(),
            ("switch", Some(_)) => (move || Some(switch_on(app, &provider.get()?))).into_any(),
            ("rehearse" | "review" | "switch", None) => choose_provider(app, providers, provider),
            _ => (
                databases(),
                choose_provider(app, providers, provider),
                next("users", "Next: bring Users over"),
            )
                .into_any(),
        }
    };
    let key = move || [(step.get(), provider.get().map(|provider| provider.key))];
    let body = view! {
        <div class="toolbar">{tabs("step", "Steps", step.into(), pairs(&STEPS))}</div>
        <For each=key key=Clone::clone children=content />
    };
    page(
        "Go live",
        "In this order, everyone's first sign-in finds their own Labor.",
        (),
        body,
    )
}

fn databases() -> AnyView {
    let row = |database: &DatabaseDetail| {
        let labors = match database.labor_count {
            Some(0) => badge("warn", "No labors yet"),
            Some(labors) => count(labors, "labor").into_any(),
            None => badge("bad", "Cannot be reached"),
        };
        let name = view! {
            <a class="name" href=format!("/admin/databases/{}", database.key)>
                {database.name.clone()}
            </a>
        };
        let table = if database.mapped {
            "The system's own"
        } else {
            "LaborLink's own"
        };
        [name.into_any(), table.into_any(), labors]
    };
    let list = show(load(api::databases::database_details), move |all| {
        table(["Name", "Table", "Holds"], all.iter().map(row))
    });
    let ways = view! {
        <div class="row">
            <a class="button" href="/admin/connect">
                "Connect an existing system"
            </a>
            <a class="button" href="/admin/import">
                "Import labors from a file"
            </a>
        </div>
    };
    panel("Where are the labors?", (), (list, ways))
}

fn choose_provider(
    app: App,
    all: Loaded<Vec<Provider>>,
    chosen: Memo<Option<Provider>>,
) -> AnyView {
    let key = Signal::derive(move || {
        chosen
            .get()
            .map(|provider| provider.key)
            .unwrap_or_default()
    });
    let choice = show(all, move |all| {
        if all.is_empty() {
            return empty(
                "No provider yet",
                "Add it switched off, so that no one signs in too early.",
            );
        }
        let named = all.into_iter().map(|each| (each.key, each.name));
        let choices = [(String::new(), "Choose…".to_owned())]
            .into_iter()
            .chain(named);
        let select = select_with(key, choices, move |key| app.set_param("provider", &key));
        view! {
            <div class="fields">
                <div class="field">
                    <label for="provider">"Provider"</label>
                    {select.attr("id", "provider")}
                </div>
            </div>
        }
        .into_any()
    });
    let too_early = move || {
        let provider = chosen.get().filter(|provider| provider.enabled)?;
        let risk = format!(
            "{} is on already. Anyone who signs in before the review may get a second Labor.",
            provider.name
        );
        Some(note("warn", risk))
    };
    let add = view! { <a href="/admin/new-provider?off=go-live">"Add a provider"</a> };
    panel("Where do people sign in?", add, (choice, too_early))
}

fn users(app: App) -> AnyView {
    let mapped = app
        .databases
        .get_untracked()
        .into_iter()
        .filter(|database| database.mapped);
    let surveys = mapped.map(|database| survey_panel(app, &database.name, database.key.clone()));
    let about = "If people have Member IDs and GUIDs already, make their Users now. Each then \
                 waits for their first sign-in, and keeps both. If they have none, go on.";
    let from_a_file = view! {
        <p class="quiet">{about}</p>
        <div class="row">
            <a class="button" href="/admin/import?kind=users">
                "Import Users from a file"
            </a>
        </div>
    };
    (
        panel("Users from before", (), from_a_file),
        surveys.collect_view(),
    )
        .into_any()
}

fn switch_on(app: App, provider: &Provider) -> AnyView {
    let about = if provider.enabled {
        "People can sign in. Whoever needs a person shows under Cases."
    } else {
        "Switch it on once the review has no likely matches left."
    };
    let hold = show(load(api::settings::settings), move |settings| {
        hold_switch(app, &settings)
    });
    panel(
        "Switch on",
        (),
        view! { <div>{hold}{switch_row(app, provider, true, about)}</div> },
    )
}
