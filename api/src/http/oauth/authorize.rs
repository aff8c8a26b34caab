//! The authorization endpoint: sign in if need be, choose a database if there is a choice, and go
//! back.

use askama::Template;
use axum::{
    Form,
    extract::Query,
    http::{HeaderMap, StatusCode},
    response::{IntoResponse, Redirect, Response},
};
use axum_extra::extract::CookieJar;
use rules::{Application, Database, DatabaseKey, Labor, Problem};

use super::{back_to, parameters::Parameters};
use crate::{
    Error, Result,
    access::LinkEnd,
    http::{
        Server, Shared,
        browser::{SESSION, WANTED_DATABASE, with_query},
        pages::{Page, render},
    },
    issuer::CodeRequest,
};

/// A SHA-256 digest in base64, with no padding.
const CHALLENGE_LENGTH: usize = 43;

/// The way back to the application.
struct Reply<'a> {
    redirect_uri: &'a str,
    issuer: &'a str,
    state: Option<&'a str>,
}

impl Reply<'_> {
    fn send(&self, answer: &[(&str, &str)]) -> Page {
        let mut pairs = answer.to_vec();
        pairs.push(("iss", self.issuer));
        if let Some(state) = self.state {
            pairs.push(("state", state));
        }
        Ok(back_to(self.redirect_uri, pairs)?)
    }

    fn refuse(&self, error: &str, why: &str) -> Page {
        self.send(&[("error", error), ("error_description", why)])
    }
}

#[derive(Template)]
#[template(path = "choose_database.html")]
struct Chooser<'a> {
    application: &'a str,
    choices: Vec<Choice<'a>>,
}

struct Choice<'a> {
    database: &'a Database,
    labor: &'a Labor,
    /// The address that chooses it.
    address: String,
    was_last: bool,
}

/// The databases in which this application can be used, with the Labor in each.
pub fn usable_databases<'a>(
    application: &Application,
    links: &'a [(Database, LinkEnd)],
) -> Vec<(&'a Database, &'a Labor)> {
    links
        .iter()
        .filter_map(|(database, end)| match end {
            LinkEnd::Labor(labor) if labor.active && application.serves(&database.key) => {
                Some((database, &**labor))
            }
            _ => None,
        })
        .collect()
}

/// A post from another site comes without the session's cookie. A plain visit has it.
pub async fn posted(Form(parameters): Form<Parameters>) -> Redirect {
    Redirect::to(&parameters.address())
}

