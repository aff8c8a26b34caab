//! The sign-in page, where people go from it, and signing out.

use askama::Template;
use axum::{
    extract::Query,
    http::{HeaderMap, StatusCode, Uri},
    response::{IntoResponse, Redirect, Response},
};
use axum_extra::extract::CookieJar;
use rules::{Database, ProviderKey, User};
use serde::Deserialize;

use super::{
    Server, Shared,
    browser::{SESSION, WANTED_DATABASE, local_path, with_query},
    oauth::usable,
    pages::{ErrorPage, Page, render},
};
use crate::{
    access::LinkEnd,
    actions::{Entry, SelfService},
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
    /// Each with its start URL.
    applications: Vec<(String, String)>,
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
        let (providers, next) = (
            self.providers.offered().await?,
            local_path(next).unwrap_or_default(),
        );
        Ok(SignIn {
            providers,
            next,
            email: String::new(),
            fault: None,
            offers: self.actions.self_service().await?,
        })
    }

    /// The names and start URLs of the applications that serve a database where they have an active Labor.
    fn applications_for(&self, links: &[(Database, LinkEnd)]) -> Vec<(String, String)> {
        let theirs = self
            .issuer
            .applications()
            .into_iter()
            .filter(|application| !usable(application, links).is_empty());
        theirs
            .filter_map(|application| Some((application.name, application.start_url?)))
            .collect()
    }

    fn remembering(&self, database: Option<String>) -> CookieJar {
        let key = database.and_then(|key| rules::input::Field("", "").key(&key).ok());
        key.into_iter().fold(CookieJar::new(), |jar, key| {
            jar.add(self.cookie(WANTED_DATABASE, key))
        })
    }

    /// Sets the cookie and goes on, or shows the refusal. Either way, whoever was signed in before is not now.
    pub async fn enter(&self, headers: &HeaderMap, entry: Entry, next: Option<String>) -> Page {
        if let Some(earlier) = self.read_cookie(headers, SESSION) {
            self.actions.sign_out(&earlier).await?;
        }
        let refusal = if let Entry::Refused(refusal, _) = &entry {
            Some(refusal.code().to_string())
        } else {
            None
        };
        self.metrics
            .signed_in(refusal.unwrap_or_else(|| "ADMITTED".to_owned()));
        match entry {
            Entry::Admitted(session) => {
                let next = local_path(next).unwrap_or_else(|| "/".to_owned());
                Ok((
                    CookieJar::new().add(self.cookie(SESSION, session)),
                    Redirect::to(&next),
                )
                    .into_response())
            }
            Entry::Refused(refusal, reference) => Err(ErrorPage::refused(&refusal, reference)),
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
    let page = match (caller.user(), caller.role()) {
        (None, _) => uri
            .query()
            .map_or("/sign-in".to_owned(), |query| format!("/sign-in?{query}")),
        (Some(_), Some(_)) => "/admin".to_owned(),
        // A question with one answer is not asked.
        (Some(user), None) => {
            match &server.applications_for(&caller.records()?.link_ends(user).await?)[..] {
                [(_, only)] => url::Url::parse(only)
                    .map_err(crate::Error::internal)?
                    .into(),
                _ => "/signed-in".to_owned(),
            }
        }
    };
    Ok((server.remembering(parameters.database), Redirect::to(&page)).into_response())
}

pub async fn page(server: Shared, Query(parameters): Query<SignInParameters>) -> Page {
    let (page, cookies) = (
        server.sign_in_page(parameters.next).await?,
        server.remembering(parameters.database),
    );
    let Some((named, _)) = page
        .providers
        .iter()
        .find(|(key, _)| parameters.provider.as_deref() == Some(key.as_str()))
    else {
        return Ok((cookies, render(StatusCode::OK, &page)).into_response());
    };
    let parameters = [
        ("next", page.next.as_str()),
        ("login_hint", &parameters.login_hint.unwrap_or_default()),
    ];
    Ok((
        cookies,
        Redirect::to(&with_query(&format!("/auth/{named}/start"), parameters)),
    )
        .into_response())
}

pub async fn signed_in(server: Shared, headers: HeaderMap) -> Page {
    let caller = server.visitor(&headers).await?;
    let Some(user) = caller.user() else {
        return Ok(Redirect::to("/sign-in").into_response());
    };
    let links = caller.records()?.link_ends(user).await?;
    let applications = server.applications_for(&links);
    Ok(render(
        StatusCode::OK,
        &SignedIn {
            user,
            links,
            applications,
            contact: server.providers.contact(),
        },
    ))
}

pub async fn sign_out(server: Shared, headers: HeaderMap) -> Page {
    if let Some(session) = server.read_cookie(&headers, SESSION) {
        server.actions.sign_out(&session).await?;
    }
    let cookies = CookieJar::from_headers(&headers).remove(server.cookie(SESSION, String::new()));
    Ok((cookies, Redirect::to("/sign-in")).into_response())
}
