//! What a real mail server receives.

use super::{link_in, with_mail};
use crate::harness::*;

#[tokio::test]
#[ignore = "needs Node: run `.ci/run ignored`"]
async fn a_refusal_arrives_by_mail_and_a_name_adds_no_header() {
    let site = Site::new().await;
    let mut mail = with_mail(&site).await;
    site.add_provider("sso", json!({})).await;
    site.get(r#"mutation { addRecipient(input: {address: "desk@example.com"}) { secret } }"#)
        .await;
    let claims = json!({ "sub": "eve", "name": "Eve\r\nBcc: thief@example.com\r\n\r\nBody" });
    let page = site
        .sign_in_as(
            "sso",
            practice_provider::Person {
                claims,
                ..Default::default()
            },
        )
        .await
        .1;

    let received = mail.json().await;
    let (headers, body) = received["raw"]
        .as_str()
        .unwrap()
        .split_once("\r\n\r\n")
        .unwrap();
    assert_eq!(received["to"], json!(["desk@example.com"]));
    assert_has(
        headers,
        &format!(
            "Subject: Case {}: Eve Bcc:",
            page.text_of("reference").unwrap()
        ),
    );
    assert!(
        headers.lines().all(|line| !line.starts_with("Bcc")) && headers.contains("Content-Type"),
        "{headers}"
    );
    assert_has(headers, "MIME-Version: 1.0");
    assert_has(body, "We could not set up your account");
}

#[tokio::test]
#[ignore = "needs Node: run `.ci/run ignored`"]
async fn with_mail_invitations_and_password_resets_go_by_mail() {
    let site = Site::new().await;
    assert_eq!(site.nobody().visit("/forgot-password").await.status, 404);
    let mut mail = with_mail(&site).await;
    let mut sets_password = async |password: &str| {
        let received = mail.json().await;
        assert_eq!(received["to"], json!(["sam@example.com"]));
        let link = &link_in(&received);
        assert!(
            site.nobody()
                .submit(link, &[("password", password)])
                .await
                .url
                .ends_with("/admin")
        );
        assert_eq!(
            site.nobody()
                .submit(
                    "/sign-in",
                    &[("email", "sam@example.com"), ("password", password)]
                )
                .await
                .status,
            200
        );
    };
    site.invitation(&site.staff("Sam", "sam@example.com", "SUPPORT").await)
        .await;
    sets_password(PASSWORD).await;

    site.staff("No password", "sso@example.com", "SUPPORT")
        .await;
    let ask = async |email| {
        site.nobody()
            .submit("/forgot-password", &[("email", email)])
            .await
            .html
    };
    let unknown = ask("nobody@example.com").await;
    let without = ask("sso@example.com").await;
    assert!(unknown == without && without == ask("sam@example.com").await);
    sets_password("another long password").await;
}

#[tokio::test]
#[ignore = "needs Node: run `.ci/run ignored`"]
async fn only_a_sign_up_that_is_approved_and_stays_so_is_told_by_mail() {
    let site = Site::new().await;
    let key = site
        .get(r#"mutation { replaceSignUpKey(database: "prod") }"#)
        .await;
    let key = key.as_str().unwrap();
    let signs_up = async |member: i64, email: &str| {
        let typed = [
            ("key", key),
            ("name", "Someone"),
            ("email", email),
            ("password", PASSWORD),
        ];
        site.nobody().submit("/sign-up", &typed).await;
        json!({ "user": site.member(member, "{ id }").await["id"] })
    };
    site.change("approveSignUp", signs_up(1, "before@example.com").await)
        .await;
    assert_eq!(site.count("registration", "delivery").await, 0);

    let mut mail = Peer::start("mail.js", &[]);
    let port = mail.json().await["port"].take();
    let wrong = json!({ "password": "wrong" });
    super::set_mail_server(&site, &port, wrong).await.unwrap();
    site.change("rejectSignUp", signs_up(2, "rejected@example.com").await)
        .await;
    let undone = signs_up(3, "undone@example.com").await;
    site.undo(&site.change("approveSignUp", undone).await).await;
    super::set_mail_server(&site, &port, json!({}))
        .await
        .unwrap();
    site.change("approveSignUp", signs_up(4, ADA).await).await;

    let received = mail.json().await;
    assert_eq!(received["to"], json!([ADA]));
    assert_has(&received["raw"], "You now have access to Production.");
    assert_eq!(link_in(&received), format!("{}/", site.url));
    super::until_all_is_delivered(&site).await;
    super::send_test(
        &site,
        &super::add_recipient(&site, "last@example.com").await,
    )
    .await;
    assert_eq!(mail.json().await["to"], json!(["last@example.com"]));
}

#[tokio::test]
async fn only_a_webhook_can_hear_of_changed_links() {
    let site = Site::new().await;
    let input = json!({ "input": { "address": "desk@example.com", "mappings": true } });
    let adding = format!(
        "mutation {{ addRecipient({}) {{ secret }} }}",
        arguments(&input)
    );

    let error = site.attempt(&adding).await.unwrap_err();

    assert_eq!(error["field"], "input.mappings");
}
