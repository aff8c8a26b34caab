//! In Chromium, as people use it.

mod applications;
mod audit;
mod cases;
mod connecting;
mod directory;
mod driver;
mod every_page;
mod files;
mod first_sign_in;
mod forms;
mod going_live;
mod health;
mod libraries;
mod lists;
mod people;
mod settings;
mod shared_tablet;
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
    real_provider_with(site, &[]).await
}

async fn real_provider_with(site: &Site, options: &[&str]) -> (Peer, String) {
    let callback = format!("{}/auth/company/callback", site.url);
    let mut provider = Peer::start("provider.js", &[&[callback.as_str()], options].concat());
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
    signs_in_at_company(&ada, "ada").await;
    ada
}

/// From the sign-in page. It fails unless the provider asks who is there.
async fn signs_in_at_company(browser: &Browser, login: &str) {
    browser.press("Continue with Company").await;
    browser.fill("login", login).await;
    browser.fill("password", "any").await;
    browser.press("Sign-in").await;
    browser.press("Continue").await;
}
