//! When a provider is made to ask who is there, and what it is asked on an application's behalf.

use practice_provider::Person;

use super::{CALLBACK, authorize, bo, claims_of, parameter};
use crate::harness::*;

#[tokio::test]
async fn after_a_sign_out_each_provider_asks_once_who_is_there() {
    let site = Site::new().await;
    let tablet = site.with_application(json!({})).await;
    site.add_provider("other", json!({})).await;
    assert_eq!(site.nobody().prompt_at("sso").await, "");

    let signed_out = tablet.submit("/sign-out", &[]).await;
    assert_has(&signed_out.html, "You are signed out");
    let at_provider = tablet.visit(&signed_out.link("Continue with SSO")).await;
    assert_has(at_provider.html, "pick who you are");
    assert!(!tablet.is_signed_in().await);

    tablet.signs_in(&site, "sso", bo()).await;
    assert_eq!(site.labors("prod").await, ["ADA=1", "BO=2"]);
    close_the_browser(&tablet, &site);
    assert_eq!(tablet.prompt_at("sso").await, "", "it has asked since");
    assert_eq!(tablet.prompt_at("other").await, "login");
}

fn close_the_browser(visitor: &Client, site: &Site) {
    let gone = "laborlink_session=; Path=/; Max-Age=0";
    visitor
        .cookies
        .add_cookie_str(gone, &site.url.parse().unwrap());
}

#[tokio::test]
async fn it_asks_too_after_a_session_that_ran_out_a_refusal_or_a_failure() {
    let site = Site::new().await;
    let tablet = site.with_application(json!({})).await;
    site.sql("registration", "DELETE FROM session").await;
    assert_eq!(tablet.prompt_at("sso").await, "login");

    let tablet = site.nobody();
    let refused = tablet.signs_in(&site, "sso", json!({ "sub": "x" })).await;
    assert_eq!(refused.code(), "EMAIL_MISSING");
    assert_eq!(tablet.prompt_at("sso").await, "login");

    let tablet = site.nobody();
    site.provider.fail("/token", 429, json!({}));
    assert_eq!(
        tablet.signs_in(&site, "sso", ada()).await.code(),
        "PROVIDER_BUSY"
    );
    assert_eq!(tablet.prompt_at("sso").await, "login");
}

#[tokio::test]
async fn with_an_idle_limit_it_asks_also_after_the_browser_was_closed() {
    let site = Site::new().await;
    site.settings(json!({ "idleMinutes": 15 })).await;
    let tablet = site.with_application(json!({})).await;
    let issuer = site.provider.issuer();
    let for_more_proof = tablet.go_until(&issuer, authorize("&max_age=3600")).await;
    assert_eq!(parameter(&for_more_proof, "prompt"), "");

    close_the_browser(&tablet, &site);

    assert_eq!(tablet.prompt_at("sso").await, "login");
}

#[tokio::test]
async fn a_sign_in_that_began_before_a_sign_out_is_not_finished_after_it() {
    let site = Site::new().await;
    site.add_provider("sso", json!({})).await;
    let tablet = site.nobody();
    let start = site.start_for(
        "sso",
        Person {
            claims: ada(),
            ..Person::default()
        },
    );
    // The second time round, the provider has been made to ask.
    for _ in 0..2 {
        let old_tab = tablet.redirect(&tablet.redirect(&start).await).await;
        tablet.visit(&start).await;
        tablet.submit("/sign-out", &[]).await;

        assert_eq!(tablet.visit(&old_tab).await.code(), "SIGN_IN_EXPIRED");
        assert!(!tablet.is_signed_in().await);
    }
}

#[tokio::test]
async fn a_tab_of_the_last_persons_is_not_renewed_as_the_next() {
    let site = Site::new().await;
    let tablet = site.with_application(json!({})).await;
    let adas = site.tokens_for(&tablet, "").await["id_token"].take();
    let renewal = authorize(&format!(
        "&prompt=none&id_token_hint={}",
        adas.as_str().unwrap()
    ));
    assert_ne!(parameter(&tablet.redirect(&renewal).await, "code"), "");

    tablet.signs_in(&site, "sso", bo()).await;

    assert_eq!(
        parameter(&tablet.redirect(&renewal).await, "error"),
        "login_required"
    );
}

