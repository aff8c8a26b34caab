//! The authorization endpoint: sign in if need be, choose a database if there is a choice, and go
//! back.

use std::net::{IpAddr, SocketAddr};

use axum::{
    Form,
    extract::{ConnectInfo, Query},
    http::HeaderMap,
    response::{IntoResponse, Redirect, Response},
};
use chrono::Utc;
use rules::{Application, Problem, ProviderKey, sign_in::RefusalCode};

use super::{
    Parameters,
    chooser::{Chooser, Chosen},
    reply::Reply,
};
use crate::{
    Error, Result,
    http::{Server, Shared, browser::with_query, pages::Page},
    issuer::CodeRequest,
    store::{Session, SignInAttempt},
};

/// A SHA-256 digest in base64, with no padding.
const CHALLENGE_LENGTH: usize = 43;

/// A post from another site comes without the session's cookie. A plain visit has it.
pub async fn posted(Form(parameters): Form<Parameters>) -> Redirect {
    Redirect::to(&parameters.address())
}

pub async fn authorize(
    server: Shared,
    ConnectInfo(peer): ConnectInfo<SocketAddr>,
    headers: HeaderMap,
    Query(parameters): Query<Parameters>,
) -> Page {
    let application = registered_application(&server, &parameters).await?;
    let reply = Reply::to(&parameters, &server.site.public_url)?;
    if let Some((error, why)) = fault(&parameters, &application, &reply) {
        return reply.refuse(error, why);
    }

    let caller = server.visitor(&headers).await?;
    let demands = parameters.demands();
    // A tab of the last person's names them, when it asks to be renewed.
    let hint = server
        .issuer
        .hint(parameters.given("id_token_hint"))
        .await?;
    let is_meant =
        |session: &&Session| hint.is_none_or(|hint| hint.member == session.user.member_id);
    let session = caller.session().filter(is_meant);
    let session = match session.filter(|_| !demands.asks_who_is_there()) {
        Some(session) if is_recent(session, demands.max_age) => session,
        _ if parameters.is_silent() => {
            return reply.refuse("login_required", "They have to sign in.");
        }
        too_old => {
            let own_provider = too_old.and_then(|session| session.provider.as_ref());
            return Ok(redirect_to_sign_in(&parameters, own_provider));
        }
    };

    let user = &session.user;
    let mut cookies = server.cookies(&headers);
    let wanted = cookies.wanted_database(user.member_id);
    let links = caller.records()?.link_ends(user).await?;
    let chooser = Chooser {
        request: &parameters,
        user,
        application: &application,
        links: &links,
        wanted: wanted.map(|wanted| {
            let database = server.issuer.database(&wanted.key);
            (wanted, database)
        }),
        last: server.issuer.last_choice(user, &application).await?,
    };
    let from = server.client_address(peer, &headers);
    let chosen = chooser.choose();
    // A tab that renews its token in silence would fill the log.
    if let Some(code) = refusal_code(&chosen).filter(|_| !parameters.is_silent()) {
        let visit = server
            .actions
            .visit(from, Some(application.client_id.clone()));
        let attempt = SignInAttempt::in_session(session, &visit);
        server
            .actions
            .log_refusal(&attempt, &code.to_string())
            .await?;
    }

    let answer = match chosen {
        Chosen::This(database) => {
            let request = code_request(&parameters, from);
            let granting = server
                .issuer
                .authorize(session, &application, database, request);
            reply.send(&[("code", &granting.await?)])?
        }
        Chosen::TheyMustSay if parameters.is_silent() => {
            return reply.refuse("interaction_required", "They have to choose a database.");
        }
        Chosen::TheyMustSay => return Ok(chooser.page()),
        Chosen::OneIsDown => {
            let why = "A database cannot be reached just now.";
            return reply.refuse("temporarily_unavailable", why);
        }
        Chosen::NoneIsTheirs => {
            let why = "They have no active Labor in a database that was asked for.";
            return reply.refuse("access_denied", why);
        }
    };
    cookies.forget_wanted_database();
    Ok((cookies.jar, answer).into_response())
}

/// The error's code, and why.
fn fault(
    parameters: &Parameters,
    application: &Application,
    reply: &Reply,
) -> Option<(&'static str, &'static str)> {
    let challenge = parameters.given("code_challenge");
    let needs_pkce = !application.confidential || !challenge.is_empty();
    let has_pkce =
        parameters.given("code_challenge_method") == "S256" && challenge.len() == CHALLENGE_LENGTH;
    if parameters.given("response_type") != "code" {
        Some((
            "unsupported_response_type",
            "Only the code flow is supported.",
        ))
    } else if !reply.has_known_mode() {
        Some((
            "invalid_request",
            "The response_mode is query, fragment or form_post.",
        ))
    } else if needs_pkce && !has_pkce {
        Some(("invalid_request", "PKCE with S256 is required."))
    } else {
        None
    }
}

fn refusal_code(chosen: &Chosen) -> Option<RefusalCode> {
    match chosen {
        Chosen::OneIsDown => Some(RefusalCode::DatabaseUnavailable),
        Chosen::NoneIsTheirs => Some(RefusalCode::NoLabor),
        Chosen::This(_) | Chosen::TheyMustSay => None,
    }
}

fn code_request(parameters: &Parameters, from: IpAddr) -> CodeRequest {
    let challenge = parameters.given("code_challenge");
    CodeRequest {
        redirect_uri: parameters.given("redirect_uri").to_owned(),
        challenge: (!challenge.is_empty()).then(|| challenge.to_owned()),
        nonce: parameters.optional("nonce").map(str::to_owned),
        from,
    }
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
    if !application.has_redirect_uri(parameters.given("redirect_uri")) {
        return Err(unknown(
            "named a redirect URI that is not registered for it",
        ));
    }
    Ok(application)
}

/// If their provider has not said when they proved who they are, it has to be asked.
fn is_recent(session: &Session, max_age: Option<u32>) -> bool {
    let age = session.authenticated_at.map(|at| Utc::now() - at);
    max_age.is_none_or(|most| age.is_some_and(|age| age.num_seconds() < most.into()))
}

/// Straight on to the provider that the request names, or else to the one that is given.
fn redirect_to_sign_in(parameters: &Parameters, provider: Option<&ProviderKey>) -> Response {
    let next = parameters.address();
    let provider = parameters
        .optional("provider")
        .or(provider.map(ProviderKey::as_str));
    let query = [
        ("next", next.as_str()),
        ("provider", provider.unwrap_or_default()),
        ("login_hint", parameters.given("login_hint")),
    ];
    Redirect::to(&with_query("/sign-in", query)).into_response()
}
