//! Real sign-ins, with tokens shaped as each provider documents its own.

use practice_provider::{Person, Signing};

use super::{who, with_claims};
use crate::harness::*;

async fn with_preset(preset: &str, mut more: Value) -> Site {
    let site = Site::new().await;
    more["oidc"]["preset"] = json!(preset);
    site.add_provider("sso", more).await;
    site
}

fn in_group(group: &str) -> Value {
    json!({ "accessRules": [{ "database": "prod", "group": group }] })
}

async fn authorization_url(site: &Site) -> String {
    site.nobody().redirect("/auth/sso/start").await
}

#[tokio::test]
async fn entra_is_known_by_oid_whatever_the_client() {
    let site = with_preset("ENTRA", json!({})).await;
    assert_has(authorization_url(&site).await, "scope=openid+email+profile");
    for (sub, verified) in [("for-one-client", json!(true)), ("for-another", json!("1"))] {
        let claims = json!({
            "sub": sub,
            "oid": "9b1f",
            "tid": "tenant",
            "email": ADA,
            "xms_edov": verified
        });
        assert_eq!(
            site.outcome("sso", with_claims(claims)).await,
            format!("9b1f {ADA} ADA")
        );
    }
    assert_eq!(
        site.outcome("sso", with_claims(json!({ "sub": "no profile scope" })))
            .await,
        "CLAIM_MISSING"
    );
}

#[tokio::test]
async fn entra_for_every_tenant_is_refused_with_advice() {
    let site = with_preset("ENTRA", json!({})).await;
    for tenant in ["common", "organizations"] {
        let issuer = format!("https://login.microsoftonline.com/{tenant}/v2.0");
        assert_has(
            site.refused(
                "updateProvider",
                json!({ "key": "sso", "input": { "oidc": { "issuer": issuer } } }),
            )
            .await,
            "your own Directory (tenant) ID",
        );
    }
    site.provider.amend_discovery(json!({
        "issuer": format!("{}/{{tenantid}}/v2.0", site.provider.issuer())
    }));
    assert_has(
        site.nobody().visit("/auth/sso/start").await.html,
        "your own tenant ID",
    );
}

#[tokio::test]
async fn an_entra_email_is_trusted_only_as_far_as_the_administrator_says() {
    let site = with_preset("ENTRA", json!({})).await;
    let guest = json!({
        "sub": "s",
        "oid": "guest",
        "upn": "bo_else.example#EXT#@corp.example",
        "preferred_username": "bo@else.example"
    });
    assert_eq!(
        site.outcome("sso", with_claims(guest.clone())).await,
        "EMAIL_MISSING"
    );
    let unstated = json!({ "sub": "s", "oid": "ada", "email": ADA });
    assert_eq!(
        site.outcome("sso", with_claims(unstated.clone())).await,
        "EMAIL_NOT_VERIFIED"
    );

    site.change(
        "updateProvider",
        json!({ "key": "sso", "input": { "trustEmail": true } }),
    )
    .await;
    assert_eq!(
        site.outcome(
            "sso",
            with_claims(json!({
                "sub": "s",
                "oid": "x",
                "email": ADA,
                "xms_edov": false
            }))
        )
        .await,
        "EMAIL_NOT_VERIFIED"
    );
    assert_eq!(
        site.outcome("sso", with_claims(unstated)).await,
        format!("ada {ADA} ADA")
    );
    site.change(
        "updateProvider",
        json!({
            "key": "sso",
            "input": { "oidc": { "emailClaim": "preferred_username" } }
        }),
    )
    .await;
    assert_eq!(
        site.outcome("sso", with_claims(guest)).await,
        "guest bo@else.example BO"
    );
}

