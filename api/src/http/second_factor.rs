//! The pages on which a second factor is shown, and set up.

use std::net::SocketAddr;

use askama::Template;
use axum::{
    Form,
    extract::{ConnectInfo, Query},
    http::{HeaderMap, StatusCode, Uri},
    response::{IntoResponse, Redirect},
};
use qrcode::{QrCode, render::svg};
use rules::{ErrorCode, User};
use serde::Deserialize;

use super::{
    Server, Shared,
    onward::{OnTheWay, Onward},
    pages::{ErrorPage, FormFault, Page, form_status, render},
    sign_in::sign_in_first,
};
use crate::{
    Error, Result,
    access::Caller,
    actions::{Admission, Enrolment, HalfSignIn, Wish},
};

#[derive(Template)]
#[template(path = "second_factor.html")]
struct Overview<'a> {
    user: &'a User,
    has_password: bool,
    /// None if they have no second factor.
    codes_left: Option<usize>,
    fault: Option<String>,
}

#[derive(Template)]
#[template(path = "second_factor_code.html")]
struct CodeForm<'a> {
    user: &'a User,
    next: &'a Onward,
    fault: FormFault,
}

#[derive(Template)]
#[template(path = "second_factor_enrolment.html")]
struct EnrolmentForm<'a> {
    user: &'a User,
    next: &'a Onward,
    offered: &'a Enrolment,
    /// An `svg` element.
    qr_code: String,
    /// The secret, in groups that can be typed.
    groups: Vec<String>,
    fault: FormFault,
}

#[derive(Default, Deserialize)]
#[serde(default)]
pub struct Fields {
    password: String,
    code: String,
    step: Step,
    next: Onward,
}

/// Which button was pressed. A tab may show an earlier step than the browser has come to.
#[derive(Clone, Copy, Default, Deserialize)]
#[serde(rename_all = "lowercase")]
enum Step {
    #[default]
    Show,
    Enrol,
    Decline,
}

/// For someone who is signed in, and wants one.
pub async fn page(server: Shared, uri: Uri, headers: HeaderMap) -> Page {
    let caller = server.visitor(&headers).await?;
    match caller.user() {
        Some(user) => overview(&caller, user, None).await,
        None => Ok(sign_in_first(&uri)),
    }
}

async fn overview(caller: &Caller, user: &User, fault: Option<&Error>) -> Page {
    let records = caller.records()?;
    let page = Overview {
        user,
        has_password: !records.with_passwords(&[user.member_id]).await?.is_empty(),
        codes_left: records.recovery_codes_left(user.member_id).await?,
        fault: fault.map(Error::to_string),
    };
    Ok(render(fault.map_or(StatusCode::OK, form_status), &page))
}

/// It takes the password again, since anyone may have found the browser signed in.
pub async fn begin(
    server: Shared,
    ConnectInfo(peer): ConnectInfo<SocketAddr>,
    uri: Uri,
    headers: HeaderMap,
    Form(form): Form<Fields>,
) -> Page {
    let caller = server.visitor(&headers).await?;
    let Some(user) = caller.user() else {
        return Ok(sign_in_first(&uri));
    };

    let next = Onward::from(Some(uri.path().to_owned()));
    let visit = server.visit(peer, &headers, &next);
    let email = user.email.as_deref().unwrap_or_default();
    let asking = server
        .actions
        .password_sign_in(email, &form.password, &visit, Wish::Enrol);
    let fault = match asking.await {
        // The session that they have is not in question.
        Ok(Admission::Refused(refusal, _)) => Error::new(ErrorCode::Forbidden, refusal.sentence()),
        Ok(admission) => return server.enter(&headers, admission, &next, None).await,
        Err(error) => error,
    };
    overview(&caller, user, Some(&fault)).await
}

pub async fn next_step(
    server: Shared,
    Query(OnTheWay { next }): Query<OnTheWay>,
    headers: HeaderMap,
) -> Page {
    match server.cookies(&headers).half_way() {
        Some(half) => server.ask_for_code(&half, &next, None).await,
        None => server.with_nothing_half_way(&headers, &next).await,
    }
}

pub async fn answer(
    server: Shared,
    ConnectInfo(peer): ConnectInfo<SocketAddr>,
    headers: HeaderMap,
    Form(form): Form<Fields>,
) -> Page {
    let next = &form.next;
    let Some(half) = server.cookies(&headers).half_way() else {
        return server.with_nothing_half_way(&headers, next).await;
    };

    let visit = server.visit(peer, &headers, next);
    let actions = &server.actions;
    let admission = match (form.step, half.enrolment.is_some()) {
        (Step::Show, false) => actions.show_code(&half, &form.code, &visit).await,
        (Step::Enrol, true) => actions.enrol(&half, &form.code, &visit).await,
        (Step::Decline, true) => actions.decline_enrolment(&half, &visit).await,
        _ => return server.ask_for_code(&half, next, None).await,
    };
    match admission {
        Ok(admission) => server.enter(&headers, admission, next, None).await,
        Err(error) if error.code() == ErrorCode::Stale => Err(start_over(&error, next)),
        Err(error) => server.ask_for_code(&half, next, Some(error)).await,
    }
}

fn start_over(error: &Error, next: &Onward) -> ErrorPage {
    ErrorPage::titled("That sign-in did not finish", error).on_the_way(next)
}

impl Server {
    /// After Back, or a second tap that came late.
    async fn with_nothing_half_way(&self, headers: &HeaderMap, next: &Onward) -> Page {
        let address = match self.visitor(headers).await?.user() {
            Some(_) => next.after_sign_in(),
            None => next.by_way_of("/sign-in"),
        };
        Ok(Redirect::to(&address).into_response())
    }

    async fn ask_for_code(&self, half: &HalfSignIn, next: &Onward, fault: Option<Error>) -> Page {
        let user = self.actions.half_way_user(half).await;
        let user = &user.map_err(|error| start_over(&error, next))?;
        let status = fault.as_ref().map_or(StatusCode::OK, form_status);
        let fault = FormFault(fault.map(|error| error.0));

        let Some(offered) = &half.enrolment else {
            return Ok(render(status, &CodeForm { user, next, fault }));
        };
        let letters: Vec<char> = offered.secret.chars().collect();
        let page = EnrolmentForm {
            user,
            next,
            offered,
            qr_code: qr_code(&offered.url(user)?)?,
            groups: letters.chunks(4).map(String::from_iter).collect(),
            fault,
        };
        Ok(render(status, &page))
    }
}

fn qr_code(url: &str) -> Result<String> {
    let document = QrCode::new(url)
        .map_err(Error::internal)?
        .render::<svg::Color>()
        .build();
    let element = document.find("<svg").unwrap_or_default();
    Ok(document[element..].to_owned())
}
