//! An administrator tries a provider before it is switched on.

use super::with_claims;
use crate::harness::*;

async fn with_administrator() -> (Site, Client) {
    let site = Site::new().await;
    site.add_provider("sso", json!({ "enabled": false })).await;
    let admin = site
        .with_password(&site.staff("Morgan", "morgan@example.com", "ADMIN").await)
        .await;
    (site, admin)
}

async fn test(site: &Site, caller: &Client, provider: &str, claims: Value) -> Page {
    caller
        .visit(&format!(
            "{}&test=true",
            site.start_for(provider, with_claims(claims))
        ))
        .await
}

#[tokio::test]
async fn it_shows_the_claims_and_the_decision_and_writes_nothing() {
    let (site, admin) = with_administrator().await;
    let before = site.tables().await;
    let page = test(
        &site,
        &admin,
        "sso",
        json!({
            "sub": "ada",
            "email": ADA,
            "email_verified": true,
            "department": "<b>Pulp</b>"
        }),
    )
    .await;
    assert_eq!(
        page.text_of("message"),
        Some("They would get in, as a new User.")
    );
    for shown in [
        "<dt>department</dt><dd>&#60;b&#62;Pulp",
        "ada@example.com: verified",
        "Create Labor ADA",
    ] {
        assert_has(&page.html, shown);
    }
    assert_has(
        test(&site, &admin, "sso", json!({ "sub": "ada", "email": ADA }))
            .await
            .html,
        "unless you turn on “Trust email”",
    );
    assert_eq!(
        (site.tables().await, site.open_cases().await),
        (before, vec![])
    );
    assert_eq!(admin.get("{ me { name } }").await["name"], "Morgan");

    let support = site
        .with_password(&site.staff("Sam", "sam@example.com", "SUPPORT").await)
        .await;
    assert_eq!(
        (
            test(&site, &support, "sso", ada()).await.status,
            test(&site, &site.nobody(), "sso", ada()).await.status
        ),
        (403, 401)
    );
}

#[tokio::test]
async fn each_mistake_has_a_message_of_its_own() {
    let (site, admin) = with_administrator().await;
    let issuer = site.provider.issuer();
    for (key, oidc, claims, code) in [
        (
            "nothing-there",
            json!({ "issuer": format!("{issuer}/too/deep") }),
            ada(),
            "WRONG_ISSUER",
        ),
        (
            "another-name",
            json!({ "issuer": format!("{issuer}/tenant") }),
            ada(),
            "WRONG_ISSUER",
        ),
        (
            "secret",
            json!({ "clientSecret": "expired" }),
            ada(),
            "WRONG_CLIENT",
        ),
        (
            "claim",
            json!({ "subjectClaim": "oid" }),
            ada(),
            "CLAIM_MISSING",
        ),
        (
            "clock",
            json!({}),
            json!({ "sub": "ada", "exp": 1000 }),
            "TOKEN_EXPIRED",
        ),
    ] {
        site.add_provider(key, json!({ "oidc": oidc })).await;
        let page = test(&site, &admin, key, claims).await;
        assert_eq!((page.status, page.code()), (200, code), "{key}");
        assert_eq!(
            page.html.contains("What the provider sent"),
            code == "CLAIM_MISSING"
        );
    }
    site.provider
        .accept_only("https://laborlink.example/auth/sso/callback");
    assert_eq!(
        test(&site, &admin, "sso", ada()).await.code(),
        "WRONG_REDIRECT_URI"
    );
}
