//! How an application proves itself at the token endpoint.

use super::{CALLBACK, VERIFIER, authorize, parameter};
use crate::harness::*;

on_each_backend!(a_confidential_client_needs_its_current_secret);

/// Its ID, and its secret.
async fn make_confidential(site: &Site) -> (Value, String) {
    let id = site.get("{ applications { id } }").await[0]["id"].take();
    let given = json!({ "id": id, "input": { "confidential": true } });
    let preview = site.preview("updateApplication", given.clone()).await;
    assert_eq!(preview["clientSecret"], Value::Null);
    let changed = site.change("updateApplication", given).await;
    (id, changed["clientSecret"].as_str().unwrap().to_owned())
}

/// The status, and the answer.
async fn by_basic(site: &Site, code: &str, id: &str, secret: &str) -> (u16, Value) {
    let form = [
        ("grant_type", "authorization_code"),
        ("code", code),
        ("redirect_uri", CALLBACK),
        ("code_verifier", VERIFIER),
    ];
    let request = site.nobody().post("/oauth/token").form(&form);
    let response = request.basic_auth(id, Some(secret)).send().await.unwrap();
    (response.status().as_u16(), response.json().await.unwrap())
}

async fn a_confidential_client_needs_its_current_secret(site: Site) {
    let ada = site.with_application(json!({})).await;
    let (id, secret) = make_confidential(&site).await;
    let new_code = async || parameter(&ada.redirect(&authorize("")).await, "code");

    let code = new_code().await;
    assert_eq!(site.exchange(&code, &[]).await["error"], "invalid_client");
    let (status, wrong) = by_basic(&site, &code, "app", "wrong").await;
    assert_eq!((status, &wrong["error"]), (401, &json!("invalid_client")));
    let (status, tokens) = by_basic(&site, &code, "%61pp", &secret).await;
    assert_eq!(status, 200, "a wrong secret does not use up the code");
    assert_eq!(site.refresh(&tokens).await["error"], "invalid_client");

    let replaced = site
        .change("replaceClientSecret", json!({ "id": id }))
        .await;
    let new_secret = replaced["clientSecret"].as_str().unwrap();
    let code = new_code().await;
    let with_old = site.exchange(&code, &[("client_secret", &secret)]).await;
    assert_has(&with_old["error_description"], "has been replaced");
    let tokens = site.exchange(&code, &[("client_secret", new_secret)]).await;
    assert!(site.holding(&tokens).is_signed_in().await);

    let stored = site.places.dump("registration").await;
    let anywhere = format!("{}{}", String::from_utf8_lossy(&stored), site.server.log());
    assert!(!anywhere.contains(&secret) && !anywhere.contains(new_secret));
}

#[tokio::test]
async fn a_secret_is_made_once_and_outlasts_other_edits_and_their_undo() {
    let site = Site::new().await;
    site.add_provider("sso", json!({})).await;
    let ada = site.arrives("sso", ada()).await.visitor;
    let input = json!({ "name": "App", "redirectUris": [CALLBACK], "confidential": true });
    let created = site
        .change("createApplication", json!({ "input": input }))
        .await;
    let (id, secret) = (
        &created["application"]["id"],
        created["clientSecret"].as_str().unwrap(),
    );
    let edit = async |input: Value| {
        site.change("updateApplication", json!({ "id": id, "input": input }))
            .await
    };

    let renamed = edit(json!({ "name": "New", "confidential": true })).await;
    assert_eq!(renamed["clientSecret"], Value::Null);
    let made_public = edit(json!({ "confidential": false })).await;
    let error = site
        .refused("replaceClientSecret", json!({ "id": id }))
        .await;
    assert_has(error, "New has no secret");
    site.undo(&made_public).await;

    let code = parameter(&ada.redirect(&authorize("")).await, "code");
    assert_eq!(by_basic(&site, &code, "app", "").await.0, 401);
    assert_eq!(by_basic(&site, &code, "app", secret).await.0, 200);
}

#[tokio::test]
async fn a_public_client_may_send_its_id_by_basic_with_any_secret() {
    let site = Site::new().await;
    let ada = site.with_application(json!({})).await;
    for secret in ["", "undefined"] {
        let code = parameter(&ada.redirect(&authorize("")).await, "code");
        assert_eq!(by_basic(&site, &code, "nobody", secret).await.0, 401);
        assert_eq!(by_basic(&site, &code, "app", secret).await.0, 200);
    }
}

#[tokio::test]
async fn only_a_confidential_client_may_do_without_pkce_and_not_by_halves() {
    let site = Site::new().await;
    let ada = site.with_application(json!({})).await;
    let without =
        format!("/oauth/authorize?client_id=app&redirect_uri={CALLBACK}&response_type=code");
    assert_eq!(
        parameter(&ada.redirect(&without).await, "error"),
        "invalid_request"
    );
    let (_, secret) = make_confidential(&site).await;

    for (request, verifier, error) in [
        (&without, "", Value::Null),
        (&without, VERIFIER, json!("invalid_grant")),
        (&authorize(""), "", json!("invalid_grant")),
    ] {
        let code = parameter(&ada.redirect(request).await, "code");
        let sent = [
            ("client_secret", secret.as_str()),
            ("code_verifier", verifier),
        ];
        assert_eq!(site.exchange(&code, &sent).await["error"], error);
    }
}
