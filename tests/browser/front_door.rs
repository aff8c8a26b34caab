//! Applications, sign-ups and notifications.

use practice_provider::Person;

use super::{Browser, signed_in_as};
use crate::harness::*;

in_chromium! {
    async fn a_page_on_another_origin_signs_in_chooses_a_database_and_reads_me() {
        let folder = tempfile::tempdir().unwrap();
        let demo = Server::demo(folder.path()).await;
        let ada = Browser::start(&demo.url).await;
        ada.open("/").await;
        ada.press("Continue with Harbor Mill account").await;
        ada.follow("Ada Okafor").await;
        ada.see("Which database?").await;
        assert_eq!(ada.violations().await, [""; 0]);
        ada.follow("Training").await;
        ada.see("Ada Okafor, you are Labor 00417 in Training.").await;
        assert_ne!(ada.script("return location.origin").await, demo.url);
        ada.press("Choose again").await;
        ada.see("Training Last time Not for real work").await;
        ada.follow("Production").await;
        ada.see("00417 in Production").await;
        ada.press("Sign out").await;
        ada.see("Continue with").await;
        ada.finish().await;
    }
}

in_chromium! {
    async fn someone_signs_up_is_approved_and_is_converted_by_single_sign_on() {
        let site = Site::new().await;
        site.add_provider("sso", json!({ "overrides": { "matchEmailInRegistration": true } })).await;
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
            for (label, text) in [("Sign-up key", key.as_str()), ("Your name", "Someone"), ("Email", email), ("Password", PASSWORD)] {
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

        person.open(&site.start_for("sso", Person { claims: crate::harness::person("bo", "bo@example.com"), ..Person::default() })).await;
        person.see("member 3 bo@example.com Production Labor BO").await;
        with_password("bo@example.com", "do not match").await;
        admin.finish().await;
    }
}

in_chromium! {
    async fn an_administrator_adds_an_application_mail_and_a_directory_and_tries_them() {
        let site = Site::new().await;
        let soon = (chrono::Utc::now() + chrono::TimeDelta::days(10)).date_naive();
        site.add_provider("sso", json!({ "oidc": { "clientSecretExpiresOn": soon } })).await;
        site.provider.add(Person { hint: "ada".into(), claims: ada(), ..Person::default() });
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
        for (label, text) in [("Name", "AD"), ("Servers", "ldaps://dc1.corp.example"), ("Base DN", "DC=corp"), ("Service account", "us"), ("Its password", "secret")] {
            admin.fill(label, text).await;
        }
        admin.press("Add provider").await;
        admin.see("Done: Add the provider AD").await;
        assert_eq!(site.get("{ providers { subjectIgnoresCase ldap { baseDn } } }").await[0], json!({ "subjectIgnoresCase": true, "ldap": { "baseDn": "DC=corp" } }));

        admin.press("Applications").await;
        admin.press("Add application").await;
        admin.fill("Name", "Work orders").await;
        admin.fill("Redirect URIs", "https://orders.example/callback").await;
        admin.press("Add application").await;
        admin.see("work-orders").await;

        admin.press("Settings").await;
        admin.press("Dismiss").await;
        admin.press("Set up mail").await;
        let port = mail.json().await["port"].to_string();
        for (label, text) in [("Host", "127.0.0.1"), ("Port", &port), ("User name", "us"), ("Password", "mail password"), ("Sender", "ll@example.com")] {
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
        for (ready, answer) in [("Who am I?", "Sam Whitlock\""), ("A User's Labor", "\"labor\": null"), ("Find a Labor", "\"totalCount\": 0"), ("A page of mappings", "\"hasNextPage\": false"), ("Preview a change", "Create Labor")] {
            admin.press(ready).await;
            admin.see(answer).await;
        }
        admin.press("Download the schema").await;
        assert_eq!(admin.downloaded("schema.graphql").await, include_str!("../../schema.graphql"));
        admin.finish().await;
    }
}
