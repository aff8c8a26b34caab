//! The part of a provider's form that says who gets which database.

use leptos::prelude::*;

use crate::{
    api::{
        databases::LaborField,
        providers::{AccessRule, AccessRuleInput, Provider},
    },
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
    craft: RwSignal<String>,
    repair_center: RwSignal<String>,
}

impl Rule {
    fn of((id, rule): (usize, &AccessRuleInput)) -> Self {
        let group = text(rule.group.clone().unwrap_or_default());
        Self {
            id,
            database: text(&rule.database),
            group,
            create_labor: RwSignal::new(rule.create_labor),
            craft: text(rule.craft.clone().unwrap_or_default()),
            repair_center: text(rule.repair_center.clone().unwrap_or_default()),
        }
    }

    fn input(&self) -> AccessRuleInput {
        AccessRuleInput {
            database: self.database.get(),
            group: filled(self.group.get()),
            create_labor: self.create_labor.get(),
            craft: filled(self.craft.get()),
            repair_center: filled(self.repair_center.get()),
        }
    }
}

/// For a new provider, one that gives everyone the first database.
pub fn saved_rules(app: App, provider: Option<&Provider>) -> Vec<AccessRuleInput> {
    let saved = |own: &AccessRule| AccessRuleInput {
        database: own.database.key.clone(),
        group: own.group.clone(),
        create_labor: own.create_labor,
        craft: own.craft.clone(),
        repair_center: own.repair_center.clone(),
    };
    match provider {
        Some(provider) => provider.access_rules.iter().flatten().map(saved).collect(),
        None => {
            let first = app.databases.get_untracked().into_iter().next();
            first
                .map(|first| for_everyone(first.key))
                .into_iter()
                .collect()
        }
    }
}

fn for_everyone(database: String) -> AccessRuleInput {
    AccessRuleInput {
        database,
        group: None,
        create_labor: true,
        craft: None,
        repair_center: None,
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
        let rule = Rule::of((id, &for_everyone(key)));
        rules.update(|rules| rules.push(rule));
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
        let detail = move |field, label: &'static str, value: RwSignal<String>| {
            move || {
                let database = app.database(&rule.database.get())?;
                let applies =
                    rule.create_labor.get() && database.allows.editing && database.has(field);
                (applies || !value.get_untracked().is_empty()).then(|| {
                    view! { <input aria-label=label placeholder=label bind:value=value /> }
                })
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
                <div class="rule-details">
                    {detail(LaborField::Craft, "Craft of a new Labor", rule.craft)}
                    {detail(LaborField::RepairCenter, "Its repair center", rule.repair_center)}
                </div>
            </div>
        }
    };
    view! {
        <p class="quiet">
            "Which databases a person gets: at their first sign-in, or always if the directory's "
            "groups are followed. "{advice}
        </p>
        <div class="stack tight">
            <For each=move || rules.get() key=|rule| rule.id children=row />
        </div>
        <div class="row">{button("", "Add rule", move || owner.with(add))}</div>
    }
    .into_any()
}
