//! The sign-in page, where people go from it, and signing out.

use askama::Template;
use axum::{
    extract::Query,
    http::{HeaderMap, StatusCode, Uri},
    response::{IntoResponse, Redirect, Response},
};
use axum_extra::extract::CookieJar;
use rules::{Database, ProviderKey, User, input::Field};
use serde::Deserialize;
use url::Url;

use super::{
    Server, Shared,
    browser::{SESSION, WANTED_DATABASE, local_path, with_query},
    oauth::usable_databases,
    pages::{ErrorPage, Page, render},
};
use crate::{
    Error,
    access::LinkEnd,
    actions::{Admission, SelfService},
};

#[derive(Template)]
#[template(path = "sign_in.html")]
pub struct SignIn {
    pub providers: Vec<(ProviderKey, String)>,
    pub next: String,
    pub email: String,
    pub fault: Option<String>,
    pub offers: SelfService,
}

#[derive(Template)]
#[template(path = "signed_in.html")]
struct SignedIn<'a> {
    user: &'a User,
    links: Vec<(Database, LinkEnd)>,
    contact: String,
    applications: Vec<OfferedApplication>,
}

struct OfferedApplication {
    name: String,
    start_url: String,
}

#[derive(Deserialize)]
pub struct SignInParameters {
    next: Option<String>,
    login_hint: Option<String>,
    provider: Option<String>,
    database: Option<String>,
}

pub fn sign_in_first(then: &Uri) -> Response {
    let path = then.path_and_query().map_or("/", |path| path.as_str());
    Redirect::to(&with_query("/sign-in", [("next", path)])).into_response()
}

impl Server {
    pub async fn sign_in_page(&self, next: Option<String>) -> crate::Result<SignIn> {
        let providers = self.providers.offered().await?;
        Ok(SignIn {
            providers,
            next: local_path(next).unwrap_or_default(),
            email: String::new(),
            fault: None,
            offers: self.actions.self_service().await?,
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
                    name: application.name,
                    start_url: application.start_url?,
                })
            })
            .collect()
    }

    fn remember_database(&self, database: Option<String>) -> CookieJar {
        let cookies = CookieJar::new();
        match database.and_then(|key| Field::new("", "").key(&key).ok()) {
            Some(key) => cookies.add(self.cookie(WANTED_DATABASE, key)),
            None => cookies,
        }
    }

    /// Sets the cookie and goes on, or shows the refusal. Either way, whoever was signed in before
    /// is not now.
    pub async fn enter(
        &self,
        headers: &HeaderMap,
        admission: Admission,
        next: Option<String>,
    ) -> Page {
        if let Some(earlier) = self.read_cookie(headers, SESSION) {
            self.actions.sign_out(&earlier).await?;
        }
        match admission {
            Admission::Admitted(session) => {
                self.metrics.signed_in("ADMITTED".to_owned());
                let next = local_path(next).unwrap_or_else(|| "/".to_owned());
                let cookies = CookieJar::new().add(self.cookie(SESSION, session));
                Ok((cookies, Redirect::to(&next)).into_response())
            }
            Admission::Refused(refusal, reference) => {
                self.metrics.signed_in(refusal.code().to_string());
                Err(ErrorPage::refused(&refusal, reference))
            }
        }
    }
}

pub async fn home(
    server: Shared,
    Query(parameters): Query<SignInParameters>,
    uri: Uri,
    headers: HeaderMap,
) -> Page {
    let caller = server.visitor(&headers).await?;
    let destination = match (caller.user(), caller.role()) {
        (None, _) => match uri.query() {
            Some(query) => format!("/sign-in?{query}"),
            None => "/sign-in".to_owned(),
        },
        (Some(_), Some(_)) => "/admin".to_owned(),
        (Some(user), None) => {
            let links = caller.records()?.link_ends(user).await?;
            match &server.applications_for(&links)[..] {
                // A question with one answer is not asked.
                [only] => Url::parse(&only.start_url).map_err(Error::internal)?.into(),
                _ => "/signed-in".to_owned(),
            }
        }
    };
    let cookies = server.remember_database(parameters.database);
    Ok((cookies, Redirect::to(&destination)).into_response())
}

pub async fn page(server: Shared, Query(parameters): Query<SignInParameters>) -> Page {
    let page = server.sign_in_page(parameters.next).await?;
    let cookies = server.remember_database(parameters.database);
    let named = parameters.provider.as_deref();
    let mut offered = page.providers.iter().map(|(key, _)| key);
    let Some(provider) = offered.find(|key| named == Some(key.as_str())) else {
        return Ok((cookies, render(StatusCode::OK, &page)).into_response());
    };

    let hint = parameters.login_hint.unwrap_or_default();
    let query = [("next", page.next.as_str()), ("login_hint", hint.as_str())];
    let start = with_query(&format!("/auth/{provider}/start"), query);
    Ok((cookies, Redirect::to(&start)).into_response())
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
    };
    Ok(render(StatusCode::OK, &page))
}

pub async fn sign_out(server: Shared, headers: HeaderMap) -> Page {
    if let Some(session) = server.read_cookie(&headers, SESSION) {
        server.actions.sign_out(&session).await?;
    }
    let cookies = CookieJar::from_headers(&headers).remove(server.cookie(SESSION, String::new()));
    Ok((cookies, Redirect::to("/sign-in")).into_response())
}
