//! Seeded random walks through every kind of change. A failure names its seed and step.

use std::collections::BTreeSet;

use fastrand::Rng;

use crate::harness::*;

on_each_backend!(
    the_invariants_hold_and_each_preview_is_what_happens,
    undoing_any_change_restores_every_table
);

const KINDS: [&str; 28] = [
    "provisionUser",
    "createLabor",
    "updateLabor",
    "deleteLabor",
    "createUser",
    "updateUser",
    "linkUser",
    "unlinkUser",
    "addExternalLogin",
    "moveExternalLogin",
    "removeExternalLogin",
    "resolveCase",
    "swapLabors",
    "mergeLabors",
    "mergeUsers",
    "updateSettings",
    "addDatabase",
    "updateDatabase",
    "createProvider",
    "updateProvider",
    "importLabors",
    "importUsers",
    "remapLogins",
    "grantDatabase",
    "createApplication",
    "updateApplication",
    "repair",
    "relinkDatabase",
];

/// Few names, so that people collide.
struct Walk {
    site: Site,
    rng: Rng,
    made: u32,
}

impl Walk {
    async fn new(site: Site, seed: u64) -> Self {
        site.add_test_database().await;
        site.add_work_orders("prod").await;
        site.add_provider("old", json!({})).await;
        site.add_provider(
            "new",
            json!({ "accessRules": [{ "database": "prod" }, { "database": "test", "group": "g" }] }),
        )
        .await;
        let mut walk = Self { site, rng: Rng::with_seed(seed), made: 0 };
        for kind in ["createLabor", "provisionUser"].repeat(5) {
            let given = walk.arguments(kind).await;
            let _ = walk.site.try_change(kind, given).await;
        }
        walk
    }

    fn one<T: Clone>(&mut self, all: &[T]) -> T {
        all[self.rng.usize(..all.len())].clone()
    }

    fn numbered(&mut self, stem: &str) -> String {
        format!("{stem}{}", self.rng.u8(..12))
    }

    fn email(&mut self) -> String {
        let stem = self.one(&["p", "P"]);
        if self.rng.u8(..8) == 0 { String::new() } else { format!("{}@example.com", self.numbered(stem)) }
    }

    fn identity(&mut self) -> Value {
        json!({
            "provider": self.one(&["old", "new"]), "subject": self.numbered("s"), "email": self.email(), "name": self.numbered("Name "),
            "emailStatus": self.one(&["VERIFIED", "VERIFIED", "VERIFIED", "UNSTATED"]), "groups": [self.one(&["G", "h"])],
            "laborId": (self.rng.u8(..5) == 0).then(|| self.numbered("L")),
        })
    }

