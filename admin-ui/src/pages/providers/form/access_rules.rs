//! The part of a provider's form that says who gets which database.

use leptos::prelude::*;

use crate::{
    api::providers::{AccessRuleInput, Provider},
    app::App,
    components::*,
    words::filled,
};

#[derive(Clone, Copy)]
struct Rule {
    id: usize,
    database: RwSignal<String>,
    group: RwSignal<String>,
    create_labor: RwSignal<bool>,
}

impl Rule {
    fn of((id, rule): (usize, &AccessRuleInput)) -> Self {
        let group = text(rule.group.clone().unwrap_or_default());
        Self {
            id,
            database: text(&rule.database),
            group,
            create_labor: RwSignal::new(rule.create_labor),
        }
    }

    fn input(&self) -> AccessRuleInput {
        AccessRuleInput {
            database: self.database.get(),
            group: filled(self.group.get()),
            create_labor: self.create_labor.get(),
        }
    }
}

/// For a new provider, one that gives everyone the first database.
pub fn saved_rules(app: App, provider: Option<&Provider>) -> Vec<AccessRuleInput> {
    let rule = |database: &str, group, create_labor| AccessRuleInput {
        database: database.to_owned(),
        group,
        create_labor,
    };
    match provider {
        Some(provider) => provider
            .access_rules
            .iter()
            .flatten()
            .map(|own| rule(&own.database.key, own.group.clone(), own.create_labor))
            .collect(),
        None => app
            .databases
            .get_untracked()
            .iter()
            .take(1)
            .map(|first| rule(&first.key, None, true))
            .collect(),
    }
}

/// The rows edit `value`.
pub fn access_rules(
    app: App,
    value: RwSignal<Vec<AccessRuleInput>>,
    advice: Signal<String>,
) -> AnyView {
    let saved = value.get_untracked();
    let rules: Vec<Rule> = saved.iter().enumerate().map(Rule::of).collect();
    let rules = RwSignal::new(rules);
    Effect::new(move || value.set(rules.get().iter().map(Rule::input).collect()));
    let databases = move || {
        app.databases
            .get_untracked()
            .into_iter()
            .map(|each| (each.key, each.name))
    };
    let add = move || {
        let id = rules.with(|rules| rules.last().map_or(0, |last| last.id + 1));
        let unused = databases().nth(rules.with(Vec::len));
        let (key, _) = unused.or(databases().next()).unwrap_or_default();
        let database = text(key);
        rules.update(|rules| {
            rules.push(Rule {
                id,
                database,
                group: text(""),
                create_labor: RwSignal::new(true),
            })
        });
    };
    // The rows' signals must outlive the click that made them.
    let owner = Owner::current().unwrap_or_default();
    let row = move |rule: Rule| {
        let create_labor = move || {
            if app
                .database(&rule.database.get())
                .is_some_and(|own| !own.allows.editing)
            {
                view! { <span class="quiet">"No Labor is created there"</span> }.into_any()
            } else {
                checkbox("Create a missing Labor", (), rule.create_labor)
            }
        };
        let remove = button("plain danger", "Remove", move || {
            rules.update(|rules| rules.retain(|other| other.id != rule.id))
        });
        view! {
            <div class="rule">
                {select(rule.database, databases()).attr("aria-label", "Database")}
                <input aria-label="Group" placeholder="Everyone" bind:value=rule.group />
                {create_labor} {remove}
            </div>
        }
    };
    view! {
        <p class="quiet">
            "Which databases a new person gets, at their first sign-in only. "{advice}
        </p>
        <div class="stack tight">
            <For each=move || rules.get() key=|rule| rule.id children=row />
        </div>
        <div class="row">{button("", "Add rule", move || owner.with(add))}</div>
    }
    .into_any()
}
