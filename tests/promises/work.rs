//! Work is never lost.

use std::time::Duration;

use crate::harness::*;

on_each_backend!(
    a_new_labor_that_has_work_by_the_reversal_is_kept_unlinked_and_is_a_finding,
    a_reversal_that_is_refused_still_unlinks_the_labor,
    a_deletion_that_waited_for_a_booking_is_refused,
    a_large_merge_ends_with_a_key_or_without,
    a_merge_tells_of_work_that_was_booked_meanwhile,
);

async fn a_new_labor_that_has_work_by_the_reversal_is_kept_unlinked_and_is_a_finding(site: Site) {
    let site = site.with_test_as("PRODUCTION").await;
    site.add_cascading_work_orders("prod").await;
    let lock = site.with_ada_pending().await;
    site.book_work("prod", "ADA", [1]).await;
    lock.run(&site.refusing("INSERT")).await;
    lock.commit().await;
    site.nothing_is_pending().await;

    assert_eq!(site.work_orders("prod").await, ["1:ADA"]);
    assert_has(
        &site.get("{ droppedChanges { cause } }").await[0]["cause"],
        "closed for stocktaking",
    );
    assert_eq!(
        site.count(
            "prod",
            "labor WHERE user_guid IS NULL AND member_id IS NULL AND active"
        )
        .await,
        1
    );
    assert_eq!(site.findings().await, ["LEFT_BEHIND"]);

    site.stop_refusing("test", "INSERT").await;
    site.provision("sso", "ada", ADA).await;
    assert_eq!(
        (site.labors("prod").await, site.findings().await),
        (vec!["ADA=2".to_owned()], vec![])
    );
}

async fn a_reversal_that_is_refused_still_unlinks_the_labor(site: Site) {
    let site = site.with_test_as("PRODUCTION").await;
    site.sql("prod", &site.refusing("DELETE")).await;
    site.sql("test", &site.refusing("INSERT")).await;
    assert_eq!(
        site.provision("sso", "ada", ADA).await["decision"]["refusal"]["code"],
        "DATABASE_REFUSED"
    );
    assert_eq!(
        site.count(
            "prod",
            "labor WHERE user_guid IS NULL AND member_id IS NULL"
        )
        .await,
        1
    );
    assert_eq!(site.findings().await, ["LEFT_BEHIND"]);
}

async fn a_deletion_that_waited_for_a_booking_is_refused(site: Site) {
    site.add_cascading_work_orders("prod").await;
    let labor = site.labor("prod", "SPARE", "").await;
    let booking = site.begin("prod").await;
    booking
        .run("INSERT INTO work_order SELECT 1, labor_pk FROM labor")
        .await;
    let commit = async {
        until("the deletion to be recorded", async || {
            site.pending().await == 1
        })
        .await;
        booking.commit().await;
    };
    tokio::join!(site.refused("deleteLabor", json!({ "id": labor })), commit);
    site.nothing_is_pending().await;
    assert_eq!(site.work_orders("prod").await, ["1:SPARE"]);
}

/// Moved row by row, the table with no key alone takes minutes.
async fn a_large_merge_ends_with_a_key_or_without(site: Site) {
    let keep = site.labor("prod", "KEEP", "").await;
    let duplicate = site.labor("prod", "EXTRA", "").await;
    site.add_work_orders("prod").await;
    let numbers = "WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 20000)";
    let filling = format!(
        "CREATE TABLE punch (minute BIGINT, worker BIGINT REFERENCES labor (labor_pk));
         {numbers} INSERT INTO work_order SELECT i, 2 FROM n;
         {numbers} INSERT INTO punch SELECT i / 2, 2 FROM n; INSERT INTO punch VALUES (7, 1)"
    );
    site.sql("prod", &filling).await;
    let merging = site.change(
        "mergeLabors",
        json!({ "keep": keep, "duplicate": duplicate }),
    );
    let merged = tokio::time::timeout(Duration::from_secs(120), merging)
        .await
        .expect("the merge ends");
    let on_the_duplicate = async || {
        [
            site.count("prod", "work_order WHERE assigned_to = 2").await,
            site.count("prod", "punch WHERE worker = 2").await,
        ]
    };
    assert_eq!(on_the_duplicate().await, [0, 0]);
    site.undo(&merged).await;
    assert_eq!(on_the_duplicate().await, [20_000, 20_000]);
    assert_eq!(
        site.places
            .rows("prod", "SELECT minute FROM punch WHERE worker = 1")
            .await,
        ["7"]
    );
}

async fn a_merge_tells_of_work_that_was_booked_meanwhile(site: Site) {
    let keep = site.labor("prod", "KEEP", "").await;
    let duplicate = site.labor("prod", "EXTRA", "").await;
    site.add_work_orders("prod").await;
    let booking = site.begin("prod").await;
    booking.run("INSERT INTO work_order VALUES (1, 2)").await;
    let commit = async {
        until("the merge to be recorded", async || {
            site.pending().await == 1
        })
        .await;
        booking.commit().await;
    };
    let merging = json!({ "keep": keep, "duplicate": duplicate });
    let (merged, ()) = tokio::join!(site.change("mergeLabors", merging.clone()), commit);
    assert_eq!(super::warnings(&merged), ["WORK_STAYS_BEHIND"]);
    site.change("mergeLabors", merging).await;
    assert_eq!(site.work_orders("prod").await, ["1:KEEP"]);
}