    async fn arguments(&mut self, kind: &str) -> Value {
        let query = r#"{ users(first: 200) { nodes { id externalLogins { subject provider { key } } } } cases(open: true) { nodes { id } }
            prod: labors(database: "prod", first: 200) { nodes { id } } test: labors(database: "test", first: 200) { nodes { id } } }"#;
        let world = self.site.graphql(query, json!({})).await["data"].take();
        let database = self.one(&["prod", "prod", "test"]);
        let mut any = |list: &Value| {
            list.as_array().filter(|all| !all.is_empty()).map_or(json!({ "id": "none" }), |all| self.one(all))
        };
        let (user, other, case) = (
            any(&world["users"]["nodes"]),
            any(&world["users"]["nodes"])["id"].take(),
            any(&world["cases"]["nodes"])["id"].take(),
        );
        let (labor, second) =
            (any(&world[database]["nodes"])["id"].take(), any(&world[database]["nodes"])["id"].take());
        let login = any(&user["externalLogins"]);
        let login = json!({ "provider": login["provider"]["key"].as_str().unwrap_or("old"), "subject": login["subject"].as_str().unwrap_or("s0") });
        self.made += 1;
        let (user, fresh, flag) = (&user["id"], format!("k{}", self.made), self.rng.bool());
        match kind {
            "provisionUser" => json!({ "identity": self.identity() }),
            "createLabor" => {
                json!({ "input": { "database": database, "name": "Worker", "laborId": flag.then(|| self.numbered("l")), "email": self.email() } })
            }
            "updateLabor" if flag => json!({ "id": labor, "input": { "laborId": self.numbered("L") } }),
            "updateLabor" => {
                json!({ "id": labor, "input": { "email": self.email(), "active": self.rng.u8(..4) > 0 } })
            }
            "deleteLabor" => json!({ "id": labor }),
            "createUser" => json!({ "input": { "name": "Made", "email": self.email(), "labors": [labor] } }),
            "updateUser" => {
                json!({ "id": user, "input": { "email": self.email(), "active": self.rng.u8(..4) > 0, "role": self.one(&[None, None, Some("VIEWER")]) } })
            }
            "linkUser" => json!({ "user": user, "labor": labor, "takeOver": flag }),
            "unlinkUser" => json!({ "user": user, "database": database, "disableIfLast": flag }),
            "addExternalLogin" => {
                json!({ "user": user, "login": { "provider": "old", "subject": self.numbered("s") } })
            }
            "moveExternalLogin" => json!({ "login": login, "toUser": other }),
            "removeExternalLogin" => json!({ "login": login }),
            "resolveCase" => {
                json!({ "id": case, "resolution": if flag { json!({ "user": user }) } else { json!({ "labors": [labor] }) } })
            }
            "swapLabors" => json!({ "a": labor, "b": second }),
            "mergeLabors" => json!({ "keep": labor, "duplicate": second }),
            "mergeUsers" => json!({ "keep": user, "duplicate": other }),
            "updateSettings" => {
                json!({ "input": { "matchEmailInRegistration": flag, "matchEmailInEntity": self.rng.u8(..4) > 0, "moveLinkedLabor": self.rng.bool() } })
            }
            "addDatabase" => json!({ "input": { "key": fresh, "name": "More" } }),
            "updateDatabase" => {
                json!({ "key": "test", "input": { "name": fresh, "purpose": self.one(&["TEST", "PRODUCTION"]) } })
            }
            "createProvider" => {
                json!({ "input": { "key": fresh, "name": "More", "accessRules": [{ "database": database }] } })
            }
            "updateProvider" => json!({ "key": "new", "input": { "name": fresh, "trustEmail": flag } }),
            "importLabors" => {
                let file = format!(
                    "labor_id,name,email\n{},{fresh},{}\n,Second,{fresh}@example.com\n",
                    self.numbered("L"),
                    self.email()
                );
                json!({ "databases": ["prod", "test"], "upload": self.site.upload(file).await })
            }
            "importUsers" => {
                self.site.labor(database, &fresh, "").await;
                let file = format!(
                    "member_id,name,database,labor_id,provider,subject\n{},Old,{database},{fresh},old,{fresh}\n",
                    self.made * 1000
                );
                json!({ "upload": self.site.upload(file).await })
            }
            "remapLogins" => {
                let file = format!(
                    "old_subject,new_subject,new_email\n{},{},{}\n",
                    login["subject"],
                    self.numbered("s"),
                    self.email()
                );
                json!({ "from": "old", "to": "new", "mergeDuplicates": true, "upload": self.site.upload(file).await })
            }
            "grantDatabase" => json!({ "database": "test", "filter": { "search": self.numbered("") } }),
            "createApplication" => {
                json!({ "input": { "name": "App", "redirectUris": ["https://app.example/"], "databases": [database] } })
            }
            "updateApplication" => {
                json!({ "id": self.site.get("{ applications { id } }").await[0]["id"], "input": { "name": fresh } })
            }
            "repair" => json!({}),
            _ => json!({ "key": database }),
        }
    }

    /// The maintenance system books work all the while.
    async fn book_work(&mut self) {
        self.made += 1;
        let some = format!(
            "SELECT {} * 1000 + labor_pk, labor_pk FROM labor WHERE labor_pk % 9 = {}",
            self.made,
            self.rng.u8(..6)
        );
        self.site.sql("prod", &format!("INSERT INTO work_order {some}")).await;
    }
}

