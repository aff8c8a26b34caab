//! A User who has never had a login or a password is waiting for their first sign-in.

use super::{named, with_id};
use crate::harness::*;

on_each_backend!(the_identity_joins_a_waiting_user_but_none_who_has_had_a_login);

async fn the_identity_joins_a_waiting_user_but_none_who_has_had_a_login(site: Site) {
    site.add_provider("sso", json!({})).await;
    let by_email = site.on_file("1", "Ada Okafor", ADA).await;
    site.user("Ada Okafor", ADA, &[&by_email]).await;
    let by_id = site.on_file("2", "Robert Miller", "").await;
    site.user("Robert Miller", "", &[&by_id]).await;
    let barred = site.on_file("3", "Lars Ek", "").await;
    let lars = site.user("Lars Ek", "", &[&barred]).await;
    site.add_login(&lars, "sso", "lars").await;
    site.change(
        "removeExternalLogin",
        json!({ "login": { "provider": "sso", "subject": "lars" } }),
    )
    .await;
    let keys = async || {
        site.get("{ users { nodes { memberId userGuid active } } }")
            .await
    };
    let before = keys().await;

    assert_eq!(
        site.arrives("sso", named("Ada Okafor", ADA)).await.outcome,
        "MIGRATED"
    );
    assert_eq!(
        site.arrives("sso", with_id("Bob Miller", "bob@example.com", "2"))
            .await
            .outcome,
        "MIGRATED"
    );
    assert_eq!(
        site.arrives("sso", with_id("Lars Ek", "lars@example.com", "3"))
            .await
            .outcome,
        "LABOR_ALREADY_LINKED"
    );
    assert_eq!(site.labors("prod").await, ["1=1", "2=2", "3=3"]);
    assert_eq!(keys().await, before);
}

#[tokio::test]
async fn two_waiting_users_in_two_databases_make_a_case() {
    let site = Site::new().await;
    site.add_test_database().await;
    site.add_provider(
        "sso",
        json!({ "accessRules": [{ "database": "prod" }, { "database": "test" }] }),
    )
    .await;
    for (name, email) in [("Ada Okafor", ADA), ("Bo Lund", "bo@example.com")] {
        for database in ["prod", "test"] {
            let labor = site.on_file_in(database, &name[..2], name, email).await;
            site.user(name, email, &[&labor]).await;
        }
    }

    assert_eq!(
        site.arrives("sso", named("Ada Okafor", ADA)).await.outcome,
        "MIGRATED"
    );
    assert_eq!(site.open_cases().await, ["DATABASE_SKIPPED"]);
    site.make_test_indispensable().await;
    assert_eq!(
        site.arrives("sso", named("Bo Lund", "bo@example.com"))
            .await
            .outcome,
        "LABOR_ALREADY_LINKED"
    );
    assert_eq!(site.labors("test").await, ["Ad=2", "Bo=4"]);
}

#[tokio::test]
async fn a_labor_that_support_picks_keeps_its_waiting_user() {
    let site = Site::new().await;
    site.add_provider("sso", json!({})).await;
    site.settings(json!({ "lookAlikes": "HOLD" })).await;
    let labor = site.on_file("1", "Robert Miller", "").await;
    site.user("Robert Miller", "", &[&labor]).await;

    site.arrives("sso", named("Bob Miller", "bob@example.com"))
        .await;
    let case = site.newest_case().await["id"].take();
    let resolved = site
        .change(
            "resolveCase",
            json!({ "id": case, "resolution": { "labors": [labor] } }),
        )
        .await;
    assert_eq!(resolved["user"]["memberId"], 1);
}
