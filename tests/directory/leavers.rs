//! Offboarding, by hand and by a directory, and end dates.

use chrono::{TimeDelta, Utc};

use super::claims;
use crate::harness::*;

on_each_backend!(
    offboarding_is_one_change_that_shows_the_work_and_can_be_undone,
    an_end_date_ends_a_live_session_for_good
);

const PAST: &str = "2020-01-31T17:00:00Z";
const FUTURE: &str = "2999-01-31T17:00:00+02:00";

async fn set_end(site: &Site, user: &Value, end: impl Into<Value>) -> Result<Value, Value> {
    site.try_change(
        "updateUser",
        json!({ "id": user, "input": { "endsAt": end.into() } }),
    )
    .await
}

async fn offboarding_is_one_change_that_shows_the_work_and_can_be_undone(site: Site) {
    site.with_groups(json!({})).await;
    let visitor = site
        .arrives("sso", claims("Ada Okafor", &["Crew", "Testers"]))
        .await
        .visitor;
    site.change(
        "updateDatabase",
        json!({ "key": "test", "input": { "rights": "READ" } }),
    )
    .await;
    site.add_work_orders("prod").await;
    site.book_work("prod", "ADA", [1, 2]).await;
    let user = json!({ "user": site.user_id(1).await });
    let before = site.tables().await;

    let plan = site.preview("offboardUser", user.clone()).await["plan"].take();
    assert_eq!(
        each(&plan["steps"]["nodes"], "/description"),
        [
            "Disable the User Ada Okafor, and end their sessions",
            "Deactivate Labor ADA (Ada Okafor) in Production"
        ]
    );
    assert_eq!(
        each(&plan["warnings"], "/code"),
        ["LEAVER_HAS_WORK", "LABOR_STAYS_ACTIVE"]
    );
    assert_has(&plan["warnings"][0]["message"], "2 rows of work_order");
    assert!(visitor.is_signed_in().await);

    let done = site.change("offboardUser", user.clone()).await;
    assert!(!visitor.is_signed_in().await);
    assert_eq!(
        site.standing(1).await,
        "disabled prod:ADA(inactive) test:ADA"
    );
    assert_eq!(
        site.change("offboardUser", user).await["change"],
        Value::Null
    );

    site.undo(&done).await;
    assert_eq!(site.tables().await, before);
    assert!(!visitor.is_signed_in().await);
}

#[tokio::test]
async fn a_directory_enables_again_only_whom_and_what_it_disabled() {
    let site = Site::new().await;
    site.with_groups(json!({})).await;
    let scim = site.scim("sso").await;
    let mut ids = Vec::new();
    for name in &super::NAMES[..3] {
        ids.push(scim.add_named(name).await);
    }
    scim.add_group("Crew", &[&ids[0], &ids[1], &ids[2]]).await;
    scim.add_group("Testers", &[&ids[0]]).await;
    site.edit_labor(
        &site.labor_id("test", "ADA").await,
        json!({ "active": false }),
    )
    .await;
    let offboard = async |member| {
        site.change(
            "offboardUser",
            json!({ "user": site.user_id(member).await }),
        )
        .await
    };

    offboard(2).await;
    for id in &ids {
        scim.set(id, "active", false).await;
    }
    assert_eq!(
        site.member(3, "{ disabledBy { key } }").await["disabledBy"]["key"],
        "sso"
    );
    offboard(3).await;
    for id in &ids {
        scim.set(id, "active", true).await;
    }

    assert_eq!(site.standing(1).await, "active prod:ADA test:ADA(inactive)");
    assert_eq!(site.standing(2).await, "disabled prod:BO(inactive)");
    assert_eq!(site.standing(3).await, "disabled prod:CYRUS(inactive)");
}

