//! One browser, one person after another, and a real provider that remembers the last.

use super::{Browser, ada_signs_in, real_provider_with, signs_in_at_company};
use crate::harness::*;

#[tokio::test]
#[ignore = "needs Chromium and Node: run `.ci/run ignored`"]
async fn ada_signs_out_and_the_next_person_is_asked_who_they_are() {
    let site = Site::new().await;
    let (_provider, issuer) = real_provider_with(&site, &["signed userinfo"]).await;
    let oidc = json!({ "issuer": issuer, "clientSecret": "a secret: with+odd/signs" });
    site.add_provider("company", json!({ "name": "Company", "oidc": oidc }))
        .await;
    site.labor("prod", "00417", ADA).await;
    site.labor("prod", "00418", "bo@example.com").await;
    let tablet = ada_signs_in(&site).await;
    tablet.see("Labor 00417").await;
    is_remembered_by_the_provider(&tablet, "Labor 00417").await;

    tablet.press("Sign out").await;
    tablet.see("You are signed out").await;
    assert_eq!(tablet.violations().await, [""; 0]);
    let signs_out = json!({ "key": "company", "input": { "oidc": { "signsOut": true } } });
    site.change("updateProvider", signs_out).await;
    signs_in_at_company(&tablet, "bo").await;
    tablet.see("Bo Lind").await;
    tablet.see("Labor 00418").await;
    assert_eq!(site.labors("prod").await, ["00417=1", "00418=2"]);

    tablet.press("Sign out").await;
    tablet.press("Yes, sign me out").await;
    tablet.see("You are signed out").await;
    // With nothing left that would make it ask, it asks by itself.
    tablet.forget_cookie("laborlink_left").await;
    signs_in_at_company(&tablet, "ada").await;
    tablet.see("Labor 00417").await;
    tablet.finish().await;
}

async fn is_remembered_by_the_provider(tablet: &Browser, labor: &str) {
    tablet.forget_cookie("laborlink_session").await;
    tablet.open("/").await;
    tablet.press("Continue with Company").await;
    tablet.see(labor).await;
}