#[tokio::test]
async fn entra_groups_are_guids_and_too_many_are_unknown_not_none() {
    let group = "0C5D7F2B-52D4-4C7A-A3E8-9B1F6C1E6E91";
    let site = with_preset("ENTRA", in_group(group)).await;
    let with = |name: &str, value: Value| {
        with_claims(json!({
            "sub": "s",
            "oid": "ada",
            "email": ADA,
            "xms_edov": true,
            name: value
        }))
    };
    assert_eq!(
        site.outcome("sso", with("_claim_names", json!({ "groups": "src1" })))
            .await,
        "GROUPS_UNKNOWN"
    );
    assert_eq!(
        site.outcome("sso", with("hasgroups", json!(true))).await,
        "GROUPS_UNKNOWN"
    );
    assert_eq!(
        site.outcome("sso", with("name", json!("In no group")))
            .await,
        "NO_DATABASE"
    );

    let mut hundreds: Vec<String> = (0..900)
        .map(|n| uuid::Uuid::from_u128(n).to_string())
        .collect();
    hundreds.push(group.to_lowercase());
    let visitor = site.nobody();
    let callback = visitor
        .redirect(
            &visitor
                .redirect(&site.start_for("sso", with("groups", json!(hundreds))))
                .await,
        )
        .await;
    let response = visitor.http.get(callback).send().await.unwrap();
    assert!(response.status() == 303 && response.headers()["set-cookie"].len() < 200);
}

#[tokio::test]
async fn an_optional_claim_can_be_the_subject() {
    for (claim, value) in [
        ("onprem_sid", "S-1-5-21-1-2-3-1104"),
        ("upn", "ada@corp.example"),
    ] {
        let site = with_preset("ENTRA", json!({ "oidc": { "subjectClaim": claim } })).await;
        let claims =
            json!({ "sub": "s", "oid": "o", claim: value, "email": ADA, "xms_edov": true });
        assert_eq!(
            site.outcome("sso", with_claims(claims)).await,
            format!("{value} {ADA} ADA")
        );
    }
}

#[tokio::test]
async fn ad_fs_posts_its_answer_from_another_site() {
    let site = with_preset("ADFS", json!({ "trustEmail": true })).await;
    let claims = json!({
        "sub": "pairwise",
        "upn": "ada@corp.example",
        "unique_name": "CORP\\ada",
        "email": ADA
    });
    let visitor = site.nobody();
    let authorization = visitor
        .redirect(&site.start_for("sso", with_claims(claims)))
        .await;
    for wanted in [
        "response_mode=form_post",
        "resource=laborlink",
        "allatclaims",
    ] {
        assert_has(&authorization, wanted);
    }
    let callback = visitor.redirect(&authorization).await;
    let (address, form) = callback.split_once('?').unwrap();
    // A browser leaves a Lax cookie out of the post itself, and sends it with the visit that
    // follows.
    let post = site
        .nobody()
        .post(address)
        .header("origin", "https://adfs.example")
        .header("content-type", "application/x-www-form-urlencoded");
    let onward = post.body(form.to_owned()).send().await.unwrap().headers()["location"]
        .to_str()
        .unwrap()
        .to_owned();
    assert_eq!(
        who(&visitor, &visitor.visit(&onward).await).await,
        format!("ada@corp.example {ADA} ADA")
    );
    assert_eq!(visitor.get("{ me { name } }").await["name"], "CORP\\ada");
}

#[tokio::test]
async fn google_needs_the_workspace_domain_and_may_leave_the_scheme_out() {
    let site = with_preset("GOOGLE", json!({ "allowedDomains": ["example.com"] })).await;
    assert_eq!(
        site.refused(
            "updateProvider",
            json!({ "key": "sso", "input": { "allowedDomains": [] } })
        )
        .await["field"],
        "input.allowedDomains"
    );
    let bare = site.provider.issuer().replace("http://", "");
    let google = |more: Value| {
        let mut claims = json!({
            "sub": "1029",
            "email": ADA,
            "email_verified": true,
            "hd": "example.com",
            "iss": bare
        });
        claims
            .as_object_mut()
            .unwrap()
            .extend(more.as_object().unwrap().clone());
        with_claims(claims)
    };
    for (person, outcome) in [
        (google(json!({ "hd": null })), "DOMAIN_NOT_ALLOWED"),
        (
            google(json!({ "hd": "else.example" })),
            "DOMAIN_NOT_ALLOWED",
        ),
        (google(json!({ "nonce": "another" })), "TOKEN_INVALID"),
        (google(json!({ "aud": "another" })), "TOKEN_INVALID"),
        (google(json!({ "exp": 1 })), "TOKEN_EXPIRED"),
        (
            Person {
                signing: Signing::Forged,
                ..google(json!({}))
            },
            "TOKEN_INVALID",
        ),
        (
            Person {
                signing: Signing::SharedSecret,
                ..google(json!({}))
            },
            "TOKEN_INVALID",
        ),
        (google(json!({})), "1029 ada@example.com ADA"),
        (
            google(json!({ "iss": site.provider.issuer() })),
            "1029 ada@example.com ADA",
        ),
    ] {
        assert_eq!(
            site.outcome("sso", person.clone()).await,
            outcome,
            "{person:?}"
        );
    }
}

