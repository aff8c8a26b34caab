//! Imports and the guided move.

use super::signed_in_as;
use crate::harness::*;

#[tokio::test]
#[ignore = "needs Chromium and Node: run `.ci/run ignored`"]
async fn a_spreadsheet_is_dropped_corrected_imported_and_undone() {
    let site = Site::new().await;
    site.add_test_database().await;
    let admin = signed_in_as(&site, "ADMIN").await;
    admin.press("Import").await;
    admin.press("Download a template").await;
    assert_eq!(
        admin.downloaded("labors.csv").await,
        "\u{feff}labor_id,name,email,phone,job_title,craft,repair_center,active\r\n"
    );

    admin.tick("Test").await;
    admin
        .drop_file(&site.file(
            "hires.csv",
            "Badge;Who;Mail\n00417;Ada;ada@example.com\n00418;Bo;bo@example.com\n",
        ))
        .await;
    admin
        .see("A new Labor needs a name, and 00418 has none")
        .await;
    admin.choose("Read Who as", "Name").await;
    admin.see("4 created").await;
    admin.press("Import this file").await;
    admin
        .see("Done: Import 2 rows of labors into Production and Test")
        .await;
    assert_eq!(site.labors("test").await, ["00417", "00418"]);

    admin.open("/admin/labors?q=ada").await;
    admin.press("Export").await;
    assert!(
        admin
            .downloaded("labors-prod.csv")
            .await
            .ends_with("active\r\n00417,Ada,ada@example.com,,,,,true\r\n")
    );
    admin.press("History").await;
    admin.press_in("Import 2 rows", "Undo").await;
    admin.see("Delete Labor 00418").await;
    admin.confirm("Undo").await;
    admin.see("Undone by").await;
    assert_eq!(site.labors("test").await, [""; 0]);
    admin.finish().await;
}

#[tokio::test]
#[ignore = "needs Chromium and Node: run `.ci/run ignored`"]
async fn the_guided_move_goes_from_remap_to_watching_people_arrive() {
    let site = Site::new().await;
    site.add_test_database().await;
    site.add_provider("old", json!({})).await;
    site.add_provider("new", json!({ "enabled": false })).await;
    for name in ["ada", "bo"] {
        site.provision("old", name, &format!("{name}@example.com"))
            .await;
    }
    let admin = signed_in_as(&site, "ADMIN").await;
    admin.press("Move provider").await;
    admin.choose("From", "OLD").await;
    admin.choose("To", "NEW").await;
    admin.press("Next: remap").await;
    admin
        .drop_file(&site.file("map.csv", "UPN,Object ID\nada,1111\nreception,2222\n"))
        .await;
    admin.see("No column is headed old_subject").await;
    admin.choose("Read UPN as", "Old subject").await;
    admin.see_no("No column is headed old_subject").await;
    admin.choose("Read Object ID as", "New subject").await;
    admin.see("1 remapped 0 remapped already 2 left out").await;
    admin.press("Remap").await;
    admin.see("Done: Remap 1 User").await;

    admin.press("Next: rehearse").await;
    admin.see("Rehearse everyone").await;
    admin
        .drop_file(&site.file(
            "export.csv",
            "id,mail,displayName\n1111,ada@newco.example,Ada\n3333,bo@example.com,Bo\n4444,,Cy\n",
        ))
        .await;
    admin
        .see("1 Refused 0 Given a new Labor 1 Linked to an existing Labor 0 Migrated 1 Returning")
        .await;
    admin
        .choose("Match Email in Registration Database", "On")
        .await;
    admin.see("0 Linked to an existing Labor 1 Migrated").await;
    assert_eq!(admin.violations().await, [""; 0]);
    admin.press("Download all as CSV").await;
    assert_has(
        admin.downloaded("rehearsal.csv").await,
        "3,3333,bo@example.com,Bo,MIGRATED,,prod: BO,",
    );

    admin.press("Next: switch over").await;
    admin.press("Switch on").await;
    admin.see("Switch the provider NEW on").await;
    admin.apply("Switch on", "Edit the provider NEW").await;
    site.arrives("new", person("1111", "ada@newco.example"))
        .await;
    admin.press("Next: watch").await;
    admin
        .see("1 of the 2 active Users of OLD have signed in with NEW")
        .await;
    admin.see("bo@example.com").await;

    admin.open("/admin/users?provider=old").await;
    admin.tick("Select this page").await;
    admin.press("Give a database").await;
    admin.confirm("Review").await;
    admin.see("2 get a new Labor").await;
    admin.press("Give the database").await;
    admin.see("Done: Give 2 Users the database Test").await;
    admin.finish().await;
}
