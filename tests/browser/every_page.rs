//! Every page, at desktop, tablet and phone width, light and dark.

use practice_provider::Person;

use super::{Browser, signed_in_as};
use crate::harness::*;

const NAME: &str = "<b>O'Neil</b>";

pub async fn look_over(browser: &Browser, what: &str, faults: &mut Vec<String>) {
    browser.see_no("Loading…").await;
    assert_eq!(
        browser
            .script("return document.querySelectorAll('b').length")
            .await,
        0,
        "{what} made markup of a name"
    );
    for (width, scheme) in [
        (375, "light"),
        (850, "light"),
        (1280, "dark"),
        (1280, "light"),
        (375, "dark"),
    ] {
        browser.emulate(width, scheme).await;
        faults.extend(
            browser
                .violations()
                .await
                .into_iter()
                .map(|fault| format!("{what} at {width}, {scheme}: {fault}")),
        );
    }
}

#[tokio::test]
#[ignore = "needs Chromium and Node: run `.ci/run ignored`"]
async fn names_stay_text_and_axe_finds_no_violation() {
    let site = Site::new().await;
    site.add_database("test", NAME, "TEST").await;
    site.add_provider(
        "sso",
        json!({
            "name": NAME,
            "accessRules": [
                { "database": "prod" },
                { "database": "test", "group": NAME }
            ]
        }),
    )
    .await;
    site.change(
        "createApplication",
        json!({ "input": { "name": NAME, "redirectUris": ["https://app.example/"] } }),
    )
    .await;
    let ldap = json!({ "urls": ["ldaps://localhost"], "baseDn": "DC=corp", "bindDn": "service" });
    site.change(
        "createProvider",
        json!({
            "input": { "key": "ad", "name": NAME, "ldap": ldap, "accessRules": [] }
        }),
    )
    .await;
    let mail_server = tokio::net::TcpSocket::new_v4().unwrap();
    mail_server.bind(([127, 0, 0, 1], 0).into()).unwrap();
    let mail = json!({
        "host": "127.0.0.1",
        "port": mail_server.local_addr().unwrap().port(),
        "tls": false,
        "from": "ll@example.com"
    });
    site.get(&format!(
        "mutation {{ setMailServer(input: {{{}}}) {{ __typename }} }}",
        arguments(&mail)
    ))
    .await;
    site.get(r#"mutation { replaceSignUpKey(database: "prod") }"#)
        .await;
    site.settings(json!({ "supportContact": NAME })).await;
    site.get(&format!(
        "mutation {{ createApiToken(name: \"{NAME}\", role: VIEWER) {{ secret }} }}"
    ))
    .await;
    let claims = |subject: &str, email: &str| {
        json!({
            "sub": subject,
            "email": email,
            "email_verified": true,
            "name": NAME,
            "groups": [NAME]
        })
    };
    site.arrives("sso", claims(NAME, "one@example.com")).await;
    for id in ["A", "B"] {
        site.edit_labor(&site.labor("prod", id, ADA).await, json!({ "name": NAME }))
            .await;
    }
    let reference = site
        .arrives("sso", claims("two", ADA))
        .await
        .page
        .text_of("reference")
        .unwrap()
        .to_owned();
    let start = |claims| {
        site.start_for(
            "sso",
            Person {
                claims,
                ..Person::default()
            },
        )
    };

    let browser = signed_in_as(&site, "ADMIN").await;
    let mut faults = Vec::new();
    for (address, shows, dialog) in [
        ("/admin", NAME, None),
        ("/admin/cases", NAME, None),
        (
            &format!("/admin/cases/{reference}"),
            NAME,
            Some("Both are theirs"),
        ),
        ("/admin/users", NAME, Some("New User")),
        ("/admin/users/1", NAME, Some("Unlink")),
        ("/admin/labors", NAME, Some("New Labor")),
        ("/admin/labors/prod/2", NAME, Some("Merge")),
        ("/admin/simulator?email=ada@example.com", NAME, None),
        ("/admin/history", NAME, None),
        ("/admin/audit", NAME, None),
        ("/admin/audit/access", NAME, None),
        ("/admin/audit/dormant?days=0", NAME, Some("Offboard")),
        ("/admin/health", NAME, None),
        ("/admin/import", NAME, None),
        ("/admin/move?to=sso", NAME, None),
        ("/admin/providers", NAME, None),
        ("/admin/providers/sso", NAME, None),
        ("/admin/providers/ad", NAME, None),
        (
            "/admin/providers/ad/directory",
            "Sync from LDAP",
            Some("Set the schedule"),
        ),
        (
            "/admin/providers/sso/directory",
            "SCIM URL",
            Some("Make a token"),
        ),
        ("/admin/new-provider", "Access rules", None),
        ("/admin/databases", NAME, Some("Add database")),
        ("/admin/databases/test", NAME, Some("Edit")),
        ("/admin/connect", "Look at it", None),
        ("/admin/settings", NAME, None),
        ("/admin/tokens", NAME, None),
        ("/admin/sign-ups", NAME, None),
        ("/admin/applications", NAME, Some("Edit")),
        ("/admin/api", "Nothing has run yet", None),
        ("/sign-in", NAME, None),
        ("/sign-up", "Sign-up key", None),
        ("/forgot-password", "password", None),
        ("/oauth/sign-out", "Sign out", None),
        ("/auth/ad/start", NAME, None),
        (
            &site
                .invitation(&site.staff(NAME, "new@example.com", "VIEWER").await)
                .await,
            NAME,
            None,
        ),
        (&start(claims("two", ADA)), NAME, None),
        (&start(claims(NAME, "one@example.com")), NAME, None),
    ] {
        browser.open(address).await;
        browser.see(shows).await;
        look_over(&browser, address, &mut faults).await;
        if let Some(button) = dialog {
            browser.press(button).await;
            browser.see("✕").await;
            look_over(&browser, button, &mut faults).await;
        }
    }
    assert_eq!(faults, [""; 0]);
    browser.finish().await;
}

#[tokio::test]
#[ignore = "needs Chromium and Node: run `.ci/run ignored`"]
async fn a_viewer_is_offered_only_what_they_may_do() {
    let site = Site::new().await;
    site.user("Ada Okafor", ADA, &[&site.labor("prod", "00417", "").await])
        .await;
    let viewer = signed_in_as(&site, "VIEWER").await;
    for (address, shows) in [
        ("/admin", "1 User with this database"),
        ("/admin/users/1", "00417"),
        ("/admin/labors/prod/1", "Ada Okafor"),
        ("/admin/databases", "Reachable"),
        ("/admin/databases/prod", "Write rights"),
    ] {
        viewer.open(address).await;
        viewer.see(shows).await;
        let buttons = viewer
            .script(
                "return [...document.querySelectorAll('main button, \
                 main .bad')].map(each => each.innerText)",
            )
            .await;
        assert_eq!(buttons, json!([]), "{address}");
    }
    viewer.open("/admin/settings").await;
    viewer.see("This takes the role Support").await;
    viewer.finish().await;
}
