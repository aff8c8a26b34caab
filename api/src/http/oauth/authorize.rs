//! The authorization endpoint: sign in if need be, choose a database if there is a choice, and go back.

use std::collections::BTreeMap;

use askama::Template;
use axum::{
    Form,
    extract::Query,
    http::{HeaderMap, StatusCode},
    response::{IntoResponse, Redirect},
};
use axum_extra::extract::CookieJar;
use rules::{Application, Database, Labor, Problem};

use super::back_to;
use crate::{
    Error,
    access::LinkEnd,
    http::{
        Shared,
        browser::{SESSION, WANTED_DATABASE, with_query},
        pages::{Page, render},
    },
    issuer::CodeRequest,
};

type Parameters = BTreeMap<String, String>;

#[derive(Template)]
#[template(path = "choose_database.html")]
struct Chooser<'a> {
    application: &'a str,
    /// Each with the address that chooses it, and whether it was the last choice.
    choices: Vec<(&'a Database, &'a Labor, String, bool)>,
}

/// The databases in which this application can be used, with the Labor in each.
pub fn usable<'a>(
    application: &Application,
    links: &'a [(Database, LinkEnd)],
) -> Vec<(&'a Database, &'a Labor)> {
    let labors = links.iter().filter_map(|(database, end)| match end {
        LinkEnd::Labor(labor) if labor.active && application.serves(&database.key) => {
            Some((database, &**labor))
        }
        _ => None,
    });
    labors.collect()
}

fn address(parameters: &Parameters, change: impl FnOnce(&mut Parameters)) -> String {
    let mut parameters = parameters.clone();
    change(&mut parameters);
    with_query(
        "/oauth/authorize",
        parameters
            .iter()
            .map(|(name, value)| (name.as_str(), value.as_str())),
    )
}

/// A post from another site comes without the session's cookie. Sent on as a plain visit, it has it.
pub async fn posted(Form(parameters): Form<Parameters>) -> Redirect {
    Redirect::to(&address(&parameters, |_| {}))
}

pub async fn authorize(
    server: Shared,
    headers: HeaderMap,
    Query(parameters): Query<Parameters>,
) -> Page {
    let given = |name: &str| parameters.get(name).map_or("", String::as_str);
    // Until both are known to be right, nothing may be sent to that address, not even an error.
    let unknown = |what: &str| {
        Error::from(Problem::invalid(format!(
            "The application that sent you here {what}."
        )))
    };
    let application = server
        .issuer
        .application(given("client_id"))
        .await?
        .ok_or_else(|| unknown("is not registered, or is switched off"))?;
    let redirect_uri = given("redirect_uri");
    if !application
        .redirect_uris
        .iter()
        .any(|own| own == redirect_uri)
    {
        return Err(unknown("named a redirect URI that is not registered for it").into());
    }
    let reply = |answer: &[(&str, &str)]| -> Page {
        let always = [("iss", server.site.public_url.as_str())]
            .into_iter()
            .chain(
                parameters
                    .get("state")
                    .map(|state| ("state", state.as_str())),
            );
        Ok(back_to(redirect_uri, answer.iter().copied().chain(always))?)
    };
    let refuse = |error: &str, why: &str| reply(&[("error", error), ("error_description", why)]);
    if given("response_type") != "code" {
        return refuse(
            "unsupported_response_type",
            "Only the code flow is supported.",
        );
    }
    if given("code_challenge_method") != "S256" || given("code_challenge").len() != 43 {
        return refuse("invalid_request", "PKCE with S256 is required.");
    }

    let prompts = |what: &str| given("prompt").split(' ').any(|prompt| prompt == what);
    let (caller, session) = (
        server.visitor(&headers).await?,
        server.read_cookie(&headers, SESSION).unwrap_or_default(),
    );
    let too_old = match given("max_age").parse::<i64>() {
        Ok(seconds) => server
            .actions
            .session_age(&session)
            .await?
            .is_some_and(|age| age.num_seconds() >= seconds),
        Err(_) => false,
    };
    let Some(user) = caller.user().filter(|_| !prompts("login") && !too_old) else {
        if prompts("none") {
            return refuse("login_required", "They are not signed in.");
        }
        let next = address(&parameters, |next| {
            next.retain(|name, _| name != "prompt" && name != "max_age")
        });
        let sign_in = [
            ("next", next.as_str()),
            ("provider", given("provider")),
            ("login_hint", given("login_hint")),
        ];
        return Ok(Redirect::to(&with_query("/sign-in", sign_in)).into_response());
    };

    let (links, last) = (
        caller.records()?.link_ends(user).await?,
        server.issuer.last_choice(user, &application).await?,
    );
    let choices = usable(&application, &links);
    // With one of theirs down, the only one left may be the test database, so the question is asked.
    let down = links.iter().any(|(database, end)| {
        application.serves(&database.key) && matches!(end, LinkEnd::Unavailable(_))
    });
    let among = |key: &str| {
        choices
            .iter()
            .find(|(database, _)| database.key.as_str() == key)
    };
    let chosen = match given("database") {
        "" => (server
            .read_cookie(&headers, WANTED_DATABASE)
            .and_then(|key| among(&key)))
        .or(choices.first().filter(|_| choices.len() == 1 && !down))
        .or(last
            .as_ref()
            .filter(|_| prompts("none"))
            .and_then(|key| among(key.as_str()))),
        named => among(named),
    };
    let Some((database, _)) = chosen else {
        return match (choices.is_empty() || !given("database").is_empty(), down) {
            (true, true) => refuse(
                "temporarily_unavailable",
                "A database cannot be reached just now.",
            ),
            (true, false) => refuse(
                "access_denied",
                "They have no active Labor in a database that was asked for.",
            ),
            _ if prompts("none") => {
                refuse("interaction_required", "They have to choose a database.")
            }
            _ => {
                let choosing = |database: &Database| {
                    address(&parameters, |next| {
                        drop(next.insert("database".into(), database.key.to_string()))
                    })
                };
                let is_last = |database: &Database| last.as_ref() == Some(&database.key);
                let mut choices: Vec<_> = choices
                    .iter()
                    .map(|&(database, labor)| {
                        (database, labor, choosing(database), is_last(database))
                    })
                    .collect();
                choices.sort_by_key(|(.., last)| !last);
                Ok(render(
                    StatusCode::OK,
                    &Chooser {
                        application: &application.name,
                        choices,
                    },
                ))
            }
        };
    };
    let request = CodeRequest {
        redirect_uri: redirect_uri.to_owned(),
        challenge: given("code_challenge").to_owned(),
        nonce: parameters.get("nonce").cloned(),
    };
    let code = server
        .issuer
        .authorize(&session, user, &application, database, request)
        .await?;
    Ok((
        CookieJar::from_headers(&headers).remove(server.cookie(WANTED_DATABASE, String::new())),
        reply(&[("code", &code)])?,
    )
        .into_response())
}
