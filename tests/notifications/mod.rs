//! Mail and webhooks.

mod mail;
mod mail_servers;
mod recipients;
mod webhooks;

use crate::harness::*;

/// `more` is laid over the settings for a server on loopback that takes a password.
async fn set_mail_server(site: &Site, port: &Value, more: Value) -> Result<Value, Value> {
    let mut input = json!({
        "host": "127.0.0.1",
        "port": port,
        "tls": false,
        "username": "us",
        "password": "mail password",
        "from": "LaborLink <ll@example.com>"
    });
    input
        .as_object_mut()
        .unwrap()
        .extend(more.as_object().unwrap().clone());
    let given = arguments(&json!({ "input": input }));
    site.attempt(&format!(
        "mutation {{ setMailServer({given}) {{ __typename }} }}"
    ))
    .await
}

pub async fn with_mail(site: &Site) -> Peer {
    let mut server = Peer::start("mail.js", &[]);
    let port = server.json().await["port"].take();
    set_mail_server(site, &port, json!({})).await.unwrap();
    server
}

pub fn link_in(mail: &Value) -> String {
    let raw = mail["raw"].as_str().unwrap();
    let text = raw.replace("=\r\n", "").replace("=3D", "=");
    let link = text.lines().find(|line| line.starts_with("http"));
    link.unwrap().to_owned()
}

/// Returns their ID.
async fn add_recipient(site: &Site, address: &str) -> Value {
    let given = arguments(&json!({ "input": { "address": address } }));
    let adding = format!("mutation {{ addRecipient({given}) {{ recipient {{ id }} }} }}");
    site.get(&adding).await["recipient"]["id"].take()
}

/// Why it failed, or null.
async fn send_test(site: &Site, id: &Value) -> Value {
    let sending = format!("mutation {{ sendTestNotification(id: {id}) {{ failure }} }}");
    site.get(&sending).await["failure"].take()
}

async fn until_all_is_delivered(site: &Site) {
    let left = async || match site.count("registration", "delivery").await {
        0 => Ok(()),
        left => Err(left.to_string()),
    };
    eventually("an empty outbox", left).await;
}
