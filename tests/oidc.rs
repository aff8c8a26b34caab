//! What must sign no one in.

use aws_lc_rs::aead::{AES_256_GCM, Aad, Nonce, RandomizedNonceKey};
use base64::{Engine, prelude::BASE64_URL_SAFE_NO_PAD};
use practice_provider::{Person, Signing};
use sha2::{Digest, Sha256};

use crate::harness::*;

fn ada_with(claims: Value) -> Person {
    let mut all = ada();
    all.as_object_mut()
        .unwrap()
        .extend(claims.as_object().unwrap().clone());
    Person {
        claims: all,
        ..Person::default()
    }
}

async fn with_sso() -> Site {
    let site = Site::new().await;
    site.add_provider("sso", json!({})).await;
    site
}

/// Goes to the provider, and stops short of coming back.
async fn callback(site: &Site, visitor: &Client) -> String {
    visitor
        .redirect(
            &visitor
                .redirect(&site.start_for("sso", ada_with(json!({}))))
                .await,
        )
        .await
}

async fn assert_signed_out(visitor: &Client) {
    assert_eq!(
        visitor.attempt("{ me { id } }").await.unwrap_err()["code"],
        "UNAUTHENTICATED"
    );
}

#[tokio::test]
async fn a_token_that_is_not_exactly_right_signs_no_one_in() {
    let site = with_sso().await;
    let now = chrono::Utc::now().timestamp();
    let signed = |signing| Person {
        signing,
        ..ada_with(json!({}))
    };
    assert_eq!(
        site.sign_in_as("sso", signed(Signing::Honest))
            .await
            .1
            .status,
        200
    );
    let sessions = site.count("registration", "session").await;
    for (what, person, code) in [
        ("replayed", signed(Signing::Replayed), "TOKEN_INVALID"),
        ("forged", signed(Signing::Forged), "TOKEN_INVALID"),
        ("unsigned", signed(Signing::Unsigned), "TOKEN_INVALID"),
        (
            "signed with the client secret",
            signed(Signing::SharedSecret),
            "TOKEN_INVALID",
        ),
        (
            "expired",
            ada_with(json!({ "exp": now - 600, "iat": now - 900 })),
            "TOKEN_EXPIRED",
        ),
        (
            "not valid yet",
            ada_with(json!({ "nbf": now + 3600 })),
            "TOKEN_EXPIRED",
        ),
        (
            "wrong nonce",
            ada_with(json!({ "nonce": "another" })),
            "TOKEN_INVALID",
        ),
        (
            "no nonce",
            ada_with(json!({ "nonce": null })),
            "TOKEN_INVALID",
        ),
        (
            "wrong issuer",
            ada_with(json!({ "iss": "https://elsewhere.example" })),
            "TOKEN_INVALID",
        ),
        (
            "wrong audience",
            ada_with(json!({ "aud": "another-client" })),
            "TOKEN_INVALID",
        ),
        (
            "issued to another",
            ada_with(json!({ "aud": ["laborlink", "other"], "azp": "other" })),
            "TOKEN_INVALID",
        ),
        (
            "blank subject",
            ada_with(json!({ "sub": " " })),
            "CLAIM_MISSING",
        ),
    ] {
        let (visitor, page) = site.sign_in_as("sso", person).await;
        assert_eq!((page.status, page.code()), (403, code), "{what}");
        assert_signed_out(&visitor).await;
    }
    assert_eq!(site.count("registration", "session").await, sessions);
}

#[tokio::test]
async fn a_callback_works_once_in_time_and_only_where_it_began() {
    let site = with_sso().await;
    site.add_provider("other", json!({})).await;
    let visitor = site.nobody();
    let stranger = site.nobody();
    callback(&site, &stranger).await;
    let good = callback(&site, &visitor).await;
    for (who, address) in [
        (&visitor, good.replace("state=", "state=x")),
        (&visitor, good.replace("state=", "nostate=")),
        (
            &visitor,
            callback(&site, &visitor)
                .await
                .replace("/auth/sso/", "/auth/other/"),
        ),
        (&stranger, good.clone()),
        (&site.nobody(), good.clone()),
    ] {
        assert_eq!(
            who.visit(&address).await.code(),
            "SIGN_IN_EXPIRED",
            "{address}"
        );
        assert_signed_out(who).await;
    }
    assert_eq!(visitor.visit(&good).await.status, 200);
    assert_eq!(visitor.visit(&good).await.code(), "SIGN_IN_EXPIRED");

    let from_a_known_browser = |address: &str| {
        stranger
            .http
            .get(address)
            .header("cookie", "laborlink_browser=mine")
    };
    let start = format!(
        "{}{}",
        site.url,
        site.start_for(
            "sso",
            Person {
                claims: ada(),
                ..Person::default()
            }
        )
    );
    let started = from_a_known_browser(&start).send().await.unwrap();
    let callback = stranger
        .redirect(started.headers()["location"].to_str().unwrap())
        .await;
    let (address, state) = callback.split_once("&state=").unwrap();
    for (minutes_ago, code) in [(21, "SIGN_IN_EXPIRED"), (19, "")] {
        let state = begun_earlier(&site, state, "mine", minutes_ago);
        assert_eq!(
            stranger
                .follow(from_a_known_browser(&format!("{address}&state={state}")))
                .await
                .code(),
            code
        );
    }
}

