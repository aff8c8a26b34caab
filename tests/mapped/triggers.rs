//! Triggers, constraints and values that make no sense, in LaborLink's own table and in a mapped
//! one.

use super::warnings;
use crate::harness::*;

on_each_engine!(
    whatever_a_trigger_refuses_is_refused_at_once,
    what_a_trigger_rewrites_is_read_back_and_can_be_undone,
    a_merge_whose_work_a_trigger_holds_back_is_refused,
    a_padded_labor_id_is_no_trouble,
    a_refused_sign_in_gets_a_case_and_test_is_only_skipped,
    a_value_that_cannot_be_read_is_one_finding,
    a_column_that_is_renamed_is_named_and_nothing_stays_pending,
);

impl Plant {
    /// The labor table, as SQL names it.
    fn labors_table(&self) -> &str {
        if self.shape == Shape::Own {
            "labor"
        } else {
            "@\"Labor\""
        }
    }

    /// Replaces the trigger `meddle` by one with this body for its engine.
    async fn meddle(&self, event: &str, on_postgres: &str, on_sqlite: &str) {
        self.meddle_with(self.labors_table(), event, on_postgres, on_sqlite)
            .await;
    }

    async fn meddle_with(&self, table: &str, event: &str, on_postgres: &str, on_sqlite: &str) {
        let sql = match self.url {
            Some(_) => {
                format!(
                    "CREATE OR REPLACE FUNCTION meddle() RETURNS trigger LANGUAGE plpgsql AS $$
                     BEGIN {on_postgres}; RETURN NEW; END $$;
                     CREATE OR REPLACE TRIGGER meddle BEFORE {event} ON {table}
                     FOR EACH ROW EXECUTE FUNCTION meddle()"
                )
            }
            None => {
                let when = if on_sqlite.starts_with("UPDATE") {
                    "AFTER"
                } else {
                    "BEFORE"
                };
                format!(
                    "DROP TRIGGER IF EXISTS meddle; CREATE TRIGGER meddle {when} {event} \
                     ON {table} BEGIN {on_sqlite}; END"
                )
            }
        };
        self.run_sql(&sql).await;
    }
}

async fn whatever_a_trigger_refuses_is_refused_at_once(backend: Backend) {
    for shape in [Shape::Own, Shape::Classic] {
        let plant = Plant::start(backend, shape).await;
        let before = plant.contents().await;
        let bo = plant.at(2).await;
        for (on_postgres, on_sqlite, says) in [
            (
                "RAISE SQLSTATE '45000' USING MESSAGE = 'Ask HR'",
                "SELECT RAISE(ROLLBACK, 'Ask HR')",
                "It says: Ask HR.",
            ),
            (
                "RAISE SQLSTATE 'XX123' USING MESSAGE = 'Ask HR'",
                "SELECT RAISE(FAIL, 'Ask HR')",
                "It says: Ask HR.",
            ),
            (
                "RAISE object_in_use USING MESSAGE = 'Ask HR'",
                "SELECT RAISE(ABORT, 'Ask HR')",
                "It says: Ask HR.",
            ),
            (
                "RETURN NULL",
                "SELECT RAISE(IGNORE)",
                "as a trigger or a policy can",
            ),
        ] {
            for (event, mutation, mut given) in [
                (
                    "INSERT",
                    "createLabor",
                    json!({ "input": { "database": "cmms", "name": "New" } }),
                ),
                (
                    "UPDATE",
                    "updateLabor",
                    json!({ "id": bo, "input": { "active": false } }),
                ),
                (
                    "UPDATE",
                    "updateLabor",
                    json!({ "id": bo, "input": { "name": "Bob" } }),
                ),
            ] {
                plant.meddle(event, on_postgres, on_sqlite).await;
                for dry_run in [true, false] {
                    given["options"] = json!({ "dryRun": dry_run });
                    let error = plant.refused(mutation, given.clone()).await;
                    assert_eq!(error["code"], "INVALID_INPUT", "{error}");
                    assert_has(error, says);
                }
            }
        }
        assert_eq!(
            (plant.contents().await, plant.findings().await),
            (before, vec![])
        );
        plant.meddle("UPDATE", "NULL", "SELECT 1").await;
        assert_eq!(
            plant
                .arrives("sso", person("new", "new@example.com"))
                .await
                .outcome,
            "CREATED"
        );
    }
}

