//! After each step of a seeded walk, who has access is read from the live records. At its end, the
//! report for each of those moments has to say the same.

use std::collections::{BTreeMap, BTreeSet};

use proptest::{prelude::*, strategy::BoxedStrategy};

use crate::harness::{
    walks::{Pick, Walk, take_walk},
    *,
};

on_each_engine!(the_report_for_each_past_moment_is_what_was_true_then);

const DATABASES: [&str; 2] = ["prod", "test"];
const PEOPLE: usize = 12;

#[derive(Clone, Debug)]
enum Step {
    SignIn { person: usize, is_tester: bool },
    CreateLabor { database: usize, active: bool },
    CreateUser(Pick),
    Link(Pick, Pick),
    Unlink(Pick, usize),
    Swap(Pick, Pick),
    MergeLabors(Pick, Pick),
    MergeUsers(Pick, Pick),
    SetLaborActive(Pick, bool),
    Renumber(Pick),
    SetUserActive(Pick, bool),
    SetEndDate(Pick, Option<i64>),
    Offboard(Pick),
    Erase(Pick),
    RemoveTest,
    Undo(Pick),
}

fn step() -> BoxedStrategy<Step> {
    let pick = Pick::any;
    prop_oneof![
        8 => (0..PEOPLE, any::<bool>()).prop_map(|(person, is_tester)| Step::SignIn { person, is_tester }),
        2 => (0..2_usize, any::<bool>()).prop_map(|(database, active)| Step::CreateLabor { database, active }),
        2 => pick().prop_map(Step::CreateUser),
        3 => (pick(), pick()).prop_map(|(user, labor)| Step::Link(user, labor)),
        2 => (pick(), 0..2_usize).prop_map(|(user, database)| Step::Unlink(user, database)),
        3 => (pick(), pick()).prop_map(|(a, b)| Step::Swap(a, b)),
        4 => (pick(), pick()).prop_map(|(a, b)| Step::MergeLabors(a, b)),
        3 => (pick(), pick()).prop_map(|(a, b)| Step::MergeUsers(a, b)),
        4 => (pick(), prop::bool::weighted(0.6)).prop_map(|(labor, active)| Step::SetLaborActive(labor, active)),
        2 => pick().prop_map(Step::Renumber),
        4 => (pick(), prop::bool::weighted(0.7)).prop_map(|(user, active)| Step::SetUserActive(user, active)),
        2 => (pick(), prop::option::of(prop_oneof![Just(-5_i64), Just(5)])).prop_map(|(user, days)| Step::SetEndDate(user, days)),
        1 => pick().prop_map(Step::Offboard),
        1 => pick().prop_map(Step::Erase),
        1 => Just(Step::RemoveTest),
        5 => pick().prop_map(Step::Undo),
    ]
    .boxed()
}

/// By database and Member ID.
type Truth = BTreeMap<(String, i64), Held>;

#[derive(Clone, Debug)]
struct Held {
    labor: Value,
    labor_id: Value,
    /// The newest change when this was first seen.
    granted_by: Value,
}

struct Scene {
    site: Site,
    moments: Vec<(String, Truth)>,
    /// The mutations that have changed who has access.
    effective: BTreeSet<&'static str>,
    has_erased: bool,
}

impl Scene {
    async fn ids(&self, query: &str) -> Vec<Value> {
        let page = self.site.attempt(query).await.unwrap_or_default();
        let nodes = page["nodes"].as_array().into_iter().flatten();
        nodes.map(|node| node["id"].clone()).collect()
    }

