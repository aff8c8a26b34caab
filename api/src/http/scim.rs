//! `/scim/PROVIDER/v2`. Every answer is SCIM's own, also for a path or a method that there is not.

use axum::{
    body::{Body, to_bytes},
    extract::{Path, Request},
    http::{HeaderValue, Method, StatusCode, Uri, header, request::Parts},
    response::{IntoResponse, Response},
};
use scim::{Error, Kind, Object, Projection, Query, Resource, discovery};
use serde::Deserialize;
use serde_json::Value;

use super::{Shared, browser::bearer};
use crate::providers::{Scim, ScimClient};

/// A group is sent with all of its members.
const MAX_BODY: usize = 16 << 20;

#[derive(Deserialize)]
pub struct Target {
    provider: String,
    #[serde(default)]
    path: String,
}

pub async fn serve(server: Shared, Path(target): Path<Target>, request: Request) -> Response {
    let (head, body) = request.into_parts();
    let token = bearer(&head.headers).unwrap_or_default();
    let service = Scim::new(&server.actions);
    let client = match service
        .client(&server.site.public_url, &target.provider.into(), token)
        .await
    {
        Ok(Some(client)) => client,
        Ok(None) => {
            let refusal = Error::new(
                401,
                "Send this provider's SCIM token as Authorization: Bearer.",
            );
            return ([(header::WWW_AUTHENTICATE, "Bearer")], refuse(&refusal)).into_response();
        }
        Err(error) => return refuse(&error.into()),
    };

    let answer = route(&client, &head, &target.path, body).await;
    let (response, error) = match answer {
        Ok(response) => (response, None),
        Err(error) => (refuse(&error), Some(error)),
    };
    let line = format!("{} /{}", head.method, target.path);
    client
        .note(&line, response.status().as_u16(), error.as_ref())
        .await;
    response
}

async fn route(
    client: &ScimClient,
    head: &Parts,
    path: &str,
    body: Body,
) -> Result<Response, Error> {
    let path = path.trim_matches('/');
    let (endpoint, id) = path
        .split_once('/')
        .map_or((path, None), |(endpoint, id)| (endpoint, Some(id)));
    let kind = Kind::ALL
        .into_iter()
        .find(|kind| kind.endpoint().eq_ignore_ascii_case(endpoint));
    let parameters = parameters(&head.uri);
    let projection = Projection::new(&parameters);

    let found = match (&head.method, kind, id) {
        (&Method::POST, None, None) if endpoint == ".search" => {
            client
                .search(&Kind::ALL, &Query::new(&read(body).await?)?)
                .await?
        }
        (method, None, _) => describe(&client.url, method, endpoint, id)?,
        (&Method::POST, Some(kind), Some(".search")) => {
            client
                .search(&[kind], &Query::new(&read(body).await?)?)
                .await?
        }
        (&Method::GET, Some(kind), None) => {
            client.search(&[kind], &Query::new(&parameters)?).await?
        }
        (&Method::GET, Some(kind), Some(id)) => {
            projection.of(client.get(kind, id, projection.has("members")).await?)
        }
        (&Method::POST, Some(kind), None) => {
            let new = client
                .create(Resource::new(kind, read(body).await?)?)
                .await?;
            return Ok(created(new, &projection));
        }
        (&Method::PUT, Some(kind), Some(id)) => {
            let new = Resource::new(kind, read(body).await?)?;
            projection.of(client.replace(kind, id, |_| Ok(new)).await?)
        }
        (&Method::PATCH, Some(kind), Some(id)) => {
            let patch = read(body).await?;
            let patched = client.replace(kind, id, |old| old.patched(&patch)).await?;
            // No client wants all the members back for each one that it adds.
            if kind == Kind::Group && projection.is_default() {
                return Ok(StatusCode::NO_CONTENT.into_response());
            }
            projection.of(patched)
        }
        (&Method::DELETE, Some(kind), Some(id)) => {
            client.delete(kind, id).await?;
            return Ok(StatusCode::NO_CONTENT.into_response());
        }
        (method, ..) => return Err(not_allowed(method)),
    };
    Ok(answer(StatusCode::OK, &found))
}

/// The discovery endpoints.
fn describe(url: &str, method: &Method, endpoint: &str, id: Option<&str>) -> Result<Value, Error> {
    let missing = || Error::new(404, "There is nothing at this path.");
    let all = match (endpoint.to_ascii_lowercase().as_str(), id) {
        ("serviceproviderconfig", None) if method == Method::GET => {
            return Ok(discovery::config(url));
        }
        ("serviceproviderconfig", None) => Vec::new(),
        ("resourcetypes", _) => discovery::resource_types(url),
        ("schemas", _) => discovery::schemas(url)?,
        ("bulk" | "me", _) => {
            return Err(Error::new(501, format!("LaborLink has no /{endpoint}.")));
        }
        _ => return Err(missing()),
    };
    if method != Method::GET {
        return Err(not_allowed(method));
    }
    match id {
        Some(id) => all
            .into_iter()
            .find(|each| each["id"] == id)
            .ok_or_else(missing),
        None => {
            let total = all.len();
            Ok(scim::list_response(all, 0, total))
        }
    }
}

fn parameters(uri: &Uri) -> Object {
    let pairs = url::form_urlencoded::parse(uri.query().unwrap_or_default().as_bytes());
    pairs
        .map(|(name, value)| (name.into_owned(), value.into()))
        .collect()
}

async fn read(body: Body) -> Result<Object, Error> {
    let too_large = |_| {
        Error::new(
            413,
            format!("A request can have {} MB at most.", MAX_BODY >> 20),
        )
    };
    scim::parse(&to_bytes(body, MAX_BODY).await.map_err(too_large)?)
}

fn not_allowed(method: &Method) -> Error {
    Error::new(405, format!("This path takes no {method}."))
}

fn created(resource: Object, projection: &Projection) -> Response {
    let location = resource
        .get("meta")
        .and_then(|meta| meta["location"].as_str());
    let location = location.and_then(|url| HeaderValue::from_str(url).ok());
    let mut response = answer(StatusCode::CREATED, &projection.of(resource));
    response
        .headers_mut()
        .extend(location.map(|url| (header::LOCATION, url)));
    response
}

fn refuse(error: &Error) -> Response {
    let status = StatusCode::from_u16(error.status).unwrap_or(StatusCode::INTERNAL_SERVER_ERROR);
    answer(status, &error.to_json())
}

fn answer(status: StatusCode, body: &Value) -> Response {
    (
        status,
        [(header::CONTENT_TYPE, "application/scim+json")],
        body.to_string(),
    )
        .into_response()
}
