//! Work that is named by a Labor ID, or that LaborLink cannot get at.

use super::warnings;
use crate::harness::*;

on_each_engine!(
    a_labor_id_that_work_is_named_by_stays,
    a_listed_table_that_is_gone_is_named
);

async fn a_labor_id_that_work_is_named_by_stays(backend: Backend) {
    let plant = Plant::start(backend, Shape::Tenants).await;
    let renaming = json!({ "id": plant.at(1).await, "input": { "laborId": "NEW" } });
    assert_has(
        plant.refused("updateLabor", renaming).await,
        "time sheet.badge names this Labor by its ID",
    );
    plant
        .edit_labor(&plant.at(2).await, json!({ "laborId": "NEW" }))
        .await;
}

async fn a_listed_table_that_is_gone_is_named(backend: Backend) {
    let plant = Plant::start(backend, Shape::Lean).await;
    plant.run_sql("ALTER TABLE @jobs RENAME TO tasks").await;
    let merging = json!({ "keep": plant.at(1).await, "duplicate": plant.at(3).await });
    assert_has(
        plant.refused("mergeLabors", merging).await,
        "may not read jobs.technician_id",
    );
}

#[tokio::test]
#[ignore = "needs PostgreSQL: run `.ci/run ignored`"]
async fn work_that_the_role_may_not_read_or_move_is_named_and_never_counted_as_none() {
    let plant = Plant::start(Backend::Postgres, Shape::Classic).await;
    let ada = plant.at(1).await;
    let duplicate = plant.at(3).await;
    let role = plant.places.role("cmms");
    let user = plant.user("Ada", ADA, &[&duplicate]).await;
    let merging = json!({ "keep": ada, "duplicate": duplicate, "options": { "dryRun": true } });
    plant
        .run_sql(
            r#"CREATE TABLE @"Pay" (who INT REFERENCES @"Labor"); INSERT INTO @"Pay" VALUES (3)"#,
        )
        .await;
    for hides in [
        "SELECT 1",
        &format!(r#"GRANT ALL ON @"Pay" TO {role}; ALTER TABLE @"Pay" ENABLE ROW LEVEL SECURITY"#),
    ] {
        plant.run_sql(hides).await;
        let tables = plant
            .read(&duplicate, "{ workTables { table rows } }")
            .await;
        assert_eq!(
            tables["workTables"],
            json!([
                { "table": "Pay", "rows": null },
                { "table": "WOLabor", "rows": 2 }
            ])
        );
        assert_has(
            plant
                .attempt(r#"{ labors(database: "cmms") { nodes { workCount } } }"#)
                .await
                .unwrap_err(),
            "work in Pay",
        );
        assert_has(
            plant.refused("mergeLabors", merging.clone()).await,
            "may not read Pay.who in CMMS",
        );
    }
    let relinking = plant
        .preview("linkUser", json!({ "user": user, "labor": ada }))
        .await;
    assert_has(
        &relinking["plan"]["warnings"],
        "any in Pay, which LaborLink may not read",
    );

    plant
        .run_sql(&format!(
            r#"ALTER TABLE @"Pay" DISABLE ROW LEVEL SECURITY; REVOKE UPDATE ON @"Pay" FROM {role}"#
        ))
        .await;
    assert_has(
        plant.refused("mergeLabors", merging.clone()).await,
        "may not update Pay.who",
    );
    assert_has(
        plant.run(["database", "verify", "cmms"]).await.out,
        "FAILED     Move the work in Pay.who",
    );
    let not_work = json!({
        "key": "cmms",
        "input": { "notWork": ["Pay.who", "WOLabor.RowVersionUserPK"] }
    });
    assert_eq!(
        warnings(&plant.change("updateDatabase", not_work).await),
        [""; 0]
    );
    plant.change("mergeLabors", merging).await;
}
