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
    passwords::FormFields,
};

#[derive(Default, Template)]
#[template(path = "sign_up.html")]
struct SignUp {
    typed: FormFields,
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
    if !server.actions.self_service().await?.sign_up {
        return Err(not_found().await);
    }
    Ok(render(StatusCode::OK, &SignUp::default()))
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
    let message = format!(
        "You can sign in once your sign-up is approved. If you had an account already, \
         nothing has changed: sign in as before, or contact {}.",
        contact.trim_end_matches('.')
    );
    let page = Received {
        title: "Thank you",
        message,
    };
    Ok(render(StatusCode::OK, &page))
}

pub async fn forgot_password_page(server: Shared) -> Page {
    server.providers.offered().await?;
    if !server.actions.self_service().await?.password_reset {
        return Err(not_found().await);
    }
    Ok(render(StatusCode::OK, &ForgotPassword))
}

pub async fn forgot_password(
    server: Shared,
    ConnectInfo(peer): ConnectInfo<SocketAddr>,
    headers: HeaderMap,
    Form(typed): Form<FormFields>,
) -> Page {
    let from = server.client_address(peer, &headers);
    server
        .actions
        .ask_for_password_reset(&typed.email, from)
        .await?;
    let message =
        "If that email has a password here, a link to choose a new one is on its way.".to_owned();
    let page = Received {
        title: "Check your mail",
        message,
    };
    Ok(render(StatusCode::OK, &page))
}
