//! The sign-in page, and where people go from it.

use askama::Template;
use axum::{
    extract::Query,
    http::{HeaderMap, StatusCode, Uri},
    response::{IntoResponse, Redirect, Response},
};
use rules::{Database, ProviderKey, User};
use serde::Deserialize;
use url::Url;

use super::{
    Server, Shared,
    browser::with_query,
    oauth::usable_databases,
    onward::Onward,
    pages::{Page, render},
};
use crate::{Error, access::LinkEnd, actions::SelfService};

#[derive(Template)]
#[template(path = "sign_in.html")]
pub struct SignIn {
    pub providers: Vec<(ProviderKey, String)>,
    pub next: Onward,
    pub email: String,
    pub fault: Option<String>,
    pub offers: SelfService,
    pub has_signed_out: bool,
    /// To the application that they signed out of.
    pub has_no_way_back: bool,
}

#[derive(Template)]
#[template(path = "signed_in.html")]
struct SignedIn<'a> {
    user: &'a User,
    links: Vec<(Database, LinkEnd)>,
    contact: String,
    applications: Vec<OfferedApplication>,
    has_used_a_password: bool,
}

struct OfferedApplication {
    client_id: String,
    name: String,
    start_url: String,
}

#[derive(Default, Deserialize)]
#[serde(default)]
pub struct SignInParameters {
    next: Onward,
    login_hint: String,
    provider: String,
    database: String,
    /// The client ID of the one to open.
    application: String,
}

pub fn sign_in_first(then: &Uri) -> Response {
    let path = then.path_and_query().map_or("/", |path| path.as_str());
    Redirect::to(&with_query("/sign-in", [("next", path)])).into_response()
}

impl Server {
    pub async fn sign_in_page(&self, next: Onward) -> crate::Result<SignIn> {
        let providers = self.providers.offered().await?;
        Ok(SignIn {
            providers,
            next,
            email: String::new(),
            fault: None,
            offers: self.actions.self_service().await?,
            has_signed_out: false,
            has_no_way_back: false,
        })
    }

    /// The applications that have a start URL, and serve a database where they have an active
    /// Labor.
    fn applications_for(&self, links: &[(Database, LinkEnd)]) -> Vec<OfferedApplication> {
        self.issuer
            .applications()
            .into_iter()
            .filter(|application| !usable_databases(application, links).is_empty())
            .filter_map(|application| {
                Some(OfferedApplication {
                    client_id: application.client_id,
                    name: application.name,
                    start_url: application.start_url?,
                })
            })
            .collect()
    }
}

pub async fn home(
    server: Shared,
    Query(parameters): Query<SignInParameters>,
    uri: Uri,
    headers: HeaderMap,
) -> Page {
    let caller = server.visitor(&headers).await?;
    let destination = match caller.user() {
        None => match uri.query() {
            Some(query) => format!("/sign-in?{query}"),
            None => "/sign-in".to_owned(),
        },
        Some(user) if user.role.is_some() && parameters.application.is_empty() => {
            "/admin".to_owned()
        }
        Some(user) => {
            let links = caller.records()?.link_ends(user).await?;
            let mut offered = server.applications_for(&links);
            if !parameters.application.is_empty() {
                offered.retain(|application| application.client_id == parameters.application);
            }
            match &offered[..] {
                // A question with one answer is not asked.
                [only] => Url::parse(&only.start_url).map_err(Error::internal)?.into(),
                _ => "/signed-in".to_owned(),
            }
        }
    };
    let mut cookies = server.cookies(&headers);
    let member = caller.user().map(|user| user.member_id);
    cookies.want_database(&parameters.database, member);
    Ok((cookies.jar, Redirect::to(&destination)).into_response())
}

pub async fn page(
    server: Shared,
    Query(parameters): Query<SignInParameters>,
    headers: HeaderMap,
) -> Page {
    let mut next = parameters.next;
    if next.path().is_none() && !parameters.application.is_empty() {
        next = Onward::opening(&parameters.application);
    }
    let page = server.sign_in_page(next).await?;
    let mut cookies = server.cookies(&headers);
    // It is for whoever signs in now.
    cookies.want_database(&parameters.database, None);
    let mut offered = page.providers.iter().map(|(key, _)| key);
    let Some(provider) = offered.find(|key| key.as_str() == parameters.provider) else {
        return Ok((cookies.jar, render(StatusCode::OK, &page)).into_response());
    };

    let hint = parameters.login_hint.as_str();
    let query = [("next", page.next.text()), ("login_hint", hint)];
    let start = with_query(&format!("/auth/{provider}/start"), query);
    Ok((cookies.jar, Redirect::to(&start)).into_response())
}

pub async fn signed_in(server: Shared, headers: HeaderMap) -> Page {
    let caller = server.visitor(&headers).await?;
    let Some(user) = caller.user() else {
        return Ok(Redirect::to("/sign-in").into_response());
    };
    let links = caller.records()?.link_ends(user).await?;
    let applications = server.applications_for(&links);
    let page = SignedIn {
        user,
        links,
        applications,
        contact: server.providers.contact(),
        has_used_a_password: caller
            .session()
            .is_some_and(|session| session.provider.is_none()),
    };
    Ok(render(StatusCode::OK, &page))
}
