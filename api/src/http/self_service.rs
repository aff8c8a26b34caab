//! Signing up, and asking for a new password.

use std::net::SocketAddr;

use askama::Template;
use axum::{
    Form,
    extract::ConnectInfo,
    http::{HeaderMap, StatusCode},
};

use super::{
    Shared,
    pages::{FormFault, Page, form_status, not_found, render},
    passwords::Fields,
};

#[derive(Default, Template)]
#[template(path = "sign_up.html")]
struct SignUp {
    typed: Fields,
    fault: FormFault,
}

#[derive(Template)]
#[template(path = "forgot_password.html")]
struct ForgotPassword;

#[derive(Template)]
#[template(path = "received.html")]
struct Received {
    title: &'static str,
    message: String,
}

pub async fn sign_up_page(server: Shared) -> Page {
    match server.actions.self_service().await?.sign_up {
        true => Ok(render(StatusCode::OK, &SignUp::default())),
        false => Err(not_found().await),
    }
}

pub async fn sign_up(
    server: Shared,
    ConnectInfo(peer): ConnectInfo<SocketAddr>,
    headers: HeaderMap,
    Form(typed): Form<Fields>,
) -> Page {
    let from = server.client_address(peer, &headers);
    if let Err(error) = server
        .actions
        .sign_up(&typed.key, &typed.name, &typed.email, &typed.password, from)
        .await
    {
        return Ok(render(
            form_status(&error),
            &SignUp {
                typed,
                fault: FormFault(Some(error.0)),
            },
        ));
    }
    let contact = server.providers.contact();
    let message = format!(
        "You can sign in once your sign-up is approved. If you had an account already, nothing has changed: sign in as before, or contact {}.",
        contact.trim_end_matches('.')
    );
    Ok(render(
        StatusCode::OK,
        &Received {
            title: "Thank you",
            message,
        },
    ))
}

pub async fn forgot_password_page(server: Shared) -> Page {
    server.providers.offered().await?;
    match server.actions.self_service().await?.password_reset {
        true => Ok(render(StatusCode::OK, &ForgotPassword)),
        false => Err(not_found().await),
    }
}

pub async fn forgot_password(
    server: Shared,
    ConnectInfo(peer): ConnectInfo<SocketAddr>,
    headers: HeaderMap,
    Form(typed): Form<Fields>,
) -> Page {
    server
        .actions
        .ask_for_password_reset(&typed.email, server.client_address(peer, &headers))
        .await?;
    let message =
        "If that email has a password here, a link to choose a new one is on its way.".to_owned();
    Ok(render(
        StatusCode::OK,
        &Received {
            title: "Check your mail",
            message,
        },
    ))
}
