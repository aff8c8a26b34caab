//! Who had access at some moment: what a walk does not reach.

use chrono::Utc;

use crate::harness::*;

on_each_backend!(a_change_that_had_to_wait_counts_from_when_it_was_done);

async fn members_at(site: &Site, at: &str) -> Vec<String> {
    let page = site
        .ask(
            "accessAt",
            json!({ "database": "prod", "at": at }),
            "{ nodes { memberId } }",
        )
        .await;
    each(&page["nodes"], "/memberId")
}

async fn a_change_that_had_to_wait_counts_from_when_it_was_done(site: Site) {
    let user = site
        .user("Ada", ADA, &[&site.labor("prod", "ADA", "").await])
        .await;
    let lock = site.lock("prod").await;
    let outage = site.refused("offboardUser", json!({ "user": user })).await;
    assert_has(&outage["message"], "will be finished");

    let meanwhile = Utc::now().to_rfc3339();
    lock.commit().await;
    site.nothing_is_pending().await;
    assert_eq!(members_at(&site, &meanwhile).await, ["1"]);
    assert_eq!(members_at(&site, &days_ago(0)).await, [""; 0]);
}

#[tokio::test]
async fn an_end_date_ends_access_with_no_change_and_the_report_says_what_it_cannot_know() {
    let site = Site::new().await;
    let user = site
        .user("Ada", ADA, &[&site.labor("prod", "00417", "").await])
        .await;
    site.change(
        "updateUser",
        json!({ "id": user, "input": { "endsAt": days_ago(-10) } }),
    )
    .await;
    site.sql("prod", "UPDATE labor SET active = false").await;

    assert_eq!(members_at(&site, &days_ago(1)).await, [""; 0]);
    assert_eq!(members_at(&site, &days_ago(-9)).await, ["1"]);
    assert_eq!(members_at(&site, &days_ago(-11)).await, [""; 0]);

    let now = json!({ "database": "prod", "at": days_ago(0) });
    assert_has(
        site.ask("accessAt", now.clone(), "{ caveat }").await,
        "cannot know what plain SQL did",
    );
    let csv = site.ask("exportAccess", now, "").await;
    assert_has(&csv, ",1,Ada,ada@example.com,00417,");
    assert_has(&csv, "Create the User Ada,Tests,,");

    let unknown = site
        .attempt(r#"{ accessAt(database: "nope", at: "2020-01-01T00:00:00Z") { totalCount } }"#)
        .await;
    assert_eq!(unknown.unwrap_err()["code"], "NOT_FOUND");
}
