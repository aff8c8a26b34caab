//! An application asks for a sign-out, as OpenID's RP-Initiated Logout has it.

use askama::Template;
use axum::{
    Form,
    extract::Query,
    http::{HeaderMap, StatusCode},
    response::{IntoResponse, Redirect},
};
use rules::User;

use super::Parameters;
use crate::http::{
    Shared,
    onward::Onward,
    pages::{Page, render},
    sign_out::Afterwards,
};

pub const END_SESSION: &str = "/oauth/sign-out";

#[derive(Template)]
#[template(path = "sign_out.html")]
struct Confirm<'a> {
    user: &'a User,
    afterwards: Afterwards,
    /// For someone who stays.
    back: Onward,
}

/// A post from another site comes without our cookies. Sent on as a plain visit, it has them.
pub async fn posted(server: Shared, Form(request): Form<Parameters>) -> Page {
    // A server that posts this follows no redirect.
    let id_token = request.given("id_token_hint");
    server.issuer.sign_out(id_token).await?;
    Ok(Redirect::to(&request.address_at(END_SESSION)).into_response())
}

pub async fn end_session(
    server: Shared,
    headers: HeaderMap,
    Query(request): Query<Parameters>,
) -> Page {
    let id_token = request.given("id_token_hint");
    let hint = server.issuer.sign_out(id_token).await?;
    let named = request.given("client_id");
    let client_id = match &hint {
        None => named,
        Some(hint) if named.is_empty() || named == hint.client_id => &hint.client_id,
        Some(_) => "",
    };
    let afterwards = Afterwards {
        client_id: client_id.to_owned(),
        post_logout_redirect_uri: request.given("post_logout_redirect_uri").to_owned(),
        state: request.given("state").to_owned(),
        ..Afterwards::default()
    };

    // The token may be from an older session than the browser's. Unless it is the same person's,
    // any site could have sent them here, so they are asked.
    let visitor = server.visitor(&headers).await?;
    match visitor.user() {
        Some(user) if hint.is_none_or(|hint| hint.member != user.member_id) => {
            let back = Onward::opening(&afterwards.client_id);
            Ok(render(
                StatusCode::OK,
                &Confirm {
                    user,
                    afterwards,
                    back,
                },
            ))
        }
        _ => server.leave(&headers, &afterwards).await,
    }
}
