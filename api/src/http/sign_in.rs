//! Signing in through a provider, and out again.

use askama::Template;
use axum::{
    extract::{Path, Query, RawForm},
    http::{HeaderMap, StatusCode, Uri},
    response::{IntoResponse, Redirect, Response},
};
use axum_extra::extract::CookieJar;
use rules::{Database, ProviderKey, User};
use serde::Deserialize;
use url::form_urlencoded;

use super::{
    Server, Shared,
    browser::{BROWSER, SESSION, header, local_path},
    pages::{Page, Trouble, render},
};
use crate::{access::Holding, actions::Entry, providers::Callback, store::secrets::random_token};

#[derive(Template)]
#[template(path = "sign_in.html")]
pub struct SignIn {
    pub providers: Vec<(ProviderKey, String)>,
    pub next: String,
    pub email: String,
    pub fault: Option<String>,
}

#[derive(Template)]
#[template(path = "signed_in.html")]
struct SignedIn<'a> {
    user: &'a User,
    places: Vec<(Database, Holding)>,
    contact: String,
}

#[derive(Deserialize)]
pub struct Wishes {
    next: Option<String>,
    login_hint: Option<String>,
}

pub fn sign_in_first(then: &Uri) -> Response {
    let path = then.path_and_query().map_or("/", |path| path.as_str());
    let query = form_urlencoded::Serializer::new(String::new()).append_pair("next", path).finish();
    Redirect::to(&format!("/sign-in?{query}")).into_response()
}

impl Server {
    /// Sets the cookie and goes on, or shows the refusal. Either way, whoever was signed in before is not now.
    pub async fn enter(&self, headers: &HeaderMap, entry: Entry, next: Option<String>) -> Page {
        if let Some(earlier) = self.read_cookie(headers, SESSION) {
            self.actions.sign_out(&earlier).await?;
        }
        match entry {
            Entry::Admitted(session) => {
                let next = local_path(next).unwrap_or_else(|| "/".to_owned());
                Ok((CookieJar::new().add(self.cookie(SESSION, session)), Redirect::to(&next)).into_response())
            }
            Entry::Refused(refusal, reference) => Err(Trouble::refused(&refusal, reference)),
        }
    }
}

pub async fn home(server: Shared, headers: HeaderMap) -> Page {
    let caller = server.visitor(&headers).await?;
    let page = match (caller.user(), caller.role()) {
        (None, _) => "/sign-in",
        (Some(_), None) => "/signed-in",
        (Some(_), Some(_)) => "/admin",
    };
    Ok(Redirect::to(page).into_response())
}

pub async fn page(server: Shared, Query(wishes): Query<Wishes>) -> Page {
    let (providers, next) = (server.providers.offered().await?, local_path(wishes.next).unwrap_or_default());
    Ok(render(StatusCode::OK, &SignIn { providers, next, email: String::new(), fault: None }))
}

pub async fn signed_in(server: Shared, headers: HeaderMap) -> Page {
    let caller = server.visitor(&headers).await?;
    let Some(user) = caller.user() else { return Ok(Redirect::to("/sign-in").into_response()) };
    let places = caller.records()?.holdings(user).await?;
    Ok(render(StatusCode::OK, &SignedIn { user, places, contact: server.providers.contact() }))
}

pub async fn start(
    server: Shared,
    Path(provider): Path<String>,
    Query(wishes): Query<Wishes>,
    uri: Uri,
    headers: HeaderMap,
) -> Page {
    // A cookie set for localhost would not come back with a callback to 127.0.0.1.
    let public_url = &server.site.public_url;
    if public_url.starts_with("http://127.0.0.1")
        && header(&headers, "host").is_some_and(|host| host.starts_with("localhost"))
    {
        return Ok(Redirect::to(&format!("{public_url}{uri}")).into_response());
    }
    // Kept if there is one, so that two tabs can sign in at once.
    let browser = server
        .read_cookie(&headers, BROWSER)
        .filter(|value| !value.is_empty())
        .map_or_else(random_token, Ok)?;
    let provider = provider.into();
    let begun =
        server.providers.begin(&provider, &browser, local_path(wishes.next), wishes.login_hint.as_deref());
    let url = begun.await.map_err(|fault| Trouble::at_provider(fault, &server.providers.contact()))?;
    Ok((CookieJar::new().add(server.cookie(BROWSER, browser)), Redirect::to(url.as_str())).into_response())
}

pub async fn callback(
    server: Shared,
    Path(provider): Path<String>,
    Query(callback): Query<Callback>,
    headers: HeaderMap,
) -> Page {
    let browser = server.read_cookie(&headers, BROWSER).unwrap_or_default();
    let completed = server.providers.complete(&provider.into(), &browser, callback).await;
    let (identity, next) =
        completed.map_err(|fault| Trouble::at_provider(fault, &server.providers.contact()))?;
    server.enter(&headers, server.actions.sign_in(&identity).await?, next).await
}

/// A post from another site comes without our cookies. Sent on as a plain visit, it has them.
pub async fn posted_callback(uri: Uri, RawForm(form): RawForm) -> Redirect {
    let wanted = |name: &str| ["state", "code", "error", "error_description"].contains(&name);
    let pairs = form_urlencoded::parse(&form).filter(|(name, _)| wanted(name));
    Redirect::to(&format!(
        "{}?{}",
        uri.path(),
        form_urlencoded::Serializer::new(String::new()).extend_pairs(pairs).finish()
    ))
}

pub async fn sign_out(server: Shared, headers: HeaderMap) -> Page {
    if let Some(session) = server.read_cookie(&headers, SESSION) {
        server.actions.sign_out(&session).await?;
    }
    let cookies = CookieJar::from_headers(&headers).remove(server.cookie(SESSION, String::new()));
    Ok((cookies, Redirect::to("/sign-in")).into_response())
}
