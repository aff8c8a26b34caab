//! The demo's one application, on an origin of its own.

use axum::{Json, Router, response::Html, routing::get};
use rules::setup::applications::{self, ApplicationFields};
use serde_json::json;
use tokio::net::TcpListener;

use crate::{Error, Result, access::Admin, actions::Options};

/// Registers it, and serves it for as long as the program runs.
pub async fn start(admin: &Admin, issuer: &str) -> Result {
    let listener = TcpListener::bind("127.0.0.1:0")
        .await
        .map_err(Error::internal)?;
    let address = format!(
        "http://{}/",
        listener.local_addr().map_err(Error::internal)?
    );
    let fields = ApplicationFields {
        name: Some(Some("Work orders".to_owned())),
        redirect_uris: Some(Some(vec![address.clone()])),
        start_url: Some(Some(address)),
        reads_links: Some(Some(true)),
        ..ApplicationFields::default()
    };
    let client_id = admin
        .change(Options::default(), |draft| {
            applications::create(draft, &fields)
        })
        .await?
        .answer;
    let routes = Router::new()
        .route(
            "/",
            get(Html(include_str!(
                "../../../../examples/work-orders/index.html"
            ))),
        )
        .route(
            "/app.js",
            get((
                [("content-type", "text/javascript")],
                include_str!("../../../../examples/work-orders/app.js"),
            )),
        )
        .route(
            "/config.json",
            get(Json(json!({ "issuer": issuer, "clientId": client_id }))),
        );
    tokio::spawn(axum::serve(listener, routes).into_future());
    Ok(())
}
