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

use super::{Shared, pages::status_of};
use crate::{Result, graphql::error_response};

#[derive(Deserialize)]
pub struct About {
    name: Option<String>,
}

pub async fn receive(
    server: Shared,
    Query(about): Query<About>,
    headers: HeaderMap,
    body: Body,
) -> Response {
    let kept: Result<String> = async {
        // The role first: no one else gets to make the server hold 50 MB.
        let admin = server.caller(&headers).await?.admin()?;
        let content = to_bytes(body, sheets::MAX_BYTES)
            .await
            .map_err(|_| sheets::too_large())?;
        admin
            .keep_upload(about.name.as_deref(), content.into())
            .await
    }
    .await;
    match kept {
        Ok(id) => Json(json!({ "id": id })).into_response(),
        Err(error) => {
            let status = if error.code() == ErrorCode::LimitExceeded {
                StatusCode::PAYLOAD_TOO_LARGE
            } else {
                status_of(&error)
            };
            (
                status,
                Json(json!({ "errors": error_response(&error).errors })),
            )
                .into_response()
        }
    }
}
