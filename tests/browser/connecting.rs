//! From a maintenance system's own database to a linked technician, under a role that owns nothing.

use fantoccini::key::Key;

use super::{ada_signs_in, driver::Browser, every_page::look_over, real_provider, signed_in_as};
use crate::harness::*;

#[tokio::test]
#[ignore = "needs Chromium and Node: run `.ci/run ignored`"]
async fn an_administrator_connects_a_system_and_works_in_it() {
    let plant = Plant::unconnected(Backend::Postgres, Shape::Classic).await;
    let url = plant.url.as_ref().unwrap();
    let mut faults = Vec::new();
    let admin = signed_in_as(&plant, "ADMIN").await;
    let enter =
        async |label: &str, text: &str| admin.fill(label, &format!("{text}{}", Key::Tab)).await;

    admin.press("Databases").await;
    admin.press("Connect a system").await;
    admin.fill("Name", "CMMS").await;
    admin.fill("URL", &format!("{url}_typo")).await;
    admin.press("Look at it").await;
    admin.see("The server has no database of that name").await;
    admin.fill("URL", url).await;
    admin.press("Look at it").await;
    admin
        .see("lacks the rights to SELECT on Plant Data.Labor")
        .await;
    assert_eq!(admin.value("Values that a Labor has").await, "EMP, CON");
    admin.tick("Write").await;
    enter("Key of the template row", "5").await;
    admin.see("AccessGroupPK NOT NULL").await;
    admin.see("INSERT on Plant Data.Labor").await;
    admin.press("Connect").await;
    admin.see("lacks the rights").await;

    connect_by_the_script(&admin, &plant, &mut faults).await;
    admin.see("4 labors").await;
    look_over(&admin, "the database", &mut faults).await;
    admin.emulate(1280, "light").await;

    let _provider = add_company(&plant).await;
    let ada = ada_signs_in(&plant).await;
    ada.see("CMMS Labor 00417").await;
    let guid = plant.member(2, "{ userGuid }").await["userGuid"].take();
    let marks =
        r#"SELECT "LaborPK", "UserGUID", "MemberID" FROM @"Labor" WHERE "MemberID" IS NOT NULL"#;
    assert_eq!(
        plant.rows(marks).await,
        [format!("1|{}|2", guid.as_str().unwrap())]
    );

    admin.open("/admin/labors?database=cmms").await;
    admin.press("New Labor").await;
    admin.fill("Name", "Noor Haddad").await;
    admin.fill("Email", "noor@example.com").await;
    admin.choose("Repair center", "South").await;
    admin.see("they will be linked to this Labor").await;
    admin.apply("Create Labor", "Create Labor NOOR").await;
    let hire = r#"SELECT "LaborName", "CraftID", "RepairCenterPK", "AccessGroupPK", "Password"
                  FROM @"Labor" WHERE "LaborPK" > 6"#;
    assert_eq!(plant.rows(hire).await, ["Haddad, Noor|MECH|2|2|"]);

    merge_and_undo(&admin, &plant).await;

    admin.open("/admin/databases/cmms").await;
    admin.press("Change the map or the rights").await;
    enter("Values that a Labor has", "CON").await;
    admin.press("Save").await;
    admin.see("1 of 1 link into CMMS would break").await;
    assert_eq!(faults, [""; 0]);
    admin.finish().await;
    ada.finish().await;
}

/// From a finished map to the database's page, verified.
async fn connect_by_the_script(admin: &Browser, plant: &Plant, faults: &mut Vec<String>) {
    let script = admin.value("The script").await;
    plant.sql("cmms", &script).await;
    admin.press("Check again").await;
    admin.see("The role has all that it needs").await;
    admin.see("Bo García López").await;
    admin.see_no("Cy Requester").await;
    look_over(admin, "the map", faults).await;
    admin.emulate(1280, "light").await;
    admin.press("Connect").await;
    admin.apply("Connect", "Add the database CMMS").await;
    admin.press("Verify").await;
    admin.see("Create a Labor").await;
    admin.see_no("Fails").await;
}

