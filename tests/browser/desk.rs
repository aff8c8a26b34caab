//! The support desk, as someone with the role Support.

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

in_chromium! {
    async fn from_a_reference_to_the_technician_signed_in() {
        let site = Site::new().await;
        site.add_provider("sso", json!({})).await;
        let leaver = site.provision("sso", "old account", "rosa@example.com").await["user"]["id"].take();
        site.edit_labor(&site.labor_id("prod", "ROSA").await, json!({ "active": false })).await;
        site.change("updateUser", json!({ "id": leaver, "input": { "active": false } })).await;
        for (id, email) in [("00417", ADA), ("00418", ADA), ("00503", "")] {
            site.labor("prod", id, email).await;
        }
        let support = signed_in_as(&site, "SUPPORT").await;

        support.search(&refused(&site, &ada(), "DUPLICATE_LABOR_EMAIL").await.to_lowercase()).await;
        support.see("Refused: several labors share the email").await;
        support.press_in("00418", "Remove its email").await;
        support.confirm("Remove email").await;
        support.see("Gets in, as a new User").await;
        assert_eq!(gets_in_as(&site, ada()).await, json!([3, "00417"]));

        let rehire = person("new account", "rosa@example.com");
        support.search(&refused(&site, &rehire, "LABOR_INACTIVE").await).await;
        support.press_in("member 1", "This is them").await;
        support.fill("Reason", "Back since Monday").await;
        support.confirm("Resolve").await;
        support.see("Closed by Sam Whitlock").await;
        assert_eq!(gets_in_as(&site, rehire).await, json!([1, "ROSA"]));

        let no_mailbox = json!({ "sub": "tom", "name": "Tom Berg" });
        support.search(&refused(&site, &no_mailbox, "EMAIL_MISSING").await).await;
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
        support.choose("Match Email in Entity Database", "Off").await;
        support.see("Gets in, as a new User").await;
        assert_eq!(site.open_cases().await, [""; 0]);
        support.finish().await;
    }
}

in_chromium! {
    async fn a_duplicated_person_is_found_merged_and_unmerged() {
        let site = Site::new().await;
        for (provider, email) in [("old", "before@example.com"), ("sso", "after@example.com")] {
            site.add_provider(provider, json!({})).await;
            site.arrives(provider, json!({ "sub": "j", "email": email, "email_verified": true, "name": "José Müller" })).await;
        }
        site.add_work_orders("prod").await;
        site.book_work("prod", "BEFORE", [1]).await;
        site.book_work("prod", "AFTER", [2, 3]).await;
        let support = signed_in_as(&site, "SUPPORT").await;
        let before = site.tables().await;

        support.search("jose mul").await;
        support.press("Merge").await;
        support.pick("after@example.com").await;
        support.press("Keep member 1").await;
        support.see("Move 2 rows of work_order from Labor AFTER to Labor BEFORE").await;
        support.confirm("Merge").await;
        support.see("3 work records").await;
        assert_eq!(site.work_orders("prod").await, ["1:BEFORE", "2:BEFORE", "3:BEFORE"]);

        support.press_in("Merge José Müller (member 2)", "Undo").await;
        support.see("Move 2 rows of work_order from Labor BEFORE to Labor AFTER").await;
        support.confirm("Undo").await;
        support.see("Undone by Sam Whitlock").await;
        assert_eq!(site.tables().await, before);

        site.sql("prod", "UPDATE labor SET member_id = 99").await;
        support.press("Health").await;
        support.press("Repair").await;
        support.see("Repair what the health check found").await;
        support.confirm("Repair").await;
        support.see("Everything holds").await;
        support.finish().await;
    }
}