#[tokio::test]
async fn staff_and_people_with_another_working_login_are_left_to_a_person() {
    let site = Site::new().await;
    site.add_provider("off", json!({ "enabled": false })).await;
    site.add_provider("on", json!({})).await;
    site.add_provider("sso", json!({})).await;
    let scim = site.scim("sso").await;
    let mut ids = Vec::new();
    for name in &super::NAMES[..3] {
        ids.push(scim.add_named(name).await);
    }
    let ada = site.user_id(1).await;
    site.change(
        "updateUser",
        json!({ "id": ada, "input": { "role": "VIEWER" } }),
    )
    .await;
    site.add_login(&site.user_id(2).await, "on", "bo").await;
    site.add_login(&site.user_id(3).await, "off", "cyrus").await;

    for id in ids.iter().chain(&ids) {
        scim.set(id, "active", false).await;
    }

    assert_eq!(site.active_users().await, 2);
    assert_eq!(site.open_cases().await, ["LEFT_DIRECTORY"; 2]);
    site.change("offboardUser", json!({ "user": ada })).await;
    scim.set(&ids[1], "active", true).await;
    assert_eq!(site.open_cases().await, [""; 0]);
}

async fn an_end_date_ends_a_live_session_for_good(site: Site) {
    site.add_provider("sso", json!({})).await;
    let visitor = site.arrives("sso", ada()).await.visitor;
    let user = site.user_id(1).await;
    set_end(&site, &user, FUTURE).await.unwrap();
    assert!(visitor.is_signed_in().await);
    assert_eq!(
        site.member(1, "{ endsAt }").await["endsAt"],
        "2999-01-31T15:00:00+00:00"
    );

    set_end(
        &site,
        &user,
        (Utc::now() + TimeDelta::seconds(2)).to_rfc3339(),
    )
    .await
    .unwrap();
    until("the session to end", async || !visitor.is_signed_in().await).await;
    assert_eq!(site.arrives("sso", ada()).await.outcome, "ACCESS_ENDED");

    site.resolve_newest_case(json!({ "user": user })).await;
    assert!(!visitor.is_signed_in().await);
    assert_eq!(site.arrives("sso", ada()).await.outcome, "RETURNING");
}

#[tokio::test]
async fn no_other_way_in_gets_around_an_end_date() {
    let site = Site::new().await;
    site.add_provider("old", json!({})).await;
    site.add_provider("sso", json!({})).await;
    site.arrives("old", ada()).await;
    let first = site.user_id(1).await;

    set_end(&site, &first, PAST).await.unwrap();
    assert_eq!(
        site.arrives("sso", ada()).await.outcome,
        "LABOR_ALREADY_LINKED"
    );
    set_end(&site, &first, FUTURE).await.unwrap();
    site.arrives("sso", ada()).await;
    assert_ne!(site.member(2, "{ endsAt }").await["endsAt"], Value::Null);

    let viewer = site.staff("Vi", "vi@example.com", "VIEWER").await;
    site.with_password(&viewer).await;
    set_end(&site, &viewer, PAST).await.unwrap();
    let typed = [("email", "vi@example.com"), ("password", PASSWORD)];
    assert_eq!(
        site.nobody().submit("/sign-in", &typed).await.code(),
        "ACCESS_ENDED"
    );

    let waiting = site
        .user("Bo", "", &[&site.labor("prod", "E7", "").await])
        .await;
    set_end(&site, &waiting, PAST).await.unwrap();
    let by_id = json!({ "sub": "bo", "employee": "E7" });
    assert_eq!(site.arrives("sso", by_id).await.outcome, "ACCESS_ENDED");
}

#[tokio::test]
async fn one_administrator_always_has_no_end_date() {
    let site = Site::new().await;
    let first = site.staff("First", "first@example.com", "ADMIN").await;
    assert_eq!(
        set_end(&site, &first, FUTURE).await.unwrap_err()["code"],
        "LAST_ADMIN"
    );

    let second = site.staff("Second", "second@example.com", "ADMIN").await;
    set_end(&site, &first, FUTURE).await.unwrap();
    for (mutation, given) in [
        (
            "updateUser",
            json!({ "id": second, "input": { "endsAt": FUTURE } }),
        ),
        (
            "updateUser",
            json!({ "id": second, "input": { "role": "SUPPORT" } }),
        ),
        ("offboardUser", json!({ "user": second })),
    ] {
        assert_eq!(site.refused(mutation, given).await["code"], "LAST_ADMIN");
    }
}

