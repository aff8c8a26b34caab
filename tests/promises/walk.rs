//! A seeded walk in which the maintenance system plays too: it books work, holds locks, has its
//! triggers refuse, and refreshes `test`, between changes and during them.

use std::collections::{BTreeMap, BTreeSet};

use proptest::{
    arbitrary::any,
    sample::select,
    strategy::{BoxedStrategy, Just, Strategy, Union},
};

use super::signing_in;
use crate::harness::{
    walks::{Pick, Walk, take_walk},
    *,
};

on_each_engine!(no_work_is_lost_and_nothing_stays_pending);

const SEED: u64 = 11;
const STEPS: usize = 70;

async fn no_work_is_lost_and_nothing_stays_pending(backend: Backend) {
    let walk = take_walk::<Scene>(backend, SEED, vec![any_step(); STEPS]).await;
    let seen = &walk.seen;
    assert_eq!(seen.len(), 4, "the walk saw too little: {seen:?}");
}

#[derive(Debug)]
struct Step {
    change: Change,
    meanwhile: Meanwhile,
}

#[derive(Debug)]
enum Change {
    SignIn(String),
    ImportLabor(String),
    DeleteLabor(Pick),
    MergeUsers { keep: Pick, duplicate: Pick },
    LinkUser { user: Pick, labor: Pick },
    Undo(Pick),
}

/// What the maintenance system does.
#[derive(Clone, Debug)]
enum Meanwhile {
    Nothing,
    TestIsLocked {
        then_refuses: bool,
    },
    WorkIsBooked,
    TriggerRefuses {
        operation: &'static str,
        database: &'static str,
    },
    TestIsRefreshed,
}

fn any_step() -> BoxedStrategy<Step> {
    (any_change(), any_meanwhile())
        .prop_map(|(change, meanwhile)| Step { change, meanwhile })
        .boxed()
}

fn any_change() -> impl Strategy<Value = Change> {
    let name = || (0..40_u8).prop_map(|number| format!("p{number}"));
    let two = || (Pick::any(), Pick::any());
    let merge = two().prop_map(|(keep, duplicate)| Change::MergeUsers { keep, duplicate });
    let link = two().prop_map(|(user, labor)| Change::LinkUser { user, labor });
    Union::new_weighted(vec![
        (3, name().prop_map(Change::SignIn).boxed()),
        (2, name().prop_map(Change::ImportLabor).boxed()),
        (1, Pick::any().prop_map(Change::DeleteLabor).boxed()),
        (1, merge.boxed()),
        (1, link.boxed()),
        (2, Pick::any().prop_map(Change::Undo).boxed()),
    ])
}

fn any_meanwhile() -> impl Strategy<Value = Meanwhile> {
    let locked = any::<bool>().prop_map(|then_refuses| Meanwhile::TestIsLocked { then_refuses });
    let operation = select(vec!["INSERT", "UPDATE", "DELETE"]);
    let database = select(vec!["prod", "test"]);
    let trigger =
        (operation, database).prop_map(|(operation, database)| Meanwhile::TriggerRefuses {
            operation,
            database,
        });
    Union::new_weighted(vec![
        (9, Just(Meanwhile::Nothing).boxed()),
        (8, locked.boxed()),
        (4, Just(Meanwhile::WorkIsBooked).boxed()),
        (2, trigger.boxed()),
        (1, Just(Meanwhile::TestIsRefreshed).boxed()),
    ])
}

struct Scene {
    site: Site,
    /// The work orders in `prod`.
    booked: usize,
    changes: Vec<Value>,
    seen: BTreeMap<&'static str, usize>,
}

impl Walk for Scene {
    type Step = Step;

    async fn start(backend: Backend) -> Self {
        // As production, so that a sign-in waits for it instead of going without.
        let site = Site::start(backend).await.with_test_as("PRODUCTION").await;
        for database in ["prod", "test"] {
            site.add_cascading_work_orders(database).await;
        }
        let first = site.change("provisionUser", signing_in("ada")).await["change"]["id"].take();
        let mut scene = Self {
            site,
            booked: 0,
            changes: vec![first],
            seen: BTreeMap::new(),
        };
        let booking = scene.booking();
        scene.site.sql("prod", &booking).await;
        scene
    }

