//! What the sign-in log says of applications.

use super::{CALLBACK, authorize};
use crate::harness::*;

on_each_backend!(each_application_and_database_is_logged_once_for_a_session);

async fn each_application_and_database_is_logged_once_for_a_session(site: Site) {
    let visitor = site.with_application(json!({})).await;
    site.add_test_database().await;
    let user = site.member(1, "{ id }").await["id"].take();
    let labor = site.labor("test", "ADA", "").await;
    site.change("linkUser", json!({ "user": user, "labor": labor }))
        .await;
    let log = async || {
        site.log(
            json!({}),
            &["clientId", "databaseKey", "providerKey", "refusal"],
        )
        .await
    };
    assert_eq!(log().await, ["null|null|sso|null"]);

    for more in [
        "&database=prod",
        "&database=prod&prompt=none",
        "&database=test",
        "&database=prod",
    ] {
        site.tokens_for(&visitor, more).await;
    }
    assert_eq!(log().await, ["app|test|sso|null", "app|prod|sso|null"]);

    site.edit_labor(&labor, json!({ "active": false })).await;
    for more in ["&database=test", "&database=test&prompt=none"] {
        visitor.go_until(CALLBACK, authorize(more)).await;
    }
    assert_eq!(
        log().await[..2],
        ["app|null|sso|NO_LABOR", "app|test|sso|null"]
    );
}

#[tokio::test]
async fn a_refusal_names_the_application_that_they_were_going_to_if_there_is_one() {
    let site = Site::new().await;
    site.with_application(json!({})).await;
    for next in [authorize(""), "/?application=made-up".to_owned()] {
        let fields = [("email", ADA), ("password", PASSWORD), ("next", &next)];
        site.nobody().submit("/sign-in", &fields).await;
    }
    assert_eq!(
        site.log(json!({ "refused": true }), &["clientId"]).await,
        ["null", "app"]
    );
}

#[tokio::test]
async fn a_removed_application_loses_its_tokens_and_stays_in_the_log() {
    let site = Site::new().await;
    let visitor = site.with_application(json!({})).await;
    let frontend = site.holding(&site.tokens_for(&visitor, "").await);
    let id = site.get("{ applications { id } }").await[0]["id"].take();

    let removed = site.change("removeApplication", json!({ "id": id })).await;
    assert!(!frontend.is_signed_in().await);
    let entry = site
        .get("{ signIns { nodes { clientId application { name } } } }")
        .await;
    assert_eq!(
        entry["nodes"],
        json!([{ "clientId": "app", "application": null }])
    );

    site.undo(&removed).await;
    assert!(
        site.holding(&site.tokens_for(&visitor, "").await)
            .is_signed_in()
            .await
    );
}
