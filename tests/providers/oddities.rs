//! What real providers send that the standard does not foresee, and what they answer when they
//! refuse.

use practice_provider::{Person, Signing};

use super::with_claims;
use crate::harness::*;

const IN: &str = "ada ada@example.com ADA";

async fn with_sso() -> Site {
    let site = Site::new().await;
    site.add_provider("sso", json!({})).await;
    site
}

fn nameless(subject: &str) -> Value {
    json!({ "sub": subject, "email": format!("{subject}@example.com"), "email_verified": true })
}

#[tokio::test]
async fn a_claim_in_an_odd_shape_stops_no_one() {
    let site = with_sso().await;
    for (index, (name, value)) in [
        ("address", json!("1 Mill Road")),
        ("amr", json!("pwd")),
        ("acr", json!(1)),
        ("email", json!(["their own", "second@example.com"])),
        ("email_verified", json!("True")),
        ("email_verified", json!([true])),
        ("phone_number_verified", json!("")),
        ("updated_at", json!("last week")),
        ("picture", json!({ "url": 1 })),
        ("locale", json!(["sv", "en"])),
        ("auth_time", json!("1700000000.5")),
        ("name", json!(["Ada Okafor", "Ada"])),
    ]
    .into_iter()
    .enumerate()
    {
        let (subject, email) = (format!("p{index}"), format!("p{index}@example.com"));
        let mut claims = person(&subject, &email);
        claims[name] = value;
        if let Some(first) = claims["email"].get_mut(0) {
            *first = json!(email);
        }
        let (visitor, page) = site.sign_in_as("sso", with_claims(claims)).await;
        assert_eq!(page.status, 200, "{name}: {}", page.html);
        let me = visitor.get("{ me { name email } }").await;
        assert_eq!(
            me,
            json!({ "name": "Ada Okafor", "email": email }),
            "{name}"
        );
    }
}

#[tokio::test]
async fn nor_does_what_is_not_used_of_the_other_answers() {
    let site = Site::new().await;
    site.provider.amend_discovery(json!({
        "subject_types_supported": null,
        "claims_supported": "sub email",
        "op_policy_uri": "",
        "userinfo_endpoint": "",
    }));
    site.add_provider("sso", json!({})).await;
    let person = Person {
        token_answer: json!({ "expires_in": "3599", "token_type": null, "scope": ["openid"] }),
        ..with_claims(ada())
    };
    assert_eq!(site.outcome("sso", person).await, IN);
}

#[tokio::test]
async fn what_is_verified_is_read_strictly() {
    let site = with_sso().await;
    let in_an_hour = chrono::Utc::now().timestamp() + 3600;
    for (name, value) in [
        ("exp", json!(in_an_hour.to_string())),
        ("exp", Value::Null),
        ("aud", Value::Null),
        ("aud", json!([])),
        ("iss", Value::Null),
        (
            "iss",
            json!([site.provider.issuer(), "https://other.example"]),
        ),
    ] {
        let mut claims = ada();
        claims[name] = value;
        assert_eq!(
            site.outcome("sso", with_claims(claims.clone())).await,
            "TOKEN_INVALID",
            "{claims}"
        );
    }
}

#[tokio::test]
async fn userinfo_may_be_a_token_if_it_is_the_providers_and_for_us() {
    let site = with_sso().await;
    for (signing, audience, outcome) in [
        (Signing::Forged, "laborlink", "TOKEN_INVALID"),
        (Signing::Unsigned, "laborlink", "TOKEN_INVALID"),
        (Signing::Honest, "another", "TOKEN_INVALID"),
        (Signing::Honest, "laborlink", IN),
    ] {
        let person = Person {
            userinfo: json!({ "email": ADA, "email_verified": true, "aud": audience }),
            userinfo_signing: Some(signing),
            ..with_claims(json!({ "sub": "ada" }))
        };
        assert_eq!(site.outcome("sso", person).await, outcome, "{signing:?}");
    }
}

#[tokio::test]
async fn a_name_is_asked_of_userinfo_but_no_one_is_refused_for_want_of_it() {
    let site = Site::new().await;
    let without_labor_ids = json!({ "oidc": { "laborIdClaim": null } });
    site.add_provider("sso", without_labor_ids).await;
    let person = Person {
        userinfo: json!({ "given_name": "Ada", "family_name": "Okafor" }),
        ..with_claims(nameless("ada"))
    };
    site.sign_in_as("sso", person.clone()).await;
    assert_eq!(
        site.select("prod", "SELECT name FROM labor").await,
        ["Ada Okafor"]
    );

    site.provider.fail("/userinfo", 500, json!({}));
    assert_eq!(site.outcome("sso", person).await, IN);
    assert_eq!(site.member(1, "{ name }").await["name"], "Ada Okafor");
}

#[tokio::test]
async fn a_refusal_is_put_down_to_its_cause() {
    let site = with_sso().await;
    let error = |code: &str| json!({ "error": code, "error_description": "Unauthorized" });
    // Until the first two are past, nothing is cached.
    for (path, status, body, code) in [
        (
            "/.well-known/openid-configuration",
            429,
            json!({}),
            "PROVIDER_BUSY",
        ),
        ("/keys", 429, json!({}), "PROVIDER_BUSY"),
        ("/token", 429, error("too_many_requests"), "PROVIDER_BUSY"),
        ("/userinfo", 429, json!("Slow down"), "PROVIDER_BUSY"),
        ("/userinfo", 401, json!({}), "PROVIDER_ERROR"),
        ("/token", 401, error("access_denied"), "WRONG_CLIENT"),
        ("/token", 403, error("invalid_grant"), "CODE_REJECTED"),
        ("/token", 403, json!("Blocked"), "PROVIDER_ERROR"),
    ] {
        site.provider.fail(path, status, body);
        let thin = with_claims(json!({ "sub": "ada" }));
        assert_eq!(site.outcome("sso", thin).await, code, "{path} {status}");
    }
}

#[tokio::test]
async fn okta_is_asked_for_the_scope_groups_only_where_it_lists_it() {
    for (listed, asked) in [
        (
            json!(["openid", "email", "profile"]),
            "scope=openid+email+profile&",
        ),
        (
            json!(["openid", "groups"]),
            "scope=openid+email+profile+groups&",
        ),
    ] {
        let site = Site::new().await;
        site.provider
            .amend_discovery(json!({ "scopes_supported": listed }));
        let rules = json!([{ "database": "prod", "group": "Maintenance" }]);
        site.add_provider(
            "sso",
            json!({ "oidc": { "preset": "OKTA" }, "accessRules": rules }),
        )
        .await;
        assert_has(site.nobody().redirect("/auth/sso/start").await, asked);
    }
}
