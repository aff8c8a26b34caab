//! Signing in through a provider, for real or as an administrator's test.

use std::net::SocketAddr;

use askama::Template;
use axum::{
    Form,
    extract::{ConnectInfo, Path, Query, RawForm},
    http::{HeaderMap, StatusCode, Uri},
    response::{IntoResponse, Redirect},
};
use rules::ProviderKey;
use serde::Deserialize;
use url::form_urlencoded;

use super::{
    Server, Shared,
    browser::{header, with_query},
    cookies::{BROWSER, SESSION},
    onward::Onward,
    pages::{ErrorPage, Page, form_status, render},
    test_sign_in,
};
use crate::{
    Result,
    providers::{Callback, Demands, Fault, Prompt, Received, Start},
    store::{SignInAttempt, Visit},
};

#[derive(Default, Deserialize)]
#[serde(default)]
pub struct StartParameters {
    next: Onward,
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

/// A sign-in that its provider has answered.
struct Arrival {
    key: ProviderKey,
    received: Result<Received, Fault>,
    next: Onward,
    visit: Visit,
    /// Whether the provider was made to ask who is there.
    was_asked: bool,
    is_test: bool,
}

impl Server {
    async fn finish_sign_in(&self, headers: &HeaderMap, arrival: Arrival) -> Page {
        let (key, next) = (&arrival.key, &arrival.next);
        if arrival.is_test {
            let admin = self.visitor(headers).await?.admin()?;
            let report = test_sign_in::report(&admin, key, arrival.received).await?;
            // The provider now knows this browser as whoever it was tried with.
            let mut cookies = self.cookies(headers);
            cookies.ask_next_time();
            return Ok((cookies.jar, report).into_response());
        }
        let admitting = async {
            let received = arrival.received?;
            let identity = received.identity?;
            Ok(self
                .actions
                .sign_in(&identity, &received.vouching, &arrival.visit)
                .await?)
        };
        match admitting.await {
            Ok(admission) => {
                let asked = arrival.was_asked.then_some(key);
                self.enter(headers, admission, next, asked).await
            }
            Err(fault) => {
                self.log_fault(key, &arrival.visit, &fault).await;
                self.fail(headers, fault, next)
            }
        }
    }

    /// They are told of the fault itself, also if it is one that keeps the log from being written.
    async fn log_fault(&self, provider: &ProviderKey, visit: &Visit, fault: &Fault) {
        if matches!(fault, Fault::UnknownProvider) {
            return;
        }
        let attempt = SignInAttempt {
            provider: Some(provider.clone()),
            ..SignInAttempt::unknown(visit)
        };
        if let Err(cause) = self.actions.log_refusal(&attempt, fault.code()).await {
            tracing::warn!(%cause, "a failed sign-in was not logged");
        }
    }

    /// The provider may know them by now, and would take the next person for them.
    fn fail(&self, headers: &HeaderMap, fault: Fault, next: &Onward) -> Page {
        let mut cookies = self.cookies(headers);
        cookies.ask_next_time();
        self.turn_away(cookies, self.error_page(fault), next)
    }

    fn error_page(&self, fault: Fault) -> ErrorPage {
        ErrorPage::at_provider(fault, &self.providers.contact())
    }

    /// The application's own, unless the provider's session may be someone else's. That is so after
    /// a sign-out, and wherever a browser has one of our sessions, ended or not: its owner would
    /// not be signing in, but to give an application more proof.
    async fn demands(
        &self,
        headers: &HeaderMap,
        key: &ProviderKey,
        next: &Onward,
    ) -> Result<Demands> {
        let demands = next.demands();
        let cookies = self.cookies(headers);
        let visitor = self.visitor(headers).await?;
        let own_provider = visitor.session().and_then(|own| own.provider.as_ref());
        let wants_more_proof = demands.max_age.is_some() || demands.asks_who_is_there();
        if wants_more_proof && own_provider == Some(key) {
            return Ok(demands);
        }
        if cookies.must_ask(key) || cookies.get(SESSION).is_some() {
            return Ok(demands.with_login());
        }
        Ok(demands)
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

    let next = &parameters.next;
    let mut cookies = server.cookies(&headers);
    let browser = cookies.browser()?;
    let start = Start {
        browser: &browser,
        next: next.path().map(str::to_owned),
        hint: parameters.login_hint.as_deref(),
        demands: server.demands(&headers, &key, next).await?,
        is_test: parameters.test,
    };
    match server.providers.begin(&key, start).await {
        Ok(url) => Ok((cookies.jar, Redirect::to(url.as_str())).into_response()),
        Err(fault) if parameters.test => {
            let admin = server.visitor(&headers).await?.admin()?;
            test_sign_in::report(&admin, &key, Err(fault)).await
        }
        Err(fault) => Err(server.error_page(fault).on_the_way(next)),
    }
}

pub async fn callback(
    server: Shared,
    Path(key): Path<ProviderKey>,
    Query(callback): Query<Callback>,
    ConnectInfo(peer): ConnectInfo<SocketAddr>,
    headers: HeaderMap,
) -> Page {
    let cookies = server.cookies(&headers);
    let browser = cookies.get(BROWSER).unwrap_or_default();
    let attempt = match server.providers.attempt(&key, browser, &callback).await {
        Ok(attempt) => attempt,
        Err(fault) => return server.fail(&headers, fault, &Onward::default()),
    };
    let next = Onward::from(attempt.next.clone());
    let arrival = Arrival {
        key,
        received: server.providers.complete(&attempt, callback).await,
        visit: server.visit(peer, &headers, &next),
        next,
        was_asked: attempt.demands.prompt == Some(Prompt::Login),
        is_test: attempt.is_test,
    };
    server.finish_sign_in(&headers, arrival).await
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
    let visit = server.visit(peer, &headers, &parameters.next);
    let received = server
        .providers
        .check_password(
            &key,
            &parameters.name,
            &parameters.password,
            &visit,
            parameters.test,
        )
        .await;
    let (status, fault) = match received {
        Err(fault @ Fault::WrongPassword) => {
            server.log_fault(&key, &visit, &fault).await;
            (StatusCode::UNAUTHORIZED, fault.to_string())
        }
        Err(Fault::Ours(error)) => (form_status(&error), error.to_string()),
        received => {
            let arrival = Arrival {
                key,
                received,
                next: parameters.next,
                visit,
                was_asked: true,
                is_test: parameters.test,
            };
            return server.finish_sign_in(&headers, arrival).await;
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
