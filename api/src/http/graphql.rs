//! GraphQL over HTTP, as its specification has it. JSON only: no batches and no multipart.

use async_graphql::{Request, Value, Variables};
use axum::{
    body::{Body, to_bytes},
    extract::RawQuery,
    http::{HeaderMap, StatusCode, header as names},
    response::{IntoResponse, Response},
};
use mime::Mime;
use rules::{ErrorCode, Problem};
use serde::Deserialize;
use serde_json::{Map, json};

use super::{MAX_BODY, Server, Shared, browser::header, pages::status_of};
use crate::{Error, graphql::error_response};

const JSON: &str = "application/json; charset=utf-8";
const GRAPHQL_JSON: &str = "application/graphql-response+json; charset=utf-8";

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Parameters {
    query: String,
    operation_name: Option<String>,
    variables: Option<Map<String, serde_json::Value>>,
    /// None is used, but it has to be a map.
    #[serde(rename = "extensions")]
    _extensions: Option<Map<String, serde_json::Value>>,
}

/// A request that is refused before it is GraphQL.
type Rejection = (StatusCode, Error);

fn malformed(cause: impl std::fmt::Display) -> Rejection {
    (
        StatusCode::BAD_REQUEST,
        Problem::invalid(format!("This is not a GraphQL request: {cause}.")).into(),
    )
}

pub async fn get(server: Shared, headers: HeaderMap, RawQuery(query): RawQuery) -> Response {
    answer(
        &server,
        &headers,
        from_query(&query.unwrap_or_default()),
        false,
    )
    .await
}

pub async fn post(server: Shared, headers: HeaderMap, body: Body) -> Response {
    answer(&server, &headers, from_body(&headers, body).await, true).await
}

fn from_query(query: &str) -> Result<Parameters, Rejection> {
    let mut fields = Map::new();
    for (name, value) in url::form_urlencoded::parse(query.as_bytes()) {
        let is_json = ["variables", "extensions"].contains(&&*name);
        fields.insert(
            name.into(),
            if is_json {
                serde_json::from_str(&value).map_err(malformed)?
            } else {
                json!(value)
            },
        );
    }
    serde_json::from_value(fields.into()).map_err(malformed)
}

async fn from_body(headers: &HeaderMap, body: Body) -> Result<Parameters, Rejection> {
    let kind = header(headers, "content-type").and_then(|kind| kind.parse::<Mime>().ok());
    let in_utf8 = |kind: &Mime| {
        kind.get_param(mime::CHARSET)
            .is_none_or(|charset| charset == mime::UTF_8)
    };
    if !kind.is_some_and(|kind| kind.essence_str() == "application/json" && in_utf8(&kind)) {
        let problem =
            Problem::invalid("Send the request as Content-Type: application/json, in UTF-8.");
        return Err((StatusCode::UNSUPPORTED_MEDIA_TYPE, problem.into()));
    }
    let too_large = Error::new(
        ErrorCode::LimitExceeded,
        "The request body is larger than the limit of 1 MB.",
    );
    let bytes = tokio::time::timeout(super::layers::PATIENCE, to_bytes(body, MAX_BODY)).await;
    let bytes = bytes
        .map_err(|_| malformed("its body did not arrive in time"))?
        .map_err(|_| (StatusCode::PAYLOAD_TOO_LARGE, too_large))?;
    // By way of a map, since serde would also read a struct from a list.
    let fields: Map<_, _> = serde_json::from_slice(&bytes).map_err(malformed)?;
    serde_json::from_value(fields.into()).map_err(malformed)
}

/// The first type in `Accept` that we can give.
fn media_type(headers: &HeaderMap) -> Option<&'static str> {
    let Some(accepted) = header(headers, "accept") else {
        return Some(JSON);
    };
    accepted
        .split(',')
        .filter_map(|kind| kind.trim().parse::<Mime>().ok())
        .find_map(|kind| match kind.essence_str() {
            "application/graphql-response+json" => Some(GRAPHQL_JSON),
            "application/json" | "application/*" | "*/*" => Some(JSON),
            _ => None,
        })
}

async fn answer(
    server: &Server,
    headers: &HeaderMap,
    parameters: Result<Parameters, Rejection>,
    posted: bool,
) -> Response {
    let Some(kind) = media_type(headers) else {
        let problem =
            Problem::invalid("Accept application/json or application/graphql-response+json.");
        return respond(
            StatusCode::NOT_ACCEPTABLE,
            JSON,
            &error_response(&problem.into()),
        );
    };
    match execute(server, headers, parameters, posted).await {
        Err((status, error)) => respond(status, kind, &error_response(&error)),
        // Under plain JSON, the specification wants 200 for anything that is well-formed.
        Ok(response) if kind == GRAPHQL_JSON && never_ran(&response) => {
            respond(StatusCode::BAD_REQUEST, kind, &response)
        }
        Ok(response) => respond(StatusCode::OK, kind, &response),
    }
}

async fn execute(
    server: &Server,
    headers: &HeaderMap,
    parameters: Result<Parameters, Rejection>,
    posted: bool,
) -> Result<async_graphql::Response, Rejection> {
    let Parameters {
        query,
        operation_name,
        variables,
        ..
    } = parameters?;
    let mut request =
        Request::new(query).variables(Variables::from_json(variables.unwrap_or_default().into()));
    request.operation_name = operation_name;
    let prepared = match server.engine.prepare(request) {
        Ok(prepared) => prepared,
        Err(refused) => return Ok(*refused),
    };
    if prepared.is_mutation && !posted {
        return Err((
            StatusCode::METHOD_NOT_ALLOWED,
            Problem::invalid("Send mutations with POST.").into(),
        ));
    }
    let caller = server
        .caller(headers)
        .await
        .map_err(|error| (status_of(&error), error))?;
    Ok(server.engine.execute(prepared, caller).await)
}

fn never_ran(response: &async_graphql::Response) -> bool {
    response.data == Value::Null && response.errors.iter().all(|error| error.path.is_empty())
}

fn respond(status: StatusCode, kind: &'static str, response: &async_graphql::Response) -> Response {
    let body = match never_ran(response) {
        true => serde_json::to_vec(&json!({ "errors": response.errors })),
        false => serde_json::to_vec(response),
    };
    let allow = (status == StatusCode::METHOD_NOT_ALLOWED).then_some([(names::ALLOW, "POST")]);
    match body {
        Ok(body) => (status, [(names::CONTENT_TYPE, kind)], allow, body).into_response(),
        Err(cause) => (
            StatusCode::INTERNAL_SERVER_ERROR,
            Error::internal(cause).to_string(),
        )
            .into_response(),
    }
}