async fn what_a_trigger_rewrites_is_read_back_and_can_be_undone(backend: Backend) {
    for (shape, id, email) in [
        (Shape::Own, "labor_id", "email"),
        (Shape::Classic, "\"LaborID\"", "\"Email\""),
    ] {
        let plant = Plant::start(backend, shape).await;
        let rewrite = async |event: &str, column: &str, value: &str| {
            let on_sqlite = format!(
                "UPDATE {} SET {column} = {value} WHERE rowid = NEW.rowid",
                plant.labors_table()
            );
            plant
                .meddle(event, &format!("NEW.{column} = {value}"), &on_sqlite)
                .await;
        };
        rewrite("INSERT", id, &format!("'E-' || upper(NEW.{id})")).await;
        let upload = plant.upload("labor_id,name\na,One\nb,Two\n").await;
        let imported = plant
            .change(
                "importLabors",
                json!({ "databases": ["cmms"], "upload": upload }),
            )
            .await;
        assert_eq!(warnings(&imported), ["VALUE_REWRITTEN"; 2]);
        let arrived = plant.provision("sso", "new", "new@example.com").await;
        assert_eq!(plant.labors("cmms").await[4..], ["E-A", "E-B", "E-NEW=1"]);
        assert_eq!(
            plant
                .member(1, "{ containers { resource { rememberedLaborId } } }")
                .await["containers"][0]["resource"]["rememberedLaborId"],
            "E-NEW"
        );
        plant.undo(&arrived).await;
        plant.undo(&imported).await;

        rewrite("UPDATE", email, &format!("lower(NEW.{email})")).await;
        let bo = plant.at(2).await;
        let edited = plant
            .edit_labor(&bo, json!({ "email": "Robert@Example.com" }))
            .await;
        let step = plant
            .get(
                "{ changes(first: 1) { nodes { plan { steps { nodes { fields { after } } } } } } }",
            )
            .await;
        assert_has(step, "robert@example.com");
        plant.undo(&edited).await;
        assert_eq!(
            plant.read(&bo, "{ email }").await["email"],
            "bo@example.com"
        );
    }
}

async fn a_merge_whose_work_a_trigger_holds_back_is_refused(backend: Backend) {
    let plant = Plant::start(backend, Shape::Classic).await;
    let before = plant.contents().await;
    let given = json!({ "keep": plant.at(1).await, "duplicate": plant.at(3).await });
    let put_back = r#"UPDATE "WOLabor" SET "LaborPK" = OLD."LaborPK" WHERE rowid = NEW.rowid"#;
    for (on_postgres, on_sqlite, says) in [
        (
            r#"NEW."LaborPK" = OLD."LaborPK""#,
            put_back,
            "would not reach the other Labor",
        ),
        (
            "RETURN NULL",
            "SELECT RAISE(IGNORE)",
            "did not move all the work in WOLabor.LaborPK",
        ),
    ] {
        plant
            .meddle_with(r#"@"WOLabor""#, "UPDATE", on_postgres, on_sqlite)
            .await;
        assert_has(plant.refused("mergeLabors", given.clone()).await, says);
        assert_eq!(plant.contents().await, before);
    }
}

async fn a_padded_labor_id_is_no_trouble(backend: Backend) {
    let site = Site::start(backend).await;
    let url = if backend == Backend::Postgres {
        Some(site.places.create_postgres("cmms").await)
    } else {
        None
    };
    let table = format!(
        "CREATE TABLE labor (labor_pk {} PRIMARY KEY, labor_id CHAR(12), name TEXT, email TEXT,
         phone TEXT, job_title TEXT, craft TEXT, repair_center TEXT, active BOOLEAN,
         user_guid CHAR(40), member_id INTEGER)",
        if url.is_some() { "SERIAL" } else { "INTEGER" }
    );
    site.sql("cmms", &table).await;
    let added = site
        .change(
            "addDatabase",
            json!({ "input": { "key": "cmms", "name": "CMMS", "url": url } }),
        )
        .await;
    assert_has(&added["plan"]["warnings"], "adopts the table labor");
    let upload = site
        .upload("labor_id,name,email\nA,One,\nB,Two,\n,Three,a.long.mailbox.name@example.com\n")
        .await;
    let imported = site
        .change(
            "importLabors",
            json!({ "databases": ["cmms"], "upload": upload }),
        )
        .await;
    assert_eq!(site.labors("cmms").await, ["A", "A.LONG.MAILB", "B"]);
    site.undo(&imported).await;
}

