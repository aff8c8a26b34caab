//! Everyone's first sign-in, played from an export of the provider's users.

use leptos::prelude::*;

use crate::{
    api::{
        self,
        files::{Rehearsal, RehearsedPeople, RehearsedPerson},
        providers::Provider,
    },
    app::App,
    components::*,
    pages::settings::switch_choices,
    words::{cause, code, count, filled, grouped},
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
    let file = FileChoice::new();
    let key = StoredValue::new(provider.key.clone());
    let assumed = [(); 3].map(|()| RwSignal::new(None));
    let switches = move || assumed.map(|switch| switch.get()).into();
    let play = move |upload| {
        api::files::rehearse(
            key.get_value(),
            upload,
            Some(file.columns.get()),
            switches(),
        )
    };
    let download = move || {
        let Some(upload) = file.upload.get() else {
            return;
        };
        let played = api::files::rehearsal_csv(
            key.get_value(),
            upload,
            Some(file.columns.get()),
            switches(),
        );
        app.download(
            "rehearsal.csv".into(),
            Box::pin(async { Ok(played.await?.csv) }),
        );
    };
    let result = move |played: Rehearsal| {
        let problems = (played.problems.total_count > 0)
            .then(|| row_table("Could not be played", &played.problems));
        (
            outcome(&played, download),
            problems,
            warnings(&played.warnings),
            file.column_table(&played.reading, played.problems.total_count > 0),
        )
    };
    let expected = "An export of users from Entra, Okta or Google Workspace, or any table with \
                    subject, email and name.";
    let body = view! {
        {file.drop_zone(expected)}
        <details open>
            <summary>"Try other match switches"</summary>
            {switch_choices(Form::new(), assumed, "As today")}
        </details>
        {working_on(file, play, result)}
    };
    panel(
        format!("Rehearse everyone's first sign-in with {}", provider.name),
        view! { <small>"Nothing is written"</small> },
        body,
    )
}

fn outcome(played: &Rehearsal, download: impl Fn() + 'static) -> AnyView {
    let groups: [RehearsedPeople; 5] = [
        &played.refused,
        &played.new_labor,
        &played.linked,
        &played.migrated,
        &played.returning,
    ]
    .map(Clone::clone);
    let counts = groups.each_ref().map(|group| group.total_count);
    let Some(first) = counts.iter().position(|count| *count > 0) else {
        return ().into_any();
    };
    let chosen = RwSignal::new(first);
    let parts = OUTCOMES.into_iter().zip(counts);
    let present = parts.clone().filter(|(_, count)| *count > 0);
    let bar = present.map(|((class, name), count)| {
        let title = format!("{name}: {count}");
        view! { <span class=class style:flex-grow=count.to_string() title=title /> }
    });
    let legend = parts.enumerate().map(|(index, ((class, name), count))| {
        view! {
            <button
                type="button"
                class=class
                aria-pressed=move || (chosen.get() == index).to_string()
                on:click=move |_| chosen.set(index)
            >
                <strong>{grouped(count)}</strong>
                " "
                <span>{name}</span>
            </button>
        }
    });
    let causes = played
        .refusals
        .iter()
        .map(|each| {
            let title = cause(&code(each.code)).title;
            badge("bad", format!("{} × {title}", each.count))
        })
        .collect_view();
    let people = move || match &groups[chosen.get()] {
        RehearsedPeople { total_count: 0, .. } => empty("No one", "Pick another outcome above."),
        RehearsedPeople { nodes, total_count } => {
            let more = (*total_count as usize > nodes.len()).then(|| {
                let sentence = format!("The first {}. The download has everyone.", nodes.len());
                view! { <small>{sentence}</small> }
            });
            let list = table(["Row", "Who", "Labors", "Note"], nodes.iter().map(row));
            (list, more).into_any()
        }
    };
    view! {
        <div class="row apart">
            <h3>{count(counts.iter().sum(), "sign-in")}" played"</h3>
            {button("plain", "Download all as CSV", download)}
        </div>
        <div class="outcome-bar" aria-hidden="true">
            {bar.collect_view()}
        </div>
        <div class="outcomes">{legend.collect_view()}</div>
        <div class="chips" hidden=move || chosen.get() != 0>
            {causes}
        </div>
        {people}
    }
    .into_any()
}

fn row(person: &RehearsedPerson) -> [AnyView; 4] {
    [
        mono(person.row.to_string()),
        view! {
            <strong>{person.name.clone().unwrap_or(person.subject.clone())}</strong>
            <small>{person.email.as_deref().map(address_text)}</small>
        }
        .into_any(),
        or_dash(filled(person.labor_ids.clone())),
        or_dash(person.message.clone()),
    ]
}
