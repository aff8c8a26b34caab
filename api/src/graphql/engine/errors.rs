//! Every error in a response has a code, and names its field if it is about one.

use std::sync::Arc;

use async_graphql::{Response, ServerError};
use rules::ErrorCode;

use crate::Error;

pub fn error_response(error: &Error) -> Response {
    let mut reported = ServerError::new(error.to_string(), None);
    reported.source = Some(Arc::new(error.clone()));
    with_error_codes(Response::from_errors(vec![reported]))
}

pub fn with_error_codes(mut response: Response) -> Response {
    for error in &mut response.errors {
        // An error that is not ours is the GraphQL library's, about the query or its variables.
        let ours = error.source::<Error>();
        let code = ours.map_or(ErrorCode::InvalidInput, Error::code);
        let field = ours.and_then(|ours| ours.0.field.clone());

        let extensions = error.extensions.get_or_insert_default();
        extensions.set("code", code.to_string());
        if let Some(field) = field {
            extensions.set("field", field);
        }
    }
    response
}
