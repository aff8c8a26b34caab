//! An undo a week later, by someone else.

use super::warnings;
use crate::harness::*;

on_each_backend!(after_a_refresh_test_is_left_out_and_its_strangers_have_no_past);

async fn after_a_refresh_test_is_left_out_and_its_strangers_have_no_past(site: Site) {
    let site = site.with_test_as("TEST").await;
    // So that the keys of the two databases differ.
    for id in ["W", "X", "Y", "Z"] {
        site.labor("prod", id, "").await;
    }
    let ada = site.provision("sso", "ada", ADA).await["user"]["id"].take();
    let bo = site.provision("sso", "bo", "bo@example.com").await["user"]["id"].take();
    for database in ["prod", "test"] {
        site.add_work_orders(database).await;
        site.book_work(database, "BO", [1]).await;
    }
    let merged = site
        .change("mergeUsers", json!({ "keep": ada, "duplicate": bo }))
        .await;
    let twins = [
        site.labor("test", "CY1", "cy@example.com").await,
        site.labor("test", "CY2", "cy@example.com").await,
    ];
    let only_in_test = site
        .edit_labor(&twins[0], json!({ "laborId": "CY0" }))
        .await;
    site.provision("sso", "cy", "cy@example.com").await;
    let offered = "{ laborsInQuestion { laborId } }";
    let first_row = json!({ "labor": site.labor_id("test", "ADA").await });
    assert_eq!(
        each(&site.case(offered).await["laborsInQuestion"], "/laborId"),
        ["CY0", "CY2"]
    );
    assert_eq!(site.history(first_row.clone()).await.len(), 2);
    assert_eq!(
        site.history(json!({ "labor": twins[0] })).await.len(),
        2,
        "also from under its old ID"
    );

    site.copy_over("prod", "test").await;
    assert_eq!(site.case(offered).await["laborsInQuestion"], json!([]));
    assert_eq!(site.history(first_row).await, [""; 0]);
    let in_test = site.places.rows("test", "SELECT * FROM labor").await;
    assert_eq!(warnings(&site.undo(&merged).await), ["DATABASE_LEFT_OUT"]);
    assert_eq!(
        [
            site.work_orders("prod").await,
            site.work_orders("test").await
        ],
        [["1:BO"], ["1:ADA"]]
    );
    assert_eq!(
        site.places.rows("test", "SELECT * FROM labor").await,
        in_test
    );
    assert_eq!(
        site.refused("undoChange", json!({ "id": only_in_test["change"]["id"] }))
            .await["code"],
        "STALE"
    );
}

#[tokio::test]
async fn an_undo_takes_the_role_of_the_operation() {
    let site = Site::new().await.with_test_as("TEST").await;
    site.add_provider("old", json!({})).await;
    site.provision("old", "ada", ADA).await;
    let support = site.with_role("SUPPORT").await;
    let remap = site.upload("old_subject,new_subject\nada,new\n").await;
    for (mutation, given) in [
        (
            "importLabors",
            json!({
                "databases": ["prod"],
                "upload": site.upload("labor_id,name\n1,One\n").await
            }),
        ),
        (
            "remapLogins",
            json!({ "from": "old", "to": "sso", "upload": remap }),
        ),
        ("grantDatabase", json!({ "database": "test", "filter": {} })),
    ] {
        let made = site.change(mutation, given).await;
        assert_eq!(
            support
                .refused("undoChange", json!({ "id": made["change"]["id"] }))
                .await["code"],
            "FORBIDDEN"
        );
        let undone = site.undo(&made).await;
        assert_eq!(
            support
                .refused("undoChange", json!({ "id": undone["change"]["id"] }))
                .await["code"],
            "FORBIDDEN"
        );
    }
}

