//! Clearing what is older than the settings keep it.

use super::warnings;
use crate::harness::*;

on_each_backend!(only_what_is_old_is_cleared_and_only_once_retention_is_set);

async fn only_what_is_old_is_cleared_and_only_once_retention_is_set(mut site: Site) {
    site.add_provider("sso", json!({})).await;
    site.arrives("sso", ada()).await;
    let scene = async |name: &str| {
        site.provision("sso", &format!("open-{name}"), "").await;
        site.provision("sso", &format!("closed-{name}"), "").await;
        let case = site.get("{ cases { nodes { id } } }").await["nodes"][0]["id"].take();
        site.change(
            "resolveCase",
            json!({ "id": case, "resolution": { "dismiss": "No one" } }),
        )
        .await;

        // Anyone can type a colleague's name.
        let email = format!("{name}-applicant@example.com");
        site.sign_up("Ada Okafor", &email).await;
        site.nobody()
            .submit("/sign-in", &[("email", &email), ("password", PASSWORD)])
            .await;
        let waiting = site
            .get("{ users(filter: {awaitingApproval: true}) { nodes { id } } }")
            .await;
        site.change("rejectSignUp", json!({ "user": waiting["nodes"][0]["id"] }))
            .await;
    };

    scene("old").await;
    let then = days_ago(31);
    let backdate = format!(
        "UPDATE sign_in SET at = '{then}'; UPDATE change SET at = '{then}';
        UPDATE support_case SET opened_at = '{then}', last_attempt_at = '{then}';
        UPDATE support_case SET closed_at = '{then}' WHERE closed_at IS NOT NULL"
    );
    site.sql("registration", &backdate).await;
    scene("new").await;
    let adas = json!({ "user": site.member(1, "{ id }").await["id"] });
    let her_history = site.history(adas.clone()).await;

    assert_eq!(
        site.get("{ settings { retentionDays } }").await["retentionDays"],
        Value::Null
    );
    let too_short = site
        .refused("updateSettings", json!({ "input": { "retentionDays": 1 } }))
        .await;
    assert_eq!(too_short["field"], "input.retentionDays");
    assert_eq!(
        warnings(&site.settings(json!({ "retentionDays": 30 })).await),
        ["RECORDS_CLEARED"]
    );
    site.restart(&[]).await;
    until("the sweep", async || {
        site.history(json!({ "search": "old-applicant" }))
            .await
            .is_empty()
    })
    .await;

    assert_eq!(
        site.log(json!({}), &["email"]).await,
        ["new-applicant@example.com"]
    );
    let cases = site.get("{ cases { nodes { subject } } }").await;
    assert_eq!(
        each(&cases["nodes"], "/subject"),
        ["null", "closed-new", "open-new", "open-old"]
    );
    assert_eq!(
        site.count(
            "registration",
            "change_steps WHERE steps LIKE '%old-applicant%'"
        )
        .await,
        0
    );
    assert_eq!(
        site.history(json!({ "search": "new-applicant" }))
            .await
            .len(),
        2
    );
    assert_eq!(site.history(adas).await, her_history);
}