/// A real provider that gives the database to everyone.
async fn add_company(plant: &Plant) -> Peer {
    let (provider, issuer) = real_provider(plant).await;
    let oidc = json!({
        "issuer": issuer,
        "clientId": "laborlink",
        "clientSecret": "a secret: with+odd/signs"
    });
    let company = json!({
        "key": "company",
        "name": "Company",
        "oidc": oidc,
        "accessRules": [{ "database": "cmms" }]
    });
    plant
        .change("createProvider", json!({ "input": company }))
        .await;
    provider
}

async fn merge_and_undo(admin: &Browser, plant: &Plant) {
    let before = plant.contents().await;
    admin.open("/admin/labors/cmms/1").await;
    admin.press("Merge").await;
    admin.fill("Find a Labor", "okafor").await;
    admin.pick("00419").await;
    admin.press("Keep 00417").await;
    admin.see("Move 2 rows of").await;
    admin.apply("Merge", "Merge").await;
    assert_eq!(
        plant
            .rows(r#"SELECT DISTINCT "LaborPK", "LaborID", "LaborName" FROM @"WOLabor""#)
            .await,
        ["1|00417|Okafor, Ada"]
    );
    admin.press_in("Merge", "Undo").await;
    admin.see("from Labor 00417 to Labor 00419").await;
    admin.apply("Undo", "Undo").await;
    assert_eq!(plant.contents().await, before);
}

#[tokio::test]
#[ignore = "needs SQL Server: run `.ci/run sqlserver`"]
async fn maintenance_connection_on_sqlserver_is_connected_from_its_proposal() {
    let plant = Plant::unconnected(Backend::SqlServer, Shape::MaintenanceConnection).await;
    let url = plant.url.as_ref().unwrap();
    let mut faults = Vec::new();
    let admin = signed_in_as(&plant, "ADMIN").await;

    admin.open("/admin/connect").await;
    admin.fill("Name", "CMMS").await;
    admin.fill("URL", &url.replace("Pa55", "Pa66")).await;
    admin.press("Look at it").await;
    admin
        .see("The server refused the user name or the password")
        .await;
    admin.fill("URL", url).await;
    admin.press("Look at it").await;
    admin
        .see("This looks like Maintenance Connection's table")
        .await;
    admin.tick("Write").await;
    admin
        .see("could not sign in to Maintenance Connection")
        .await;
    admin
        .fill("Key of the template row", &format!("5{}", Key::Tab))
        .await;
    admin
        .see_no("could not sign in to Maintenance Connection")
        .await;

    connect_by_the_script(&admin, &plant, &mut faults).await;
    admin.see("on SQL Server").await;

    let _provider = add_company(&plant).await;
    let ada = ada_signs_in(&plant).await;
    ada.see("CMMS Labor 00417").await;
    let guid = plant.member(2, "{ userGuid }").await["userGuid"].take();
    let marks = "SELECT LaborPK, User_Guid, MemberID FROM @Labor WHERE User_Guid IS NOT NULL";
    assert_eq!(
        plant.rows(marks).await,
        [format!("1|{}|aokafor", guid.as_str().unwrap())]
    );

    admin.open("/admin/labors?database=cmms").await;
    admin.press("New Labor").await;
    admin.fill("Name", "Noor Haddad").await;
    admin.fill("Email", "noor@example.com").await;
    admin.choose("Craft", "Welder").await;
    admin.apply("Create Labor", "Create Labor NOOR").await;
    let hire = "SELECT LaborName, CraftID, RepairCenterName, ShopID, Access, AccessGroupID, MemberID \
                FROM @Labor WHERE LaborID = 'NOOR'";
    assert_eq!(
        plant.rows(hire).await,
        ["Haddad, Noor|WELD|North|DAY|1|TECH|"]
    );

    merge_and_undo(&admin, &plant).await;
    assert_eq!(faults, [""; 0]);
    admin.finish().await;
    ada.finish().await;
}
