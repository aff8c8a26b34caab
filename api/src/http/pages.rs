//! Rendering a page, and the one page for everything that goes wrong.

use askama::Template;
use axum::{
    http::StatusCode,
    response::{Html, IntoResponse, Response},
};
use rules::{ErrorCode, Problem, sign_in::Refusal};

use crate::{Error, providers::Fault};

pub type Page = Result<Response, ErrorPage>;

pub const NO_FAULT: Option<&str> = None;

pub fn render(status: StatusCode, page: &impl Template) -> Response {
    match page.render() {
        Ok(html) => (status, Html(html)).into_response(),
        Err(cause) => internal_error(cause),
    }
}

/// In plain text, for when the usual answer could not be written.
pub fn internal_error(cause: impl std::fmt::Display) -> Response {
    let message = Error::internal(cause).to_string();
    (StatusCode::INTERNAL_SERVER_ERROR, message).into_response()
}

pub fn status_of(error: &Error) -> StatusCode {
    match error.code() {
        ErrorCode::Unauthenticated => StatusCode::UNAUTHORIZED,
        ErrorCode::Forbidden => StatusCode::FORBIDDEN,
        ErrorCode::NotFound => StatusCode::NOT_FOUND,
        ErrorCode::DatabaseUnavailable => StatusCode::SERVICE_UNAVAILABLE,
        ErrorCode::Internal => StatusCode::INTERNAL_SERVER_ERROR,
        _ => StatusCode::BAD_REQUEST,
    }
}

/// A limit that belongs to no field is the throttle.
pub fn form_status(error: &Error) -> StatusCode {
    let throttled = error.code() == ErrorCode::LimitExceeded && error.0.field.is_none();
    if throttled {
        StatusCode::TOO_MANY_REQUESTS
    } else {
        status_of(error)
    }
}

/// What is wrong with a form that was sent, if anything.
#[derive(Default)]
pub struct FormFault(pub Option<Problem>);

impl FormFault {
    /// The message for this field, or with `""` the one that belongs to no field.
    pub fn at(&self, field: &str) -> Option<&str> {
        let problem = self.0.as_ref()?;
        (problem.field.as_deref().unwrap_or_default() == field).then_some(&problem.message)
    }
}

#[derive(Template)]
#[template(path = "error.html")]
pub struct ErrorPage {
    status: StatusCode,
    title: &'static str,
    message: String,
    code: String,
    reference: Option<String>,
}

impl ErrorPage {
    pub fn refused(refusal: &Refusal, reference: Option<String>) -> Self {
        Self {
            status: StatusCode::FORBIDDEN,
            title: "You are not signed in",
            message: refusal.message(reference.as_deref()),
            code: refusal.code().to_string(),
            reference,
        }
    }

    pub fn at_provider(fault: Fault, contact: &str) -> Self {
        tracing::warn!(
            code = fault.code(),
            ?fault,
            "a sign-in failed at its provider"
        );
        let status = match fault {
            Fault::Ours(error) => return error.into(),
            Fault::UnknownProvider => StatusCode::NOT_FOUND,
            Fault::UnknownAttempt => StatusCode::BAD_REQUEST,
            Fault::Unreachable(_)
            | Fault::Certificate(_)
            | Fault::ServiceAccount(_)
            | Fault::BaseDn(_)
            | Fault::NotAProvider(_)
            | Fault::OtherIssuer(_)
            | Fault::ManyTenants => StatusCode::BAD_GATEWAY,
            _ => StatusCode::FORBIDDEN,
        };
        let message = format!(
            "{fault} Please try again, or contact {}.",
            contact.trim_end_matches('.')
        );
        Self {
            status,
            title: "You are not signed in",
            message,
            code: fault.code().to_owned(),
            reference: None,
        }
    }
}

impl From<Error> for ErrorPage {
    fn from(error: Error) -> Self {
        Self {
            status: status_of(&error),
            title: "That did not work",
            message: error.to_string(),
            code: error.code().to_string(),
            reference: None,
        }
    }
}

impl IntoResponse for ErrorPage {
    fn into_response(self) -> Response {
        render(self.status, &self)
    }
}

pub async fn not_found() -> ErrorPage {
    ErrorPage {
        title: "Page not found",
        ..Error::from(Problem::not_found("There is nothing at this address.")).into()
    }
}
