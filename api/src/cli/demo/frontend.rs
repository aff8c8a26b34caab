//! The demo's one application, on an origin of its own.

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

/// Registers it, and serves it for as long as the program runs.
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
    let create = |draft: &mut Draft| applications::create(draft, &fields);
    let client_id = admin.change(Options::default(), create).await?.answer;

    let script = ([("content-type", "text/javascript")], SCRIPT);
    let config = json!({ "issuer": issuer, "clientId": client_id });
    let routes = Router::new()
        .route("/", get(Html(PAGE)))
        .route("/app.js", get(script))
        .route("/config.json", get(Json(config)));
    tokio::spawn(axum::serve(listener, routes).into_future());
    Ok(())
}
