//! The ways in which one person could come by another's Labor, keys, sign-in or work.

use super::warnings;
use crate::harness::*;

on_each_engine!(
    a_testers_email_in_a_copy_gives_nothing_of_production,
    a_member_id_that_the_system_gave_out_is_not_written_twice,
    a_withdrawn_row_goes_only_to_its_namesake,
    a_template_gives_no_sign_in_away,
    a_made_up_id_gets_no_work_of_someone_gone,
    a_foreign_key_is_followed_by_all_its_columns,
);

const ADAS: &str = "5f0c1c52-7a5e-4b0a-9c57-0000000000ad";

fn columns(pairs: &[(&str, &str)]) -> Vec<Value> {
    pairs
        .iter()
        .map(|(field, column)| json!({ "field": field, "column": column }))
        .collect()
}

/// Adds the TEST database `copy`, with READ rights, in which the row with Ada's keys has Bo's
/// email.
async fn add_a_testers_copy(plant: &Plant) {
    let url = if plant.url.is_some() {
        Some(plant.places.create_postgres("copy").await)
    } else {
        None
    };
    let create = "CREATE TABLE crew (id INTEGER PRIMARY KEY, name TEXT, email TEXT, guid TEXT, \
                  member INTEGER)";
    plant
        .sql(
            "copy",
            &format!(
                "{create}; INSERT INTO crew VALUES (1, 'Ada', 'bo@example.com', '{ADAS}', 101)"
            ),
        )
        .await;
    let fields = [
        ("KEY", "id"),
        ("NAME", "name"),
        ("EMAIL", "email"),
        ("USER_GUID", "guid"),
        ("MEMBER_ID", "member"),
    ];
    let table = json!({ "name": "crew", "columns": columns(&fields) });
    let input = json!({
        "key": "copy",
        "name": "Copy",
        "purpose": "TEST",
        "url": url,
        "rights": "READ",
        "table": table
    });
    plant.change("addDatabase", json!({ "input": input })).await;
    let rules = json!({ "accessRules": [{ "database": "cmms" }, { "database": "copy" }] });
    plant
        .change("updateProvider", json!({ "key": "sso", "input": rules }))
        .await;
}

async fn a_testers_email_in_a_copy_gives_nothing_of_production(backend: Backend) {
    for brought_over in [vec![], vec!["cmms", "copy"]] {
        let plant = Plant::start(backend, Shape::Classic).await;
        plant
            .run_sql(&format!(
                r#"UPDATE @"Labor" SET "UserGUID" = '{ADAS}', "MemberID" = 101
                   WHERE "LaborPK" = 1"#
            ))
            .await;
        add_a_testers_copy(&plant).await;
        for database in brought_over {
            plant
                .change("adoptUsers", json!({ "database": database }))
                .await;
        }
        assert_eq!(
            plant
                .arrives("sso", person("bo", "bo@example.com"))
                .await
                .outcome,
            "CREATED"
        );
        plant.arrives("sso", ada()).await;
        assert_eq!(
            plant.labors("cmms").await,
            ["00417=101", "00418=102", "00419", "00420"]
        );
        let adas = plant
            .member(101, "{ userGuid externalLogins { subject } }")
            .await;
        assert_eq!(
            adas,
            json!({ "userGuid": ADAS, "externalLogins": [{ "subject": "ada" }] })
        );
    }
}

