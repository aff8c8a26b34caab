//! GraphQL over HTTP, as its specification has it. JSON only: no batches and no multipart.

use async_graphql::{Request, Value, Variables};
use axum::{
    body::{Body, to_bytes},
    extract::RawQuery,
    http::{
        HeaderMap, Method, StatusCode,
        header::{ALLOW, CONTENT_TYPE},
    },
    response::{IntoResponse, Response},
};
use mime::Mime;
use rules::{ErrorCode, Problem};
use serde::Deserialize;
use serde_json::{Map, json};

use super::{
    MAX_BODY, Server, Shared,
    browser::header,
    layers::REQUEST_TIMEOUT,
    pages::{internal_error, status_of},
};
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
struct Rejection {
    status: StatusCode,
    error: Error,
}

impl Rejection {
    fn new(status: StatusCode, error: impl Into<Error>) -> Self {
        Self {
            status,
            error: error.into(),
        }
    }
}

fn malformed(cause: impl std::fmt::Display) -> Rejection {
    let problem = Problem::invalid(format!("This is not a GraphQL request: {cause}."));
    Rejection::new(StatusCode::BAD_REQUEST, problem)
}

pub async fn get(server: Shared, headers: HeaderMap, RawQuery(query): RawQuery) -> Response {
    let parameters = from_query(&query.unwrap_or_default());
    answer(&server, &headers, parameters, Method::GET).await
}

pub async fn post(server: Shared, headers: HeaderMap, body: Body) -> Response {
    let parameters = from_body(&headers, body).await;
    answer(&server, &headers, parameters, Method::POST).await
}

fn from_query(query: &str) -> Result<Parameters, Rejection> {
    let mut fields = Map::new();
    for (name, value) in url::form_urlencoded::parse(query.as_bytes()) {
        let value: serde_json::Value = match &*name {
            "variables" | "extensions" => serde_json::from_str(&value).map_err(malformed)?,
            _ => json!(value),
        };
        fields.insert(name.into(), value);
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
        return Err(Rejection::new(StatusCode::UNSUPPORTED_MEDIA_TYPE, problem));
    }

    let too_large = |_| {
        let message = "The request body is larger than the limit of 1 MB.";
        let error = Error::new(ErrorCode::LimitExceeded, message);
        Rejection::new(StatusCode::PAYLOAD_TOO_LARGE, error)
    };
    let bytes = tokio::time::timeout(REQUEST_TIMEOUT, to_bytes(body, MAX_BODY))
        .await
        .map_err(|_| malformed("its body did not arrive in time"))?
        .map_err(too_large)?;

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
    method: Method,
) -> Response {
    let Some(kind) = media_type(headers) else {
        let problem =
            Problem::invalid("Accept application/json or application/graphql-response+json.");
        let response = error_response(&problem.into());
        return respond(StatusCode::NOT_ACCEPTABLE, JSON, &response);
    };
    match execute(server, headers, parameters, method).await {
        Err(Rejection { status, error }) => respond(status, kind, &error_response(&error)),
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
    method: Method,
) -> Result<async_graphql::Response, Rejection> {
    let Parameters {
        query,
        operation_name,
        variables,
        ..
    } = parameters?;
    let variables = Variables::from_json(variables.unwrap_or_default().into());
    let mut request = Request::new(query).variables(variables);
    request.operation_name = operation_name;

    let prepared = match server.engine.prepare(request) {
        Ok(prepared) => prepared,
        Err(refused) => return Ok(*refused),
    };
    if prepared.is_mutation && method != Method::POST {
        let problem = Problem::invalid("Send mutations with POST.");
        return Err(Rejection::new(StatusCode::METHOD_NOT_ALLOWED, problem));
    }

    let caller = server
        .caller(headers)
        .await
        .map_err(|error| Rejection::new(status_of(&error), error))?;
    Ok(server.engine.execute(prepared, caller).await)
}

fn never_ran(response: &async_graphql::Response) -> bool {
    response.data == Value::Null && response.errors.iter().all(|error| error.path.is_empty())
}

fn respond(status: StatusCode, kind: &'static str, response: &async_graphql::Response) -> Response {
    let body = if never_ran(response) {
        serde_json::to_vec(&json!({ "errors": response.errors }))
    } else {
        serde_json::to_vec(response)
    };
    let allow = (status == StatusCode::METHOD_NOT_ALLOWED).then_some([(ALLOW, "POST")]);
    match body {
        Ok(body) => (status, [(CONTENT_TYPE, kind)], allow, body).into_response(),
        Err(cause) => internal_error(cause),
    }
}