    async fn mutation(&self, step: Step) -> (&'static str, Value) {
        let users = self.ids("{ users(first: 1000) { nodes { id } } }").await;
        let mut labors = Vec::new();
        for key in DATABASES {
            labors.extend(
                self.ids(&format!(
                    r#"{{ labors(database: "{key}", first: 1000) {{ nodes {{ id }} }} }}"#
                ))
                .await,
            );
        }
        let changes = self.ids("{ changes(first: 4) { nodes { id } } }").await;
        let user = |pick: Pick| pick.among(&users).cloned();
        let labor = |pick: Pick| pick.among(&labors).cloned();
        let fresh_id = format!("N{}", self.moments.len());

        match step {
            Step::SignIn { person, is_tester } => {
                let identity = json!({
                    "provider": "sso", "subject": format!("p{person}"), "email": format!("person{person}@example.com"),
                    "emailStatus": "VERIFIED", "groups": Vec::from_iter(is_tester.then_some("Testers")),
                });
                ("provisionUser", json!({ "identity": identity }))
            }
            Step::CreateLabor { database, active } => {
                let input = json!({ "database": DATABASES[database], "laborId": fresh_id, "name": "Spare", "active": active });
                ("createLabor", json!({ "input": input }))
            }
            Step::CreateUser(pick) => (
                "createUser",
                json!({ "input": { "name": "By hand", "labors": [labor(pick)] } }),
            ),
            Step::Link(a, b) => (
                "linkUser",
                json!({ "user": user(a), "labor": labor(b), "takeOver": true }),
            ),
            Step::Unlink(pick, database) => (
                "unlinkUser",
                json!({ "user": user(pick), "database": DATABASES[database], "disableIfLast": true }),
            ),
            Step::Swap(a, b) => ("swapLabors", json!({ "a": labor(a), "b": labor(b) })),
            Step::MergeLabors(a, b) => (
                "mergeLabors",
                json!({ "keep": labor(a), "duplicate": labor(b) }),
            ),
            Step::MergeUsers(a, b) => (
                "mergeUsers",
                json!({ "keep": user(a), "duplicate": user(b) }),
            ),
            Step::SetLaborActive(pick, active) => (
                "updateLabor",
                json!({ "id": labor(pick), "input": { "active": active } }),
            ),
            Step::Renumber(pick) => (
                "updateLabor",
                json!({ "id": labor(pick), "input": { "laborId": fresh_id } }),
            ),
            Step::SetUserActive(pick, active) => (
                "updateUser",
                json!({ "id": user(pick), "input": { "active": active } }),
            ),
            Step::SetEndDate(pick, days) => (
                "updateUser",
                json!({ "id": user(pick), "input": { "endsAt": days.map(days_ago) } }),
            ),
            Step::Offboard(pick) => ("offboardUser", json!({ "user": user(pick) })),
            Step::Erase(pick) => {
                let disabled = self
                    .ids("{ users(filter: {active: false}) { nodes { id } } }")
                    .await;
                ("eraseUser", json!({ "user": pick.among(&disabled) }))
            }
            Step::RemoveTest => ("removeDatabase", json!({ "key": "test" })),
            Step::Undo(pick) => ("undoChange", json!({ "id": pick.among(&changes) })),
        }
    }

    /// Returns whether it differs from the moment before.
    async fn note_the_truth(&mut self) -> bool {
        let now = days_ago(0);
        let newest = self.site.last_change().await["change"]["id"].take();
        let query = "{ users(first: 1000, filter: {active: true}) { nodes { memberId endsAt
            containers { database { key } resource { state labor { id laborId active } } } } } }";
        let before = self
            .moments
            .last()
            .map(|(_, truth)| truth.clone())
            .unwrap_or_default();

        let mut truth = Truth::new();
        for user in self.site.get(query).await["nodes"].as_array().unwrap() {
            let has_ended = user["endsAt"]
                .as_str()
                .is_some_and(|end| end < now.as_str());
            for container in user["containers"].as_array().unwrap() {
                let labor = &container["resource"]["labor"];
                if has_ended
                    || labor["active"] != true
                    || container["resource"]["state"] == "SUSPENDED"
                {
                    continue;
                }
                let key = (
                    container["database"]["key"].as_str().unwrap().to_owned(),
                    user["memberId"].as_i64().unwrap(),
                );
                let earlier = before.get(&key).filter(|held| held.labor == labor["id"]);
                let held = Held {
                    labor: labor["id"].clone(),
                    labor_id: labor["laborId"].clone(),
                    granted_by: earlier.map_or(&newest, |held| &held.granted_by).clone(),
                };
                truth.insert(key, held);
            }
        }

        let differs = format!("{truth:?}") != format!("{before:?}");
        self.moments.push((now, truth));
        differs
    }

    async fn run(&mut self, mutation: &'static str, given: Value) -> Option<Value> {
        let outcome = self.site.try_change(mutation, given).await;
        assert!(
            outcome
                .as_ref()
                .err()
                .is_none_or(|error| error["code"] != "INTERNAL"),
            "{outcome:?}"
        );
        self.has_erased |= mutation == "eraseUser" && outcome.is_ok();
        if self.note_the_truth().await {
            self.effective.insert(mutation);
        }
        outcome.ok()
    }
}

