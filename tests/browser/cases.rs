//! From a case to its resolution.

use super::signed_in_as;
use crate::harness::*;

/// The reference that the technician reads out.
async fn refused(site: &Site, claims: &Value, code: &str) -> String {
    let arrival = site.arrives("sso", claims.clone()).await;
    assert_eq!(arrival.outcome, code);
    arrival.page.text_of("reference").unwrap().to_owned()
}

async fn gets_in_as(site: &Site, claims: Value) -> Value {
    let me = site
        .arrives("sso", claims)
        .await
        .visitor
        .get(r#"{ me { memberId labor(database: "prod") { laborId } } }"#)
        .await;
    json!([me["memberId"], me["labor"]["laborId"]])
}

#[tokio::test]
#[ignore = "needs Chromium and Node: run `.ci/run ignored`"]
async fn from_a_reference_to_the_technician_signed_in() {
    let site = Site::new().await;
    site.add_provider("sso", json!({})).await;
    let leaver = site
        .provision("sso", "old account", "rosa@example.com")
        .await["user"]["id"]
        .take();
    site.edit_labor(
        &site.labor_id("prod", "ROSA").await,
        json!({ "active": false }),
    )
    .await;
    site.change(
        "updateUser",
        json!({ "id": leaver, "input": { "active": false } }),
    )
    .await;
    for (id, email) in [("00417", ADA), ("00418", ADA), ("00503", "")] {
        site.labor("prod", id, email).await;
    }
    let support = signed_in_as(&site, "SUPPORT").await;

    support
        .search(
            &refused(&site, &ada(), "DUPLICATE_LABOR_EMAIL")
                .await
                .to_lowercase(),
        )
        .await;
    support.see("Refused: several labors share the email").await;
    support.press_in("00418", "Remove its email").await;
    support.confirm("Remove email").await;
    support.see("Gets in, as a new User").await;
    assert_eq!(gets_in_as(&site, ada()).await, json!([3, "00417"]));

    let rehire = person("new account", "rosa@example.com");
    support
        .search(&refused(&site, &rehire, "LABOR_INACTIVE").await)
        .await;
    support.press_in("member 1", "This is them").await;
    support.fill("Reason", "Back since Monday").await;
    support.confirm("Resolve").await;
    support.see("Closed by Sam Whitlock").await;
    assert_eq!(gets_in_as(&site, rehire).await, json!([1, "ROSA"]));

    let no_mailbox = json!({ "sub": "tom", "name": "Tom Berg" });
    support
        .search(&refused(&site, &no_mailbox, "EMAIL_MISSING").await)
        .await;
    support.see("Tom Berg: Provider sent no email").await;
    support.press("Pick their Labor").await;
    support.fill("Find a Labor", "503").await;
    support.pick("00503").await;
    support.confirm("Resolve").await;
    support.see("Gets in, as a returning User").await;
    assert_eq!(gets_in_as(&site, no_mailbox).await, json!([4, "00503"]));

    support.press("Open in the simulator").await;
    support.see("Gets in, as a returning User").await;
    support.fill("Subject", "someone else").await;
    support.see("Refused: provider sent no email").await;
    support
        .choose("Match Email in Entity Database", "Off")
        .await;
    support.see("Gets in, as a new User").await;
    assert_eq!(site.open_cases().await, [""; 0]);
    support.finish().await;
}

#[tokio::test]
#[ignore = "needs Chromium and Node: run `.ci/run ignored`"]
async fn from_a_skipped_database_to_a_promotion() {
    let site = Site::new().await;
    site.add_test_database().await;
    site.add_provider(
        "sso",
        json!({ "accessRules": [{ "database": "prod" }, { "database": "test" }] }),
    )
    .await;
    site.edit_labor(
        &site.labor("test", "OLD", ADA).await,
        json!({ "active": false }),
    )
    .await;
    site.arrives("sso", ada()).await;
    site.with_password(&site.member(1, "{ id }").await["id"])
        .await;
    let reference =
        site.get("{ cases { nodes { reference } } }").await["nodes"][0]["reference"].take();
    let admin = signed_in_as(&site, "ADMIN").await;

    admin
        .open(&format!("/admin/cases/{}", reference.as_str().unwrap()))
        .await;
    for button in ["Cancel", "Resolve"] {
        admin.press("Create a Labor for them").await;
        admin.see("New Labor in Test").await;
        admin.confirm("Review").await;
        admin.see("Close case").await;
        assert_eq!(site.labors("test").await, ["OLD"]);
        admin.confirm(button).await;
    }
    admin.see("Done: Resolve case").await;
    assert_eq!(
        [site.labors("prod").await, site.labors("test").await].concat(),
        ["ADA=1", "ADA.OKAFOR=1", "OLD"]
    );

    admin.open("/admin/labors/prod/1").await;
    admin.press("Simulate a sign-in").await;
    admin.see("Gets in, as a returning User").await;

    admin.open("/admin/users/1").await;
    admin.press_in("Password", "Remove").await;
    admin.see("Remove the password of Ada Okafor").await;
    admin.confirm("Cancel").await;
    admin.press("Set role").await;
    admin.choose("Role", "Support").await;
    admin.confirm("Review").await;
    admin
        .see("The SSO login ada will sign in with this role")
        .await;
    admin.confirm("Set role").await;
    admin.confirm("Make link").await;
    admin.see("Send them this link").await;
    admin.finish().await;
}
