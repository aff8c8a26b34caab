//! Everyone's first sign-in, played from a directory export.

use leptos::prelude::*;

use super::settings::switch_choices;
use crate::{
    api::{People, Provider, Rehearsal, Rehearsed, query},
    app::App,
    components::*,
    words::{cause, code, count, grouped},
};

/// Each outcome with its colour's class, in the order in which they need attention.
const OUTCOMES: [(&str, &str); 5] = [
    ("refused", "Refused"),
    ("new", "Given a new Labor"),
    ("linked", "Linked to an existing Labor"),
    ("migrated", "Migrated"),
    ("returning", "Returning"),
];

pub fn rehearsal(app: App, provider: &Provider) -> AnyView {
    let (file, key, assumed) =
        (FileChoice::new(), StoredValue::new(provider.key.clone()), [(); 3].map(|()| RwSignal::new(None)));
    let switches = move || assumed.map(|switch| switch.get()).into();
    let play = move |upload| query::rehearse(key.get_value(), upload, Some(file.columns.get()), switches());
    let download = move || {
        let Some(upload) = file.upload.get() else { return };
        let played = query::rehearsal_csv(key.get_value(), upload, Some(file.columns.get()), switches());
        app.download("rehearsal.csv".into(), Box::pin(async { Ok(played.await?.csv) }));
    };
    let result = move |played: Rehearsal| {
        let problems =
            (played.problems.total_count > 0).then(|| row_table("Could not be played", &played.problems));
        (
            outcome(&played, download),
            problems,
            warnings(&played.warnings),
            file.column_table(&played.reading, played.problems.total_count > 0),
        )
    };
    let body = view! {
        {file.drop_zone("An export of users from Entra, Okta or Google Workspace, or any table with subject, email and name.")}
        <details open><summary>"Try other match switches"</summary>{switch_choices(Form::new(), assumed, "As today")}</details>
        {working_on(file, play, result)}
    };
    panel(
        format!("Rehearse everyone's first sign-in with {}", provider.name),
        view! { <small>"Nothing is written"</small> },
        body,
    )
}

fn outcome(played: &Rehearsal, download: impl Fn() + 'static) -> AnyView {
    let groups: [People; 5] =
        [&played.refused, &played.new_labor, &played.linked, &played.migrated, &played.returning]
            .map(Clone::clone);
    let counts = groups.each_ref().map(|group| group.total_count);
    let Some(first) = counts.iter().position(|count| *count > 0) else { return ().into_any() };
    let chosen = RwSignal::new(first);
    let parts = OUTCOMES.into_iter().zip(counts);
    let bar = parts.clone().filter(|(_, count)| *count > 0).map(|((class, name), count)| {
        view! { <span class=class style:flex-grow=count.to_string() title=format!("{name}: {count}") /> }
    });
    let legend = parts.enumerate().map(|(index, ((class, name), count))| {
        view! {
            <button type="button" class=class aria-pressed=move || (chosen.get() == index).to_string() on:click=move |_| chosen.set(index)>
                <strong>{grouped(count)}</strong>" "<span>{name}</span>
            </button>
        }
    });
    let causes = played
        .refusals
        .iter()
        .map(|each| badge("bad", format!("{} × {}", each.count, cause(&code(each.code)).0)))
        .collect_view();
    let people = move || match &groups[chosen.get()] {
        People { total_count: 0, .. } => empty("No one", "Pick another outcome above."),
        People { nodes, total_count } => {
            let more = (*total_count as usize > nodes.len()).then(|| view! { <small>{format!("The first {}. The download has everyone.", nodes.len())}</small> });
            (table(["Row", "Who", "Labors", "Note"], nodes.iter().map(row)), more).into_any()
        }
    };
    view! {
        <div class="row apart"><h3>{count(counts.iter().sum(), "sign-in")}" played"</h3>{button("plain", "Download all as CSV", download)}</div>
        <div class="outcome-bar" aria-hidden="true">{bar.collect_view()}</div>
        <div class="outcomes">{legend.collect_view()}</div>
        <div class="chips" hidden=move || chosen.get() != 0>{causes}</div>
        {people}
    }
    .into_any()
}

fn row(person: &Rehearsed) -> [AnyView; 4] {
    [
        mono(person.row.to_string()),
        view! { <strong>{person.name.clone().unwrap_or(person.subject.clone())}</strong><small>{person.email.as_deref().map(address_text)}</small> }.into_any(),
        or_dash(crate::words::filled(person.labor_ids.clone())),
        or_dash(person.message.clone()),
    ]
}
