//! Signing out from an application, and out of the provider.

use super::{CALLBACK, authorize, bo, parameter};
use crate::harness::*;

const BACK: &str = "post_logout_redirect_uri=https://app.example/callback&state=bye";

fn hinted(tokens: &Value) -> String {
    let hint = tokens["id_token"].as_str().unwrap();
    format!("/oauth/sign-out?id_token_hint={hint}&{BACK}")
}

fn back_at_the_application() -> String {
    format!("{CALLBACK}?state=bye")
}

async fn confirm(visitor: &Client, page: &Page) -> String {
    let response = visitor.form(page, "/sign-out", &[]).send().await.unwrap();
    response.headers()["location"].to_str().unwrap().to_owned()
}

#[tokio::test]
async fn an_older_tab_or_a_revoked_token_ends_the_browsers_session() {
    let site = Site::new().await;
    let tablet = site.with_application(json!({})).await;
    let older = site.tokens_for(&tablet, "").await;
    tablet.submit("/sign-out", &[]).await;
    tablet.signs_in(&site, "sso", ada()).await;
    assert_eq!(
        tablet.redirect(&hinted(&older)).await,
        back_at_the_application()
    );
    assert!(!tablet.is_signed_in().await);

    tablet.signs_in(&site, "sso", ada()).await;
    let used_twice = site.tokens_for(&tablet, "").await;
    site.refresh(&used_twice).await;
    assert_eq!(site.refresh(&used_twice).await["error"], "invalid_grant");
    assert_eq!(
        tablet.redirect(&hinted(&used_twice)).await,
        back_at_the_application()
    );
    assert_eq!(site.count("registration", "session").await, 0);
    assert_eq!(tablet.prompt_at("sso").await, "login");
}

#[tokio::test]
async fn with_someone_elses_token_or_none_the_person_is_asked_and_then_sent_back() {
    let site = Site::new().await;
    let tablet = site.with_application(json!({})).await;
    let adas = site.tokens_for(&tablet, "").await;
    for request in [
        hinted(&adas),
        format!("/oauth/sign-out?client_id=app&{BACK}"),
        format!("/oauth/sign-out?client_id=app&id_token_hint=forged&{BACK}"),
    ] {
        tablet.signs_in(&site, "sso", bo()).await;
        let page = tablet.visit(&request).await;
        assert_eq!(page.text_of("who"), Some("Bo Lind"));
        assert!(tablet.is_signed_in().await);

        assert_eq!(confirm(&tablet, &page).await, back_at_the_application());
        assert!(!tablet.is_signed_in().await);
        let with_no_one_to_ask = tablet.redirect(&request).await;
        assert_eq!(with_no_one_to_ask, back_at_the_application());
    }
}

#[tokio::test]
async fn a_post_ends_the_session_at_once_and_goes_on_as_a_visit() {
    let site = Site::new().await;
    let ada = site.with_application(json!({})).await;
    let tokens = site.tokens_for(&ada, "").await;
    let form = [
        ("id_token_hint", tokens["id_token"].as_str().unwrap()),
        ("post_logout_redirect_uri", CALLBACK),
    ];

    let posted = site
        .nobody()
        .post("/oauth/sign-out")
        .form(&form)
        .send()
        .await
        .unwrap();

    assert!(!ada.is_signed_in().await);
    let onward = posted.headers()["location"].to_str().unwrap();
    assert_eq!(ada.redirect(onward).await, CALLBACK);
    assert_eq!(ada.prompt_at("sso").await, "login");
}

#[tokio::test]
async fn with_nowhere_to_go_back_to_the_page_says_so_and_only_while_it_is_true() {
    let site = Site::new().await;
    let ada = site
        .with_application(json!({ "startUrl": "https://app.example/" }))
        .await;
    let other = json!({ "input": { "name": "Other", "redirectUris": [CALLBACK] } });
    site.change("createApplication", other).await;
    let tokens = site.tokens_for(&ada, "").await;

    let for_another_client = ada
        .visit(&format!("{}&client_id=other", hinted(&tokens)))
        .await;
    assert_has(&for_another_client.html, "You are signed out");
    assert_has(&for_another_client.html, "is not registered for it");
    let bare_origin = "/oauth/sign-out?client_id=app&post_logout_redirect_uri=https://app.example";
    assert_eq!(ada.redirect(bare_origin).await, "https://app.example/");

    let page = ada.visit("/oauth/sign-out?client_id=app").await;
    assert!(!page.html.contains("not registered"));
    assert_has(page.link("Continue with SSO"), "application%3Dapp");
    ada.signs_in(&site, "sso", bo()).await;
    assert_has(ada.visit(&page.url).await.html, "You are signed in");
}

