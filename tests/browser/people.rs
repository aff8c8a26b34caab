//! Finding and merging people, as someone with the role Support.

use super::signed_in_as;
use crate::harness::*;

#[tokio::test]
#[ignore = "needs Chromium and Node: run `.ci/run ignored`"]
async fn a_duplicated_person_is_found_merged_and_unmerged() {
    let site = Site::new().await;
    for (provider, email) in [("old", "before@example.com"), ("sso", "after@example.com")] {
        site.add_provider(provider, json!({})).await;
        site.arrives(
            provider,
            json!({
                "sub": "j",
                "email": email,
                "email_verified": true,
                "name": "José Müller"
            }),
        )
        .await;
    }
    // Or the search would lead to it first.
    let case = site.get("{ cases { nodes { id } } }").await["nodes"][0]["id"].take();
    let dismissal = json!({ "id": case, "resolution": { "dismiss": "Later" } });
    site.change("resolveCase", dismissal).await;
    site.add_work_orders("prod").await;
    site.book_work("prod", "BEFORE", [1]).await;
    site.book_work("prod", "AFTER", [2, 3]).await;
    let support = signed_in_as(&site, "SUPPORT").await;
    let before = site.tables().await;

    support.search("jose mul").await;
    support.press("Merge").await;
    support.pick("after@example.com").await;
    support.press("Keep member 1").await;
    support
        .see("Move 2 rows of work_order from Labor AFTER to Labor BEFORE")
        .await;
    support.confirm("Merge").await;
    support.see("3 work records").await;
    assert_eq!(
        site.work_orders("prod").await,
        ["1:BEFORE", "2:BEFORE", "3:BEFORE"]
    );

    support
        .press_in("Merge José Müller (member 2)", "Undo")
        .await;
    support
        .see("Move 2 rows of work_order from Labor BEFORE to Labor AFTER")
        .await;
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
