//! From a sign-up with a password to single sign-on.

use practice_provider::Person;

use super::{Browser, signed_in_as};
use crate::harness::*;

#[tokio::test]
#[ignore = "needs Chromium and Node: run `.ci/run ignored`"]
async fn someone_signs_up_is_approved_and_is_converted_by_single_sign_on() {
    let site = Site::new().await;
    site.add_provider(
        "sso",
        json!({ "overrides": { "matchEmailInRegistration": true } }),
    )
    .await;
    site.labor("prod", "00417", ADA).await;
    let admin = signed_in_as(&site, "ADMIN").await;
    admin.press("Sign-ups").await;
    admin.press("Make a key").await;
    admin.confirm("Make key").await;
    let key = admin.value("Sign-up key").await;

    let person = Browser::start(&site.url).await;
    let with_password = async |email: &str, shows: &str| {
        person.open("/sign-in").await;
        person.press("Sign in with a password").await;
        person.fill("Email", email).await;
        person.fill("Password", PASSWORD).await;
        person.press("Sign in").await;
        person.see(shows).await;
    };
    for email in [ADA, "bo@example.com"] {
        person.open("/sign-in").await;
        person.press("Sign up").await;
        for (label, text) in [
            ("Sign-up key", key.as_str()),
            ("Your name", "Someone"),
            ("Email", email),
            ("Password", PASSWORD),
        ] {
            person.fill(label, text).await;
        }
        assert_eq!(person.violations().await, [""; 0]);
        person.press("Sign up").await;
        person.see("Thank you").await;
    }
    with_password(ADA, "has not been approved yet").await;

    admin.open("/admin/sign-ups").await;
    admin.see("bo@example.com").await;
    assert_eq!(admin.violations().await, [""; 0]);
    admin.press_in("00417", "Approve with this Labor").await;
    admin.confirm("Approve").await;
    admin.see_no(ADA).await;
    with_password(ADA, "Labor 00417").await;

    person
        .open(&site.start_for(
            "sso",
            Person {
                claims: crate::harness::person("bo", "bo@example.com"),
                ..Person::default()
            },
        ))
        .await;
    person
        .see("member 3 bo@example.com Not you? Production Labor BO")
        .await;
    with_password("bo@example.com", "do not match").await;
    admin.finish().await;
}