#[tokio::test]
async fn a_provider_can_be_signed_out_of_on_the_way_back() {
    let site = Site::new().await;
    let ada = site.with_application(json!({})).await;
    let input = json!({ "key": "sso", "input": { "oidc": { "signsOut": true } } });
    site.change("updateProvider", input).await;
    ada.signs_in(&site, "sso", crate::harness::ada()).await;
    let tokens = site.tokens_for(&ada, "").await;
    let asks = async || {
        let at_provider = site.nobody().redirect("/auth/sso/start").await;
        let answer = ada.http.get(at_provider).send().await.unwrap();
        !answer.status().is_redirection()
    };
    assert!(!asks().await);

    let at_provider = ada.redirect(&hinted(&tokens)).await;

    let hint = parameter(&at_provider, "id_token_hint");
    assert_eq!(super::claims_of(&json!({ "id_token": hint }))["sub"], "ada");
    assert_eq!(parameter(&at_provider, "client_id"), "laborlink");
    assert_eq!(site.refresh(&tokens).await["error"], "invalid_grant");
    assert_eq!(
        ada.go_until(CALLBACK, at_provider).await,
        back_at_the_application()
    );
    assert!(asks().await);
    let forged = ada.visit("/signed-out?state=https://evil.example").await;
    assert_has(forged.html, "You are signed out");
}

#[tokio::test]
async fn a_provider_with_no_way_to_sign_out_holds_no_one_up_and_a_test_says_so() {
    let site = Site::new().await;
    site.provider
        .amend_discovery(json!({ "end_session_endpoint": null }));
    site.add_provider("sso", json!({ "oidc": { "signsOut": true } }))
        .await;
    let ada = site.arrives("sso", ada()).await.visitor;
    assert_has(
        ada.submit("/sign-out", &[]).await.html,
        "You are signed out",
    );

    let admin = site.staff("Morgan", "morgan@example.com", "ADMIN").await;
    let admin = site.with_password(&admin).await;
    let start = site.start_for(
        "sso",
        practice_provider::Person {
            claims: bo(),
            ..Default::default()
        },
    );
    let report = admin.visit(&format!("{start}&test=true")).await;
    assert_has(report.html, "publishes no end_session_endpoint");
}

#[tokio::test]
async fn not_you_on_the_chooser_leads_the_next_person_to_the_same_application() {
    let site = Site::new().await;
    site.add_test_database().await;
    let tablet = site.with_application(json!({})).await;
    let user = site.member(1, "{ id }").await["id"].take();
    let labor = site.labor("test", "T", "").await;
    site.change("linkUser", json!({ "user": user, "labor": labor }))
        .await;

    let chooser = tablet.visit(&authorize("&login_hint=ada")).await;
    assert_eq!(chooser.text_of("who"), Some("Ada Okafor"));
    assert_has(&chooser.html, "Not you?");
    let sign_in = tablet.follow(tablet.form(&chooser, "/sign-out", &[])).await;

    assert!(!sign_in.url.contains("login_hint"));
    site.provider.add(practice_provider::Person {
        hint: "bo".into(),
        claims: bo(),
        ..Default::default()
    });
    let at_provider = tablet.redirect(&sign_in.link("Continue with SSO")).await;
    assert_eq!(parameter(&at_provider, "prompt"), "login");
    let back = tablet
        .go_until(CALLBACK, format!("{at_provider}&login_hint=bo"))
        .await;
    let tokens = site.exchange(&parameter(&back, "code"), &[]).await;
    assert_eq!(super::claims_of(&tokens)["labor_id"], "BO");
}

#[tokio::test]
async fn no_token_outlives_the_sign_out_after_a_double_tap_on_a_second_sign_in() {
    let site = Site::new().await;
    let ada = site.with_application(json!({})).await;
    site.with_password(&site.member(1, "{ id }").await["id"])
        .await;
    let typed = [("email", ADA), ("password", PASSWORD)];
    ada.submit("/sign-in", &typed).await;
    let tokens = site.tokens_for(&ada, "").await;
    let cookies = reqwest::cookie::CookieStore::cookies(&*ada.cookies, &site.url.parse().unwrap());

    let dropped = site
        .nobody()
        .post("/sign-in")
        .header("cookie", cookies.unwrap());
    assert_eq!(dropped.form(&typed).send().await.unwrap().status(), 303);
    ada.submit("/sign-in", &typed).await;
    assert!(site.holding(&tokens).is_signed_in().await);
    ada.submit("/sign-out", &[]).await;

    assert_eq!(site.refresh(&tokens).await["error"], "invalid_grant");
}
