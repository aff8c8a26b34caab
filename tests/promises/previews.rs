//! What is offered and foretold is what happens.

use super::warnings;
use crate::harness::*;

#[tokio::test]
async fn a_skipped_database_gets_its_labor_in_one_change_and_the_undo_reopens_the_case() {
    let site = Site::new().await.with_test_as("TEST").await;
    site.edit_labor(
        &site.labor("test", "OLD", ADA).await,
        json!({ "active": false }),
    )
    .await;
    site.provision("sso", "ada", ADA).await;
    let case = site.case("{ id code databaseForLabor { key } }").await;
    assert_eq!(
        [&case["code"], &case["databaseForLabor"]["key"]],
        ["DATABASE_SKIPPED", "test"]
    );
    let creating = |database| {
        json!({
            "id": case["id"],
            "resolution": { "newLabor": { "database": database, "name": "Ada" } }
        })
    };

    assert_has(
        &site.refused("resolveCase", creating("prod")).await["message"],
        "They have Labor ADA",
    );
    site.preview("resolveCase", creating("test")).await;
    assert_eq!(site.labors("test").await, ["OLD"]);
    let resolved = site.change("resolveCase", creating("test")).await;
    assert_eq!(
        (site.labors("test").await, site.open_cases().await),
        (vec!["ADA=1".to_owned(), "OLD".to_owned()], vec![])
    );
    site.undo(&resolved).await;
    assert_eq!(
        (site.labors("test").await, site.open_cases().await),
        (vec!["OLD".to_owned()], vec!["DATABASE_SKIPPED".to_owned()])
    );
    assert_eq!(site.labors("prod").await, ["ADA=1"]);
}

#[tokio::test]
async fn their_labor_brings_the_other_databases_that_the_rules_give() {
    let site = Site::new().await.with_test_as("TEST").await;
    for database in ["prod", "test"] {
        site.labor(database, "00417", ADA).await;
        site.labor(database, "00418", ADA).await;
    }
    site.labor("prod", "00503", "").await;
    for (subject, email, labor) in [("ada", ADA, "00418"), ("no mailbox", "", "00503")] {
        site.provision("sso", subject, email).await;
        let resolution = json!({ "labors": [site.labor_id("prod", labor).await] });
        site.change(
            "resolveCase",
            json!({ "id": site.case("{ id }").await["id"], "resolution": resolution }),
        )
        .await;
    }
    assert_eq!(site.labors("test").await, ["00417", "00418=1", "00503=2"]);
}

#[tokio::test]
async fn a_grant_leaves_leavers_out_and_goes_by_their_own_labor_id() {
    let site = Site::new().await;
    site.add_test_database().await;
    for id in ["LEFT", "KNOWN", "UNSURE"] {
        let email = format!("{id}@example.com");
        site.user(id, &email, &[&site.labor("prod", id, &email).await])
            .await;
    }
    site.edit_labor(
        &site.labor_id("prod", "LEFT").await,
        json!({ "active": false }),
    )
    .await;
    site.labor("test", "KNOWN", "").await;
    site.labor("test", "UNSURE", "someone.else@example.com")
        .await;

    let granted = site
        .change("grantDatabase", json!({ "database": "test", "filter": {} }))
        .await;
    assert_eq!(site.labors("test").await, ["KNOWN=2", "UNSURE"]);
    let skipped = each(&granted["skipped"]["nodes"], "/message");
    assert_has(&skipped[0], "their Labor in Production is inactive");
    assert_has(&skipped[1], "their Labor ID is on Labor UNSURE");
}

#[tokio::test]
async fn the_forecast_promises_a_link_only_where_there_will_be_one() {
    let site = Site::new().await;
    site.add_provider("sso", json!({ "oidc": { "laborIdClaim": null } }))
        .await;
    let forecast = async |labor: Value, input: Value| {
        let given = json!({ "database": "prod", "labor": labor, "input": input });
        each(
            &site.ask("firstSignInForecast", given, "{ code }").await,
            "/code",
        )
    };
    let new = json!({ "name": "Ada", "email": ADA });
    assert_eq!(forecast(Value::Null, new.clone()).await, ["LINKED"]);

    let ada = site.provision("sso", "ada", ADA).await["user"]["id"].take();
    let freed = site.labor_id("prod", "ADA").await;
    site.change(
        "linkUser",
        json!({ "user": ada, "labor": site.labor("prod", "00417", "").await }),
    )
    .await;
    assert_eq!(forecast(freed.clone(), json!({})).await, ["NOT_LINKED"]);
    site.change("deleteLabor", json!({ "id": freed })).await;
    assert_eq!(forecast(Value::Null, new).await, ["NOT_LINKED"]);
    let second = json!({ "input": { "database": "prod", "name": "Ada", "email": ADA } });
    assert_eq!(
        warnings(&site.preview("createLabor", second).await),
        ["USER_HAS_LABOR"]
    );

    site.add_provider(
        "entra",
        json!({ "oidc": { "preset": "ENTRA", "laborIdClaim": null } }),
    )
    .await;
    let bo = json!({ "name": "Bo", "email": "bo@example.com" });
    assert_eq!(
        forecast(Value::Null, bo.clone()).await,
        ["REFUSED", "LINKED"]
    );
    site.change(
        "updateProvider",
        json!({ "key": "entra", "input": { "trustEmail": true } }),
    )
    .await;
    assert_eq!(forecast(Value::Null, bo).await, ["LINKED", "LINKED"]);
}

#[tokio::test]
async fn linking_a_disabled_user_warns() {
    let site = Site::new().await;
    let ada = site
        .user("Ada", ADA, &[&site.labor("prod", "1", "").await])
        .await;
    site.change(
        "updateUser",
        json!({ "id": ada, "input": { "active": false } }),
    )
    .await;
    let linking = json!({ "user": ada, "labor": site.labor("prod", "2", "").await });
    assert_eq!(
        warnings(&site.preview("linkUser", linking).await),
        ["USER_DISABLED"]
    );
}
