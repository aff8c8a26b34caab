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
    admin.press("Add application").await;
    admin.see("work-orders").await;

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
