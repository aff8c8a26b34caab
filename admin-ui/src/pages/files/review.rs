//! The review of a directory: whose Labor is known, whose is likely, and who is new.

use std::collections::BTreeMap;

use leptos::prelude::*;

use super::rehearsal::{EXPECTED, people_table, who};
use crate::{
    api::{
        self, Id,
        files::{MatchInput, Review, ReviewedPeople, ReviewedPerson},
        history::ChangeOptions,
        people::LookAlike,
        providers::Provider,
    },
    app::App,
    components::*,
    words::grouped,
};

/// Each group with its colour's class, in the order in which they need attention.
const GROUPS: [(&str, &str); 4] = [
    ("new", "Likely"),
    ("returning", "Matched"),
    ("linked", "New"),
    ("refused", "Refused"),
];

#[derive(Clone, Copy)]
struct Confirming {
    app: App,
    provider: StoredValue<String>,
    file: FileChoice,
    /// The Labor of each row. It outlasts the confirmation of someone else.
    ticked: RwSignal<BTreeMap<i32, Id>>,
}

pub fn review(app: App, provider: &Provider, file: FileChoice) -> AnyView {
    let confirming = Confirming {
        app,
        provider: StoredValue::new(provider.key.clone()),
        file,
        ticked: RwSignal::new(BTreeMap::new()),
    };
    Effect::new(move || {
        file.upload.track();
        confirming.ticked.set(BTreeMap::new());
    });
    let sort = move |upload| {
        api::files::review(
            confirming.provider.get_value(),
            upload,
            Some(file.columns.get()),
        )
    };
    let body = (
        file.drop_zone(EXPECTED),
        working_on(file, sort, move |review| confirming.sorted(review)),
    );
    panel(
        format!("Review the matches with {}", provider.name),
        (),
        body,
    )
}

impl Confirming {
    fn sorted(self, review: Review) -> AnyView {
        let problems = (review.problems.total_count > 0)
            .then(|| row_table("Could not be played", &review.problems));
        let groups = [review.likely, review.matched, review.new, review.refused];
        let all: Vec<Outcome> = GROUPS
            .into_iter()
            .zip(&groups)
            .map(|((tone, name), group)| Outcome {
                tone,
                name,
                count: group.total_count,
            })
            .collect();
        let chosen = RwSignal::new(0);
        let people = move || match chosen.get() {
            0 => untrack(|| self.likely(&groups[0])),
            index => {
                let ReviewedPeople { nodes, total_count } = &groups[index];
                people_table(nodes.iter().map(|person| &person.played), *total_count)
            }
        };
        (
            problems,
            outcomes(&all, chosen),
            people,
            warnings(&review.warnings),
            self.file.column_table(&review.reading, false),
        )
            .into_any()
    }

    fn likely(self, people: &ReviewedPeople) -> AnyView {
        if people.total_count == 0 {
            return empty(
                "No likely match is left",
                "No one else in the file looks like a Labor that is free.",
            );
        }
        let ticked = self.ticked;
        let is_offered = |row: &i32, id: &mut Id| {
            people.nodes.iter().any(|person| {
                person.played.row == *row
                    && person.candidates.iter().any(|each| each.labor.id == *id)
            })
        };
        ticked.update(|ticked| ticked.retain(is_offered));
        let clear: BTreeMap<i32, Id> = people
            .nodes
            .iter()
            .filter(|person| person.clear)
            .filter_map(|person| {
                Some((
                    person.played.row,
                    person.candidates.first()?.labor.id.clone(),
                ))
            })
            .collect();
        let tick_clear = (!clear.is_empty()).then(|| {
            let label = format!("Tick the {} with no rival", grouped(clear.len() as i32));
            button("", label, move || {
                ticked.update(|ticked| ticked.extend(clear.clone()))
            })
        });
        let confirm_ticked = move |_| self.confirm(ticked.get_untracked());
        let more = (people.total_count as usize > people.nodes.len()).then(|| {
            let sentence = format!(
                "The first {}. More follow as you confirm these.",
                people.nodes.len()
            );
            view! { <small>{sentence}</small> }
        });

        let rows = people.nodes.iter().map(|person| {
            let candidates = person
                .candidates
                .iter()
                .map(|each| self.candidate(person, each));
            [who(&person.played), candidates.collect_view().into_any()]
        });
        view! {
            <div class="row apart">
                <span class="quiet">
                    "A sign-in would not find these labors by itself. Say which are right."
                </span>
                <div class="row">
                    {tick_clear}
                    <button
                        type="button"
                        class="primary"
                        disabled=move || ticked.with(BTreeMap::is_empty)
                        on:click=confirm_ticked
                    >
                        {move || format!("Confirm {} ticked", ticked.with(BTreeMap::len))}
                    </button>
                </div>
            </div>
            {table(["Who", "Likely their Labor"], rows)}
            {more}
        }
        .into_any()
    }

    fn candidate(self, person: &ReviewedPerson, found: &LookAlike) -> AnyView {
        let ticked = self.ticked;
        let row = person.played.row;
        let labor = &found.labor;
        let id = StoredValue::new(labor.id.clone());
        let is_ticked = move || ticked.with(|ticked| ticked.get(&row) == Some(&id.get_value()));
        let tick = move |event| {
            ticked.update(|ticked| {
                if event_target_checked(&event) {
                    ticked.insert(row, id.get_value());
                } else {
                    ticked.remove(&row);
                }
            })
        };
        let name = person
            .played
            .name
            .as_ref()
            .unwrap_or(&person.played.subject);
        let label = format!("{name} is Labor {}", labor.labor_id);
        let has_rival = !person.clear && person.candidates.len() == 1 && labor.active;
        let details = [&labor.job_title, &labor.repair_center, &labor.email]
            .into_iter()
            .flatten()
            .cloned();
        let details: Vec<String> = details
            .chain([work_total([labor], Some("work record"))])
            .collect();
        view! {
            <div class="candidate">
                <input type="checkbox" aria-label=label prop:checked=is_ticked on:change=tick />
                <div>
                    <span class="chips">
                        {labor_link(labor)} {(!labor.active).then(|| badge("bad", "Inactive"))}
                        {labor.user.is_some().then(|| badge("", "Has a User"))}
                        {has_rival.then(|| badge("warn", "Looks like someone else too"))}
                    </span>
                    <small>{details.join(" · ")}</small>
                    <small class="why">{reasons(&found.reasons)}</small>
                </div>
                {button("", "This is them", move || self.confirm([(row, id.get_value())].into()))}
            </div>
        }
        .into_any()
    }

    fn confirm(self, ticked: BTreeMap<i32, Id>) {
        let Some(upload) = self.file.upload.get_untracked() else {
            return;
        };
        let title = "Attach their logins ahead of time";
        let matches: Vec<MatchInput> = ticked
            .into_iter()
            .map(|(row, labor)| MatchInput { row, labor })
            .collect();
        let provider = self.provider.get_value();
        let columns = self.file.columns.get_untracked();
        let run = move |options| {
            api::files::confirm_matches(
                provider.clone(),
                upload.clone(),
                Some(columns.clone()),
                matches.clone(),
                options,
            )
        };
        self.app.open(title, move || {
            let (preview, run) = (run.clone(), run.clone());
            let names = ["get a new User", "join their Labor's User", ""];
            show(
                load(move || preview(ChangeOptions::PREVIEW)),
                move |import| {
                    import_preview(
                        self.app,
                        &import,
                        "Attach the logins",
                        names,
                        run.clone(),
                        drop,
                    )
                },
            )
        });
    }
}
