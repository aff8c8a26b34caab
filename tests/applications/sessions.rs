//! How long a session lasts, and how long it may go unused.

use chrono::{TimeDelta, Utc};

use super::{authorize, claims_of, parameter};
use crate::harness::*;

on_each_backend!(
    a_shorter_session_holds_at_once_and_a_longer_one_brings_none_back,
    a_session_ends_when_neither_the_browser_nor_an_application_uses_it,
    a_session_from_before_the_limits_goes_on_as_it_was,
);

fn ago(minutes: i64) -> String {
    (Utc::now() - TimeDelta::minutes(minutes)).to_rfc3339()
}

/// SQL that puts a time of every session this many minutes into the past.
pub fn set(column: &str, minutes: i64) -> String {
    format!("UPDATE session SET {column} = '{}'", ago(minutes))
}

async fn a_shorter_session_holds_at_once_and_a_longer_one_brings_none_back(site: Site) {
    let ada = site.with_application(json!({})).await;
    let tokens = site.tokens_for(&ada, "").await;
    site.sql("registration", &set("started_at", 120)).await;
    assert!(ada.is_signed_in().await);

    let shortened = site.settings(json!({ "sessionMinutes": 90 })).await;
    let plan = &shortened["plan"];
    assert_eq!(
        each(&plan["steps"]["nodes"], "/description"),
        ["Set the session length to 90 minutes"]
    );
    assert_eq!(each(&plan["warnings"], "/code"), ["SESSIONS_END"]);
    assert!(!ada.is_signed_in().await);
    assert_eq!(site.refresh(&tokens).await["error"], "invalid_grant");
    site.undo(&shortened).await;
    assert!(!ada.is_signed_in().await);

    site.settings(json!({ "sessionMinutes": 24 * 60 })).await;
    ada.signs_in(&site, "sso", crate::harness::ada()).await;
    let lasts_a_day = format!("session WHERE expires_at > '{}'", ago(-23 * 60));
    assert_eq!(site.count("registration", &lasts_a_day).await, 1);
}

async fn a_session_ends_when_neither_the_browser_nor_an_application_uses_it(site: Site) {
    let ada = site.with_application(json!({})).await;
    site.settings(json!({ "idleMinutes": 15 })).await;
    let tokens = site.tokens_for(&ada, "").await;
    let almost_idle = async || site.sql("registration", &set("last_used_at", 14)).await;
    let is_noted = async || {
        let just_used = format!("session WHERE last_used_at > '{}'", ago(5));
        eventually("a use", async || {
            match site.count("registration", &just_used).await {
                1 => Ok(()),
                none => Err(none.to_string()),
            }
        })
        .await;
    };

    almost_idle().await;
    assert!(ada.is_signed_in().await);
    is_noted().await;
    almost_idle().await;
    assert!(site.holding(&tokens).is_signed_in().await);
    is_noted().await;
    almost_idle().await;
    let tokens = site.refresh(&tokens).await;
    is_noted().await;

    site.sql("registration", &set("last_used_at", 16)).await;
    assert!(!ada.is_signed_in().await && !site.holding(&tokens).is_signed_in().await);
    assert_eq!(site.refresh(&tokens).await["error"], "invalid_grant");
    let silent = ada.redirect(&authorize("&prompt=none")).await;
    assert_eq!(parameter(&silent, "error"), "login_required");
    assert_eq!(ada.prompt_at("sso").await, "login");
    site.settings(json!({ "idleMinutes": null })).await;
    assert!(!ada.is_signed_in().await);
}

async fn a_session_from_before_the_limits_goes_on_as_it_was(mut site: Site) {
    let ada = site.with_application(json!({})).await;
    let tokens = site.tokens_for(&ada, "").await;
    site.server.kill().await;
    let columns = [
        "started_at",
        "last_used_at",
        "authenticated_at",
        "provider_token",
    ]
    .map(|name| format!("ALTER TABLE session DROP COLUMN {name};"));
    let downgrade = format!(
        "{} ALTER TABLE application_grant DROP COLUMN auth_time;
         DELETE FROM laborlink_registration_migrations WHERE version LIKE 'm0004%'",
        columns.concat()
    );
    site.sql("registration", &downgrade).await;
    site.restart(&[]).await;

    let silent = ada
        .at(&site.url)
        .redirect(&authorize("&prompt=none&max_age=3600"))
        .await;
    assert_ne!(parameter(&silent, "code"), "");
    let refreshed = site.refresh(&tokens).await;
    assert_eq!(
        claims_of(&refreshed)["auth_time"],
        claims_of(&tokens)["auth_time"]
    );
}

#[tokio::test]
async fn a_limit_that_makes_no_sense_is_refused() {
    let site = Site::new().await;
    for (name, minutes, says) in [
        ("sessionMinutes", 4, "from 5 minutes to 30 days"),
        ("sessionMinutes", 50_000, "from 5 minutes to 30 days"),
        ("idleMinutes", -1, "from 1 minute to 30 days"),
    ] {
        let error = site
            .refused("updateSettings", json!({ "input": { name: minutes } }))
            .await;
        assert_eq!(error["field"], format!("input.{name}"));
        assert_has(&error["message"], says);
    }
}

#[tokio::test]
async fn a_suspension_or_an_end_date_ends_an_applications_tokens_at_once() {
    let site = Site::new().await;
    let ada = site.with_application(json!({})).await;
    let tokens = site.tokens_for(&ada, "").await;
    let is_good = async || site.holding(&tokens).is_signed_in().await;
    let following =
        json!({ "followGroups": true, "accessRules": [{ "database": "prod", "group": "Crew" }] });
    site.change(
        "updateProvider",
        json!({ "key": "sso", "input": following }),
    )
    .await;
    let scim = site.scim("sso").await;
    let id = scim.add(account("ada", "Ada Okafor")).await;
    let crew = scim.add_group("Crew", &[&id]).await;
    assert!(is_good().await);

    scim.set_member(&crew, &id, false).await;
    assert!(!is_good().await);
    let again = ada
        .http
        .get(format!("{}{}", site.url, authorize("")))
        .send()
        .await
        .unwrap();
    let location = again
        .headers()
        .get("location")
        .map(|address| address.to_str().unwrap());
    assert!(
        !location.unwrap_or_default().contains("code="),
        "{location:?}"
    );

    scim.set_member(&crew, &id, true).await;
    assert!(is_good().await);
    let user = site.member(1, "{ id }").await["id"].take();
    site.change(
        "updateUser",
        json!({ "id": user, "input": { "endsAt": "2020-01-01T00:00:00Z" } }),
    )
    .await;
    assert!(!is_good().await);
    assert_eq!(site.refresh(&tokens).await["error"], "invalid_grant");
}
