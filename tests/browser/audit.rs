//! An administrator at audit time, on the demo and on an installation of their own.

use super::{Browser, every_page::look_over, signed_in_as};
use crate::harness::*;

async fn set_field(browser: &Browser, kind: &str, value: &str) {
    let script = format!(
        "const input = document.querySelector('input[type={kind}]'); input.value = '{value}'; \
         input.dispatchEvent(new Event('input', {{ bubbles: true }}))"
    );
    browser.script(&script).await;
}

#[tokio::test]
#[ignore = "needs Chromium and Node: run `.ci/run ignored`"]
async fn each_question_is_answered_on_the_demo_within_three_clicks() {
    let folder = tempfile::tempdir().unwrap();
    let mut demo = Server::demo(folder.path()).await;
    let admin = Browser::start(&demo.url).await;
    admin.open(&demo.next_link().await).await;
    let mut faults = Vec::new();

    // Who signed in, and who was refused?
    admin.press("Audit").await;
    admin.see("Work orders").await;
    look_over(&admin, "the sign-ins", &mut faults).await;
    admin.emulate(1280, "light").await;
    admin.press("Export CSV").await;
    let csv = admin.downloaded("sign-ins.csv").await;
    let oldest = csv.lines().last().unwrap();
    assert!(
        csv.lines().count() > 2000 && oldest < days_ago(120).as_str(),
        "{oldest}"
    );
    admin.press("Refused").await;
    admin.see("Several labors share the email").await;
    admin.see_no("Work orders Production").await;

    // Who had access, and by which change?
    admin.press("Who had access").await;
    admin.see("with access to Production now").await;
    admin.see("cannot know what plain SQL did").await;
    look_over(&admin, "who had access", &mut faults).await;
    set_field(&admin, "datetime-local", &days_ago(400)[..16]).await;
    admin.see("0 Users had access to Production").await;

    // Who no longer signs in?
    admin.press("Not signing in").await;
    admin.see("not signed in for 90 days").await;
    look_over(&admin, "who does not sign in", &mut faults).await;
    admin.emulate(1280, "light").await;
    admin.press("Offboard").await;
    admin.apply("Offboard", "Offboard").await;

    // Who changed what?
    admin.press("Changes").await;
    admin.choose("Kind", "Tokens and keys").await;
    admin.see("Make the API token Nightly HR export").await;
    admin.see_no("Create a User for").await;
    admin.choose("Kind", "Any kind").await;
    admin.fill("Name, Labor ID or reason", "00417").await;
    admin.see("From the HR system").await;
    admin.see_no("Nightly HR export").await;
    look_over(&admin, "the history", &mut faults).await;

    // What about this one person?
    admin.open("/admin/labors/prod/1").await;
    admin.see("Undo for everyone").await;
    admin.open("/admin/users/3").await;
    admin.press("All their sign-ins").await;
    admin.see("Show everyone's").await;
    assert_eq!(faults, [""; 0]);
    admin.finish().await;
}

#[tokio::test]
#[ignore = "needs Chromium and Node: run `.ci/run ignored`"]
async fn an_administrator_enrols_signs_in_with_a_code_and_recovers_without_it() {
    let site = Site::new().await;
    let admin = signed_in_as(&site, "ADMIN").await;
    let mut faults = Vec::new();
    let text_of = async |selector: &str| {
        let text = admin
            .script(&format!(
                "return document.querySelector('{selector}').innerText"
            ))
            .await;
        text.as_str().unwrap().to_owned()
    };
    let gives_password = async || {
        admin.emulate(1280, "light").await;
        admin.press("Sign out").await;
        admin.fill("Email", "sam@example.com").await;
        admin.fill("Password", PASSWORD).await;
        admin.press("Sign in").await;
        admin.see("Enter your code").await;
    };

    admin.press("Settings").await;
    admin.press("Your second factor").await;
    admin.fill("Your password", PASSWORD).await;
    admin.press("Set it up").await;
    admin.see("Scan this").await;
    look_over(&admin, "the enrolment", &mut faults).await;
    let key = text_of("#secret").await;
    let recovery_code = text_of(".codes li").await;
    admin.fill("Code", &totp(&key, 0)).await;
    admin.press("Switch it on").await;
    admin.see("You have 10 recovery codes left").await;
    look_over(&admin, "a second factor that is on", &mut faults).await;
    admin.press("Done").await;

    admin.emulate(1280, "light").await;
    admin.press("Settings").await;
    admin
        .choose(
            "Staff sign in with",
            "A provider, or a password with a second factor",
        )
        .await;
    admin.press("Review sign-in").await;
    admin.apply("Save", "Change the settings").await;

    gives_password().await;
    look_over(&admin, "the code", &mut faults).await;
    admin.fill("Code", &totp(&key, 1)).await;
    admin.press("Sign in").await;
    admin.see("Overview").await;

    gives_password().await;
    admin.fill("Code", &recovery_code).await;
    admin.press("Sign in").await;
    admin.see("you have 9 left").await;
    admin.press("Not now").await;
    admin.see("Overview").await;
    assert_eq!(faults, [""; 0]);
    admin.finish().await;
}

#[tokio::test]
#[ignore = "needs Chromium and Node: run `.ci/run ignored`"]
async fn an_administrator_erases_a_leaver_and_retires_what_is_unused() {
    let site = Site::new().await;
    site.add_database("own", "Our own", "PRODUCTION").await;
    site.add_provider("old", json!({ "accessRules": [{ "database": "own" }] }))
        .await;
    site.arrives("old", ada()).await;
    let admin = signed_in_as(&site, "ADMIN").await;
    let mut faults = Vec::new();

    admin.press("Remove the empty one").await;
    admin
        .apply("Remove", "Remove the database Production")
        .await;
    admin.see_no("Remove the empty one").await;

    admin.open("/admin/providers/old").await;
    admin.press("Switch off").await;
    admin.apply("Switch off", "").await;
    admin.press("Remove").await;
    admin
        .see("1 person will have no login and no password: Ada Okafor")
        .await;
    admin.apply("Remove", "Remove the provider OLD").await;

    admin.open("/admin/users/1").await;
    admin.press("Offboard").await;
    admin.apply("Offboard", "Offboard Ada Okafor").await;
    admin.press("Erase").await;
    admin.see("it belongs to the maintenance system").await;
    look_over(&admin, "the preview of an erasure", &mut faults).await;
    admin.confirm("Continue").await;
    admin.confirm("Erase for good").await;
    admin.see("That is not their Member ID").await;
    admin.fill("Type their Member ID", "1").await;
    admin.confirm("Erase for good").await;
    admin.see("This person was erased").await;
    admin.see_no("Okafor").await;
    look_over(&admin, "someone who was erased", &mut faults).await;
    assert_eq!(faults, [""; 0]);
    admin.finish().await;
}
