//! The forms with a password in them.

use std::net::SocketAddr;

use askama::Template;
use axum::{
    Form,
    extract::{ConnectInfo, Path},
    http::{HeaderMap, StatusCode},
};
use rules::User;
use serde::Deserialize;

use super::{
    Shared,
    pages::{FormFault, Page, form_status, render, status_of},
    sign_in::SignIn,
};

#[derive(Default, Deserialize)]
#[serde(default)]
pub struct FormFields {
    pub key: String,
    pub name: String,
    pub email: String,
    pub password: String,
    pub next: Option<String>,
}

#[derive(Default, Template)]
#[template(path = "set_up.html")]
struct SetUp {
    own_name: String,
    email: String,
    fault: FormFault,
}

#[derive(Template)]
#[template(path = "invitation.html")]
struct Invitation {
    name: String,
    email: String,
    fault: FormFault,
}

impl From<User> for Invitation {
    fn from(user: User) -> Self {
        Self {
            name: user.name,
            email: user.email.unwrap_or_default(),
            fault: FormFault::default(),
        }
    }
}

pub async fn sign_in(
    server: Shared,
    ConnectInfo(peer): ConnectInfo<SocketAddr>,
    headers: HeaderMap,
    Form(form): Form<FormFields>,
) -> Page {
    let from = server.client_address(peer, &headers);
    let admission = server
        .actions
        .password_sign_in(&form.email, &form.password, from)
        .await;
    match admission {
        Ok(admission) => server.enter(&headers, admission, form.next).await,
        Err(error) => {
            let page = SignIn {
                email: form.email,
                fault: Some(error.to_string()),
                ..server.sign_in_page(form.next).await?
            };
            Ok(render(form_status(&error), &page))
        }
    }
}

pub async fn set_up_page(server: Shared, Path(token): Path<String>) -> Page {
    server.actions.check_set_up_link(&token).await?;
    Ok(render(StatusCode::OK, &SetUp::default()))
}

pub async fn set_up(
    server: Shared,
    Path(token): Path<String>,
    headers: HeaderMap,
    Form(form): Form<FormFields>,
) -> Page {
    server.actions.check_set_up_link(&token).await?;
    let admission = server
        .actions
        .set_up(&token, &form.name, &form.email, &form.password)
        .await;
    match admission {
        Ok(admission) => server.enter(&headers, admission, None).await,
        Err(error) => {
            let status = status_of(&error);
            let page = SetUp {
                own_name: form.name,
                email: form.email,
                fault: FormFault(Some(error.0)),
            };
            Ok(render(status, &page))
        }
    }
}

pub async fn invitation_page(server: Shared, Path(token): Path<String>) -> Page {
    let user = server.actions.invited_user(&token).await?;
    Ok(render(StatusCode::OK, &Invitation::from(user)))
}

pub async fn accept_invitation(
    server: Shared,
    Path(token): Path<String>,
    headers: HeaderMap,
    Form(form): Form<FormFields>,
) -> Page {
    let user = server.actions.invited_user(&token).await?;
    let admission = server
        .actions
        .accept_invitation(&token, &form.password)
        .await;
    match admission {
        Ok(admission) => server.enter(&headers, admission, None).await,
        Err(error) => {
            let status = status_of(&error);
            let page = Invitation {
                fault: FormFault(Some(error.0)),
                ..user.into()
            };
            Ok(render(status, &page))
        }
    }
}
