//! What a Labor's fields become in a row.

use super::{warnings, with};
use crate::harness::*;

on_each_engine!(
    a_hire_is_copied_from_the_template_but_for_who_they_are,
    a_label_is_written_with_its_key_and_its_copies,
    what_a_table_cannot_hold_is_refused_by_name,
    a_trigger_may_fill_what_the_catalog_calls_for,
    a_busy_database_is_no_fault_of_the_map,
    the_least_map_links_and_edits,
    a_repeated_id_is_a_finding_and_matches_no_one,
);

async fn a_hire_is_copied_from_the_template_but_for_who_they_are(backend: Backend) {
    let plant = Plant::start(backend, Shape::Classic).await;
    plant
        .run_sql(
            r#"UPDATE @"Labor" SET "UserGUID" = 'theirs', "MemberID" = 7, "JobTitle" = 'Fitter'
               WHERE "LaborPK" = 5"#,
        )
        .await;
    let hire = json!({ "name": "Jan van der Berg", "email": "jan.van.der.berg@example.com" });
    plant.create(hire).await.unwrap();
    let table = plant.table(&with(
        Shape::Classic,
        "/table/templateColumns",
        json!(["Access", "AccessGroupPK", "JobTitle"]),
    ));
    plant
        .change(
            "updateDatabase",
            json!({ "key": "cmms", "input": { "table": table } }),
        )
        .await;
    plant
        .create(json!({
            "name": "Jan Berg",
            "email": "jan.van.der.berg2@example.com",
            "craft": "electrician"
        }))
        .await
        .unwrap();
    let rows = plant
        .rows(r#"SELECT * FROM @"Labor" WHERE "LaborPK" > 6 ORDER BY 1"#)
        .await;
    let rows: Vec<String> = rows
        .iter()
        .map(|row| {
            row.split('|')
                .skip(1)
                .map(str::trim)
                .collect::<Vec<_>>()
                .join("|")
        })
        .collect();
    assert_eq!(
        rows,
        [
            "JAN.VAN.DER|van der Berg, Jan|Jan|van der \
             Berg|jan.van.der.berg@example.com|||EMP|2|MECH|Mechanic|1|1|1|2|||",
            "JAN.VAN.DER2|Berg, \
             Jan|Jan|Berg|jan.van.der.berg2@example.com||Fitter|EMP|1|ELEC|Electrician||1|1|2|||",
        ]
    );
}

async fn a_label_is_written_with_its_key_and_its_copies(backend: Backend) {
    let plant = Plant::start(backend, Shape::Classic).await;
    let ada = plant.at(1).await;
    let select = r#"SELECT "CraftPK", "CraftID", "CraftName" FROM @"Labor" WHERE "LaborPK" = 1"#;
    let choices = plant
        .ask(
            "laborChoices",
            json!({ "database": "cmms" }),
            "{ labels inherited }",
        )
        .await;
    assert_eq!(
        choices[0],
        json!({ "labels": ["Electrician", "Mechanic"], "inherited": "Mechanic" })
    );
    plant.edit_labor(&ada, json!({ "craft": "MECHANIC" })).await;
    assert_eq!(
        (
            plant.read(&ada, "{ craft }").await["craft"].take(),
            plant.rows(select).await
        ),
        (json!("Mechanic"), vec!["2|MECH|Mechanic".into()])
    );
    plant
        .run_sql(r#"INSERT INTO @"Craft" ("CraftName") VALUES ('MECHANIC')"#)
        .await;
    assert_eq!(
        plant.edit_labor(&ada, json!({ "craft": "mechanic" })).await["change"],
        Value::Null
    );
    plant.edit_labor(&ada, json!({ "craft": null })).await;
    assert_eq!(plant.rows(select).await, ["||"]);
}

async fn what_a_table_cannot_hold_is_refused_by_name(backend: Backend) {
    let plant = Plant::start(backend, Shape::Classic).await;
    let before = plant.contents().await;
    for (input, field, says) in [
        (
            json!({ "name": "A", "craft": "Welder" }),
            "input.craft",
            "has no craft “Welder”. It has Electrician and Mechanic.",
        ),
        (
            json!({ "name": "A", "laborId": "THIRTEEN.LONG" }),
            "input.laborId",
            "has 13 characters, and its column in CMMS takes 12",
        ),
        (
            json!({ "name": "A", "laborId": "cy" }),
            "input.laborId",
            "is taken in CMMS, by a row that is no Labor",
        ),
        (
            json!({ "name": format!("A {}", "B".repeat(26)) }),
            "input.name",
            "The last name has 26 characters",
        ),
    ] {
        let error = plant.create(input).await.unwrap_err();
        assert_eq!(error["field"], field, "{error}");
        assert_has(&error["message"], says);
    }
    let upload = plant
        .upload("labor_id,name,craft\nA,Fine,Mechanic\nB,Fine,Welder\nTHIRTEEN.LONG,Fine,\n")
        .await;
    let import = plant
        .change(
            "importLabors",
            json!({ "databases": ["cmms"], "upload": upload }),
        )
        .await;
    assert_eq!(
        each(&import["problems"]["nodes"], "/column"),
        ["craft", "labor_id"]
    );
    assert_eq!(plant.contents().await, before);

    let lean = Plant::start(backend, Shape::Lean).await;
    assert_has(
        lean.create(json!({ "name": "A", "phone": "1" }))
            .await
            .unwrap_err(),
        "no column for the phone number",
    );
    assert_has(
        lean.create(json!({ "name": "A", "laborId": "9" }))
            .await
            .unwrap_err(),
        "a row's key serves",
    );
    assert_has(
        lean.refused(
            "updateLabor",
            json!({ "id": lean.at(1).await, "input": { "laborId": "9" } }),
        )
        .await,
        "a row's key serves",
    );
}

async fn a_busy_database_is_no_fault_of_the_map(backend: Backend) {
    let plant = Plant::start(backend, Shape::Classic).await;
    let other = plant.begin("cmms").await;
    if plant.is_on_postgres() {
        let lock = format!(r#"LOCK "{SCHEMA}"."Labor" IN EXCLUSIVE MODE"#);
        other.run(&lock).await;
    }
    let found = plant.inspect(&Shape::Classic.settings(), "WRITE").await;
    assert_eq!(each(&found["problems"], "/code"), ["CREATING_UNTRIED"]);
    other.commit().await;
}

async fn a_trigger_may_fill_what_the_catalog_calls_for(backend: Backend) {
    let plant = Plant::unconnected(backend, Shape::Tenants).await;
    let added = plant
        .connect(
            &with(Shape::Tenants, "/table/constants", json!([])),
            "WRITE",
        )
        .await;
    assert_eq!(warnings(&added), ["CANNOT_CREATE"]);
    assert_has(&added["plan"]["warnings"], "shift");
    assert_eq!(
        plant
            .arrives("sso", person("new", "new@example.com"))
            .await
            .outcome,
        "DATABASE_REFUSED"
    );

    let given = json!({
        "key": "cmms",
        "input": { "table": plant.table(&Shape::Tenants.settings()) }
    });
    assert_eq!(
        warnings(&plant.change("updateDatabase", given).await),
        [""; 0]
    );
    plant
        .create(json!({ "name": "Noor Haddad" }))
        .await
        .unwrap();
    let row = plant
        .rows(
            r#"SELECT tenant, badge, "e-mail", status, shift, "search name" FROM @"staff member"
               WHERE shift = 3"#,
        )
        .await;
    assert_eq!(row, ["mill|NOOR.HAD||Active|3|noor haddad"]);
}

async fn the_least_map_links_and_edits(backend: Backend) {
    let plant = Plant::unconnected(backend, Shape::Lean).await;
    plant
        .run_sql(
            "CREATE TABLE @crew (no INT PRIMARY KEY, who TEXT, current CHAR(1)); \
             INSERT INTO @crew VALUES (7, 'Okafor, Ada', 'Y'), (8, 'Okafor, A', 'n')",
        )
        .await;
    let mut columns = vec![
        json!({ "field": "KEY", "column": "no" }),
        json!({ "field": "NAME_LAST_FIRST", "column": "who" }),
    ];
    let added = plant
        .connect(
            &json!({ "table": { "name": "crew", "columns": columns } }),
            "WRITE",
        )
        .await;
    assert_has(&added["plan"]["warnings"], "Its key has no default");
    assert_eq!(
        plant
            .arrives("sso", json!({ "sub": "ada", "employee": "7" }))
            .await
            .outcome,
        "CREATED"
    );
    assert_eq!(
        plant
            .arrives("sso", person("new", "new@example.com"))
            .await
            .outcome,
        "NO_LABOR"
    );
    let ada = plant.labor_id("cmms", "7").await;
    let other = plant.labor_id("cmms", "8").await;
    assert_eq!(
        plant.read(&other, "{ name email active }").await,
        json!({ "name": "A Okafor", "email": null, "active": true })
    );
    let deactivating = json!({
        "id": ada,
        "input": { "active": false },
        "options": { "dryRun": true }
    });
    assert_has(
        plant.refused("updateLabor", deactivating).await,
        "its labors cannot be deactivated",
    );
    assert_eq!(
        warnings(
            &plant
                .preview("mergeLabors", json!({ "keep": ada, "duplicate": other }))
                .await
        ),
        ["DUPLICATE_STAYS_ACTIVE"]
    );

    columns.push(json!({
        "field": "ACTIVE",
        "column": "current",
        "activeValues": ["Y"]
    }));
    let settings = json!({ "table": { "name": "crew", "columns": columns } });
    plant
        .sql(
            "cmms",
            plant.inspect(&settings, "WRITE").await["script"]
                .as_str()
                .unwrap(),
        )
        .await;
    plant
        .change(
            "updateDatabase",
            json!({ "key": "cmms", "input": { "table": plant.table(&settings) } }),
        )
        .await;
    plant
        .edit_labor(&ada, json!({ "active": false, "name": "Ada Lovelace" }))
        .await;
    plant.edit_labor(&other, json!({ "active": true })).await;
    assert_eq!(
        plant.rows("SELECT * FROM @crew ORDER BY 1").await,
        ["7|Lovelace, Ada|N", "8|Okafor, A|Y"]
    );
}

async fn a_repeated_id_is_a_finding_and_matches_no_one(backend: Backend) {
    let plant = Plant::unconnected(backend, Shape::Tenants).await;
    plant
        .run_sql(
            r#"UPDATE @"staff member"
               SET badge = CASE "Staff No" WHEN 2 THEN 'ab' ELSE 'AB' END
               WHERE "Staff No" IN (2, 3)"#,
        )
        .await;
    assert_eq!(
        warnings(&plant.connect(&Shape::Tenants.settings(), "WRITE").await),
        ["DUPLICATE_LABOR_ID"]
    );
    assert_eq!(plant.findings().await, ["DUPLICATE_LABOR_ID"]);
    assert_eq!(plant.labor_id("cmms", "ab").await, Value::Null);
    let mut claims = json!({
        "sub": "bo",
        "employee": "AB",
        "email": "other@example.com",
        "email_verified": true
    });
    assert_eq!(
        plant.arrives("sso", claims.clone()).await.outcome,
        "LABOR_ID_CONFLICT"
    );
    claims["email"] = json!("bo@example.com");
    assert_eq!(plant.arrives("sso", claims).await.outcome, "CREATED");
    assert_eq!(plant.labors("cmms").await, ["00417", "00420", "ab=1", "AB"]);

    let page = plant
        .get(r#"{ labors(database: "cmms", first: 3) { nodes { id } pageInfo { endCursor } } }"#)
        .await;
    let rest = plant
        .ask(
            "labors",
            json!({ "database": "cmms", "after": page["pageInfo"]["endCursor"] }),
            "{ nodes { laborId } }",
        )
        .await;
    assert_eq!(each(&rest["nodes"], "/laborId"), ["AB"]);
    plant
        .run_sql(r#"INSERT INTO @"time sheet" VALUES ('mill', 'AB', 1)"#)
        .await;
    let merging = json!({ "keep": plant.at(1).await, "duplicate": page["nodes"][2]["id"] });
    assert_has(
        plant.refused("mergeLabors", merging).await,
        "has none of its own",
    );
}
