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
    test_sign_in,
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
    async fn finish_sign_in(
        &self,
        key: &ProviderKey,
        headers: &HeaderMap,
        received: Result<Received, Fault>,
        next: Option<String>,
        is_test: bool,
    ) -> Page {
        if is_test {
            let admin = self.visitor(headers).await?.admin()?;
            return test_sign_in::report(&admin, key, received).await;
        }
        let identity = received
            .and_then(|received| received.identity)
            .map_err(|fault| self.error_page(fault))?;
        let admission = self.actions.sign_in(&identity).await?;
        self.enter(headers, admission, next).await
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
        let form = DirectoryForm {
            key,
            title,
            parameters,
            fault: None,
        };
        return Ok(render(StatusCode::OK, &form));
    }

    // A cookie set for localhost would not come back with a callback to 127.0.0.1.
    let public_url = &server.site.public_url;
    let at_localhost = header(&headers, "host").is_some_and(|host| host.starts_with("localhost"));
    if at_localhost && public_url.starts_with("http://127.0.0.1") {
        return Ok(Redirect::to(&format!("{public_url}{uri}")).into_response());
    }

    // Kept if there is one, so that two tabs can sign in at once.
    let browser = match server.read_cookie(&headers, BROWSER) {
        Some(kept) if !kept.is_empty() => kept,
        _ => random_token()?,
    };
    let start = Start {
        browser: &browser,
        next: local_path(parameters.next),
        hint: parameters.login_hint.as_deref(),
        is_test: parameters.test,
    };
    match server.providers.begin(&key, start).await {
        Ok(url) => {
            let cookies = CookieJar::new().add(server.cookie(BROWSER, browser));
            Ok((cookies, Redirect::to(url.as_str())).into_response())
        }
        Err(fault) => {
            server
                .finish_sign_in(&key, &headers, Err(fault), None, parameters.test)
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
        .finish_sign_in(&key, &headers, received, attempt.next, attempt.is_test)
        .await
}

/// A post from another site comes without our cookies. Sent on as a plain visit, it has them.
pub async fn posted_callback(uri: Uri, RawForm(form): RawForm) -> Redirect {
    const KEPT: [&str; 4] = ["state", "code", "error", "error_description"];
    let fields: Vec<(String, String)> = form_urlencoded::parse(&form).into_owned().collect();
    let kept = fields
        .iter()
        .map(|(name, value)| (name.as_str(), value.as_str()))
        .filter(|(name, _)| KEPT.contains(name));
    Redirect::to(&with_query(uri.path(), kept))
}

pub async fn directory(
    server: Shared,
    Path(key): Path<ProviderKey>,
    ConnectInfo(peer): ConnectInfo<SocketAddr>,
    headers: HeaderMap,
    Form(parameters): Form<StartParameters>,
) -> Page {
    let from = server.client_address(peer, &headers);
    let received = server
        .providers
        .check_password(&key, &parameters.name, &parameters.password, from)
        .await;
    let (status, fault) = match received {
        Err(fault @ Fault::WrongPassword) => (StatusCode::UNAUTHORIZED, fault.to_string()),
        Err(Fault::Ours(error)) => (form_status(&error), error.to_string()),
        received => {
            return server
                .finish_sign_in(&key, &headers, received, parameters.next, parameters.test)
                .await;
        }
    };

    let title = server
        .providers
        .password_form(&key)
        .await
        .unwrap_or_default();
    let form = DirectoryForm {
        key,
        title,
        parameters,
        fault: Some(fault),
    };
    Ok(render(status, &form))
}