/// The same state, sealed anew with the installation's key.
fn begun_earlier(site: &Site, state: &str, browser: &str, minutes: i64) -> String {
    let secret = std::fs::read_to_string(site.places.data_dir().join("secret.key")).unwrap();
    let key = RandomizedNonceKey::new(&AES_256_GCM, &Sha256::digest(secret.trim())).unwrap();
    let label = format!("attempt:{browser}");
    let mut sealed = BASE64_URL_SAFE_NO_PAD.decode(state).unwrap();
    let (nonce, rest) = sealed.split_first_chunk_mut().unwrap();
    let opened = key
        .open_in_place(
            Nonce::assume_unique_for_key(*nonce),
            Aad::from(&label),
            rest,
        )
        .unwrap();
    let mut attempt: Value = serde_json::from_slice(opened).unwrap();
    attempt["expires_at"] = json!(attempt["expires_at"].as_i64().unwrap() - minutes * 60);
    let mut sealed = attempt.to_string().into_bytes();
    let nonce = key
        .seal_in_place_append_tag(Aad::from(&label), &mut sealed)
        .unwrap();
    BASE64_URL_SAFE_NO_PAD.encode([nonce.as_ref().as_slice(), &sealed].concat())
}

#[tokio::test]
async fn a_stolen_code_fails_without_its_verifier() {
    let site = with_sso().await;
    let victim = site.nobody();
    let thief = site.nobody();
    let stolen = callback(&site, &victim).await;
    let own = callback(&site, &thief).await;
    let spliced = format!(
        "{}&state={}",
        stolen.split_once("&state=").unwrap().0,
        own.split_once("&state=").unwrap().1
    );
    assert_eq!(thief.visit(&spliced).await.code(), "CODE_REJECTED");
    assert_signed_out(&thief).await;
}

#[tokio::test]
async fn two_tabs_can_sign_in_at_once() {
    let site = with_sso().await;
    let mut tabs = Vec::new();
    let visitor = site.nobody();
    for _ in 0..2 {
        tabs.push(callback(&site, &visitor).await);
    }
    for tab in tabs {
        assert_eq!(visitor.visit(&tab).await.status, 200);
    }
}

#[tokio::test]
async fn after_signing_in_a_browser_goes_only_to_our_own_pages() {
    let site = with_sso().await;
    for (next, goes_to) in [
        ("/signed-in?a=b", "/signed-in?a=b"),
        ("//evil.example", "/"),
        ("https://evil.example", "/"),
        ("/%5Cevil.example", "/"),
        ("/%09/evil.example", "/"),
    ] {
        let visitor = site.nobody();
        let start = site
            .start_for("sso", ada_with(json!({})))
            .replace("/signed-in", next);
        assert_eq!(
            visitor
                .redirect(&visitor.redirect(&visitor.redirect(&start).await).await)
                .await,
            goes_to
        );
    }
}

#[tokio::test]
async fn names_stay_text_on_the_plain_pages() {
    let site = Site::new().await;
    let name = "<b>O'Neil</b>";
    site.add_provider("sso", json!({ "name": name })).await;
    site.settings(json!({ "supportContact": name })).await;
    let (visitor, signed_in) = site
        .sign_in_as("sso", ada_with(json!({ "name": name })))
        .await;
    let invitation = site
        .invitation(&visitor.get("{ me { id } }").await["id"])
        .await;
    for page in [
        signed_in,
        site.nobody().visit("/sign-in").await,
        site.nobody().visit(&invitation).await,
        site.nobody()
            .submit(
                "/sign-in",
                &[("email", &format!("\">{name}")), ("password", "x")],
            )
            .await,
        site.arrives("sso", json!({ "sub": "x", "email": name }))
            .await
            .page,
    ] {
        assert_has(&page.html, "&#60;b&#62;O&#39;Neil");
        assert!(!page.html.contains("<b>"), "{}", page.html);
    }
}

#[tokio::test]
async fn a_code_that_the_provider_does_not_know_is_explained() {
    let site = with_sso().await;
    let visitor = site.nobody();
    let callback = callback(&site, &visitor).await;

    let page = visitor.visit(&callback.replace("code=", "code=x")).await;

    assert_has(page.html, "did not accept the code that it sent.");
    assert_signed_out(&visitor).await;
}