async fn a_refused_sign_in_gets_a_case_and_test_is_only_skipped(backend: Backend) {
    let plant = Plant::start(backend, Shape::Classic).await;
    let long = json!({
        "sub": "long",
        "email": "long@example.com",
        "email_verified": true,
        "name": "N".repeat(60)
    });
    let refused = plant.arrives("sso", long).await;
    assert_eq!(
        (refused.outcome.as_str(), plant.open_cases().await),
        ("DATABASE_REFUSED", vec!["DATABASE_REFUSED".into()])
    );
    let case = json!({ "reference": refused.page.text_of("reference") });
    assert_has(
        plant.ask("case", case, "{ trace { message } }").await,
        "its column in CMMS takes 50",
    );

    plant.add_test_database().await;
    plant
        .add_provider(
            "both",
            json!({ "accessRules": [{ "database": "cmms" }, { "database": "test" }] }),
        )
        .await;
    plant.labor("test", "ONE", "").await;
    plant
        .sql("test", "CREATE UNIQUE INDEX only_one ON labor (active)")
        .await;
    let mut noor = person("new", "new@example.com");
    noor["name"] = "Noor Haddad".into();
    let arrival = plant.arrives("both", noor).await;
    assert_eq!(
        (arrival.outcome.as_str(), arrival.warnings),
        ("CREATED", vec!["DATABASE_SKIPPED".into()])
    );
    assert_eq!(
        plant.labors("cmms").await[4..].len(),
        1,
        "the row of the first try is used again"
    );
    assert_eq!(
        plant.open_cases().await,
        ["DATABASE_SKIPPED", "DATABASE_REFUSED"]
    );

    plant
        .change(
            "updateDatabase",
            json!({ "key": "test", "input": { "purpose": "PRODUCTION" } }),
        )
        .await;
    assert_eq!(
        plant.arrives("both", ada()).await.outcome,
        "DATABASE_REFUSED"
    );
    assert_eq!(
        (
            plant.labors("cmms").await[0].as_str(),
            plant.findings().await
        ),
        ("00417", vec![])
    );
}

async fn a_value_that_cannot_be_read_is_one_finding(backend: Backend) {
    let site = Site::start(backend).await;
    let mut url = None;
    let mut row = "CAST(x'4a6f73e9' AS TEXT), 'true'";
    if backend == Backend::Postgres {
        let made = site
            .places
            .create_postgres_with("old", "TEMPLATE template0 ENCODING 'SQL_ASCII' LOCALE 'C'")
            .await;
        url = Some(made);
        row = r"E'Jos\xe9', true";
    }
    site.change(
        "addDatabase",
        json!({ "input": { "key": "old", "name": "Old", "url": url } }),
    )
    .await;
    site.sql(
        "old",
        &format!(
            "INSERT INTO labor (labor_id, email, name, active) VALUES ('1', 'j@example.com', {row})"
        ),
    )
    .await;
    site.labor("old", "2", "").await;
    for _ in 0..2 {
        let found = site
            .get(
                r#"{ labors(database: "old", filter: {active: true, search: "jos"}) {
                   nodes { name active } } }"#,
            )
            .await;
        assert_eq!(found["nodes"], json!([{ "name": "José", "active": true }]));
    }
    assert_eq!(site.findings().await, ["UNREADABLE_VALUE"]);
    site.add_provider("sso", json!({ "accessRules": [{ "database": "old" }] }))
        .await;
    assert_eq!(
        site.arrives("sso", person("jose", "j@example.com"))
            .await
            .outcome,
        "CREATED"
    );
    site.edit_labor(
        &site.labor_id("old", "1").await,
        json!({ "name": "Jose", "active": false }),
    )
    .await;
    assert_eq!(site.findings().await, [""; 0]);
}

async fn a_column_that_is_renamed_is_named_and_nothing_stays_pending(backend: Backend) {
    let plant = Plant::start(backend, Shape::Classic).await;
    let bo = plant.at(2).await;
    plant
        .run_sql(r#"ALTER TABLE @"Labor" RENAME COLUMN "PhoneWork" TO "Phone""#)
        .await;
    assert_has(
        plant.get("{ findings { nodes { message } } }").await,
        "PhoneWork",
    );
    plant
        .run_sql(
            r#"ALTER TABLE @"Labor" RENAME COLUMN "Phone" TO "PhoneWork";
               DROP TABLE @laborlink_receipt"#,
        )
        .await;
    let error = plant
        .refused(
            "updateLabor",
            json!({ "id": bo, "input": { "phone": "1" } }),
        )
        .await;
    assert_has(error, "laborlink_receipt is missing");
    assert_eq!(
        plant.arrives("sso", ada()).await.outcome,
        "DATABASE_REFUSED"
    );
    assert_eq!(plant.findings().await, [""; 0]);
}
