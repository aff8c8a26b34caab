//! Signing up with a key, and what comes of it.

use crate::harness::*;

on_each_backend!(
    a_sign_up_waits_until_support_gives_it_a_labor,
    a_match_by_single_sign_on_converts_a_sign_up
);

async fn new_key(site: &Site) -> String {
    site.get(r#"mutation { replaceSignUpKey(database: "prod") }"#)
        .await
        .as_str()
        .unwrap()
        .to_owned()
}

async fn sign_up(site: &Site, key: &str, email: &str) -> Page {
    site.nobody()
        .submit(
            "/sign-up",
            &[
                ("key", key),
                ("name", "Ada Okafor"),
                ("email", email),
                ("password", PASSWORD),
            ],
        )
        .await
}

async fn sign_in(site: &Site, email: &str) -> Page {
    site.nobody()
        .submit("/sign-in", &[("email", email), ("password", PASSWORD)])
        .await
}

async fn a_sign_up_waits_until_support_gives_it_a_labor(site: Site) {
    let key = new_key(&site).await;
    let labor = site.labor("prod", "00417", ADA).await;
    for email in [ADA, "bo@example.com", "cy@example.com"] {
        assert_eq!(
            sign_up(&site, &key.to_lowercase().replace('-', " "), email)
                .await
                .status,
            200
        );
    }
    assert_eq!(
        (sign_in(&site, ADA).await.code(), site.findings().await),
        ("AWAITING_APPROVAL", vec![])
    );
    let support = site.with_role("SUPPORT").await;
    let selection = "{ nodes { id containers { resource { state labor { id } \
                     suggestedLabors { laborId } } } } }";
    let waiting = support
        .ask(
            "users",
            json!({ "filter": { "awaitingApproval": true } }),
            selection,
        )
        .await["nodes"]
        .take();
    assert_eq!(
        waiting[0]["containers"],
        json!([{
            "resource": {
                "state": "AWAITING_APPROVAL",
                "labor": null,
                "suggestedLabors": [{ "laborId": "00417" }]
            }
        }])
    );

    let before = site.tables().await;
    site.undo(
        &support
            .change("approveSignUp", json!({ "user": waiting[0]["id"] }))
            .await,
    )
    .await;
    assert_eq!(site.tables().await, before);
    support
        .change(
            "approveSignUp",
            json!({ "user": waiting[0]["id"], "labor": labor }),
        )
        .await;
    assert_eq!(
        support
            .refused(
                "approveSignUp",
                json!({ "user": waiting[1]["id"], "labor": labor })
            )
            .await["code"],
        "LABOR_ALREADY_LINKED"
    );
    support
        .change("approveSignUp", json!({ "user": waiting[1]["id"] }))
        .await;
    support
        .change("rejectSignUp", json!({ "user": waiting[2]["id"] }))
        .await;
    assert_eq!(site.labors("prod").await, ["00417=1", "BO=2"]);
    assert_eq!(
        (
            sign_in(&site, ADA).await.status,
            sign_in(&site, "cy@example.com").await.status
        ),
        (200, 401)
    );
}

/// The last of the worked examples.
async fn a_match_by_single_sign_on_converts_a_sign_up(site: Site) {
    site.add_test_database().await;
    site.add_provider("sso", json!({ "accessRules": [{ "database": "test" }] }))
        .await;
    site.settings(json!({ "matchEmailInRegistration": true }))
        .await;
    sign_up(&site, &new_key(&site).await, ADA).await;
    let ada = site.arrives("sso", ada()).await;
    assert_eq!(ada.outcome, "MIGRATED");
    let me = ada
        .visitor
        .get(
            "{ me { memberId hasPassword containers { database { key } \
             resource { labor { laborId } } } } }",
        )
        .await;
    assert_eq!(
        me,
        json!({
            "memberId": 1,
            "hasPassword": false,
            "containers": [{
                "database": { "key": "test" },
                "resource": { "labor": { "laborId": "ADA" } }
            }]
        })
    );
    assert_eq!(sign_in(&site, ADA).await.status, 401);
}

#[tokio::test]
async fn a_sign_up_counts_only_if_no_other_user_has_the_email() {
    let site = Site::new().await;
    site.add_provider(
        "sso",
        json!({ "overrides": { "matchEmailInRegistration": true } }),
    )
    .await;
    sign_up(&site, &new_key(&site).await, ADA).await;
    site.user("Ada", ADA, &[&site.labor("prod", "00417", "").await])
        .await;
    assert_eq!(
        site.arrives("sso", ada())
            .await
            .visitor
            .get("{ me { memberId } }")
            .await["memberId"],
        2
    );
}

#[tokio::test]
async fn the_form_is_off_by_default_and_never_tells_whether_an_email_is_known() {
    let site = Site::new().await;
    assert_eq!(site.nobody().visit("/sign-up").await.status, 404);
    site.staff("Sam", "sam@example.com", "SUPPORT").await;
    let replaced = new_key(&site).await;
    let key = new_key(&site).await;
    assert_has(
        sign_up(&site, &replaced, ADA)
            .await
            .text_of("key-fault")
            .unwrap(),
        "not right",
    );
    let known = sign_up(&site, &key, "SAM@example.com").await;
    let unknown = sign_up(&site, &key, ADA).await;
    assert_eq!((known.status, known.html), (unknown.status, unknown.html));
    assert_eq!(
        site.get("{ users { nodes { hasPassword } } }").await["nodes"],
        json!([{ "hasPassword": false }, { "hasPassword": true }])
    );

    site.sql("registration", "UPDATE guess_count SET guesses = 100")
        .await;
    assert_eq!(sign_up(&site, "guess", ADA).await.status, 429);
}

#[tokio::test]
async fn signing_up_under_an_administrators_email_gains_nothing() {
    let site = Site::new().await;
    sign_up(&site, &new_key(&site).await, "morgan@example.com").await;
    assert_eq!(
        site.run(["admin", "invite", "morgan@example.com"])
            .await
            .code,
        0
    );
    assert_eq!(sign_in(&site, "morgan@example.com").await.status, 401);
}