#[tokio::test]
async fn a_blocked_undo_names_the_change_in_the_way_and_no_other() {
    let site = Site::new().await;
    let labor = site.labor("prod", "00417", "").await;
    let why = async |change: &Value| {
        site.refused("undoChange", json!({ "id": change["change"]["id"] }))
            .await["message"]
            .to_string()
    };
    let first = site.edit_labor(&labor, json!({ "phone": "1" })).await;
    let colleague = site.with_role("SUPPORT").await;
    let second = colleague
        .change(
            "updateLabor",
            json!({ "id": labor, "input": { "phone": "2" } }),
        )
        .await;
    site.edit_labor(&labor, json!({ "active": false })).await;
    assert_has(
        why(&first).await,
        "In the way is “Edit Labor 00417 (Worker 00417) in Production”, by SUPPORT token",
    );

    site.sql("prod", "UPDATE labor SET phone = '3'").await;
    assert!(!why(&second).await.contains("In the way"));

    let contact = site.settings(json!({ "supportContact": "Sam" })).await;
    site.settings(json!({ "supportContact": "Bo" })).await;
    assert_has(
        why(&contact).await,
        "In the way is “Change the settings: support contact”",
    );
}

#[tokio::test]
async fn undoing_a_rejection_says_that_the_password_is_gone() {
    let site = Site::new().await;
    let key = site
        .get(r#"mutation { replaceSignUpKey(database: "prod") }"#)
        .await;
    let form = [
        ("key", key.as_str().unwrap()),
        ("name", "Ada"),
        ("email", ADA),
        ("password", PASSWORD),
    ];
    site.nobody().submit("/sign-up", &form).await;
    let rejected = site
        .change(
            "rejectSignUp",
            json!({ "user": site.member(1, "{ id }").await["id"] }),
        )
        .await;
    assert_eq!(
        warnings(&site.undo(&rejected).await),
        ["NOT_RESTORED", "NO_WAY_IN"]
    );
}

#[tokio::test]
async fn a_refresh_that_leaves_the_receipts_is_told_from_an_edit() {
    let site = Site::new().await.with_test_as("TEST").await;
    let upload = site.upload("labor_id,name\n9,Nine\n").await;
    let imported = site
        .change(
            "importLabors",
            json!({ "databases": ["prod", "test"], "upload": upload }),
        )
        .await;
    site.edit_labor(
        &site.labor_id("test", "9").await,
        json!({ "laborId": "10", "name": "Ten" }),
    )
    .await;
    let blocked = site
        .refused("undoChange", json!({ "id": imported["change"]["id"] }))
        .await;
    assert_has(&blocked["message"], "In the way is “Edit Labor 10");

    let ada = site.provision("sso", "ada", ADA).await["user"]["id"].take();
    let bo = site.provision("sso", "bo", "bo@example.com").await["user"]["id"].take();
    let merged = site
        .change("mergeUsers", json!({ "keep": ada, "duplicate": bo }))
        .await;
    site.sql("test", "DELETE FROM labor").await;
    assert_eq!(warnings(&site.undo(&merged).await), ["DATABASE_LEFT_OUT"]);
}

#[tokio::test]
async fn a_production_labor_keeps_its_history_under_an_id_from_another_program() {
    let site = Site::new().await;
    let labor = site.labor("prod", "417", "").await;
    site.sql("prod", "UPDATE labor SET labor_id = '00417'")
        .await;
    assert_eq!(site.history(json!({ "labor": labor })).await.len(), 1);
}

#[tokio::test]
async fn undoing_an_older_password_or_link_leaves_the_newer() {
    let site = Site::new().await;
    let sam = site.staff("Sam", "sam@example.com", "VIEWER").await;
    site.with_password(&sam).await;
    let older = site.get("{ changes(first: 2) { nodes { id } } }").await;
    site.with_password(&sam).await;
    for id in each(&older["nodes"], "/id") {
        assert_has(
            &site.refused("undoChange", json!({ "id": id })).await["message"],
            "a newer one",
        );
    }
}
