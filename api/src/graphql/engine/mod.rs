//! Running a request: limits first, then execution with batched loads, then error codes.

mod batch;
mod cost;
mod fail_alone;
mod nesting;
mod variables;

use std::sync::Arc;

use async_graphql::{
    Request, Response, ServerError,
    parser::types::{ExecutableDocument, OperationDefinition, OperationType},
};
use rules::{ErrorCode, Problem, code_of};

pub(super) use batch::{Batches, Loader};
pub(super) use fail_alone::FailAlone;
pub(super) use nesting::MAX_NESTING;

use super::{ApiSchema, context::Scope};
use crate::{Error, access::Caller};

pub struct Engine {
    schema: ApiSchema,
    public_url: Arc<str>,
}

/// A request that has been parsed, and is within the limits.
pub struct Prepared {
    request: Request,
    pub is_mutation: bool,
}

impl Prepared {
    pub fn new(mut request: Request) -> Result<Self, Box<Response>> {
        let refuse = |problem: Problem| Box::new(error_response(&problem.into()));
        nesting::check(&request.query).map_err(refuse)?;
        let parsed = async_graphql::parser::parse_query(&request.query);
        let mut document =
            parsed.map_err(|error| Box::new(coded(Response::from_errors(vec![error.into()]))))?;
        cost::check(&document, &request.variables).map_err(refuse)?;
        let operation = chosen(&document, request.operation_name.as_deref());
        let is_mutation = operation.is_some_and(|operation| operation.ty == OperationType::Mutation);
        let unsupplied = operation.map(|operation| variables::unsupplied(operation, &request.variables));
        variables::remove(&mut document, &unsupplied.unwrap_or_default());
        request.set_parsed_query(document);
        Ok(Self { request, is_mutation })
    }
}

fn chosen<'a>(document: &'a ExecutableDocument, name: Option<&str>) -> Option<&'a OperationDefinition> {
    let mut operations = document.operations.iter();
    let found = operations.find(|(own, _)| name.is_none() || own.map(|own| own.as_str()) == name);
    found.map(|(_, operation)| &operation.node)
}

impl Engine {
    pub fn new(public_url: &str) -> Self {
        Self { schema: super::schema(), public_url: public_url.into() }
    }

    pub async fn execute(&self, prepared: Prepared, caller: Caller) -> Response {
        let scope = Arc::new(Scope::new(caller, self.public_url.clone()));
        coded(scope.batches.drive(self.schema.execute(prepared.request.data(scope.clone()))).await)
    }
}

pub fn error_response(error: &Error) -> Response {
    let mut reported = ServerError::new(error.to_string(), None);
    reported.source = Some(Arc::new(error.clone()));
    coded(Response::from_errors(vec![reported]))
}

/// An error that is not ours is the GraphQL library's, about the query or its variables.
fn coded(mut response: Response) -> Response {
    for error in &mut response.errors {
        let problem = error.source::<Error>().map(|error| error.0.clone());
        let extensions = error.extensions.get_or_insert_default();
        extensions
            .set("code", code_of(&problem.as_ref().map_or(ErrorCode::InvalidInput, |problem| problem.code)));
        if let Some(field) = problem.and_then(|problem| problem.field) {
            extensions.set("field", field);
        }
    }
    response
}