#[tokio::test]
async fn a_provider_can_be_set_to_always_ask() {
    let site = Site::new().await;
    site.add_provider("sso", json!({})).await;
    let input = json!({ "key": "sso", "input": { "oidc": { "alwaysAsks": true } } });

    let change = site.change("updateProvider", input).await;
    assert_eq!(site.nobody().prompt_at("sso").await, "login");
    site.undo(&change).await;
    assert_eq!(site.nobody().prompt_at("sso").await, "");
}

#[tokio::test]
async fn a_provider_that_says_it_did_not_ask_signs_no_one_in_unless_that_is_allowed() {
    let site = Site::new().await;
    let tablet = site.with_application(json!({})).await;
    tablet.submit("/sign-out", &[]).await;
    let mut stale = ada();
    stale["auth_time"] = json!(chrono::Utc::now().timestamp() - 3600);

    let page = tablet.signs_in(&site, "sso", stale.clone()).await;

    assert_eq!(page.code(), "PROVIDER_DID_NOT_ASK");
    assert!(!tablet.is_signed_in().await);
    let input = json!({ "key": "sso", "input": { "oidc": { "cannotAsk": true } } });
    site.change("updateProvider", input).await;
    assert_eq!(tablet.signs_in(&site, "sso", stale).await.status, 200);
}

#[tokio::test]
async fn an_applications_prompt_reaches_each_provider_as_one_that_it_takes() {
    let site = Site::new().await;
    site.with_application(json!({})).await;
    for (key, preset) in [("entra", "ENTRA"), ("google", "GOOGLE")] {
        let input = json!({ "oidc": { "preset": preset }, "allowedDomains": ["example.com"] });
        site.add_provider(key, input).await;
    }
    for (provider, asked, sent) in [
        ("SSO", "login", "login"),
        ("SSO", "consent", "consent"),
        ("SSO", "select_account", "login"),
        ("SSO", "create", ""),
        ("ENTRA", "consent+select_account", "select_account"),
        ("ENTRA", "consent", ""),
        ("GOOGLE", "login", "select_account"),
    ] {
        let visitor = site.nobody();
        let request = authorize(&format!("&prompt={asked}&max_age=600"));
        let button = visitor
            .visit(&request)
            .await
            .link(&format!("Continue with {provider}"));
        let at_provider = visitor.redirect(&button).await;
        assert_eq!(
            parameter(&at_provider, "prompt"),
            sent,
            "{provider} {asked}"
        );
        assert_eq!(parameter(&at_provider, "max_age"), "600");
    }
}

#[tokio::test]
async fn auth_time_is_the_providers_and_max_age_goes_by_it() {
    let site = Site::new().await;
    site.with_application(json!({})).await;
    let an_hour_ago = chrono::Utc::now().timestamp() - 3600;
    let mut claims = ada();
    claims["auth_time"] = json!(an_hour_ago);
    let ada = site.nobody();
    ada.signs_in(&site, "sso", claims).await;

    let tokens = site.tokens_for(&ada, "&max_age=7200").await;
    assert_eq!(claims_of(&tokens)["auth_time"], an_hour_ago);
    let silent = ada.redirect(&authorize("&max_age=60&prompt=none")).await;
    assert_eq!(parameter(&silent, "error"), "login_required");
    let issuer = site.provider.issuer();
    let at_provider = ada.go_until(&issuer, authorize("&max_age=60")).await;
    assert_eq!(parameter(&at_provider, "max_age"), "60");
    assert_eq!(ada.visit(&at_provider).await.code(), "PROVIDER_DID_NOT_ASK");
}

#[tokio::test]
async fn a_provider_that_gave_no_time_is_asked_for_it_and_other_applications_stay_signed_in() {
    let site = Site::new().await;
    let ada = site.with_application(json!({})).await;
    site.sql("registration", &super::sessions::set("started_at", 30))
        .await;
    let earlier = site.tokens_for(&ada, "").await;

    let issuer = site.provider.issuer();
    let at_provider = ada.go_until(&issuer, authorize("&max_age=3600")).await;
    assert_eq!(parameter(&at_provider, "prompt"), "");
    let back = ada.go_until(CALLBACK, at_provider).await;
    let later = site.exchange(&parameter(&back, "code"), &[]).await;

    let auth_time = |tokens: &Value| claims_of(tokens)["auth_time"].take();
    assert_ne!(auth_time(&later), auth_time(&earlier));
    assert_eq!(
        auth_time(&site.refresh(&earlier).await),
        auth_time(&earlier)
    );
    ada.signs_in(&site, "sso", bo()).await;
    assert_eq!(site.refresh(&later).await["error"], "invalid_grant");
}