impl Walk for Scene {
    type Step = Step;

    async fn start(backend: Backend) -> Self {
        let site = Site::start(backend).await;
        site.add_test_database().await;
        let rules = json!([{ "database": "prod" }, { "database": "test", "group": "Testers" }]);
        site.add_provider("sso", json!({ "followGroups": true, "accessRules": rules }))
            .await;
        // So that no undo reaches the set-up.
        for id in ["A", "B", "C", "D"] {
            site.labor("prod", id, "").await;
        }
        Self {
            site,
            moments: Vec::new(),
            effective: BTreeSet::new(),
            has_erased: false,
        }
    }

    async fn take(&mut self, step: Step) {
        let (mutation, given) = self.mutation(step).await;
        let applied = self.run(mutation, given).await;
        // It comes back, or the rest of the walk would have one database.
        if let Some(removal) = applied.filter(|_| mutation == "removeDatabase") {
            self.run("undoChange", json!({ "id": removal["change"]["id"] }))
                .await
                .unwrap();
        }
    }

    async fn finish(&self) {
        for (at, truth) in &self.moments {
            let mut reported = BTreeMap::new();
            for database in DATABASES {
                let given = json!({ "database": database, "at": at, "first": 100 });
                let page = self
                    .site
                    .ask(
                        "accessAt",
                        given,
                        "{ nodes { memberId laborId grantedBy { id } } }",
                    )
                    .await;
                for node in page["nodes"].as_array().unwrap() {
                    reported.insert(
                        (database.to_owned(), node["memberId"].as_i64().unwrap()),
                        node.clone(),
                    );
                }
            }

            assert_eq!(
                Vec::from_iter(reported.keys()),
                Vec::from_iter(truth.keys()),
                "at {at}"
            );
            for ((key, node), held) in reported.iter().zip(truth.values()) {
                let is_erased = self.has_erased && node["laborId"] == "(erased)";
                assert!(
                    is_erased || node["laborId"] == held.labor_id,
                    "{key:?} at {at}: {node}, {held:?}"
                );
                assert_eq!(node["grantedBy"]["id"], held.granted_by, "{key:?} at {at}");
            }
        }
    }
}

async fn the_report_for_each_past_moment_is_what_was_true_then(backend: Backend) {
    let mut effective = BTreeSet::new();
    let mut has_erased = false;
    for seed in [1, 2] {
        let scene: Scene = take_walk(backend, seed, (0..90).map(|_| step()).collect()).await;
        effective.extend(scene.effective);
        has_erased |= scene.has_erased;
    }

    assert!(has_erased);
    assert_eq!(
        Vec::from_iter(effective),
        [
            "createUser",
            "linkUser",
            "mergeLabors",
            "mergeUsers",
            "offboardUser",
            "provisionUser",
            "removeDatabase",
            "swapLabors",
            "undoChange",
            "unlinkUser",
            "updateLabor",
            "updateUser"
        ]
    );
}
