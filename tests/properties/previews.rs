//! Each change is previewed and then made, and the invariants hold after it.

use std::collections::BTreeSet;

use proptest::strategy::{BoxedStrategy, Strategy, Union};

use super::{
    changes::{Change, KINDS, first_people, of_kind},
    scene::Scene,
};
use crate::harness::{
    walks::{Pick, Walk},
    *,
};

#[derive(Debug)]
pub enum Step {
    Prepare(Change),
    Make(Change),
    Undo(Pick),
}

pub fn steps(count: usize) -> Vec<BoxedStrategy<Step>> {
    let sign_in = of_kind("provisionUser").prop_map(Step::Make);
    let undo = Pick::any().prop_map(Step::Undo);
    let other = Union::new(KINDS[1..16].iter().copied().map(of_kind)).prop_map(Step::Make);
    let step = Union::new_weighted(vec![
        (4, sign_in.boxed()),
        (1, undo.boxed()),
        (5, other.boxed()),
    ]);
    first_people()
        .map(|change| change.prop_map(Step::Prepare).boxed())
        .chain(vec![step.boxed(); count])
        .collect()
}

pub struct Previews {
    scene: Scene,
    /// Of the sign-ins: each outcome or refusal that was seen.
    pub outcomes: BTreeSet<String>,
    /// The id of each change that was made.
    pub changes: Vec<Value>,
}

impl Walk for Previews {
    type Step = Step;

    async fn start(backend: Backend) -> Self {
        Self {
            scene: Scene::start(backend).await,
            outcomes: BTreeSet::new(),
            changes: Vec::new(),
        }
    }

    fn skips(&self, step: &Step) -> bool {
        matches!(step, Step::Undo(_)) && self.changes.is_empty()
    }

    async fn take(&mut self, step: Step) {
        match step {
            Step::Prepare(change) => self.scene.prepare(change).await,
            Step::Make(change) => {
                let (kind, given) = self.scene.mutation(change).await;
                self.preview_and_make(kind, given).await;
            }
            Step::Undo(pick) => {
                let given = json!({ "id": pick.among(&self.changes) });
                self.preview_and_make("undoChange", given).await;
            }
        }
    }
}

impl Previews {
    async fn preview_and_make(&mut self, kind: &str, given: Value) {
        let site = &self.scene.site;
        let context = format!("{kind} {given}");
        let decision = "{ outcome refusal { code } plan { fingerprint } }";
        let simulated = if kind == "provisionUser" {
            Some(site.ask("simulateSignIn", given.clone(), decision).await)
        } else {
            None
        };
        let mut dry = given.clone();
        dry["options"] = json!({ "dryRun": true });
        let preview = site.try_change(kind, dry).await;
        let real = site.try_change(kind, given).await;
        assert_eq!(
            preview.as_ref().map(|done| &done["plan"]),
            real.as_ref().map(|done| &done["plan"]),
            "{context}"
        );
        assert!(
            real.as_ref()
                .err()
                .is_none_or(|error| error["code"] != "INTERNAL"),
            "{context}"
        );
        if let (Some(simulated), Ok(real)) = (simulated, &real) {
            for pointer in ["/outcome", "/refusal/code", "/plan/fingerprint"] {
                assert_eq!(
                    simulated.pointer(pointer),
                    real["decision"].pointer(pointer),
                    "{context}"
                );
            }
            self.outcomes.insert(
                simulated["refusal"]["code"]
                    .as_str()
                    .or(simulated["outcome"].as_str())
                    .unwrap()
                    .to_owned(),
            );
        }
        if let Some(id) = real
            .ok()
            .map(|done| done["change"]["id"].clone())
            .filter(Value::is_string)
        {
            self.changes.push(id);
            assert_invariants(site, &context).await;
        }
    }
}

/// Read from the tables, so that it does not depend on the product's own health check.
async fn assert_invariants(site: &Site, context: &str) {
    for database in ["prod", "test"] {
        let linked = format!(
            "SELECT labor_pk || ' ' || labor_id || ' ' || user_guid || ' ' || member_id
             FROM user_container_resource JOIN user_account USING (member_id)
             WHERE database_key = '{database}'"
        );
        let marked = "SELECT labor_pk || ' ' || labor_id || ' ' || user_guid || ' ' || member_id \
                      FROM labor WHERE user_guid IS NOT NULL OR member_id IS NOT NULL";
        let set = |rows: Vec<String>| rows.into_iter().collect::<BTreeSet<_>>();
        assert_eq!(
            set(site.select("registration", &linked).await),
            set(site.select(database, marked).await),
            "{context}"
        );
    }
    let stranded = "user_account WHERE active AND role IS NULL \
                    AND member_id NOT IN (SELECT member_id FROM user_container \
                    JOIN user_container_resource USING (member_id, database_key))";
    assert_eq!(site.count("registration", stranded).await, 0, "{context}");
}
