//! A directory that asks for too much at once.

use super::{NAMES, files::export};
use crate::harness::*;

on_each_backend!(scim_is_acknowledged_and_held_past_the_share_in_an_hour);

#[tokio::test]
async fn a_file_that_changes_many_waits_for_confirmation() {
    let site = Site::new().await;
    site.with_groups(json!({ "createFromDirectory": true }))
        .await;

    let held = site.sync(&export(&NAMES), false).await;
    assert_eq!(each(&held["warnings"], "/code"), ["BRAKE"]);
    assert_has(&held["problems"], "This would create 12 people.");
    assert_eq!(site.active_users().await, 0);
    site.sync(&export(&NAMES), true).await;

    site.file("half.csv", export(&NAMES[..6]));
    let command = ["sync", "half.csv", "--provider", "sso"];
    let held = site.run(command).await;
    assert_eq!(held.code, 1);
    assert_has(
        held.out + &held.err,
        "This would offboard 6 people. That is more than a fifth of the 12 people",
    );
    assert_eq!(
        site.run([&command[..], &["--confirm-many", "--dry-run"]].concat())
            .await
            .code,
        0
    );
    assert_eq!(site.active_users().await, 12);

    assert_eq!(site.sync(&export(&NAMES[..7]), false).await["updated"], 5);
    assert_eq!(site.sync(&export(&NAMES), false).await["updated"], 5);
    assert_eq!(
        site.run([&command[..], &["--confirm-many"]].concat())
            .await
            .code,
        0
    );
    assert_eq!(site.active_users().await, 6);
}

async fn hire_everyone(site: &Site) -> (Scim, Vec<String>, String) {
    site.with_groups(json!({ "followGroups": true })).await;
    let scim = site.scim("sso").await;
    let mut ids = Vec::new();
    for name in NAMES {
        ids.push(scim.add_named(name).await);
    }
    let crew = scim
        .add_group("Crew", &Vec::from_iter(ids.iter().map(String::as_str)))
        .await;
    (scim, ids, crew)
}

async fn scim_is_acknowledged_and_held_past_the_share_in_an_hour(site: Site) {
    let (scim, ids, crew) = hire_everyone(&site).await;
    site.get(r#"mutation { addRecipient(input: {address: "desk@example.com"}) { secret } }"#)
        .await;
    let held = async || {
        each(
            &site.scim_status("{ held { note } }").await["held"],
            "/note",
        )
    };

    for id in &ids[..7] {
        scim.set(id, "active", false).await;
    }
    scim.set_member(&crew, &ids[7], false).await;
    scim.expect(204, "DELETE", &format!("/Users/{}", ids[8]), Value::Null)
        .await;
    assert_eq!(site.active_users().await, 7);
    assert_eq!(
        scim.get(&format!("/Users/{}", ids[6])).await["active"],
        false
    );
    assert_eq!(site.count("registration", "delivery").await, 1);

    // An hour later: one is taken back, one is said again, and a new leaver passes.
    site.sql(
        "registration",
        "UPDATE scim_resource SET took_access_at = NULL",
    )
    .await;
    scim.set(&ids[5], "active", true).await;
    scim.set(&ids[6], "active", false).await;
    scim.set(&ids[9], "active", false).await;
    assert_eq!(site.active_users().await, 6);
    assert_eq!(
        held().await,
        [
            "Offboard Gustav Nakamura",
            "Suspend Production for Helga Banerjee",
            "Offboard Ivan Castellanos"
        ]
    );

    let provider = json!({ "provider": "sso" });
    let preview = site.preview("releaseScimChanges", provider.clone()).await;
    assert_eq!(
        preview["plan"]["summary"],
        "Follow SSO: 1 suspended and 2 offboarded"
    );
    assert_eq!(held().await.len(), 3);
    site.change("releaseScimChanges", provider).await;
    assert_eq!(held().await, [""; 0]);
    assert_eq!(site.active_users().await, 4);
    assert_eq!(site.standing(8).await, "active prod:HELGA(SUSPENDED)");
}

#[tokio::test]
async fn a_group_that_is_emptied_by_mistake_suspends_no_one() {
    let site = Site::new().await;
    let (scim, ids, crew) = hire_everyone(&site).await;
    let before = site.tables().await;

    scim.expect(204, "DELETE", &format!("/Groups/{crew}"), Value::Null)
        .await;
    assert_eq!(site.scim_status("{ heldCount }").await["heldCount"], 12);

    scim.add_group("Crew", &Vec::from_iter(ids.iter().map(String::as_str)))
        .await;
    assert_eq!(site.scim_status("{ heldCount }").await["heldCount"], 0);
    assert_eq!(site.tables().await, before);
}
