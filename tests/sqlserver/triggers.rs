//! Triggers, and other programs' locks.

use super::plant;
use crate::harness::*;

impl Plant {
    /// The one trigger of the labor table.
    async fn set_trigger(&self, when: &str, body: &str) {
        self.run_sql(&format!(
            "IF EXISTS (SELECT 1 FROM sys.triggers WHERE name = 'meddle') DROP TRIGGER @meddle\n\
             GO\nCREATE TRIGGER meddle ON @Labor {when} AS BEGIN {body} END"
        ))
        .await;
    }
}

#[tokio::test]
#[ignore = "needs SQL Server: run `.ci/run sqlserver`"]
async fn whatever_a_trigger_refuses_is_refused_at_once() {
    let plant = plant(Shape::Classic).await;
    let before = plant.contents().await;
    let edit = json!({ "id": plant.at(2).await, "input": { "active": false } });
    for (when, body, says) in [
        (
            "AFTER UPDATE",
            "RAISERROR('Ask HR', 16, 1); ROLLBACK TRANSACTION",
            "It says: Ask HR.",
        ),
        (
            "AFTER UPDATE",
            "RAISERROR('Ask HR', 16, 1)",
            "It says: Ask HR.",
        ),
        (
            "AFTER UPDATE",
            "THROW 51000, 'Ask HR', 1",
            "It says: Ask HR.",
        ),
        (
            "AFTER UPDATE",
            "ROLLBACK TRANSACTION",
            "ended in the trigger",
        ),
        (
            "INSTEAD OF UPDATE",
            "SET NOCOUNT ON",
            "as a trigger or a policy can",
        ),
    ] {
        plant.set_trigger(when, body).await;
        for dry_run in [true, false] {
            let mut given = edit.clone();
            given["options"] = json!({ "dryRun": dry_run });
            let error = plant.refused("updateLabor", given).await;
            assert_eq!(error["code"], "INVALID_INPUT", "{body}: {error}");
            assert_has(error, says);
        }
    }
    assert_eq!(plant.contents().await, before);
    assert_eq!(plant.pending().await, 0);
}

#[tokio::test]
#[ignore = "needs SQL Server: run `.ci/run sqlserver`"]
async fn a_row_that_a_trigger_inserts_instead_is_found() {
    let plant = plant(Shape::Classic).await;
    let columns = "LaborID, LaborName, FirstName, LastName, Email, LaborType, CraftPK, CraftID, \
                   CraftName, RepairCenterPK, Active, Access, AccessGroupPK, UserGUID, MemberID";
    let body = format!(
        "INSERT INTO @Labor ({columns}, JobTitle) SELECT {columns}, 'Trainee' FROM inserted"
    );
    plant.set_trigger("INSTEAD OF INSERT", &body).await;

    let created = plant
        .create(json!({ "laborId": "N1", "name": "Noor Haddad" }))
        .await
        .unwrap();
    assert_eq!(
        plant
            .read(&created["labor"]["id"], "{ laborId jobTitle }")
            .await,
        json!({ "laborId": "N1", "jobTitle": "Trainee" })
    );
    plant.undo(&created).await;
}

#[tokio::test]
#[ignore = "needs SQL Server: run `.ci/run sqlserver`"]
async fn a_lock_is_an_outage_and_never_a_refusal() {
    let plant = plant(Shape::Classic).await;
    let bo = plant.at(2).await;
    let edit = json!({ "id": bo, "input": { "phone": "1" } });
    let mut other = plant.places.tsql("cmms").await.unwrap();
    other
        .run("BEGIN TRANSACTION; UPDATE [Plant Data].Labor SET Access = 0 WHERE LaborPK = 2")
        .await;

    let error = plant.refused("updateLabor", edit.clone()).await;
    assert_eq!(error["code"], "DATABASE_UNAVAILABLE", "{error}");
    other.run("COMMIT").await;

    plant.nothing_is_pending().await;
    // Where readers wait for writers, it did not get as far as being recorded.
    plant.change("updateLabor", edit).await;
    let stored = plant
        .rows("SELECT PhoneWork, Access FROM @Labor WHERE LaborPK = 2")
        .await;
    assert_eq!(stored, ["1|0"]);
}
