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
    pages::{ErrorPage, Page, form_status, render},
};
use crate::{
    providers::{Callback, Fault, Received, Start},
    store::secrets::random_token,
};

#[derive(Default, Deserialize)]
#[serde(default)]
pub struct StartParameters {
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
    parameters: StartParameters,
    fault: Option<String>,
}

impl Server {
    async fn conclude(
        &self,
        key: &ProviderKey,
        headers: &HeaderMap,
        received: Result<Received, Fault>,
        next: Option<String>,
        is_test: bool,
    ) -> Page {
        if is_test {
            return super::test_sign_in::report(
                &self.visitor(headers).await?.admin()?,
                key,
                received,
            )
            .await;
        }
        let identity = received
            .and_then(|received| received.identity)
            .map_err(|fault| self.error_page(fault))?;
        self.enter(headers, self.actions.sign_in(&identity).await?, next)
            .await
    }

    fn error_page(&self, fault: Fault) -> ErrorPage {
        ErrorPage::at_provider(fault, &self.providers.contact())
    }
}

pub async fn start(
    server: Shared,
    Path(key): Path<ProviderKey>,
    Query(parameters): Query<StartParameters>,
    uri: Uri,
    headers: HeaderMap,
) -> Page {
    if parameters.test {
        server.visitor(&headers).await?.admin()?;
    }
    if let Some(title) = server.providers.password_form(&key).await {
        return Ok(render(
            StatusCode::OK,
            &DirectoryForm {
                key,
                title,
                parameters,
                fault: None,
            },
        ));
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
        next: local_path(parameters.next),
        hint: parameters.login_hint.as_deref(),
        is_test: parameters.test,
    };
    match server.providers.begin(&key, start).await {
        Ok(url) => Ok((
            CookieJar::new().add(server.cookie(BROWSER, browser)),
            Redirect::to(url.as_str()),
        )
            .into_response()),
        Err(fault) => {
            server
                .conclude(&key, &headers, Err(fault), None, parameters.test)
                .await
        }
    }
}

pub async fn callback(
    server: Shared,
    Path(key): Path<ProviderKey>,
    Query(callback): Query<Callback>,
    headers: HeaderMap,
) -> Page {
    let browser = server.read_cookie(&headers, BROWSER).unwrap_or_default();
    let attempt = server
        .providers
        .attempt(&key, &browser, &callback)
        .await
        .map_err(|fault| server.error_page(fault))?;
    let received = server.providers.complete(&attempt, callback).await;
    server
        .conclude(&key, &headers, received, attempt.next, attempt.is_test)
        .await
}

/// A post from another site comes without our cookies. Sent on as a plain visit, it has them.
pub async fn posted_callback(uri: Uri, RawForm(form): RawForm) -> Redirect {
    let pairs: Vec<_> = form_urlencoded::parse(&form)
        .filter(|(name, _)| ["state", "code", "error", "error_description"].contains(&&**name))
        .collect();
    Redirect::to(&with_query(
        uri.path(),
        pairs.iter().map(|(name, value)| (&**name, &**value)),
    ))
}

pub async fn directory(
    server: Shared,
    Path(key): Path<ProviderKey>,
    ConnectInfo(peer): ConnectInfo<SocketAddr>,
    headers: HeaderMap,
    Form(parameters): Form<StartParameters>,
) -> Page {
    let (status, fault) = match server
        .providers
        .check_password(
            &key,
            &parameters.name,
            &parameters.password,
            server.client_address(peer, &headers),
        )
        .await
    {
        Err(fault @ Fault::WrongPassword) => (StatusCode::UNAUTHORIZED, fault.to_string()),
        Err(Fault::Ours(error)) => (form_status(&error), error.to_string()),
        received => {
            return server
                .conclude(&key, &headers, received, parameters.next, parameters.test)
                .await;
        }
    };
    let title = server
        .providers
        .password_form(&key)
        .await
        .unwrap_or_default();
    Ok(render(
        status,
        &DirectoryForm {
            key,
            title,
            parameters,
            fault: Some(fault),
        },
    ))
}
