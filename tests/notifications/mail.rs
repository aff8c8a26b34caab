//! What a real mail server receives.

use crate::harness::*;

async fn with_mail(site: &Site) -> Peer {
    let mut server = Peer::start("mail.js", &[]);
    let port = server.json().await["port"].take();
    let input = json!({
        "host": "127.0.0.1",
        "port": port,
        "tls": false,
        "username": "us",
        "password": "mail password",
        "from": "LaborLink <ll@example.com>"
    });
    site.get(&format!(
        "mutation {{ setMailServer({}) {{ __typename }} }}",
        arguments(&json!({ "input": input }))
    ))
    .await;
    server
}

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
        let text = received["raw"].as_str().unwrap().replace("=\r\n", "");
        let link = text.lines().find(|line| line.starts_with("http")).unwrap();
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
