//! What is refused, and what a token may read.

use super::{CALLBACK, authorize, parameter};
use crate::harness::*;

on_each_backend!(
    a_code_and_a_refresh_token_work_once,
    disabling_or_relinking_shows_at_the_next_request_and_refresh
);

async fn a_code_and_a_refresh_token_work_once(site: Site) {
    let ada = site.with_application(json!({})).await;
    let code = parameter(&ada.redirect(&authorize("")).await, "code");
    let tokens = site.exchange(&code, &[]).await;
    assert_eq!(
        site.holding(&tokens).get("{ me { memberId } }").await["memberId"],
        1
    );
    assert_eq!(site.exchange(&code, &[]).await["error"], "invalid_grant");
    assert!(
        site.holding(&tokens)
            .attempt("{ me { id } }")
            .await
            .is_err(),
        "what the code gave is revoked"
    );

    let first = site.tokens_for(&ada, "").await;
    let second = site.refresh(&first).await;
    assert_ne!(
        second["refresh_token"].as_str().unwrap(),
        first["refresh_token"]
    );
    assert_eq!(site.refresh(&first).await["error"], "invalid_grant");
    assert_eq!(
        site.refresh(&second).await["error"],
        "invalid_grant",
        "either of the two may be the thief"
    );
}

async fn disabling_or_relinking_shows_at_the_next_request_and_refresh(site: Site) {
    let ada = site.with_application(json!({})).await;
    let tokens = site.tokens_for(&ada, "").await;
    let user = ada.get("{ me { id } }").await["id"].take();
    let other = site.labor("prod", "NEW", "").await;
    let labor = async |tokens: &Value| {
        site.holding(tokens)
            .attempt("{ viewer { labor { laborId } } }")
            .await
            .ok()
            .map(|mut viewer| viewer["labor"]["laborId"].take())
    };
    site.change("linkUser", json!({ "user": user, "labor": other }))
        .await;
    assert_eq!(labor(&tokens).await, Some(json!("NEW")));
    let tokens = site.refresh(&tokens).await;
    let claims: Value =
        jsonwebtoken::dangerous::insecure_decode_claims(tokens["access_token"].as_str().unwrap())
            .unwrap();
    assert_eq!(
        (
            &claims["labor_id"],
            claims["exp"].as_i64().unwrap() - claims["iat"].as_i64().unwrap()
        ),
        (&json!("NEW"), 600)
    );

    let deactivated = site.edit_labor(&other, json!({ "active": false })).await;
    assert_eq!(
        (labor(&tokens).await, &site.refresh(&tokens).await["error"]),
        (None, &json!("invalid_grant"))
    );
    site.undo(&deactivated).await;
    assert!(labor(&tokens).await.is_some());
    site.change(
        "updateUser",
        json!({ "id": user, "input": { "active": false } }),
    )
    .await;
    assert_eq!(
        (labor(&tokens).await, &site.refresh(&tokens).await["error"]),
        (None, &json!("invalid_grant"))
    );
}

#[tokio::test]
async fn nothing_is_sent_to_an_address_that_is_not_registered() {
    let site = Site::new().await;
    let ada = site.with_application(json!({})).await;
    for wrong in [
        format!("{CALLBACK}/"),
        format!("{CALLBACK}%3Fa=b"),
        "https://evil.example/callback".to_owned(),
        String::new(),
    ] {
        let response = ada
            .http
            .get(format!(
                "{}{}",
                site.url,
                authorize("").replace(CALLBACK, &wrong)
            ))
            .send()
            .await
            .unwrap();
        assert_eq!(
            (
                response.status().as_u16(),
                response.headers().get("location")
            ),
            (400, None),
            "{wrong}"
        );
    }
    let hint = site.tokens_for(&ada, "").await["id_token"]
        .as_str()
        .unwrap()
        .to_owned();
    assert_eq!(
        ada.redirect(&format!(
            "/oauth/sign-out?id_token_hint={hint}&post_logout_redirect_uri=https://evil.example"
        ))
        .await,
        "/signed-out?unregistered=true"
    );
    for uri in [
        "javascript:alert(1)",
        "http://app.example/callback",
        "https://app.example/#part",
    ] {
        assert_eq!(
            site.refused(
                "createApplication",
                json!({ "input": { "name": "B", "redirectUris": [uri] } })
            )
            .await["field"],
            "input.redirectUris"
        );
    }
}

#[tokio::test]
async fn only_the_code_flow_with_the_right_verifier_gives_tokens() {
    let site = Site::new().await;
    let ada = site.with_application(json!({})).await;
    site.change(
        "createApplication",
        json!({ "input": { "name": "Other", "redirectUris": [CALLBACK] } }),
    )
    .await;
    for (right, wrong, error) in [
        ("=code&", "=token&", "unsupported_response_type"),
        ("=S256", "=plain", "invalid_request"),
        ("&code_challenge=", "&x=", "invalid_request"),
    ] {
        assert_eq!(
            parameter(
                &ada.redirect(&authorize("").replace(right, wrong)).await,
                "error"
            ),
            error
        );
    }
    for wrong in [
        ("code_verifier", "another"),
        ("code_verifier", ""),
        ("redirect_uri", "https://app.example/"),
        ("client_id", "other"),
    ] {
        let code = parameter(&ada.redirect(&authorize("")).await, "code");
        assert_eq!(
            site.exchange(&code, &[wrong]).await["error"],
            "invalid_grant",
            "{wrong:?}"
        );
    }
    let code = parameter(&ada.redirect(&authorize("")).await, "code");
    assert_eq!(
        site.refresh(&json!({ "refresh_token": code })).await["error"],
        "invalid_grant",
        "a code is no refresh token"
    );
    let id_token = site.tokens_for(&ada, "").await["id_token"].take();
    assert!(
        site.holding(&json!({ "access_token": id_token }))
            .attempt("{ me { id } }")
            .await
            .is_err(),
        "an ID token is no access token"
    );
}