    async fn take(&mut self, step: Step) {
        let (mutation, given) = self.mutation(step.change).await;
        let answer = match step.meanwhile {
            Meanwhile::Nothing => self.site.try_change(mutation, given).await,
            Meanwhile::TestIsLocked { then_refuses } => {
                self.while_test_is_locked(mutation, given, then_refuses)
                    .await
            }
            Meanwhile::WorkIsBooked => self.while_work_is_booked(mutation, given).await,
            Meanwhile::TriggerRefuses {
                operation,
                database,
            } => {
                self.site
                    .sql(database, &self.site.refusing(operation))
                    .await;
                let answer = self.site.try_change(mutation, given).await;
                self.site.stop_refusing(database, operation).await;
                self.saw("a trigger");
                answer
            }
            Meanwhile::TestIsRefreshed => {
                self.site.copy_over("prod", "test").await;
                self.saw("a refresh");
                self.site.try_change(mutation, given).await
            }
        };
        match answer {
            Ok(done) => self
                .changes
                .extend(Some(done["change"]["id"].clone()).filter(Value::is_string)),
            Err(error) => assert_ne!(error["code"], "INTERNAL", "{mutation}"),
        }
        assert_eq!(
            self.site.work_orders("prod").await.len(),
            self.booked,
            "work was lost"
        );
    }

    async fn finish(&self) {
        let site = &self.site;
        site.nothing_is_pending().await;

        let set = |rows: Vec<String>| rows.into_iter().collect::<BTreeSet<_>>();
        let linked = "SELECT labor_pk || ' ' || user_guid
                      FROM user_container_resource JOIN user_account USING (member_id)
                      WHERE database_key = 'prod'";
        let marked = "SELECT labor_pk || ' ' || user_guid FROM labor WHERE user_guid IS NOT NULL";
        assert_eq!(
            set(site.select("registration", linked).await),
            set(site.select("prod", marked).await)
        );
    }
}

impl Scene {
    async fn ids(&self, query: &str) -> Vec<String> {
        each(&self.site.get(query).await["nodes"], "/id")
    }

    /// Its name and its arguments.
    async fn mutation(&self, change: Change) -> (&'static str, Value) {
        let users = self.ids("{ users { nodes { id } } }").await;
        let labors = self
            .ids(r#"{ labors(database: "prod") { nodes { id } } }"#)
            .await;
        match change {
            Change::SignIn(name) => ("provisionUser", signing_in(&name)),
            Change::ImportLabor(name) => {
                let file = format!("labor_id,name\nI{name},Imported\n");
                let upload = self.site.upload(file).await;
                let given = json!({ "databases": ["prod", "test"], "upload": upload });
                ("importLabors", given)
            }
            Change::DeleteLabor(labor) => ("deleteLabor", json!({ "id": labor.among(&labors) })),
            Change::MergeUsers { keep, duplicate } => {
                let given =
                    json!({ "keep": keep.among(&users), "duplicate": duplicate.among(&users) });
                ("mergeUsers", given)
            }
            Change::LinkUser { user, labor } => {
                let given = json!({
                    "user": user.among(&users),
                    "labor": labor.among(&labors),
                    "takeOver": true
                });
                ("linkUser", given)
            }
            Change::Undo(pick) => ("undoChange", json!({ "id": pick.among(&self.changes) })),
        }
    }

    /// On the newest Labor, which is the one that a reversal would delete.
    fn booking(&mut self) -> String {
        self.booked += 1;
        format!(
            "INSERT INTO work_order SELECT {}, max(labor_pk) FROM labor",
            self.booked
        )
    }

    fn saw(&mut self, what: &'static str) {
        *self.seen.entry(what).or_default() += 1;
    }

    /// Once the change has got as far as `test`, work is booked in `prod`, and `test` then takes it
    /// or refuses.
    async fn while_test_is_locked(
        &mut self,
        mutation: &str,
        given: Value,
        refuses: bool,
    ) -> Result<Value, Value> {
        let booking = self.booking();
        let site = &self.site;
        let lock = self.site.lock("test").await;
        let receipts = site.count("prod", "laborlink_receipt").await;
        let answer = tokio::spawn({
            let admin = site.admin.clone();
            let mutation = mutation.to_owned();
            async move { admin.try_change(&mutation, given).await }
        });
        until("it to end or wait", async || {
            answer.is_finished() || site.count("prod", "laborlink_receipt").await > receipts
        })
        .await;
        let is_waiting = site.pending().await > 0;
        site.sql("prod", &booking).await;
        if refuses {
            lock.run(&site.refusing("INSERT")).await;
        }
        lock.commit().await;
        let answer = answer.await.unwrap();
        site.nothing_is_pending().await;
        site.stop_refusing("test", "INSERT").await;
        if is_waiting && refuses {
            self.saw("a refusal after a booking");
        }
        answer
    }

    async fn while_work_is_booked(&mut self, mutation: &str, given: Value) -> Result<Value, Value> {
        let booking = self.booking();
        let site = &self.site;
        let open = self.site.begin("prod").await;
        open.run(&booking).await;
        let answer = tokio::spawn({
            let admin = site.admin.clone();
            let mutation = mutation.to_owned();
            async move { admin.try_change(&mutation, given).await }
        });
        until("it to end or wait", async || {
            answer.is_finished() || site.pending().await > 0
        })
        .await;
        open.commit().await;
        self.saw("an open booking");
        answer.await.unwrap()
    }
}
