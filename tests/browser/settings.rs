//! What an administrator sets up: providers, applications and notifications.

use practice_provider::Person;

use super::signed_in_as;
use crate::harness::*;

#[tokio::test]
#[ignore = "needs Chromium and Node: run `.ci/run ignored`"]
async fn an_administrator_adds_an_application_mail_and_a_directory_and_tries_them() {
    let site = Site::new().await;
    let soon = (chrono::Utc::now() + chrono::TimeDelta::days(10)).date_naive();
    site.add_provider("sso", json!({ "oidc": { "clientSecretExpiresOn": soon } }))
        .await;
    site.provider.add(Person {
        hint: "ada".into(),
        claims: ada(),
        ..Person::default()
    });
    let mut mail = Peer::start("mail.js", &[]);
    let admin = signed_in_as(&site, "ADMIN").await;
    admin.see("The client secret of SSO expires in").await;
    admin.press("Replace it").await;
    admin.press("Test sign-in").await;
    admin.follow("Ada Okafor").await;
    admin.see("They would get in, as a new User.").await;
    assert_eq!(admin.violations().await, [""; 0]);

    admin.open("/admin/new-provider").await;
    admin.choose("Kind", "Active Directory").await;
    for (label, text) in [
        ("Name", "AD"),
        ("Servers", "ldaps://dc1.corp.example"),
        ("Base DN", "DC=corp"),
        ("Service account", "us"),
        ("Its password", "secret"),
    ] {
        admin.fill(label, text).await;
    }
    admin.press("Add provider").await;
    admin.see("Done: Add the provider AD").await;
    assert_eq!(
        site.get("{ providers { subjectIgnoresCase ldap { baseDn } } }")
            .await[0],
        json!({ "subjectIgnoresCase": true, "ldap": { "baseDn": "DC=corp" } })
    );

    admin.press("Applications").await;
    admin.press("Add application").await;
    admin.fill("Name", "Work orders").await;
    admin
        .fill("Redirect URIs", "https://orders.example/callback")
        .await;
    admin.tick("It runs on a server").await;
    admin.press("Add application").await;
    let first_secret = admin.value("Client secret").await;
    admin.confirm("Close").await;
    admin.see("work-orders With a secret").await;
    admin.press("Replace secret").await;
    admin.confirm("Replace secret").await;
    let secret = admin.value("Client secret").await;
    assert!(secret.len() > 40 && secret != first_secret);
    admin.confirm("Close").await;

    admin.press("Settings").await;
    admin.press("Dismiss").await;
    admin.press("Set up mail").await;
    let port = mail.json().await["port"].to_string();
    for (label, text) in [
        ("Host", "127.0.0.1"),
        ("Port", &port),
        ("User name", "us"),
        ("Password", "mail password"),
        ("Sender", "ll@example.com"),
    ] {
        admin.fill(label, text).await;
    }
    admin.tick("Use TLS").await;
    admin.press("Save").await;
    admin.see("as ll@example.com").await;
    admin.press("Add recipient").await;
    admin.fill("Address", "desk@example.com").await;
    admin.press("Add recipient").await;
    admin.press("Send a test").await;
    admin.see("The test was delivered.").await;
    assert_has(mail.json().await, "A test from LaborLink");

    admin.press_in("desk@example.com", "Edit").await;
    admin.fill("Address", "help@example.com").await;
    admin
        .apply("Save", "Edit the recipient desk@example.com")
        .await;
    admin.press("Dismiss").await;
    admin.press("Edit").await;
    admin
        .choose("Sign in with", "OAuth, as for Microsoft 365")
        .await;
    let token_url = format!("{}/token", site.provider.issuer());
    for (label, text) in [
        ("Token URL", token_url.as_str()),
        ("Client ID", "mailer"),
        ("Client secret", "wrong"),
    ] {
        admin.fill(label, text).await;
    }
    assert_eq!(admin.violations().await, [""; 0]);
    admin.confirm("Save").await;
    admin.see_no("Token URL").await;
    admin.choose("Idle limit", "15 minutes").await;
    admin.press("Review limits").await;
    admin.see("Set the idle limit to 15 minutes").await;
    admin.apply("Save", "Change the settings").await;
    site.provision("sso", "refused", "").await;
    eventually("a failure on the overview", async || {
        let failed = site
            .count("registration", "delivery WHERE last_error IS NOT NULL")
            .await;
        if failed == 1 {
            Ok(())
        } else {
            Err(String::new())
        }
    })
    .await;
    admin.press("Overview").await;
    admin
        .see("1 notification could not be delivered. The mail was not sent: the token URL answered")
        .await;

    admin.press("API").await;
    for (ready, answer) in [
        ("Who am I?", "Sam Whitlock\""),
        ("A User's Labor", "\"labor\": null"),
        ("Find a Labor", "\"totalCount\": 0"),
        ("A page of mappings", "\"hasNextPage\": false"),
        ("Preview a change", "Create Labor"),
    ] {
        admin.press(ready).await;
        admin.see(answer).await;
    }
    admin.press("Download the schema").await;
    assert_eq!(
        admin.downloaded("schema.graphql").await,
        include_str!("../../schema.graphql")
    );
    admin.finish().await;
}
