//! Rendering a page, and the one page for everything that goes wrong.

use askama::Template;
use axum::{
    http::StatusCode,
    response::{Html, IntoResponse, Response},
};
use rules::{ErrorCode, Problem, sign_in::Refusal};
use serde::{Deserialize, Serialize};

use super::onward::Onward;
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

#[derive(Serialize, Deserialize)]
pub struct ErrorPage(Box<ErrorText>);

#[derive(Template, Serialize, Deserialize)]
#[template(path = "error.html")]
struct ErrorText {
    status: u16,
    title: String,
    message: String,
    code: String,
    reference: Option<String>,
    next: Onward,
}

impl ErrorPage {
    fn new(status: StatusCode, title: &str, message: String, code: impl ToString) -> Self {
        Self(Box::new(ErrorText {
            status: status.as_u16(),
            title: title.to_owned(),
            message,
            code: code.to_string(),
            reference: None,
            next: Onward::default(),
        }))
    }

    pub fn titled(title: &str, error: &Error) -> Self {
        Self::new(status_of(error), title, error.to_string(), error.code())
    }

    /// Its way back to the sign-in page then leads on to there.
    #[must_use]
    pub fn on_the_way(mut self, next: &Onward) -> Self {
        self.0.next = next.clone();
        self
    }

    pub fn refused(refusal: &Refusal, reference: Option<String>) -> Self {
        let message = refusal.message(reference.as_deref());
        let mut page = Self::new(
            StatusCode::FORBIDDEN,
            "You are not signed in",
            message,
            refusal.code(),
        );
        page.0.reference = reference;
        page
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
            Fault::Busy(_) => StatusCode::SERVICE_UNAVAILABLE,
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
        // Whoever was signed in before still is.
        Self::new(status, "That sign-in did not finish", message, fault.code())
    }
}

impl From<Error> for ErrorPage {
    fn from(error: Error) -> Self {
        Self::titled("That did not work", &error)
    }
}

impl IntoResponse for ErrorPage {
    fn into_response(self) -> Response {
        let status = StatusCode::from_u16(self.0.status);
        render(status.unwrap_or(StatusCode::BAD_REQUEST), &*self.0)
    }
}

pub async fn not_found() -> ErrorPage {
    let missing = Problem::not_found("There is nothing at this address.");
    ErrorPage::titled("Page not found", &missing.into())
}
