//! An administrator lets a directory in, and sees to its movers and leavers.

use super::{every_page::look_over, signed_in_as};
use crate::{directory::NAMES, harness::*};

#[tokio::test]
#[ignore = "needs Chromium and Node: run `.ci/run ignored`"]
async fn a_token_is_made_the_brake_released_and_a_mover_and_a_leaver_seen_to() {
    let site = Site::new().await;
    let rules = json!([{ "database": "prod", "group": "Crew" }]);
    site.add_provider("sso", json!({ "accessRules": rules }))
        .await;
    let admin = signed_in_as(&site, "ADMIN").await;
    let mut scim = site.scim("sso").await;
    let mut faults = Vec::new();

    admin.open("/admin/providers/sso").await;
    admin.press("Directory").await;
    admin.press("Follow groups").await;
    admin.confirm("Switch on").await;
    admin.press("Replace the token").await;
    admin.confirm("Replace the token").await;
    admin.see("It is not shown again").await;
    scim.token = admin.value("SCIM token").await;

    let mut ids = Vec::new();
    for (number, name) in NAMES[..8].iter().enumerate() {
        ids.push(scim.add(account(&format!("p{number}"), name)).await);
    }
    let crew = scim
        .add_group("Crew", &Vec::from_iter(ids.iter().map(String::as_str)))
        .await;
    scim.patch(
        &format!("/Groups/{crew}"),
        json!([{ "op": "remove", "path": "members" }]),
    )
    .await;
    scim.expect(409, "POST", "/Users", account("p0", "Twice"))
        .await;

    admin.open("/admin").await;
    admin.see("Held: 8").await;
    admin.press("Review").await;
    admin
        .see("Another User has the userName p0@example.com")
        .await;
    look_over(&admin, "a directory that is held", &mut faults).await;
    admin.press("Review and confirm").await;
    admin
        .see("Suspend the access of Ada Okafor to Production")
        .await;
    admin.confirm("Confirm all of this").await;
    admin.see_no("What is held").await;
    admin.press("Apply all again").await;
    admin.see("Nothing").await;
    admin.open("/admin/providers/sso/directory").await;

    admin
        .drop_file(&site.file("short.csv", "id,groups\np0,\np1,Crew\n"))
        .await;
    admin.see("This would offboard 6 people").await;
    admin.press("Confirm all of this").await;
    admin
        .see("Done: Follow SSO: 1 updated and 6 offboarded")
        .await;

    admin.open("/admin/users/2").await;
    admin.see("Suspended").await;
    look_over(&admin, "a mover", &mut faults).await;
    admin.press("Give back").await;
    admin.confirm("Give back").await;
    admin.see("Given by hand").await;
    admin.press("Edit").await;
    admin.see("Access ends").await;
    let set_end = "const input = document.getElementById('input.endsAt'); \
                   input.value = '2999-03-31T17:00'; \
                   input.dispatchEvent(new Event('input', { bubbles: true }))";
    admin.script(set_end).await;
    admin.press("Save").await;
    admin.see("Until").await;
    admin.press("Offboard").await;
    admin.see("Deactivate Labor P0").await;
    admin.confirm("Offboard").await;
    admin.see("Disabled").await;

    assert_eq!(site.member(2, "{ active }").await["active"], false);
    assert_eq!(faults, [""; 0]);
    admin.finish().await;
}
