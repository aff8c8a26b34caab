//! What a webhook is sent, and when.

use std::sync::{Arc, Mutex};

use aws_lc_rs::hmac;
use axum::{Router, http::HeaderMap};
use base64::{Engine, prelude::BASE64_STANDARD};
use tokio::net::{TcpListener, TcpSocket};

use super::{send_test, until_all_is_delivered};
use crate::harness::*;

on_each_backend!(a_case_reaches_a_webhook_that_was_down_once_after_a_restart);

/// It has its port from the start, and refuses connections until it is brought up.
struct Receiver {
    socket: Option<TcpSocket>,
    port: u16,
    secret: String,
    id: Value,
    calls: Arc<Mutex<Vec<(HeaderMap, String)>>>,
}

impl Receiver {
    async fn added_to(site: &Site, mut input: Value) -> Self {
        let socket = TcpSocket::new_v4().unwrap();
        socket.bind(([127, 0, 0, 1], 0).into()).unwrap();
        input["address"] = json!(format!("http://{}/", socket.local_addr().unwrap()));
        let added = site
            .get(&format!(
                "mutation {{ addRecipient({}) {{ secret recipient {{ id }} }} }}",
                arguments(&json!({ "input": input }))
            ))
            .await;
        Self {
            port: socket.local_addr().unwrap().port(),
            socket: Some(socket),
            secret: added["secret"].as_str().unwrap().to_owned(),
            id: added["recipient"]["id"].clone(),
            calls: Arc::default(),
        }
    }

    fn bring_up(&mut self) {
        let listener: TcpListener = self.socket.take().unwrap().listen(16).unwrap();
        let calls = self.calls.clone();
        let routes = Router::new().fallback(async move |headers: HeaderMap, body: String| {
            calls.lock().unwrap().push((headers, body))
        });
        tokio::spawn(axum::serve(listener, routes).into_future());
    }

    /// Once the outbox is empty. Each signature is verified.
    async fn events(&self, site: &Site) -> Value {
        until_all_is_delivered(site).await;
        let key = hmac::Key::new(
            hmac::HMAC_SHA256,
            &BASE64_STANDARD
                .decode(self.secret.strip_prefix("whsec_").unwrap())
                .unwrap(),
        );
        let calls = std::mem::take(&mut *self.calls.lock().unwrap());
        let verified = calls.iter().map(|(headers, body)| {
            let header = |name: &str| headers[name].to_str().unwrap();
            let signature = BASE64_STANDARD
                .decode(header("webhook-signature").strip_prefix("v1,").unwrap())
                .unwrap();
            hmac::verify(
                &key,
                format!(
                    "{}.{}.{body}",
                    header("webhook-id"),
                    header("webhook-timestamp")
                )
                .as_bytes(),
                &signature,
            )
            .unwrap();
            serde_json::from_str::<Value>(body).unwrap()
        });
        verified.collect()
    }
}

async fn a_case_reaches_a_webhook_that_was_down_once_after_a_restart(mut site: Site) {
    site.add_provider("sso", json!({})).await;
    let mut receiver = Receiver::added_to(&site, json!({})).await;
    let mut reference = String::new();
    for _ in 0..3 {
        reference = site
            .arrives("sso", json!({ "sub": "ada" }))
            .await
            .page
            .text_of("reference")
            .unwrap()
            .to_owned();
    }
    let failed = eventually("a failure", async || {
        let found = site
            .get("{ notifications { failedDeliveries { id event lastError } } }")
            .await;
        found["failedDeliveries"]
            .get(0)
            .cloned()
            .ok_or_else(String::new)
    })
    .await;
    assert_has(&failed["lastError"], "cannot be reached");

    site.server.signal("TERM").await;
    site.server.exit_code().await;
    receiver.bring_up();
    let second = site.places.serve(&[]).await;
    site.restart(&[]).await;
    site.at(&second.url)
        .attempt(&format!(
            "mutation {{ retryDelivery(id: {}) {{ __typename }} }}",
            failed["id"]
        ))
        .await
        .ok();
    let events = receiver.events(&site).await;
    assert_eq!(
        (each(&events, "/type"), each(&events, "/data/reference")),
        (vec!["case.opened".to_owned()], vec![reference]),
        "two instances send it once"
    );
}

#[tokio::test]
async fn a_webhook_hears_of_changed_mappings_sign_ups_and_tests() {
    let site = Site::new().await;
    let mut receiver = Receiver::added_to(&site, json!({ "mappings": true })).await;
    let test = format!(
        "mutation {{ sendTestNotification(id: {}) {{ failure }} }}",
        receiver.id
    );
    assert_has(&site.get(&test).await["failure"], "cannot be reached");
    receiver.bring_up();
    assert_eq!(
        (
            site.get(&test).await["failure"].take(),
            each(&receiver.events(&site).await, "/type")
        ),
        (Value::Null, vec!["test".to_owned()])
    );

    let first = site.labor("prod", "1", "").await;
    let second = site.labor("prod", "2", "").await;
    let user = site.user("Ada", ADA, &[&first]).await;
    site.preview("linkUser", json!({ "user": user, "labor": second }))
        .await;
    site.change("linkUser", json!({ "user": user, "labor": second }))
        .await;
    site.edit_labor(&first, json!({ "phone": "no one's" }))
        .await;
    assert_eq!(
        each(&receiver.events(&site).await, "/data/memberIds"),
        ["[1]", "[1]"]
    );

    let key = site
        .get(r#"mutation { replaceSignUpKey(database: "prod") }"#)
        .await;
    site.nobody()
        .submit(
            "/sign-up",
            &[
                ("key", key.as_str().unwrap()),
                ("name", "Bo"),
                ("email", "bo@example.com"),
                ("password", PASSWORD),
            ],
        )
        .await;
    assert_has(
        receiver.events(&site).await,
        r#""data":{"database":"prod","email":"bo@example.com","memberId":2,"name":"Bo"}"#,
    );
}

#[tokio::test]
#[ignore = "needs Node, and the test authority: run `.ci/run ignored`"]
async fn a_webhook_moves_to_https_with_its_secret_and_what_had_failed() {
    let mut site = Site::new().await;
    site.add_provider("sso", json!({})).await;
    let mut receiver = Receiver::added_to(&site, json!({})).await;
    let (_tls, origin) = Peer::tls_before(&receiver.port.to_string()).await;
    let move_to = |path: &str| {
        let address = format!("{origin}/{path}");
        json!({ "id": receiver.id, "input": { "address": address } })
    };
    let (first, second) = (move_to("first"), move_to("a-secret-path"));
    site.change("updateRecipient", first).await;
    assert_has(send_test(&site, &receiver.id).await, "certificate");
    site.provision("sso", "refused", "").await;
    site.server.kill().await;
    site.sql(
        "registration",
        "UPDATE delivery SET due_at = NULL, last_error = 'Given up.'",
    )
    .await;

    receiver.bring_up();
    site.restart_with(&[("SSL_CERT_FILE", &authority_file("ca.pem"))])
        .await;
    site.change("updateRecipient", second).await;

    assert_eq!(
        each(&receiver.events(&site).await, "/type"),
        ["case.opened"]
    );
    let history = "{ changes { nodes { plan { summary
        steps { nodes { description fields { before after } } } } } } }";
    let history = site
        .with_role("SUPPORT")
        .await
        .get(history)
        .await
        .to_string();
    assert!(
        history.contains(&origin) && !history.contains("a-secret-path"),
        "{history}"
    );
}