/// Read from the tables, so that it does not depend on the product's own health check.
async fn assert_invariants(site: &Site, context: &str) {
    for database in ["prod", "test"] {
        let linked = format!(
            "SELECT labor_pk || ' ' || labor_id || ' ' || user_guid || ' ' || member_id
             FROM user_container_resource JOIN user_account USING (member_id) WHERE database_key = '{database}'"
        );
        let marked = "SELECT labor_pk || ' ' || labor_id || ' ' || user_guid || ' ' || member_id FROM labor WHERE user_guid IS NOT NULL OR member_id IS NOT NULL";
        let set = |rows: Vec<String>| rows.into_iter().collect::<BTreeSet<_>>();
        assert_eq!(
            set(site.select("registration", &linked).await),
            set(site.select(database, marked).await),
            "{context}"
        );
    }
    let stranded = "user_account WHERE active AND role IS NULL AND member_id NOT IN (SELECT member_id FROM user_container JOIN user_container_resource USING (member_id, database_key))";
    assert_eq!(site.count("registration", stranded).await, 0, "{context}");
}

async fn the_invariants_hold_and_each_preview_is_what_happens(site: Site) {
    let (seed, mut outcomes, mut changes) = (2026, BTreeSet::new(), Vec::new());
    let mut walk = Walk::new(site, seed).await;
    for step in 0..220 {
        let kind = match walk.rng.u8(..10) {
            0..4 => "provisionUser",
            4 if !changes.is_empty() => "undoChange",
            _ => walk.one(&KINDS[1..16]),
        };
        let given = if kind == "undoChange" {
            json!({ "id": walk.one(&changes) })
        } else {
            walk.arguments(kind).await
        };
        let (site, context) = (&walk.site, format!("seed {seed}, step {step}: {kind} {given}"));
        let decision = "{ outcome refusal { code } plan { fingerprint } }";
        let simulated = if kind == "provisionUser" {
            Some(site.ask("simulateSignIn", given.clone(), decision).await)
        } else {
            None
        };
        let mut dry = given.clone();
        dry["options"] = json!({ "dryRun": true });
        let (preview, real) = (site.try_change(kind, dry).await, site.try_change(kind, given).await);
        assert_eq!(
            preview.as_ref().map(|done| &done["plan"]),
            real.as_ref().map(|done| &done["plan"]),
            "{context}"
        );
        assert!(real.as_ref().err().is_none_or(|error| error["code"] != "INTERNAL"), "{context}");
        if let (Some(simulated), Ok(real)) = (simulated, &real) {
            for pointer in ["/outcome", "/refusal/code", "/plan/fingerprint"] {
                assert_eq!(simulated.pointer(pointer), real["decision"].pointer(pointer), "{context}");
            }
            outcomes.insert(
                simulated["refusal"]["code"].as_str().or(simulated["outcome"].as_str()).unwrap().to_owned(),
            );
        }
        if let Some(id) = real.ok().map(|done| done["change"]["id"].clone()).filter(Value::is_string) {
            changes.push(id);
            assert_invariants(site, &context).await;
        }
    }
    assert!(
        outcomes.len() >= 8 && changes.len() > 60,
        "the walk saw too little: {} changes, {outcomes:?}",
        changes.len()
    );
}

async fn undoing_any_change_restores_every_table(site: Site) {
    let mut walk = Walk::new(site, 417).await;
    for (round, kind) in KINDS.repeat(2).into_iter().enumerate() {
        if round % 8 == 0 {
            walk.book_work().await;
        }
        let mut tries = 0..60;
        let (applied, before) = loop {
            assert!(tries.next().is_some(), "round {round}: no {kind} could be made");
            match kind {
                "repair" | "relinkDatabase" => {
                    walk.site.sql("prod", "UPDATE labor SET member_id = 0 WHERE member_id IS NOT NULL").await
                }
                "resolveCase" => drop(walk.site.provision("new", &format!("stranger {round}"), "").await),
                "deleteLabor" | "createUser" => drop(
                    walk.site
                        .change("createLabor", json!({ "input": { "database": "test", "name": "Spare" } }))
                        .await,
                ),
                _ => {}
            }
            let (given, before) = (walk.arguments(kind).await, walk.site.tables().await);
            match walk.site.try_change(kind, given).await {
                Ok(applied) if applied["change"].is_object() => break (applied, before),
                _ => assert_eq!(
                    walk.site.tables().await,
                    before,
                    "round {round}: a {kind} that made no change wrote something"
                ),
            }
        };
        let after = walk.site.tables().await;
        assert_ne!(after, before);
        let undone = walk.site.undo(&applied).await;
        assert_eq!(walk.site.tables().await, before, "round {round}: undo of {applied}");
        walk.site.undo(&undone).await;
        assert_eq!(walk.site.tables().await, after, "round {round}: redo of {applied}");
    }
}
