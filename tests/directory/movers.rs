//! Groups and names that change after the first sign-in.

use super::claims;
use crate::harness::*;

const NAME: &str = "Ada Okafor";

on_each_backend!(
    losing_a_group_suspends_its_database_until_the_group_is_back,
    what_was_done_by_hand_before_the_upgrade_stays_so
);

async fn following(site: &Site) {
    site.with_groups(json!({ "followGroups": true })).await;
}

async fn arrives(site: &Site, groups: &[&str]) -> String {
    site.arrives("sso", claims(NAME, groups)).await.outcome
}

#[tokio::test]
async fn nothing_is_followed_until_a_switch_is_set() {
    let site = Site::new().await;
    site.with_groups(json!({})).await;
    arrives(&site, &["Crew"]).await;

    site.arrives("sso", claims("Ada Eze", &["Testers"])).await;

    assert_eq!(site.standing(1).await, "active prod:ADA");
    assert_eq!(site.select("prod", "SELECT name FROM labor").await, [NAME]);
}

async fn losing_a_group_suspends_its_database_until_the_group_is_back(site: Site) {
    following(&site).await;
    arrives(&site, &["Crew"]).await;

    assert_eq!(arrives(&site, &["Testers"]).await, "RETURNING");
    assert_eq!(
        site.standing(1).await,
        "active prod:ADA(SUSPENDED) test:ADA"
    );
    assert_eq!(
        site.member(1, r#"{ labor(database: "prod") { id } }"#)
            .await["labor"],
        Value::Null
    );

    let refused = site.arrives("sso", claims(NAME, &[])).await;
    assert_eq!(refused.outcome, "NO_DATABASE");
    assert_has(
        refused.page.html,
        "no longer in a group that gives access to",
    );
    assert_eq!(
        site.standing(1).await,
        "active prod:ADA(SUSPENDED) test:ADA(SUSPENDED)"
    );

    site.add_provider("other", json!({})).await;
    assert_eq!(
        site.arrives("other", ada()).await.outcome,
        "LABOR_ALREADY_LINKED"
    );

    assert_eq!(arrives(&site, &["crew"]).await, "RETURNING");
    assert_eq!(
        site.standing(1).await,
        "active prod:ADA test:ADA(SUSPENDED)"
    );
    assert_eq!(site.labors("prod").await, ["ADA=1"]);
}

#[tokio::test]
async fn unknown_groups_change_nothing() {
    let site = Site::new().await;
    following(&site).await;
    arrives(&site, &["Crew", "Testers"]).await;
    let scim = site.scim("sso").await;
    let whole = "active prod:ADA test:ADA";

    let mut too_many = ada();
    too_many["hasgroups"] = json!(true);
    assert_eq!(site.arrives("sso", too_many).await.outcome, "RETURNING");

    // Testers has been sent before her, and her membership has yet to come. Crew never is.
    let testers = scim.add_group("Testers", &[]).await;
    let id = scim.add_named(NAME).await;
    scim.set(&id, "title", "Welder").await;
    scim.set_member(&testers, &id, true).await;
    assert_eq!(site.standing(1).await, whole);

    scim.expect(204, "DELETE", &format!("/Groups/{testers}"), Value::Null)
        .await;
    assert_eq!(site.standing(1).await, format!("{whole}(SUSPENDED)"));
}

#[tokio::test]
async fn what_support_gave_or_took_stays_so_until_it_is_left_to_the_rules() {
    let site = Site::new().await;
    following(&site).await;
    arrives(&site, &["Crew"]).await;
    let user = site.user_id(1).await;
    let in_test = site.labor("test", "T", "").await;
    site.change("linkUser", json!({ "user": user, "labor": in_test }))
        .await;
    site.change("unlinkUser", json!({ "user": user, "database": "prod" }))
        .await;

    arrives(&site, &["Crew"]).await;
    assert_eq!(site.standing(1).await, "active test:T(by hand)");
    let withheld = site.member(1, "{ withheldDatabases { key } }").await;
    assert_eq!(each(&withheld["withheldDatabases"], "/key"), ["prod"]);

    for database in ["prod", "test"] {
        site.change(
            "followAccessRules",
            json!({ "user": user, "database": database }),
        )
        .await;
    }
    arrives(&site, &["Crew"]).await;
    assert_eq!(site.standing(1).await, "active prod:ADA test:T(SUSPENDED)");
    assert_eq!(site.labors("prod").await, ["ADA=1"]);

    site.change("linkUser", json!({ "user": user, "labor": in_test }))
        .await;
    arrives(&site, &["Crew"]).await;
    assert_eq!(site.standing(1).await, "active prod:ADA test:T(by hand)");
}

#[tokio::test]
async fn a_case_that_lets_someone_in_against_their_groups_lasts_and_any_other_does_not() {
    let site = Site::new().await;
    following(&site).await;
    let theirs = site.labor("prod", "A", ADA).await;
    site.labor("prod", "B", ADA).await;
    arrives(&site, &["Crew"]).await;
    site.resolve_newest_case(json!({ "labors": [theirs] }))
        .await;

    assert_eq!(arrives(&site, &[]).await, "NO_DATABASE");
    site.resolve_newest_case(json!({ "user": site.user_id(1).await }))
        .await;

    assert_eq!(arrives(&site, &[]).await, "RETURNING");
    assert_eq!(site.standing(1).await, "active prod:A(by hand)");
}

#[tokio::test]
async fn a_case_gives_back_only_the_database_whose_labor_is_named() {
    let site = Site::new().await;
    following(&site).await;
    arrives(&site, &["Crew", "Testers"]).await;
    arrives(&site, &[]).await;

    let resolved = site
        .resolve_newest_case(json!({ "labors": [site.labor_id("test", "ADA").await] }))
        .await;

    assert_eq!(
        each(&resolved["plan"]["warnings"], "/code"),
        ["STILL_SUSPENDED"]
    );
    assert_eq!(
        site.standing(1).await,
        "active prod:ADA(SUSPENDED) test:ADA(by hand)"
    );
}

#[tokio::test]
async fn saying_anew_which_labor_is_theirs_does_not_end_a_suspension() {
    let site = Site::new().await;
    following(&site).await;
    arrives(&site, &["Crew", "Testers"]).await;
    arrives(&site, &["Crew"]).await;
    let user = site.user_id(1).await;
    let [first, second] = [
        site.labor("test", "X", "").await,
        site.labor("test", "Y", "").await,
    ];

    for (mutation, given, labor) in [
        ("linkUser", json!({ "user": user, "labor": first }), "X"),
        ("swapLabors", json!({ "a": first, "b": second }), "Y"),
        (
            "mergeLabors",
            json!({ "keep": first, "duplicate": second }),
            "X",
        ),
    ] {
        site.change(mutation, given).await;
        assert_eq!(
            site.standing(1).await,
            format!("active prod:ADA test:{labor}(SUSPENDED)"),
            "{mutation}"
        );
    }

    site.copy_over("prod", "test").await;
    site.change("relinkDatabase", json!({ "key": "test" }))
        .await;
    assert_eq!(
        site.standing(1).await,
        "active prod:ADA test:ADA(SUSPENDED)"
    );
}

#[tokio::test]
async fn a_new_group_gives_no_labor_to_someone_whose_own_is_inactive() {
    let site = Site::new().await;
    following(&site).await;
    arrives(&site, &["Crew"]).await;
    site.edit_labor(
        &site.labor_id("prod", "ADA").await,
        json!({ "active": false }),
    )
    .await;

    assert_eq!(arrives(&site, &["Crew", "Testers"]).await, "NO_LABOR");
    assert_eq!(site.labors("test").await, [""; 0]);
}

#[tokio::test]
async fn a_new_database_that_is_ambiguous_is_one_case_however_often_they_sign_in() {
    let site = Site::new().await;
    following(&site).await;
    arrives(&site, &["Crew"]).await;
    for id in ["X", "Y"] {
        site.labor("test", id, ADA).await;
    }

    for _ in 0..2 {
        assert_eq!(arrives(&site, &["Crew", "Testers"]).await, "RETURNING");
    }

    let cases = site.get("{ cases { nodes { code attempts } } }").await;
    assert_eq!(
        cases["nodes"],
        json!([{ "code": "DATABASE_SKIPPED", "attempts": 1 }])
    );
    assert_eq!(site.labors("test").await, ["X", "Y"]);
}

#[tokio::test]
async fn a_database_that_another_provider_may_give_is_left_to_a_person() {
    let site = Site::new().await;
    following(&site).await;
    site.add_provider("other", json!({})).await;
    arrives(&site, &["Crew", "Testers"]).await;
    let user = site.user_id(1).await;
    site.add_login(&user, "other", "ada").await;

    arrives(&site, &[]).await;
    assert_eq!(
        site.standing(1).await,
        "active prod:ADA test:ADA(SUSPENDED)"
    );
    assert_eq!(site.open_cases().await, ["LOST_GROUP"]);

    site.resolve_newest_case(json!({ "user": user })).await;
    assert_eq!(
        site.standing(1).await,
        "active prod:ADA(by hand) test:ADA(SUSPENDED)"
    );
}

#[tokio::test]
async fn a_changed_name_and_trusted_email_reach_their_labors() {
    let site = Site::new().await;
    site.with_groups(json!({ "copyToLabor": true })).await;
    arrives(&site, &["Crew", "Testers"]).await;
    site.labor("test", "OTHER", "eze@example.com").await;
    site.sql("prod", "UPDATE labor SET name = 'OKAFOR, A.'")
        .await;
    let labor = async |database| {
        site.places
            .rows(
                database,
                "SELECT name, email FROM labor WHERE labor_id = 'ADA'",
            )
            .await
    };

    let mut sent = claims(NAME, &[]);
    (sent["email"], sent["email_verified"]) = (json!("eze@example.com"), json!(false));
    site.arrives("sso", sent.clone()).await;
    assert_eq!(labor("prod").await, ["OKAFOR, A.|ada@example.com"]);

    (sent["name"], sent["email_verified"]) = (json!("Ada Eze"), json!(true));
    assert_eq!(
        site.arrives("sso", sent).await.warnings,
        ["NOT_COPIED_TO_LABOR"]
    );
    assert_eq!(labor("prod").await, ["Ada Eze|eze@example.com"]);
    assert_eq!(labor("test").await, ["Ada Eze|ada@example.com"]);

    site.undo(&site.last_change().await).await;
    assert_eq!(labor("prod").await, ["OKAFOR, A.|ada@example.com"]);
}

#[tokio::test]
async fn a_rule_gives_the_craft_and_center_of_the_labors_that_it_creates() {
    let site = Site::new().await;
    let rules = json!([
        { "database": "prod", "group": "Welders", "craft": "Welding" },
        { "database": "prod", "craft": "General", "repairCenter": "Mill" },
        { "database": "test", "group": "Testers", "craft": "Testing" },
    ]);
    site.with_groups(json!({ "followGroups": true, "accessRules": rules }))
        .await;
    site.labor("prod", "BO", "bo@example.com").await;

    arrives(&site, &["Welders"]).await;
    arrives(&site, &["Testers"]).await;
    site.arrives("sso", claims("Bo Lindqvist", &["Welders"]))
        .await;

    let details = "SELECT labor_id, craft, repair_center FROM labor ORDER BY labor_id";
    assert_eq!(
        site.places.rows("prod", details).await,
        ["ADA|Welding|Mill", "BO||"]
    );
    assert_eq!(site.places.rows("test", details).await, ["ADA|Testing|"]);
}

/// The marks are taken out of the tables and the history, and the migration runs again.
async fn what_was_done_by_hand_before_the_upgrade_stays_so(mut site: Site) {
    site.with_groups(json!({})).await;
    arrives(&site, &["Crew"]).await;
    for name in ["Bo Lindqvist", "Cyrus Tanaka"] {
        site.arrives("sso", claims(name, &["Crew", "Testers"]))
            .await;
    }
    let given =
        json!({ "user": site.user_id(1).await, "labor": site.labor("test", "T", "").await });
    let given = site.change("linkUser", given).await;
    let take = async |member| {
        site.change(
            "unlinkUser",
            json!({ "user": site.user_id(member).await, "database": "test" }),
        )
        .await
    };
    take(2).await;
    site.undo(&take(3).await).await;
    site.arrives("sso", claims("Dagny Moreau", &[])).await;
    site.resolve_newest_case(json!({ "labors": [site.labor("prod", "D", "").await] }))
        .await;

    site.server.kill().await;
    let older = r#"
        DROP TABLE scim_member; DROP TABLE scim_resource; DROP TABLE scim_error;
        DROP TABLE raised_case; DROP TABLE directory_activity; DROP TABLE withheld_database;
        ALTER TABLE user_account DROP COLUMN ends_at;
        ALTER TABLE user_account DROP COLUMN departure;
        ALTER TABLE user_container_resource DROP COLUMN suspended;
        ALTER TABLE user_container_resource DROP COLUMN by_hand;
        UPDATE change_steps SET steps = replace(steps, ',"byHand":true', '');
        DELETE FROM laborlink_registration_migrations WHERE version = 'm0006_directories'"#;
    site.sql("registration", older).await;
    site.restart(&[]).await;
    site.set_provider("sso", json!({ "followGroups": true }))
        .await;

    arrives(&site, &["Crew"]).await;
    site.arrives("sso", claims("Bo Lindqvist", &["Crew", "Testers"]))
        .await;
    site.arrives("sso", claims("Cyrus Tanaka", &["Crew"])).await;
    site.arrives("sso", claims("Dagny Moreau", &[])).await;
    assert_eq!(site.standing(1).await, "active prod:ADA test:T(by hand)");
    assert_eq!(site.standing(2).await, "active prod:BO");
    assert_eq!(
        site.standing(3).await,
        "active prod:CYRUS test:CYRUS(SUSPENDED)"
    );
    assert_eq!(site.standing(4).await, "active prod:D(by hand)");
    assert_eq!(site.count("registration", "withheld_database").await, 1);

    site.undo(&given).await;
    assert_eq!(site.standing(1).await, "active prod:ADA");
}

#[tokio::test]
async fn object_ids_say_nothing_of_a_name_that_scim_has_not_sent() {
    const ID: &str = "c2d94e18-03ab-47f5-b6c9-1e8a7f52d640";
    const OTHER_ID: &str = "7f3c1a52-9b0e-4d6f-8a21-5c4e9d07b3aa";
    let site = Site::new().await;
    following(&site).await;
    arrives(&site, &["Crew"]).await;
    assert_eq!(arrives(&site, &[ID]).await, "RETURNING");

    let group = json!({ "displayName": "Crew", "externalId": ID });
    site.scim("sso")
        .await
        .expect(201, "POST", "/Groups", group)
        .await;
    site.change("removeScimToken", json!({ "provider": "sso" }))
        .await;

    assert_eq!(arrives(&site, &[OTHER_ID]).await, "NO_DATABASE");
    assert_eq!(arrives(&site, &[ID]).await, "RETURNING");
}

#[tokio::test]
async fn scim_and_a_token_that_disagree_do_not_rename_someone_back_and_forth() {
    let site = Site::new().await;
    site.add_provider("sso", json!({ "copyToLabor": true }))
        .await;
    let scim = site.scim("sso").await;
    let id = scim.add(account("ada", "Adaeze Okafor")).await;
    arrives(&site, &[]).await;
    let changes = site.change_count().await;

    scim.set(&id, "active", true).await;
    arrives(&site, &[]).await;
    assert_eq!(site.change_count().await, changes);

    scim.set(&id, "displayName", "Adaeze Eze").await;
    assert_eq!(
        site.select("prod", "SELECT name FROM labor").await,
        ["Adaeze Eze"]
    );
}

#[tokio::test]
async fn a_merge_that_takes_access_away_says_so() {
    let site = Site::new().await;
    following(&site).await;
    arrives(&site, &["Crew"]).await;
    arrives(&site, &[]).await;
    site.arrives("sso", claims("Bo Lindqvist", &["Crew"])).await;
    let (keep, duplicate) = (site.user_id(1).await, site.user_id(2).await);
    site.change(
        "updateUser",
        json!({ "id": keep, "input": { "endsAt": "2020-01-01T00:00:00Z" } }),
    )
    .await;

    let merge = site
        .preview(
            "mergeUsers",
            json!({ "keep": keep, "duplicate": duplicate }),
        )
        .await;

    assert_eq!(
        each(&merge["plan"]["warnings"], "/code"),
        ["ACCESS_ENDS", "STILL_SUSPENDED"]
    );
}
