//! The one system whose table LaborLink knows by sight.

use super::{bare, with};
use crate::harness::*;

const SHAPE: Shape = Shape::MaintenanceConnection;

on_each_engine!(
    its_map_is_proposed,
    no_worker_is_offered_as_a_craft,
    a_hire_gets_what_its_own_sign_in_needs
);

async fn its_map_is_proposed(backend: Backend) {
    let plant = Plant::unconnected(backend, SHAPE).await;
    let mut meant = SHAPE.settings();
    let table = meant.as_object_mut().unwrap().remove("table").unwrap();

    let found = plant.inspect(&json!({}), "WRITE").await;
    assert_eq!(bare(&found["proposal"]["columns"]), table["columns"]);
    assert_eq!(found["proposal"]["only"], table["only"]);
    assert_eq!(found["suggested"], meant);
    assert_has(
        &found["recognised"],
        "MemberID is text, and holds a sign-in name",
    );
    assert_has(
        &found["problems"],
        "would get no Access and no AccessGroupPK",
    );

    plant.connect(&SHAPE.settings(), "WRITE").await;
    let found = plant.inspect(&SHAPE.settings(), "WRITE").await;
    assert_eq!(found["problems"], json!([]));
    assert_has(
        &found["recognised"],
        "It has “CFT”, “CON”, “EMP” and “REQ”.",
    );

    let only_one = with(SHAPE, "/table/templateColumns", json!(["Access"]));
    let found = plant.inspect(&only_one, "WRITE").await;
    assert_has(
        &found["problems"],
        "would get no AccessGroupPK, and could not sign in",
    );
}

async fn a_hire_gets_what_its_own_sign_in_needs(backend: Backend) {
    let plant = Plant::start(backend, SHAPE).await;
    let choices = plant
        .ask("laborChoices", json!({ "database": "cmms" }), "{ labels }")
        .await;
    assert_eq!(
        choices[0]["labels"],
        json!(["Electrician", "Mechanic", "Welder"])
    );

    let hire = json!({ "laborId": "N1", "name": "Noor Haddad", "craft": "welder" });
    plant.create(hire).await.unwrap();
    let select = r#"SELECT "LaborName", "Initials", "MemberID", "LaborType",
        "CraftPK", "CraftID", "CraftName", "RepairCenterPK", "RepairCenterID", "RepairCenterName",
        "ShopPK", "ShopID", "ShopName", "AccessGroupPK", "AccessGroupID", "AccessGroupName"
        FROM @"Labor" WHERE "LaborID" = 'N1' AND "Access""#;
    assert_eq!(
        plant.rows(select).await,
        ["Haddad, Noor|||EMP|9|WELD|Welder|1|N|North|3|DAY|Day shift|2|TECH|Technicians"]
    );

    let as_a_craft = json!({ "laborId": "weld", "name": "Wendy Eld" });
    assert_has(
        plant.create(as_a_craft).await.unwrap_err(),
        "by a row that is no Labor",
    );
}

async fn no_worker_is_offered_as_a_craft(backend: Backend) {
    let plant = Plant::start(backend, SHAPE).await;
    let crafts_after = async |sql| {
        plant.run_sql(sql).await;
        let database = json!({ "database": "cmms" });
        plant.ask("laborChoices", database, "{ labels }").await[0]["labels"].take()
    };
    assert_eq!(
        crafts_after(r#"UPDATE @"Labor" SET "LaborType" = 'cft ' WHERE "LaborID" = 'WELD'"#).await,
        json!(["Electrician", "Mechanic", "Welder"])
    );
    // Nothing now tells a craft from a requester.
    assert_eq!(
        crafts_after(r#"UPDATE @"Labor" SET "CraftPK" = NULL"#).await,
        json!(["Electrician", "Mechanic", "Requester, Cy", "Welder"])
    );
}