#[tokio::test]
async fn what_a_thin_token_lacks_is_asked_of_userinfo_about_the_same_person() {
    let site = with_preset("OKTA", in_group("Maintenance")).await;
    assert_has(authorization_url(&site).await, "+groups");
    let thin = |claims, userinfo| Person {
        claims,
        userinfo,
        ..Person::default()
    };
    let full = json!({ "email": ADA, "email_verified": true, "groups": ["Maintenance"] });
    assert_eq!(
        site.outcome(
            "sso",
            thin(
                json!({ "sub": "00u1" }),
                json!({ "sub": "00u2", "email": ADA })
            )
        )
        .await,
        "TOKEN_INVALID"
    );
    assert_eq!(
        site.outcome(
            "sso",
            thin(
                json!({ "sub": "00u1", "email": "boss@example.com" }),
                full.clone()
            )
        )
        .await,
        "EMAIL_NOT_VERIFIED"
    );
    assert_eq!(
        site.outcome("sso", thin(json!({ "sub": "00u1" }), full))
            .await,
        format!("00u1 {ADA} ADA")
    );
}

#[tokio::test]
async fn auth0s_issuer_ends_in_a_slash_that_people_leave_out() {
    let site = with_preset("AUTH0", json!({})).await;
    site.provider.amend_discovery(json!({
        "issuer": format!("{}/", site.provider.issuer())
    }));
    let mut claims = json!({
        "sub": "auth0|1",
        "email": ADA,
        "email_verified": true,
        "updated_at": "2026-03-01T10:00:00.000Z"
    });
    assert_eq!(
        site.outcome("sso", with_claims(claims.clone())).await,
        format!("auth0|1 {ADA} ADA")
    );
    claims["iss"] = json!(site.provider.issuer());
    assert_eq!(
        site.outcome("sso", with_claims(claims)).await,
        "TOKEN_INVALID",
        "tokens are held to discovery's spelling"
    );
}

#[tokio::test]
async fn ping_has_a_path_in_its_issuer_and_groups_under_any_name() {
    let site = with_preset("PING", in_group("Maintenance")).await;
    let issuer = format!("{}/as", site.provider.issuer());
    site.provider.amend_discovery(json!({ "issuer": issuer }));
    site.change(
        "updateProvider",
        json!({
            "key": "sso",
            "input": { "oidc": { "issuer": issuer, "groupsClaim": "memberOfGroupNames" } }
        }),
    )
    .await;
    let claims = json!({
        "sub": "p",
        "email": ADA,
        "email_verified": true,
        "memberOfGroupNames": "Maintenance"
    });
    assert_eq!(
        site.outcome("sso", with_claims(claims)).await,
        format!("p {ADA} ADA")
    );
}

#[tokio::test]
async fn the_usual_oddities_stop_no_one() {
    let site = with_preset("GENERIC", json!({})).await;
    site.labor("prod", "417", "").await;
    let now = chrono::Utc::now().timestamp();
    for (claims, outcome) in [
        (
            json!({ "sub": "a", "email": ADA, "email_verified": "false" }),
            "EMAIL_NOT_VERIFIED",
        ),
        (
            json!({ "sub": "a", "email": ADA, "email_verified": "true" }),
            "a ada@example.com ADA",
        ),
        (
            json!({
                "sub": "b",
                "employee": 417,
                "aud": ["laborlink", "api"],
                "azp": "laborlink"
            }),
            "b null 417",
        ),
        (
            json!({ "sub": "b", "iat": now + 120, "nbf": now + 120 }),
            "b null 417",
        ),
        (
            json!({ "sub": "b", "iat": now - 420, "exp": now - 120 }),
            "b null 417",
        ),
        (
            json!({ "sub": "b", "name": format!("Odd\u{0}\n{}", "x".repeat(400)) }),
            "b null 417",
        ),
    ] {
        assert_eq!(
            site.outcome("sso", with_claims(claims.clone())).await,
            outcome,
            "{claims}"
        );
    }
}
