//! In Chromium, as people use it.

mod applications;
mod cases;
mod connecting;
mod driver;
mod every_page;
mod files;
mod first_sign_in;
mod forms;
mod health;
mod people;
mod settings;
mod sign_in;

use crate::harness::*;
use driver::Browser;

/// A browser in which someone with this role is signed in.
async fn signed_in_as(site: &Site, role: &str) -> Browser {
    let link = site
        .invitation(&site.staff("Sam Whitlock", "sam@example.com", role).await)
        .await;
    let browser = Browser::start(&site.url).await;
    browser.open(&link).await;
    browser.fill("Password", PASSWORD).await;
    browser.press("Save and sign in").await;
    browser.see("Overview").await;
    browser
}

/// The npm package `oidc-provider`, for the provider `company`, and its issuer.
async fn real_provider(site: &Site) -> (Peer, String) {
    let mut provider = Peer::start(
        "provider.js",
        &[&format!("{}/auth/company/callback", site.url)],
    );
    loop {
        if let Some(issuer) = provider.line().await.strip_prefix("issuer ") {
            return (provider, issuer.to_owned());
        }
    }
}

/// At the [`real_provider`], in a browser of her own.
async fn ada_signs_in(site: &Site) -> Browser {
    let ada = Browser::start(&site.url).await;
    ada.open("/").await;
    ada.press("Continue with Company").await;
    ada.fill("login", "ada").await;
    ada.fill("password", "any").await;
    ada.press("Sign-in").await;
    ada.press("Continue").await;
    ada
}
