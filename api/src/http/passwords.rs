//! The forms with a password in them.

use std::net::SocketAddr;

use askama::Template;
use axum::{
    Form,
    extract::{ConnectInfo, Path, Query},
    http::{HeaderMap, StatusCode},
    response::IntoResponse,
};
use rules::{ErrorCode, User};
use serde::Deserialize;

use super::{
    Server, Shared,
    cookies::{BROWSER, SESSION},
    onward::{OnTheWay, Onward},
    pages::{ErrorPage, FormFault, Page, form_status, render, status_of},
    sign_in::SignIn,
};
use crate::{Error, actions::Wish, store::Visit};

#[derive(Default, Deserialize)]
#[serde(default)]
pub struct FormFields {
    pub key: String,
    pub name: String,
    pub email: String,
    pub password: String,
    pub next: Onward,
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
    let visit = &server.visit(peer, &headers, &form.next);
    let admission = server
        .actions
        .password_sign_in(&form.email, &form.password, visit, Wish::SignIn)
        .await;
    match admission {
        Ok(admission) => server.enter(&headers, admission, &form.next, None).await,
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

fn is_dead(link: &Error) -> bool {
    link.code() == ErrorCode::NotFound
}

fn link_page(error: Error) -> ErrorPage {
    if is_dead(&error) {
        ErrorPage::titled("This link no longer works", &error)
    } else {
        error.into()
    }
}

impl Server {
    fn show_link_form(&self, headers: &HeaderMap, form: &impl Template) -> Page {
        let mut cookies = self.cookies(headers);
        cookies.browser()?;
        Ok((cookies.jar, render(StatusCode::OK, form)).into_response())
    }

    /// Only a browser that was shown the form can be sending it a second time.
    fn may_be_a_second_tap(&self, headers: &HeaderMap, link: &Error) -> bool {
        let cookies = self.cookies(headers);
        is_dead(link) && cookies.get(BROWSER).or(cookies.get(SESSION)).is_some()
    }

    /// The first tap has used the link up, and the browser has dropped that answer for this one. If
    /// the password is theirs now, this is a sign-in like any other.
    async fn second_tap(
        &self,
        headers: &HeaderMap,
        visit: &Visit,
        form: &FormFields,
        link: Error,
    ) -> Page {
        let signing_in =
            self.actions
                .password_sign_in(&form.email, &form.password, visit, Wish::SignIn);
        match signing_in.await {
            Ok(admission) => self.enter(headers, admission, &form.next, None).await,
            Err(_) => Err(link_page(link).on_the_way(&form.next)),
        }
    }
}

pub async fn set_up_page(server: Shared, Path(token): Path<String>, headers: HeaderMap) -> Page {
    let link = server.actions.check_set_up_link(&token).await;
    link.map_err(link_page)?;
    server.show_link_form(&headers, &SetUp::default())
}

pub async fn set_up(
    server: Shared,
    Path(token): Path<String>,
    ConnectInfo(peer): ConnectInfo<SocketAddr>,
    headers: HeaderMap,
    Form(form): Form<FormFields>,
) -> Page {
    let actions = &server.actions;
    let visit = &server.visit(peer, &headers, &form.next);
    match actions.check_set_up_link(&token).await {
        Err(link) if server.may_be_a_second_tap(&headers, &link) => {
            return server.second_tap(&headers, visit, &form, link).await;
        }
        link => link.map_err(link_page)?,
    }
    let setting_up = actions.set_up(&token, &form.name, &form.email, &form.password, visit);
    let error = match setting_up.await {
        Ok(admission) => return server.enter(&headers, admission, &form.next, None).await,
        Err(error) => error,
    };
    if let Err(link) = actions.check_set_up_link(&token).await {
        return server.second_tap(&headers, visit, &form, link).await;
    }

    let status = status_of(&error);
    let page = SetUp {
        own_name: form.name,
        email: form.email,
        fault: FormFault(Some(error.0)),
    };
    Ok(render(status, &page))
}

pub async fn invitation_page(
    server: Shared,
    Path(token): Path<String>,
    Query(OnTheWay { next }): Query<OnTheWay>,
    headers: HeaderMap,
) -> Page {
    let user = server.actions.invited_user(&token).await;
    let user = user.map_err(|error| link_page(error).on_the_way(&next))?;
    server.show_link_form(&headers, &Invitation::from(user))
}

pub async fn accept_invitation(
    server: Shared,
    Path(token): Path<String>,
    Query(OnTheWay { next }): Query<OnTheWay>,
    ConnectInfo(peer): ConnectInfo<SocketAddr>,
    headers: HeaderMap,
    Form(form): Form<FormFields>,
) -> Page {
    let actions = &server.actions;
    let visit = &server.visit(peer, &headers, &next);
    let mut form = FormFields { next, ..form };
    let user = match actions.invited_user(&token).await {
        Err(link) if server.may_be_a_second_tap(&headers, &link) => {
            return server.second_tap(&headers, visit, &form, link).await;
        }
        user => user.map_err(link_page)?,
    };
    let error = match actions
        .accept_invitation(&token, &form.password, visit)
        .await
    {
        Ok(admission) => return server.enter(&headers, admission, &form.next, None).await,
        Err(error) => error,
    };
    if let Err(link) = actions.invited_user(&token).await {
        form.email = user.email.unwrap_or_default();
        return server.second_tap(&headers, visit, &form, link).await;
    }

    let status = status_of(&error);
    let page = Invitation {
        fault: FormFault(Some(error.0)),
        ..user.into()
    };
    Ok(render(status, &page))
}
