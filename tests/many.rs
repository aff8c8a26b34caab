//! One change to all the Users or labors that a filter finds.

use crate::harness::*;

on_each_backend!(
    many_labors_are_edited_as_previewed_and_undone_together,
    many_are_offboarded_but_never_whoever_asks,
    a_database_is_taken_from_those_who_have_another,
);

/// More than the journal answers one by one.
const PEOPLE: usize = 40;

fn counts(payload: &Value) -> [usize; 3] {
    let number = |name| payload[name].as_u64().unwrap() as usize;
    let skipped = payload["skipped"]["nodes"].as_array().unwrap().len();
    [number("updated"), number("unchanged"), skipped]
}

async fn many_labors_are_edited_as_previewed_and_undone_together(site: Site) {
    site.import_people(PEOPLE).await;
    let first = site.labor_id("prod", "L1").await;
    site.edit_labor(
        &first,
        json!({ "craft": "Welder", "repairCenter": "North" }),
    )
    .await;
    let all = json!({ "database": "prod", "filter": {}, "input": { "craft": "Welder" } });
    let preview = site.preview("updateLabors", all.clone()).await;
    assert_eq!(counts(&preview), [PEOPLE - 1, 1, 0]);
    assert_eq!(
        preview["plan"]["summary"],
        "Give the craft “Welder” to 39 labors in Production"
    );

    // Someone who comes to match after the preview is not swept along unseen.
    let newcomer = site.labor("prod", "NEW", "").await;
    let mut confirmed = all;
    confirmed["options"] = json!({ "fingerprint": preview["plan"]["fingerprint"] });
    assert_eq!(
        site.refused("updateLabors", confirmed.clone()).await["code"],
        "STALE"
    );
    site.change("deleteLabor", json!({ "id": newcomer })).await;

    let before = site
        .select(
            "prod",
            "SELECT coalesce(craft, '') FROM labor ORDER BY labor_pk",
        )
        .await;
    let made = site.change("updateLabors", confirmed).await;
    assert_eq!(
        site.count("prod", "labor WHERE craft = 'Welder'").await,
        PEOPLE
    );
    assert_eq!(
        site.count("prod", "labor WHERE repair_center = 'North'")
            .await,
        1
    );
    site.undo(&made).await;
    assert_eq!(
        site.select(
            "prod",
            "SELECT coalesce(craft, '') FROM labor ORDER BY labor_pk"
        )
        .await,
        before
    );

    let some =
        |input| json!({ "database": "prod", "filter": { "laborPks": [1, 2] }, "input": input });
    let made = site
        .change(
            "updateLabors",
            some(json!({ "active": false, "repairCenter": null })),
        )
        .await;
    assert_eq!(
        made["plan"]["summary"],
        "Deactivate and clear the repair center of 2 labors in Production"
    );
    assert_eq!(each(&made["warnings"], "/code"), ["ACCESS_ENDS"; 2]);
    assert_eq!(
        site.count("prod", "labor WHERE NOT active AND repair_center IS NULL")
            .await,
        2
    );
    for (input, field) in [
        (json!({}), "input"),
        (json!({ "craft": "x".repeat(300) }), "input.craft"),
    ] {
        assert_eq!(
            site.refused("updateLabors", some(input)).await["field"],
            field
        );
    }
}

#[tokio::test]
async fn a_labor_that_was_merged_away_is_not_reactivated_with_the_rest() {
    let site = Site::new().await;
    let kept = site.labor("prod", "KEPT", ADA).await;
    let duplicate = site.labor("prod", "GONE", ADA).await;
    site.change(
        "mergeLabors",
        json!({ "keep": kept, "duplicate": duplicate }),
    )
    .await;
    site.edit_labor(&kept, json!({ "active": false })).await;

    let all = json!({ "database": "prod", "filter": {}, "input": { "active": true } });
    let made = site.change("updateLabors", all).await;
    assert_eq!(counts(&made), [1, 0, 1]);
    assert_eq!(
        site.select("prod", "SELECT labor_id FROM labor WHERE active")
            .await,
        ["KEPT"]
    );
}

async fn many_are_offboarded_but_never_whoever_asks(site: Site) {
    site.import_people(PEOPLE).await;
    let (worker, _) = site
        .sign_in_as(
            "sso",
            practice_provider::Person {
                claims: person("id-1", "worker1@example.com"),
                ..Default::default()
            },
        )
        .await;
    let sam = site.staff("Sam", "sam@example.com", "ADMIN").await;
    let sam = site.with_password(&sam).await;
    let active = async || {
        let users = site
            .get("{ users(filter: { active: true }) { totalCount } }")
            .await;
        (
            users["totalCount"].clone(),
            site.count("prod", "labor WHERE active").await,
        )
    };

    let end = json!({ "filter": {}, "input": { "endsAt": "2099-06-30T12:00:00Z" } });
    let made = sam.change("updateUsers", end).await;
    assert_eq!(counts(&made), [PEOPLE, 0, 1]);
    assert_eq!(
        site.member(7, "{ endsAt }").await["endsAt"],
        "2099-06-30T12:00:00+00:00"
    );
    assert!(worker.is_signed_in().await);

    let everyone = json!({ "filter": {} });
    let by_a_program = site.refused("offboardUsers", everyone.clone()).await;
    assert_eq!(by_a_program["code"], "LAST_ADMIN");
    let made = sam.change("offboardUsers", everyone.clone()).await;
    assert_eq!(counts(&made), [PEOPLE, 0, 1]);
    assert_has(&made["skipped"]["nodes"][0]["message"], "that is you");
    assert_eq!(active().await, (json!(1), 0));
    assert!(!worker.is_signed_in().await);

    let again = sam.change("offboardUsers", everyone).await;
    assert_eq!(
        (counts(&again), &again["change"]),
        ([0, PEOPLE, 1], &Value::Null)
    );
    let support = site.with_role("SUPPORT").await;
    let undoing = support
        .refused("undoChange", json!({ "id": made["change"]["id"] }))
        .await;
    assert_eq!(undoing["code"], "FORBIDDEN");
    site.undo(&made).await;
    assert_eq!(active().await, (json!(PEOPLE + 1), PEOPLE));
}

async fn a_database_is_taken_from_those_who_have_another(site: Site) {
    site.import_people(3).await;
    site.add_test_database().await;
    site.change(
        "grantDatabase",
        json!({ "database": "test", "filter": { "memberIds": [1] } }),
    )
    .await;
    let from_all =
        |key, disable| json!({ "database": key, "filter": {}, "disableIfLast": disable });

    let made = site.change("takeDatabase", from_all("prod", false)).await;
    assert_eq!(counts(&made), [1, 0, 2]);
    assert_has(&made["skipped"]["nodes"][0]["message"], "no other database");
    assert_eq!(site.labors("prod").await, ["L1", "L2=2", "L3=3"]);
    let withheld = site.member(1, "{ withheldDatabases { key } }").await;
    assert_eq!(each(&withheld["withheldDatabases"], "/key"), ["prod"]);
    site.undo(&made).await;

    let made = site.change("takeDatabase", from_all("prod", true)).await;
    assert_eq!(
        made["plan"]["summary"],
        "Take the database Production from 3 Users"
    );
    let users = site.get("{ users { nodes { active } } }").await;
    assert_eq!(each(&users["nodes"], "/active"), ["true", "false", "false"]);
    assert_eq!(site.findings().await, [""; 0]);
    assert_eq!(
        site.refused("takeDatabase", from_all("nope", true)).await["field"],
        "database"
    );
}