async fn a_member_id_that_the_system_gave_out_is_not_written_twice(backend: Backend) {
    let plant = Plant::start(backend, Shape::Classic).await;
    let bo = plant.staff("Bo", "bo@example.com", "VIEWER").await;
    plant
        .run_sql(r#"UPDATE @"Labor" SET "MemberID" = 1 WHERE "LaborPK" = 1"#)
        .await;
    let linked = plant
        .change(
            "linkUser",
            json!({ "user": bo, "labor": plant.at(2).await }),
        )
        .await;
    assert_eq!(
        (warnings(&linked), plant.findings().await),
        (vec!["MEMBER_ID_TAKEN".into()], vec![])
    );
    plant.change("repair", json!({})).await;
    assert_eq!(
        plant
            .rows(r#"SELECT "LaborPK" FROM @"Labor" WHERE "MemberID" = 1"#)
            .await,
        ["1"]
    );
    assert_eq!(plant.labors("cmms").await[..2], ["00417", "00418=1"]);
}

async fn a_withdrawn_row_goes_only_to_its_namesake(backend: Backend) {
    let plant = Plant::start(backend, Shape::Classic).await;
    let john = json!({ "name": "John Smith", "email": "js@example.com" });
    let jane = json!({ "name": "Jane Smith", "email": "js@example.org" });
    plant.undo(&plant.create(john.clone()).await.unwrap()).await;
    plant
        .run_sql(r#"UPDATE @"Labor" SET "Password" = 'his' WHERE "LaborPK" > 6"#)
        .await;
    plant.create(jane).await.unwrap();
    plant.create(john).await.unwrap();
    let rows = plant.rows(
        r#"SELECT trim("LaborID") AS id, "FirstName", "Password" FROM @"Labor"
           WHERE "LaborPK" > 6 ORDER BY 1"#,
    );
    assert_eq!(rows.await, ["JS|John|his", "JS2|Jane|"]);
}

async fn a_template_gives_no_sign_in_away(backend: Backend) {
    let plant = Plant::unconnected(backend, Shape::Lean).await;
    plant
        .run_sql(
            r#"CREATE TABLE @"Sys User" (id INTEGER PRIMARY KEY);
               INSERT INTO @"Sys User" VALUES (1);
               CREATE TABLE @crew (id SERIAL PRIMARY KEY, name TEXT,
               "Pass" TEXT NOT NULL DEFAULT '', "Logon" TEXT NOT NULL DEFAULT '',
                   "Acct" INTEGER REFERENCES @"Sys User",
                   created_by INTEGER NOT NULL REFERENCES @"Sys User");
               INSERT INTO @crew (name, "Pass", "Logon", "Acct", created_by)
               VALUES ('Template', 'secret', 'tpl', 1, 1)"#,
        )
        .await;
    let table = json!({
        "name": "crew",
        "columns": columns(&[("KEY", "id"), ("NAME", "name")]),
        "templateKey": 1
    });
    plant.connect(&json!({ "table": table }), "WRITE").await;
    plant.create(json!({ "name": "Noor" })).await.unwrap();
    assert_eq!(
        plant.rows("SELECT * FROM @crew WHERE id > 1").await,
        ["2|Noor||||1"]
    );
}

async fn a_made_up_id_gets_no_work_of_someone_gone(backend: Backend) {
    let plant = Plant::start(backend, Shape::Tenants).await;
    plant
        .run_sql(r#"INSERT INTO @"time sheet" VALUES ('mill', 'js ', 8)"#)
        .await;
    let hire = plant
        .create(json!({ "name": "Jane Smith", "email": "js@example.com" }))
        .await
        .unwrap();
    assert_eq!(hire["labor"]["laborId"], "JS2");

    // Nor does work go back to an ID that two labors have by now, or stay with one of them in
    // silence.
    let merged = plant
        .change(
            "mergeLabors",
            json!({ "keep": plant.at(1).await, "duplicate": plant.at(3).await }),
        )
        .await;
    let bo = plant.at(2).await;
    plant
        .run_sql(r#"UPDATE @"staff member" SET badge = '00419 ' WHERE "Staff No" = 2"#)
        .await;
    let undo = plant
        .refused("undoChange", json!({ "id": merged["change"]["id"] }))
        .await;
    assert_has(undo, "Another Labor has the ID 00419 now");
    plant
        .run_sql(r#"INSERT INTO @"time sheet" VALUES ('mill', '00419', 1)"#)
        .await;
    assert_eq!(
        warnings(&plant.edit_labor(&bo, json!({ "laborId": "00418" })).await),
        ["WORK_STAYS_BEHIND"]
    );
}

async fn a_foreign_key_is_followed_by_all_its_columns(backend: Backend) {
    let plant = Plant::unconnected(backend, Shape::Lean).await;
    plant
        .run_sql(
            "CREATE TABLE @w (pk SERIAL PRIMARY KEY, site INT NOT NULL, code TEXT NOT NULL,
             name TEXT, badge INT UNIQUE, UNIQUE (site, code));
             CREATE TABLE @job (id INT PRIMARY KEY, at INT, who TEXT,
             FOREIGN KEY (at, who) REFERENCES @w (site, code));
             CREATE TABLE @clock (id INT PRIMARY KEY, badge INT REFERENCES @w (badge));
             INSERT INTO @w (site, code, name, badge)
                 VALUES (1, 'A', 'Al', 11), (1, 'B', 'Al', 12), (2, 'A', 'Xena', 21),
                 (2, 'B', 'Yuri', 22), (1, 'C', 'Al', NULL);
             INSERT INTO @job VALUES (1, 1, 'B'), (2, 2, 'B');
             INSERT INTO @clock VALUES (1, 12)",
        )
        .await;
    let fields = [("KEY", "pk"), ("LABOR_ID", "code"), ("NAME", "name")];
    let only = json!([{ "column": "site", "values": ["1"] }]);
    plant
        .connect(
            &json!({ "table": { "name": "w", "columns": columns(&fields), "only": only } }),
            "WRITE",
        )
        .await;
    let into = async |id| {
        json!({
            "keep": plant.labor_id("cmms", id).await,
            "duplicate": plant.labor_id("cmms", "B").await
        })
    };
    let work = async || {
        [
            plant.rows("SELECT * FROM @job ORDER BY 1").await,
            plant.rows("SELECT * FROM @clock").await,
        ]
        .concat()
    };
    assert_has(
        plant.refused("mergeLabors", into("C").await).await,
        "has no “badge” that the work can refer to",
    );
    let merged = plant.change("mergeLabors", into("A").await).await;
    assert_eq!(work().await, ["1|1|A", "2|2|B", "1|11"]);
    plant.undo(&merged).await;
    assert_eq!(work().await, ["1|1|B", "2|2|B", "1|12"]);
}

#[tokio::test]
#[ignore = "needs PostgreSQL: run `.ci/run ignored`"]
async fn a_new_url_warns_of_links_that_only_a_key_proves() {
    let plant = Plant::with_rights(Backend::Postgres, Shape::Lean, "READ").await;
    plant.provision("sso", "ada", ADA).await;
    let other = Plant::with_rights(Backend::Postgres, Shape::Lean, "READ").await;
    let moving = json!({ "key": "cmms", "input": { "url": other.url } });
    assert!(
        !warnings(&plant.preview("updateDatabase", moving.clone()).await)
            .contains(&"LINKS_STRAY".into())
    );
    other
        .run_sql("UPDATE @technicians SET last_name = 'Other', email = NULL WHERE id = 1")
        .await;
    assert_has(
        &plant.preview("updateDatabase", moving).await["plan"]["warnings"],
        "1 of 1 link would hold, but lead to a row",
    );
}