#[tokio::test]
async fn an_administrators_application_token_carries_no_role() {
    let site = Site::new().await;
    site.with_application(json!({})).await;
    site.change(
        "updateUser",
        json!({
            "id": site.member(1, "{ id }").await["id"],
            "input": { "role": "ADMIN" }
        }),
    )
    .await;
    let frontend = site.holding(
        &site
            .tokens_for(&site.arrives("sso", ada()).await.visitor, "")
            .await,
    );
    assert_eq!(
        frontend
            .refused(
                "updateSettings",
                json!({ "input": { "moveLinkedLabor": false } })
            )
            .await["code"],
        "FORBIDDEN"
    );
    for query in [
        "{ users { totalCount } }",
        "{ mappings { totalCount } }",
        r#"{ labors(database: "prod") { totalCount } }"#,
    ] {
        assert_eq!(
            frontend.attempt(query).await.unwrap_err()["code"],
            "FORBIDDEN"
        );
    }
    assert_eq!(
        frontend
            .post("/uploads")
            .body("a")
            .send()
            .await
            .unwrap()
            .status(),
        403
    );
}

#[tokio::test]
async fn the_directory_is_that_of_the_chosen_database_and_tells_little_of_others() {
    let site = Site::new().await;
    site.add_test_database().await;
    let ada = site
        .with_application(json!({ "readsDirectory": true }))
        .await;
    site.user(
        "Bo",
        "",
        &[
            &site.labor("prod", "BO", "").await,
            &site.labor("test", "HIDDEN", "").await,
        ],
    )
    .await;
    let frontend = site.holding(&site.tokens_for(&ada, "").await);
    let all = frontend
        .get(
            r#"{ mappings { nodes { user { name labor(database: "test") { id }
               containers { resource { labor { laborId } } } } } } }"#,
        )
        .await;
    assert_eq!(
        all["nodes"][1]["user"],
        json!({
            "name": "Bo",
            "labor": null,
            "containers": [{ "resource": { "labor": { "laborId": "BO" } } }]
        })
    );
    let of_bo = [
        "role",
        "hasPassword",
        "lastSignInAt",
        "externalLogins { subject }",
    ]
    .map(|field| format!(r#"labor(database: "prod", laborId: "BO") {{ user {{ {field} }} }}"#));
    let elsewhere = [
        r#"labors(database: "test") { totalCount }"#,
        r#"labor(database: "test", laborId: "HIDDEN") { id }"#,
        r#"mappings(filter: {database: "test"}) { totalCount }"#,
    ];
    for field in of_bo
        .iter()
        .map(String::as_str)
        .chain(elsewhere)
        .chain(["users { totalCount }"])
    {
        assert_eq!(
            frontend
                .attempt(&format!("{{ {field} }}"))
                .await
                .unwrap_err()["code"],
            "FORBIDDEN",
            "{field}"
        );
    }
}

#[tokio::test]
async fn a_browser_may_call_only_from_the_applications_own_origins() {
    let site = Site::new().await;
    let ada = site.with_application(json!({})).await;
    site.change(
        "createApplication",
        json!({
            "input": { "name": "Other", "redirectUris": ["https://other.example/"] }
        }),
    )
    .await;
    let frontend = site.holding(&site.tokens_for(&ada, "").await);
    for (origin, status, allowed) in [
        ("https://app.example", 200, true),
        ("https://other.example", 403, true),
        ("https://evil.example", 403, false),
    ] {
        let preflight = frontend
            .http
            .request(reqwest::Method::OPTIONS, format!("{}/graphql", site.url));
        let call = frontend
            .post("/graphql")
            .json(&json!({ "query": "{ me { id } }" }));
        for (request, status) in [(preflight, 204), (call, status)] {
            let response = request.header("origin", origin).send().await.unwrap();
            assert_eq!(
                (
                    response.status().as_u16(),
                    response
                        .headers()
                        .contains_key("access-control-allow-origin")
                ),
                (status, allowed),
                "{origin}"
            );
            assert!(
                !response
                    .headers()
                    .contains_key("access-control-allow-credentials")
            );
        }
    }
}

#[tokio::test]
async fn tokens_outlive_a_key_rotation_but_not_their_application() {
    let site = Site::new().await;
    let ada = site.with_application(json!({})).await;
    let old = site.tokens_for(&ada, "").await;
    let new_key = site.get("mutation { rotateSigningKey }").await;
    let key_of = |tokens: &Value| {
        json!(
            jsonwebtoken::decode_header(tokens["id_token"].as_str().unwrap())
                .unwrap()
                .kid
        )
    };
    assert_eq!(key_of(&site.tokens_for(&ada, "").await), new_key);
    let published = site.nobody().visit("/oauth/keys").await.html;
    assert!(
        [new_key, key_of(&old)]
            .iter()
            .all(|key| published.contains(key.as_str().unwrap()))
            && !published.contains("\"d\"")
    );
    site.holding(&old).get("{ me { id } }").await;

    site.change(
        "updateApplication",
        json!({
            "id": site.get("{ applications { id } }").await[0]["id"],
            "input": { "enabled": false }
        }),
    )
    .await;
    assert!(site.holding(&old).attempt("{ me { id } }").await.is_err());
}
