//! Other people's client libraries, with their default settings.

use practice_provider::Person;

use super::Browser;
use crate::harness::*;

async fn with_ada() -> (Site, Browser) {
    let site = Site::new().await;
    site.add_provider("sso", json!({})).await;
    site.provider.add(Person {
        hint: "ada".into(),
        claims: ada(),
        ..Person::default()
    });
    let browser = Browser::start(&site.url).await;
    (site, browser)
}

async fn picks_ada(browser: &Browser) {
    browser.press("Continue with SSO").await;
    browser.follow("Ada Okafor").await;
}

async fn origin_of(frontend: &mut Peer) -> String {
    format!("http://127.0.0.1:{}", frontend.json().await["port"])
}

#[tokio::test]
#[ignore = "needs Chromium and Node: run `.ci/run ignored`"]
async fn oidc_client_ts_and_the_example_sign_in_and_out() {
    let (site, browser) = with_ada().await;
    let uris = ["http://127.0.0.1/library", "http://127.0.0.1/"];
    site.change(
        "createApplication",
        json!({ "input": { "name": "App", "redirectUris": uris } }),
    )
    .await;
    let mut pages = Peer::start("pages.js", &[&site.url, "app"]);
    let origin = origin_of(&mut pages).await;

    browser.open(&format!("{origin}/library")).await;
    browser.press("Sign in").await;
    picks_ada(&browser).await;
    browser.see("Ada Okafor is Labor ADA").await;
    browser.press("Renew").await;
    browser.see("Renewed as ADA").await;
    browser.press("Sign out").await;
    browser.see("You are signed out").await;
    assert_eq!(site.count("registration", "session").await, 0);

    // It may not read labors and links.
    browser.open(&origin).await;
    picks_ada(&browser).await;
    browser
        .see("Ada Okafor, you are Labor ADA in Production.")
        .await;
    browser.press("Sign out").await;
    browser.see("You are signed out").await;
    browser.finish().await;
}

#[tokio::test]
#[ignore = "needs Chromium and Node: run `.ci/run ignored`"]
async fn auth_js_signs_in_and_out_with_a_secret_and_without() {
    let (site, browser) = with_ada().await;
    for (name, confidential, mode) in [
        ("secret", true, "query"),
        ("public", false, "query"),
        ("posted", true, "form_post"),
    ] {
        let input = json!({
            "name": name,
            "redirectUris": ["http://127.0.0.1/auth/callback/laborlink"],
            "startUrl": "http://127.0.0.1/",
            "confidential": confidential
        });
        let created = site
            .change("createApplication", json!({ "input": input }))
            .await;
        let mut given = vec![site.url.as_str(), name, mode];
        given.extend(created["clientSecret"].as_str());
        let mut server = Peer::start("authjs.js", &given);

        browser.open(&origin_of(&mut server).await).await;
        browser.press("Enter").await;
        browser.press("Sign in with LaborLink").await;
        picks_ada(&browser).await;
        browser.see("Hello, Ada Okafor").await;
        browser.press("Leave").await;
        browser.press("Sign out").await;
        browser.see("You are signed in as Ada Okafor.").await;
        assert_eq!(browser.violations().await, [""; 0]);
        browser.press("Sign out").await;
        browser.see("No one is here").await;
        assert_eq!(site.count("registration", "session").await, 0);
    }
    browser.finish().await;
}
