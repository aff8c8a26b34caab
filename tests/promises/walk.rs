//! A seeded walk in which the maintenance system plays too: it books work, holds locks, has its triggers refuse,
//! and refreshes `test`, between changes and during them. A failure names its seed and step.

use std::collections::{BTreeMap, BTreeSet};

use fastrand::Rng;

use super::signing_in;
use crate::harness::*;

on_each_backend!(no_work_is_lost_and_nothing_stays_pending);

const SEED: u64 = 11;
const STEPS: usize = 70;

struct Walk {
    site: Site,
    rng: Rng,
    /// The work orders in `prod`.
    booked: usize,
    changes: Vec<Value>,
    seen: BTreeMap<&'static str, usize>,
}

impl Walk {
    async fn any(&mut self, query: &str) -> [Value; 2] {
        let ids = each(&self.site.get(query).await["nodes"], "/id");
        [(); 2].map(|()| json!(self.rng.choice(&ids)))
    }

    async fn next_change(&mut self) -> (&'static str, Value) {
        let users = self.any("{ users { nodes { id } } }").await;
        let labors = self.any(r#"{ labors(database: "prod") { nodes { id } } }"#).await;
        let name = format!("p{}", self.rng.u8(..40));
        match self.rng.u8(..10) {
            0..3 => ("provisionUser", signing_in(&name)),
            3..5 => {
                let upload = self.site.upload(format!("labor_id,name\nI{name},Imported\n")).await;
                ("importLabors", json!({ "databases": ["prod", "test"], "upload": upload }))
            }
            5 => ("deleteLabor", json!({ "id": labors[0] })),
            6 => ("mergeUsers", json!({ "keep": users[0], "duplicate": users[1] })),
            7 => ("linkUser", json!({ "user": users[0], "labor": labors[0], "takeOver": true })),
            _ => ("undoChange", json!({ "id": self.rng.choice(&self.changes) })),
        }
    }

    /// On the newest Labor, which is the one that a reversal would delete.
    fn booking(&mut self) -> String {
        self.booked += 1;
        format!("INSERT INTO work_order SELECT {}, max(labor_pk) FROM labor", self.booked)
    }

    fn saw(&mut self, what: &'static str) {
        *self.seen.entry(what).or_default() += 1;
    }

    async fn step(&mut self, context: &str) {
        let (mutation, given) = self.next_change().await;
        let answer = match self.rng.u8(..12) {
            0..4 => self.while_test_is_locked(mutation, given).await,
            4..6 => self.while_work_is_booked(mutation, given).await,
            6 => {
                let operation = self.rng.choice(["INSERT", "UPDATE", "DELETE"]).unwrap();
                let database = self.rng.choice(["prod", "test"]).unwrap();
                self.site.sql(database, &self.site.refusing(operation)).await;
                let answer = self.site.try_change(mutation, given).await;
                self.site.stop_refusing(database, operation).await;
                self.saw("a trigger");
                answer
            }
            7 if self.rng.bool() => {
                self.site.copy_over("prod", "test").await;
                self.saw("a refresh");
                self.site.try_change(mutation, given).await
            }
            _ => self.site.try_change(mutation, given).await,
        };
        match answer {
            Ok(done) => self.changes.extend(Some(done["change"]["id"].clone()).filter(Value::is_string)),
            Err(error) => assert_ne!(error["code"], "INTERNAL", "{context}: {mutation}"),
        }
    }

    /// Once the change has got as far as `test`, work is booked in `prod`, and `test` then takes it or refuses.
    async fn while_test_is_locked(&mut self, mutation: &str, given: Value) -> Result<Value, Value> {
        let (booking, refuses) = (self.booking(), self.rng.bool());
        let (site, lock) = (&self.site, self.site.lock("test").await);
        let receipts = site.count("prod", "laborlink_receipt").await;
        let answer = tokio::spawn({
            let (admin, mutation) = (site.admin.clone(), mutation.to_owned());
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
        let (site, open) = (&self.site, self.site.begin("prod").await);
        open.run(&booking).await;
        let answer = tokio::spawn({
            let (admin, mutation) = (site.admin.clone(), mutation.to_owned());
            async move { admin.try_change(&mutation, given).await }
        });
        until("it to end or wait", async || answer.is_finished() || site.pending().await > 0).await;
        open.commit().await;
        self.saw("an open booking");
        answer.await.unwrap()
    }
}

async fn no_work_is_lost_and_nothing_stays_pending(site: Site) {
    // As production, so that a sign-in waits for it instead of going without.
    let site = site.with_test_as("PRODUCTION").await;
    for database in ["prod", "test"] {
        site.add_cascading_work_orders(database).await;
    }
    let first = site.change("provisionUser", signing_in("ada")).await["change"]["id"].take();
    let mut walk =
        Walk { site, rng: Rng::with_seed(SEED), booked: 0, changes: vec![first], seen: BTreeMap::new() };
    let booking = walk.booking();
    walk.site.sql("prod", &booking).await;
    for step in 0..STEPS {
        let context = format!("seed {SEED}, step {step}");
        walk.step(&context).await;
        assert_eq!(walk.site.work_orders("prod").await.len(), walk.booked, "{context}: work was lost");
    }
    let Walk { site, seen, .. } = walk;
    site.nothing_is_pending().await;
    assert_eq!(seen.len(), 4, "the walk saw too little: {seen:?}");

    let set = |rows: Vec<String>| rows.into_iter().collect::<BTreeSet<_>>();
    let linked =
        "SELECT labor_pk || ' ' || user_guid FROM user_container_resource JOIN user_account USING (member_id)
        WHERE database_key = 'prod'";
    let marked = "SELECT labor_pk || ' ' || user_guid FROM labor WHERE user_guid IS NOT NULL";
    assert_eq!(set(site.select("registration", linked).await), set(site.select("prod", marked).await));
}
