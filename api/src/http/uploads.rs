//! `POST /uploads?name=FILENAME`, with the file as the body.

use axum::{
    Json,
    body::{Body, to_bytes},
    extract::Query,
    http::{HeaderMap, StatusCode},
    response::{IntoResponse, Response},
};
use rules::ErrorCode;
use serde::Deserialize;
use serde_json::json;

use super::{Server, Shared, pages::status_of};
use crate::{Result, graphql::error_response};

#[derive(Deserialize)]
pub struct UploadParameters {
    name: Option<String>,
}

pub async fn receive(
    server: Shared,
    Query(parameters): Query<UploadParameters>,
    headers: HeaderMap,
    body: Body,
) -> Response {
    match keep(&server, &headers, parameters.name.as_deref(), body).await {
        Ok(id) => Json(json!({ "id": id })).into_response(),
        Err(error) => {
            let status = match error.code() {
                ErrorCode::LimitExceeded => StatusCode::PAYLOAD_TOO_LARGE,
                _ => status_of(&error),
            };
            let answer = json!({ "errors": error_response(&error).errors });
            (status, Json(answer)).into_response()
        }
    }
}

/// Returns the upload's ID.
async fn keep(
    server: &Server,
    headers: &HeaderMap,
    name: Option<&str>,
    body: Body,
) -> Result<String> {
    // The role first: no one else gets to make the server hold 50 MB.
    let admin = server.caller(headers).await?.admin()?;
    let content = to_bytes(body, sheets::MAX_BYTES)
        .await
        .map_err(|_| sheets::too_large())?;
    admin.keep_upload(name, content.into()).await
}
