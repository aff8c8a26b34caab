//! The demo's applications: one that runs, on an origin of its own, and one with a secret.

use axum::{Json, Router, response::Html, routing::get};
use rules::{
    Draft,
    setup::applications::{self, ApplicationFields},
};
use serde_json::json;
use tokio::net::TcpListener;

use crate::{Error, Result, access::Admin, actions::Options};

const PAGE: &str = include_str!("../../../../examples/work-orders/index.html");
const SCRIPT: &str = include_str!("../../../../examples/work-orders/app.js");

/// Registers them, and serves the first for as long as the program runs.
pub async fn start(admin: &Admin, issuer: &str) -> Result {
    let listener = TcpListener::bind("127.0.0.1:0")
        .await
        .map_err(Error::internal)?;
    let address = listener.local_addr().map_err(Error::internal)?;
    let url = format!("http://{address}/");
    let fields = ApplicationFields {
        name: Some(Some("Work orders".to_owned())),
        redirect_uris: Some(Some(vec![url.clone()])),
        start_url: Some(Some(url)),
        reads_links: Some(Some(true)),
        ..ApplicationFields::default()
    };
    let client_id = register(admin, &fields).await?;
    let callback = "https://reports.harbormill.example/auth/callback";
    let on_a_server = ApplicationFields {
        name: Some(Some("Shift reports".to_owned())),
        redirect_uris: Some(Some(vec![callback.to_owned()])),
        confidential: Some(Some(true)),
        ..ApplicationFields::default()
    };
    register(admin, &on_a_server).await?;

    let script = ([("content-type", "text/javascript")], SCRIPT);
    let config = json!({ "issuer": issuer, "clientId": client_id });
    let routes = Router::new()
        .route("/", get(Html(PAGE)))
        .route("/app.js", get(script))
        .route("/config.json", get(Json(config)));
    tokio::spawn(axum::serve(listener, routes).into_future());
    Ok(())
}

/// Returns its client ID.
async fn register(admin: &Admin, fields: &ApplicationFields) -> Result<String> {
    let create = |draft: &mut Draft| applications::create(draft, fields);
    let created = admin.change_application(Options::default(), create).await?;
    Ok(created.answer.client_id)
}
