//! Signing up, and asking for a new password.

use std::net::SocketAddr;

use askama::Template;
use axum::{
    Form,
    extract::{ConnectInfo, Query},
    http::{HeaderMap, StatusCode},
};

use super::{
    Server, Shared,
    onward::{OnTheWay, Onward},
    pages::{ErrorPage, FormFault, Page, form_status, not_found, render},
    passwords::FormFields,
};
use crate::Result;

#[derive(Template)]
#[template(path = "sign_up.html")]
struct SignUp {
    typed: FormFields,
    fault: FormFault,
}

#[derive(Template)]
#[template(path = "forgot_password.html")]
struct ForgotPassword {
    next: Onward,
}

#[derive(Template)]
#[template(path = "received.html")]
struct Received {
    title: &'static str,
    message: String,
    next: Onward,
}

pub async fn sign_up_page(server: Shared, Query(OnTheWay { next }): Query<OnTheWay>) -> Page {
    if !server.actions.self_service().await?.sign_up {
        return Err(not_found().await);
    }
    let page = SignUp {
        typed: FormFields {
            next,
            ..FormFields::default()
        },
        fault: FormFault::default(),
    };
    Ok(render(StatusCode::OK, &page))
}

pub async fn sign_up(
    server: Shared,
    ConnectInfo(peer): ConnectInfo<SocketAddr>,
    headers: HeaderMap,
    Form(typed): Form<FormFields>,
) -> Page {
    let from = server.client_address(peer, &headers);
    let signed_up = server
        .actions
        .sign_up(&typed.key, &typed.name, &typed.email, &typed.password, from)
        .await;
    if let Err(error) = signed_up {
        let status = form_status(&error);
        let page = SignUp {
            typed,
            fault: FormFault(Some(error.0)),
        };
        return Ok(render(status, &page));
    }

    let contact = server.providers.contact();
    let has_mail = server.actions.self_service().await?.password_reset;
    let how = if has_mail {
        ", which you will hear of by mail"
    } else {
        ""
    };
    let message = format!(
        "You can sign in once your sign-up is approved{how}. If you had an account already, \
         nothing has changed: sign in as before, or contact {}.",
        contact.trim_end_matches('.')
    );
    let page = Received {
        title: "Thank you",
        message,
        next: typed.next,
    };
    Ok(render(StatusCode::OK, &page))
}

pub async fn forgot_password_page(
    server: Shared,
    Query(OnTheWay { next }): Query<OnTheWay>,
) -> Page {
    server.providers.offered().await?;
    if !server.actions.self_service().await?.password_reset {
        return Err(not_found().await);
    }
    Ok(render(StatusCode::OK, &ForgotPassword { next }))
}

pub async fn forgot_password(
    server: Shared,
    ConnectInfo(peer): ConnectInfo<SocketAddr>,
    headers: HeaderMap,
    Form(typed): Form<FormFields>,
) -> Page {
    let from = server.client_address(peer, &headers);
    let later = later(&server, &typed.next).await?;
    let later = later.path().map(str::to_owned);
    let asking = server
        .actions
        .ask_for_password_reset(&typed.email, later, from);
    asking
        .await
        .map_err(|error| ErrorPage::from(error).on_the_way(&typed.next))?;
    let message =
        "If that email has a password here, a link to choose a new one is on its way.".to_owned();
    let page = Received {
        title: "Check your mail",
        message,
        next: typed.next,
    };
    Ok(render(StatusCode::OK, &page))
}

/// Where a mailed link goes on to. It may be opened much later or in another browser, where the
/// application no longer knows its own request, so its start URL is better. Anyone can have this
/// mail sent, so it leads to nothing but an application.
async fn later(server: &Server, next: &Onward) -> Result<Onward> {
    let Some(client_id) = next.client_id() else {
        return Ok(Onward::default());
    };
    Ok(match server.issuer.application(&client_id).await? {
        Some(application) if application.start_url.is_some() => Onward::opening(&client_id),
        Some(_) => next.clone(),
        None => Onward::default(),
    })
}
