//! What Google's and Microsoft's mail servers insist on.

use std::{
    collections::BTreeMap,
    sync::{
        Arc,
        atomic::{AtomicUsize, Ordering},
    },
};

use axum::{Form, Json, Router, http::StatusCode, routing::post};
use tokio::net::TcpListener;

use super::{add_recipient, send_test, set_mail_server, with_mail};
use crate::harness::*;

/// One that insists on STARTTLS, and its port.
async fn with_certificate() -> (Peer, Value) {
    let (cert, key) = (authority_file("server.pem"), authority_file("readable.key"));
    let mut server = Peer::start("mail.js", &[&cert, &key]);
    let port = server.json().await["port"].take();
    (server, port)
}

/// Answers as Microsoft's does. The first token that it gives is one that the mail server refuses.
async fn token_endpoint() -> String {
    let issued = Arc::new(AtomicUsize::new(0));
    let token = async move |Form(form): Form<BTreeMap<String, String>>| {
        let expected = json!({
            "grant_type": "client_credentials",
            "client_id": "mailer",
            "client_secret": "a~secret+value",
            "scope": "https://outlook.office365.com/.default"
        });
        if json!(form) != expected {
            let why = "AADSTS7000215: Invalid client secret provided.\r\nTrace ID: 1";
            let body = json!({ "error": "invalid_client", "error_description": why });
            return (StatusCode::UNAUTHORIZED, Json(body));
        }
        let token = match issued.fetch_add(1, Ordering::Relaxed) {
            0 => "revoked".to_owned(),
            number => format!("good-{number}"),
        };
        (
            StatusCode::OK,
            Json(json!({ "access_token": token, "expires_in": "3599" })),
        )
    };
    let listener = TcpListener::bind("127.0.0.1:0").await.unwrap();
    let url = format!("http://{}/token", listener.local_addr().unwrap());
    tokio::spawn(axum::serve(listener, Router::new().route("/token", post(token))).into_future());
    url
}

#[tokio::test]
#[ignore = "needs Node, and the test authority: run `.ci/run ignored`"]
async fn mail_goes_over_starttls_to_a_trusted_server_which_is_greeted_by_name() {
    let mut site = Site::new().await;
    let (mut mail, port) = with_certificate().await;
    set_mail_server(&site, &port, json!({ "tls": true }))
        .await
        .unwrap();
    let desk = add_recipient(&site, "desk@example.com").await;
    assert_has(send_test(&site, &desk).await, "certificate");

    let authority = authority_file("ca.pem");
    for (public_url, greeting) in [
        ("http://127.0.0.1:8080", "example.com"),
        ("https://ll.corp.example", "ll.corp.example"),
    ] {
        site.restart_with(&[
            ("SSL_CERT_FILE", &authority),
            ("LABORLINK_PUBLIC_URL", public_url),
        ])
        .await;
        assert_eq!(send_test(&site, &desk).await, Value::Null);
        let received = mail.json().await;
        assert_eq!(
            (&received["secure"], &received["greeting"]),
            (&json!(true), &json!(greeting))
        );
    }
}

#[tokio::test]
#[ignore = "needs Node, and the test authority: run `.ci/run ignored`"]
async fn with_oauth_a_token_is_fetched_kept_and_dropped_when_it_is_refused() {
    let mut site = Site::new().await;
    site.restart_with(&[("SSL_CERT_FILE", &authority_file("ca.pem"))])
        .await;
    let (mut mail, port) = with_certificate().await;
    let desk = add_recipient(&site, "desk@example.com").await;
    let url = token_endpoint().await;
    let set = async |url: &str, secret: Option<&str>| {
        let oauth = json!({ "tokenUrl": url, "clientId": "mailer", "clientSecret": secret });
        let more =
            json!({ "tls": true, "username": "ll@example.com", "password": null, "oauth": oauth });
        set_mail_server(&site, &port, more).await
    };

    set(&url, Some("wrong")).await.unwrap();
    let failure = send_test(&site, &desk).await;
    assert_has(
        &failure,
        "401 Unauthorized: AADSTS7000215: Invalid client secret provided.\"",
    );
    set(&url, Some("a~secret+value")).await.unwrap();
    assert_has(send_test(&site, &desk).await, "Authentication unsuccessful");
    set(&url, None).await.unwrap();
    for _ in 0..2 {
        assert_eq!(send_test(&site, &desk).await, Value::Null);
        let received = mail.json().await;
        assert_eq!(
            (&received["user"], &received["secure"]),
            (&json!("ll@example.com good-1"), &json!(true))
        );
    }

    let elsewhere = set(&format!("{url}/other"), None).await.unwrap_err();
    assert_eq!(elsewhere["field"], "input.oauth.clientSecret");
}

#[tokio::test]
async fn oauth_needs_a_mailbox_a_secret_and_tls() {
    let site = Site::new().await;
    for (name, value, field) in [
        ("/username", Value::Null, "input.username"),
        ("/password", json!("as well"), "input.password"),
        ("/host", json!("smtp.example"), "input.tls"),
        (
            "/oauth/clientSecret",
            Value::Null,
            "input.oauth.clientSecret",
        ),
        (
            "/oauth/tokenUrl",
            json!("http://login.example/"),
            "input.oauth.tokenUrl",
        ),
    ] {
        let oauth =
            json!({ "tokenUrl": "https://login.example/", "clientId": "c", "clientSecret": "s" });
        let mut more =
            json!({ "host": "127.0.0.1", "username": "us", "password": null, "oauth": oauth });
        *more.pointer_mut(name).unwrap() = value;
        let error = set_mail_server(&site, &json!(587), more).await.unwrap_err();
        assert_eq!(error["field"], field);
    }
}

#[tokio::test]
#[ignore = "needs Node: run `.ci/run ignored`"]
async fn a_burst_of_mail_keeps_to_few_connections() {
    let site = Site::new().await;
    let mut mail = with_mail(&site).await;
    site.add_provider("sso", json!({})).await;
    for number in 0..8 {
        add_recipient(&site, &format!("desk{number}@example.com")).await;
    }

    site.provision("sso", "refused", "").await;

    for _ in 0..8 {
        // The server may see the next one before it has closed the last.
        assert!(mail.json().await["mostAtOnce"].as_i64().unwrap() <= 2);
    }
}