#[tokio::test]
async fn a_file_of_emails_and_statuses_offboards_and_takes_back() {
    let site = Site::new().await;
    site.add_provider("sso", json!({})).await;
    for name in &super::NAMES[..2] {
        site.arrives("sso", claims(name, &[])).await;
    }
    site.staff("Boss", "boss@example.com", "ADMIN").await;
    let import = async |file: &str| {
        site.change("importUsers", json!({ "upload": site.upload(file).await }))
            .await
    };

    let leavers = "email,active\nADA@example.com,false\nbo@example.com,true\n\
                   boss@example.com,no\nnobody@example.com,0\n";
    let done = import(leavers).await;
    assert_eq!(
        (&done["updated"], &done["unchanged"]),
        (&json!(1), &json!(1))
    );
    assert_eq!(each(&done["skipped"]["nodes"], "/row"), ["4", "5"]);
    assert_eq!(site.standing(1).await, "disabled prod:ADA(inactive)");
    assert_eq!(import(leavers).await["change"], Value::Null);

    for wrong in [
        "email,active\nbo@example.com,false\nbo@example.com,true\n",
        "email,active\nbo@example.com,false\nada@example.com,perhaps\n",
        "email,active,provider,subject\nbo@example.com,false,sso,x\n",
        "email\nbo@example.com\n",
    ] {
        assert_eq!(
            each(&import(wrong).await["problems"]["nodes"], "/message").len(),
            1,
            "{wrong}"
        );
    }

    import("Email,Status\nada@example.com,Active\n").await;
    assert_eq!(site.standing(1).await, "active prod:ADA");
    assert_eq!(site.active_users().await, 3);
}

#[tokio::test]
async fn the_labors_of_a_leaver_who_was_only_disabled_are_deactivated_too() {
    let site = Site::new().await;
    site.add_provider("sso", json!({})).await;
    let scim = site.scim("sso").await;
    let mut ids = Vec::new();
    for (member, name) in (1..).zip(&super::NAMES[..2]) {
        ids.push(scim.add_named(name).await);
        site.change(
            "updateUser",
            json!({ "id": site.user_id(member).await, "input": { "active": false } }),
        )
        .await;
    }

    scim.set(&ids[0], "active", false).await;
    scim.set(&ids[0], "active", true).await;
    site.change(
        "importUsers",
        json!({ "upload": site.upload("email,active\nbo@example.com,false\n").await }),
    )
    .await;

    assert_eq!(site.standing(1).await, "disabled prod:ADA(inactive)");
    assert_eq!(site.standing(2).await, "disabled prod:BO(inactive)");
}

#[tokio::test]
async fn someone_who_has_left_both_providers_is_offboarded_and_support_can_take_them_back() {
    let site = Site::new().await;
    site.add_provider("other", json!({})).await;
    site.add_provider("sso", json!({})).await;
    let (first, second) = (site.scim("sso").await, site.scim("other").await);
    let at_first = first.add_named("Ada Okafor").await;
    let user = site.user_id(1).await;
    site.add_login(&user, "other", "ada").await;
    let at_second = second.add_named("Ada Okafor").await;

    first.set(&at_first, "active", false).await;
    second.set(&at_second, "active", false).await;
    assert_eq!(site.standing(1).await, "disabled prod:ADA(inactive)");
    assert_eq!(site.open_cases().await, [""; 0]);

    let enabled = site
        .change(
            "updateUser",
            json!({ "id": user, "input": { "active": true } }),
        )
        .await;
    assert_eq!(
        each(&enabled["plan"]["warnings"], "/code"),
        ["DIRECTORY_DISAGREES"]
    );
    assert_eq!(site.standing(1).await, "active prod:ADA");
}
