//! Removing a provider or a database.

use super::warnings;
use crate::harness::*;

on_each_backend!(
    a_provider_that_is_off_is_removed_and_comes_back_by_an_undo,
    a_database_is_removed_untouched_and_comes_back_by_an_undo,
);

async fn a_provider_that_is_off_is_removed_and_comes_back_by_an_undo(site: Site) {
    site.add_provider("old", json!({})).await;
    site.add_provider("old_2", json!({})).await;
    let visitor = site.arrives("old", ada()).await.visitor;
    site.provision("old", "bo", "bo@example.com").await;
    site.add_login(&site.member(2, "{ id }").await["id"], "old_2", "bo")
        .await;
    for provider in ["old", "old_2"] {
        site.provision(provider, "refused", "").await;
    }

    assert_eq!(
        site.refused("removeProvider", json!({ "key": "old" }))
            .await["code"],
        "IN_USE"
    );
    let switch = async |on: bool| {
        site.change(
            "updateProvider",
            json!({ "key": "old", "input": { "enabled": on } }),
        )
        .await
    };
    switch(false).await;
    let removed = site.change("removeProvider", json!({ "key": "old" })).await;
    assert_eq!(
        each(&removed["plan"]["warnings"], "/message"),
        ["1 person will have no login and no password: Ada Okafor (member 1)."]
    );
    assert_has(
        &removed["plan"]["steps"],
        "Remove the OLD login ada from Ada Okafor",
    );

    assert_eq!(
        each(&site.get("{ providers { key } }").await, "/key"),
        ["old_2"]
    );
    assert!(!visitor.is_signed_in().await);
    assert_eq!(site.open_cases().await, ["EMAIL_MISSING"]);
    assert_eq!(site.log(json!({}), &["providerKey"]).await, ["old"]);
    let readable = "{ cases { nodes { provider { key } retry { outcome } } } signIns { nodes { provider { key } } } }";
    assert_eq!(
        site.graphql(readable, json!({})).await["errors"],
        Value::Null
    );

    site.undo(&removed).await;
    switch(true).await;
    assert_eq!(site.arrives("old", ada()).await.outcome, "RETURNING");
}

async fn a_database_is_removed_untouched_and_comes_back_by_an_undo(site: Site) {
    site.add_test_database().await;
    site.add_provider(
        "sso",
        json!({ "accessRules": [{ "database": "prod" }, { "database": "test" }] }),
    )
    .await;
    let input = json!({ "name": "Sandbox", "redirectUris": ["https://app.example/"], "databases": ["test"] });
    site.change("createApplication", json!({ "input": input }))
        .await;
    site.provision("sso", "ada", ADA).await;
    site.provision("sso", "bo", "bo@example.com").await;
    site.change(
        "unlinkUser",
        json!({ "user": site.member(2, "{ id }").await["id"], "database": "test" }),
    )
    .await;
    site.user("Trainee", "", &[&site.labor("test", "T", "").await])
        .await;
    for id in ["TWIN", "TWIN2"] {
        site.labor("prod", id, "twin@example.com").await;
    }
    site.provision("sso", "twin", "twin@example.com").await;
    let before = site.tables().await;
    let then = days_ago(0);

    site.set_down("test", true).await;
    let removed = site
        .change("removeDatabase", json!({ "key": "test" }))
        .await;
    site.set_down("test", false).await;
    assert_eq!(
        warnings(&removed),
        ["USER_DISABLED", "APPLICATION_OFF", "DATABASE_STAYS"]
    );
    assert_has(
        &removed["plan"]["warnings"],
        "will be disabled: Trainee (member 3).",
    );
    assert_eq!(
        site.get("{ applications { enabled } }").await[0]["enabled"],
        false
    );
    assert_eq!(site.findings().await, ["DUPLICATE_LABOR_EMAIL"]);

    let access = async |at: &str| {
        site.ask(
            "accessAt",
            json!({ "database": "test", "at": at }),
            "{ totalCount }",
        )
        .await["totalCount"]
            .take()
    };
    assert_eq!([access(&then).await, access(&days_ago(0)).await], [2, 0]);
    let readable = "{ changes { nodes { plan { steps { nodes { description fields { after } } } } } }
        cases { nodes { laborsInQuestion { id } lookAlikes { __typename } databaseForLabor { key } retry { outcome } } } }";
    assert_eq!(
        site.graphql(readable, json!({})).await["errors"],
        Value::Null
    );

    let gone = "{ removedDatabases { key } }";
    assert_eq!(site.get(gone).await, json!([{ "key": "test" }]));

    assert_eq!(warnings(&site.undo(&removed).await), [""; 0]);
    assert_eq!(site.tables().await, before);
    assert_eq!(site.get(gone).await, json!([]));
}

#[tokio::test]
async fn an_undo_says_that_a_secret_went_when_its_key_was_used_again() {
    let site = Site::new().await;
    let mut removals = Vec::new();
    for _ in 0..2 {
        site.add_test_database().await;
        removals.push(
            site.change("removeDatabase", json!({ "key": "test" }))
                .await,
        );
    }
    assert_eq!(
        warnings(&site.undo(&removals[0]).await),
        ["SECRET_REPLACED"]
    );
}

#[tokio::test]
async fn a_case_about_a_removed_database_can_still_be_read_and_closed() {
    let site = Site::new().await;
    site.add_provider("sso", json!({})).await;
    let input = json!({ "database": "prod", "laborId": "1", "name": "Ada Okafor" });
    site.change("createLabor", json!({ "input": input })).await;
    site.arrives("sso", ada()).await;
    assert_eq!(site.open_cases().await, ["POSSIBLE_DUPLICATE"]);

    site.change("removeDatabase", json!({ "key": "prod" }))
        .await;
    let case = site.get("{ cases { nodes { id laborsInQuestion { id } lookAlikes { __typename } databaseForLabor { key } retry { outcome } } } }").await;
    site.change(
        "resolveCase",
        json!({ "id": case["nodes"][0]["id"], "resolution": { "dismiss": "Gone" } }),
    )
    .await;
    assert_eq!(site.open_cases().await, [""; 0]);
}

#[tokio::test]
async fn the_empty_default_database_is_offered_for_removal_and_stays_away() {
    let mut site = Site::new().await;
    let offered = async |site: &Site| {
        each(
            &site.get("{ databases { unusedDefault } }").await,
            "/unusedDefault",
        )
    };
    site.add_test_database().await;
    assert_eq!(offered(&site).await, ["false", "false"]);

    assert_has(
        site.run(["database", "add", "own"]).await.out,
        "laborlink database remove prod",
    );
    assert_eq!(offered(&site).await, ["false", "true", "false"]);
    site.labor("prod", "1", "").await;
    assert_eq!(offered(&site).await, ["false"; 3]);

    assert_eq!(site.run(["database", "remove", "prod"]).await.code, 0);
    site.restart(&[]).await;
    assert_eq!(
        each(&site.get("{ databases { key } }").await, "/key"),
        ["own", "test"]
    );
    assert_eq!(site.count("prod", "labor").await, 1);
}