pub async fn authorize(
    server: Shared,
    headers: HeaderMap,
    Query(parameters): Query<Parameters>,
) -> Page {
    let application = registered_application(&server, &parameters).await?;
    let reply = Reply {
        redirect_uri: parameters.given("redirect_uri"),
        issuer: &server.site.public_url,
        state: parameters.optional("state"),
    };
    if parameters.given("response_type") != "code" {
        return reply.refuse(
            "unsupported_response_type",
            "Only the code flow is supported.",
        );
    }
    let challenge = parameters.given("code_challenge");
    if parameters.given("code_challenge_method") != "S256" || challenge.len() != CHALLENGE_LENGTH {
        return reply.refuse("invalid_request", "PKCE with S256 is required.");
    }

    let caller = server.visitor(&headers).await?;
    let session = server.read_cookie(&headers, SESSION).unwrap_or_default();
    let too_old = is_too_old(&server, &session, &parameters).await?;
    let must_sign_in_again = too_old || parameters.prompts("login");
    let is_silent = parameters.prompts("none");
    let user = match caller.user() {
        Some(user) if !must_sign_in_again => user,
        _ if is_silent => return reply.refuse("login_required", "They are not signed in."),
        _ => return Ok(redirect_to_sign_in(&parameters)),
    };

    let links = caller.records()?.link_ends(user).await?;
    let last = server.issuer.last_choice(user, &application).await?;
    let usable = usable_databases(&application, &links);
    let one_is_down = links.iter().any(|(database, end)| {
        application.serves(&database.key) && matches!(end, LinkEnd::Unavailable(_))
    });
    let named = parameters.given("database");
    let chosen = if named.is_empty() {
        let wanted = server.read_cookie(&headers, WANTED_DATABASE);
        let wanted = wanted.and_then(|key| find_database(&usable, &key));
        // With one of theirs down, the only one left may be the test database, so they are asked.
        let only = match usable[..] {
            [(only, _)] if !one_is_down => Some(only),
            _ => None,
        };
        let remembered = match &last {
            Some(key) if is_silent => find_database(&usable, key.as_str()),
            _ => None,
        };
        wanted.or(only).or(remembered)
    } else {
        find_database(&usable, named)
    };

    let Some(database) = chosen else {
        let can_choose = named.is_empty() && !usable.is_empty();
        return if can_choose && is_silent {
            reply.refuse("interaction_required", "They have to choose a database.")
        } else if can_choose {
            Ok(chooser(&application, &usable, last.as_ref(), &parameters))
        } else if one_is_down {
            reply.refuse(
                "temporarily_unavailable",
                "A database cannot be reached just now.",
            )
        } else {
            reply.refuse(
                "access_denied",
                "They have no active Labor in a database that was asked for.",
            )
        };
    };

    let request = CodeRequest {
        redirect_uri: reply.redirect_uri.to_owned(),
        challenge: challenge.to_owned(),
        nonce: parameters.optional("nonce").map(str::to_owned),
    };
    let code = server
        .issuer
        .authorize(&session, user, &application, database, request)
        .await?;
    let cookies = CookieJar::from_headers(&headers);
    let cookies = cookies.remove(server.cookie(WANTED_DATABASE, String::new()));
    let redirect = reply.send(&[("code", code.as_str())])?;
    Ok((cookies, redirect).into_response())
}

/// Until the application and its redirect URI are known to be right, nothing may be sent to that
/// address, not even an error.
async fn registered_application(server: &Server, parameters: &Parameters) -> Result<Application> {
    let unknown = |what: &str| {
        let message = format!("The application that sent you here {what}.");
        Error::from(Problem::invalid(message))
    };
    let client_id = parameters.given("client_id");
    let Some(application) = server.issuer.application(client_id).await? else {
        return Err(unknown("is not registered, or is switched off"));
    };
    let uri = parameters.given("redirect_uri");
    if !application.redirect_uris.iter().any(|own| own == uri) {
        return Err(unknown(
            "named a redirect URI that is not registered for it",
        ));
    }
    Ok(application)
}

async fn is_too_old(server: &Server, session: &str, parameters: &Parameters) -> Result<bool> {
    let Ok(max_age) = parameters.given("max_age").parse::<i64>() else {
        return Ok(false);
    };
    let age = server.actions.session_age(session).await?;
    Ok(age.is_some_and(|age| age.num_seconds() >= max_age))
}

fn redirect_to_sign_in(parameters: &Parameters) -> Response {
    let next = parameters.address_after_sign_in();
    let query = [
        ("next", next.as_str()),
        ("provider", parameters.given("provider")),
        ("login_hint", parameters.given("login_hint")),
    ];
    Redirect::to(&with_query("/sign-in", query)).into_response()
}

fn find_database<'a>(usable: &[(&'a Database, &'a Labor)], key: &str) -> Option<&'a Database> {
    usable
        .iter()
        .map(|&(database, _)| database)
        .find(|database| database.key.as_str() == key)
}

/// The last choice comes first.
fn chooser(
    application: &Application,
    usable: &[(&Database, &Labor)],
    last: Option<&DatabaseKey>,
    parameters: &Parameters,
) -> Response {
    let mut choices: Vec<_> = usable
        .iter()
        .map(|&(database, labor)| Choice {
            database,
            labor,
            address: parameters.address_choosing(database),
            was_last: last == Some(&database.key),
        })
        .collect();
    choices.sort_by_key(|choice| !choice.was_last);
    let page = Chooser {
        application: &application.name,
        choices,
    };
    render(StatusCode::OK, &page)
}
