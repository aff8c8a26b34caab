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
    words::{cause, code, count, filled},
};

/// Each outcome with its colour's class, in the order in which they need attention.
const OUTCOMES: [(&str, &str); 5] = [
    ("refused", "Refused"),
    ("new", "Given a new Labor"),
    ("linked", "Linked to an existing Labor"),
    ("migrated", "Migrated"),
    ("returning", "Returning"),
];

pub const EXPECTED: &str = "An export of users from Entra, Microsoft 365, Okta, Google Workspace \
                            or Get-ADUser, or any table with subject, email and name.";

pub fn rehearsal(app: App, provider: &Provider, file: FileChoice) -> AnyView {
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
    let body = view! {
        {file.drop_zone(EXPECTED)}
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
    let all: Vec<Outcome> = OUTCOMES
        .into_iter()
        .zip(counts)
        .map(|((tone, name), count)| Outcome { tone, name, count })
        .collect();

    let causes = played
        .refusals
        .iter()
        .map(|each| {
            let title = cause(&code(each.code)).title;
            badge("bad", format!("{} × {title}", each.count))
        })
        .collect_view();
    let people = move || {
        let RehearsedPeople { nodes, total_count } = &groups[chosen.get()];
        people_table(nodes.iter(), *total_count)
    };

    view! {
        <div class="row apart">
            <h3>{count(counts.iter().sum(), "sign-in")}" played"</h3>
            {button("plain", "Download all as CSV", download)}
        </div>
        {outcomes(&all, chosen)}
        <div class="chips" hidden=move || chosen.get() != 0>
            {causes}
        </div>
        {people}
    }
    .into_any()
}

pub fn people_table<'a>(
    people: impl ExactSizeIterator<Item = &'a RehearsedPerson>,
    total: i32,
) -> AnyView {
    if total == 0 {
        return empty("No one", "Pick another outcome above.");
    }
    let more = (total as usize > people.len()).then(|| {
        let sentence = format!(
            "The first {}. The rehearsal's download has everyone.",
            people.len()
        );
        view! { <small>{sentence}</small> }
    });
    let row = |person: &RehearsedPerson| {
        [
            mono(person.row.to_string()),
            who(person),
            or_dash(filled(person.labor_ids.clone())),
            or_dash(person.message.clone()),
        ]
    };
    (
        table(["Row", "Who", "Labors", "Note"], people.map(row)),
        more,
    )
        .into_any()
}

pub fn who(person: &RehearsedPerson) -> AnyView {
    view! {
        <strong>{person.name.clone().unwrap_or(person.subject.clone())}</strong>
        <small>{person.email.as_deref().map(address_text)}</small>
    }
    .into_any()
}
