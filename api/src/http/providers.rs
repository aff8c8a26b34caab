//! Signing in through a provider, for real or as an administrator's test.

use std::net::SocketAddr;

use askama::Template;
use axum::{
    Form,
    extract::{ConnectInfo, Path, Query, RawForm},
    http::{HeaderMap, StatusCode, Uri},
    response::{IntoResponse, Redirect},
};
use axum_extra::extract::CookieJar;
use rules::ProviderKey;
use serde::Deserialize;
use url::form_urlencoded;

use super::{
    Server, Shared,
    browser::{BROWSER, header, local_path, with_query},
    pages::{Page, Trouble, form_status, render},
};
use crate::{
    providers::{Callback, Fault, Start, Vouched},
    store::secrets::random_token,
};

#[derive(Default, Deserialize)]
#[serde(default)]
pub struct Wishes {
    next: Option<String>,
    login_hint: Option<String>,
    test: bool,
    name: String,
    password: String,
}

#[derive(Template)]
#[template(path = "directory.html")]
struct DirectoryForm {
    key: ProviderKey,
    title: String,
    wishes: Wishes,
    fault: Option<String>,
}

impl Server {
    async fn conclude(
        &self,
        key: &ProviderKey,
        headers: &HeaderMap,
        vouched: Result<Vouched, Fault>,
        next: Option<String>,
        is_test: bool,
    ) -> Page {
        if is_test {
            return super::test_sign_in::report(&self.visitor(headers).await?.admin()?, key, vouched).await;
        }
        let identity = vouched.and_then(|vouched| vouched.identity).map_err(|fault| self.trouble(fault))?;
        self.enter(headers, self.actions.sign_in(&identity).await?, next).await
    }

    fn trouble(&self, fault: Fault) -> Trouble {
        Trouble::at_provider(fault, &self.providers.contact())
    }
}

pub async fn start(
    server: Shared,
    Path(key): Path<ProviderKey>,
    Query(wishes): Query<Wishes>,
    uri: Uri,
    headers: HeaderMap,
) -> Page {
    if wishes.test {
        server.visitor(&headers).await?.admin()?;
    }
    if let Some(title) = server.providers.directory_name(&key).await {
        return Ok(render(StatusCode::OK, &DirectoryForm { key, title, wishes, fault: None }));
    }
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
    let start = Start {
        browser: &browser,
        next: local_path(wishes.next),
        hint: wishes.login_hint.as_deref(),
        is_test: wishes.test,
    };
    match server.providers.begin(&key, start).await {
        Ok(url) => Ok((CookieJar::new().add(server.cookie(BROWSER, browser)), Redirect::to(url.as_str()))
            .into_response()),
        Err(fault) => server.conclude(&key, &headers, Err(fault), None, wishes.test).await,
    }
}

pub async fn callback(
    server: Shared,
    Path(key): Path<ProviderKey>,
    Query(callback): Query<Callback>,
    headers: HeaderMap,
) -> Page {
    let browser = server.read_cookie(&headers, BROWSER).unwrap_or_default();
    let attempt =
        server.providers.attempt(&key, &browser, &callback).await.map_err(|fault| server.trouble(fault))?;
    let vouched = server.providers.complete(&attempt, callback).await;
    server.conclude(&key, &headers, vouched, attempt.next, attempt.is_test).await
}

/// A post from another site comes without our cookies. Sent on as a plain visit, it has them.
pub async fn posted_callback(uri: Uri, RawForm(form): RawForm) -> Redirect {
    let pairs: Vec<_> = form_urlencoded::parse(&form)
        .filter(|(name, _)| ["state", "code", "error", "error_description"].contains(&&**name))
        .collect();
    Redirect::to(&with_query(uri.path(), pairs.iter().map(|(name, value)| (&**name, &**value))))
}

pub async fn directory(
    server: Shared,
    Path(key): Path<ProviderKey>,
    ConnectInfo(peer): ConnectInfo<SocketAddr>,
    headers: HeaderMap,
    Form(wishes): Form<Wishes>,
) -> Page {
    let (status, fault) = match server
        .providers
        .ask_directory(&key, &wishes.name, &wishes.password, server.client_address(peer, &headers))
        .await
    {
        Err(fault @ Fault::WrongPassword) => (StatusCode::UNAUTHORIZED, fault.to_string()),
        Err(Fault::Ours(error)) => (form_status(&error), error.to_string()),
        vouched => return server.conclude(&key, &headers, vouched, wishes.next, wishes.test).await,
    };
    let title = server.providers.directory_name(&key).await.unwrap_or_default();
    Ok(render(status, &DirectoryForm { key, title, wishes, fault: Some(fault) }))
}
