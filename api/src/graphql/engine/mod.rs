//! Running a request: limits first, then execution with batched loads, then error codes.

mod batch;
mod cost;
mod fail_alone;
mod nesting;
mod variables;

use std::{
    collections::HashMap,
    sync::{Arc, Mutex, PoisonError},
};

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
    parsed: Mutex<HashMap<String, ExecutableDocument>>,
}

/// A request that has been parsed, and is within the limits.
pub struct Prepared {
    request: Request,
    pub is_mutation: bool,
}

/// Programs send the same few queries over and over, and parsing is slower than copying.
const REMEMBERED: usize = 200;
const LONGEST_REMEMBERED: usize = 4096;

fn chosen<'a>(document: &'a ExecutableDocument, name: Option<&str>) -> Option<&'a OperationDefinition> {
    let mut operations = document.operations.iter();
    let found = operations.find(|(own, _)| name.is_none() || own.map(|own| own.as_str()) == name);
    found.map(|(_, operation)| &operation.node)
}

impl Engine {
    pub fn new(public_url: &str) -> Self {
        Self { schema: super::schema(), public_url: public_url.into(), parsed: Mutex::default() }
    }

    pub fn prepare(&self, mut request: Request) -> Result<Prepared, Box<Response>> {
        let mut document = self.parse(&request.query)?;
        cost::check(&document, &request.variables).map_err(refuse)?;
        let operation = chosen(&document, request.operation_name.as_deref());
        let is_mutation = operation.is_some_and(|operation| operation.ty == OperationType::Mutation);
        let unsupplied = operation.map(|operation| variables::unsupplied(operation, &request.variables));
        variables::remove(&mut document, &unsupplied.unwrap_or_default());
        request.set_parsed_query(document);
        Ok(Prepared { request, is_mutation })
    }

    fn parse(&self, query: &str) -> Result<ExecutableDocument, Box<Response>> {
        let remembered = || self.parsed.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(document) = remembered().get(query) {
            return Ok(document.clone());
        }
        nesting::check(query).map_err(refuse)?;
        let parsed = async_graphql::parser::parse_query(query);
        let document = parsed.map_err(|error| Box::new(coded(Response::from_errors(vec![error.into()]))))?;
        // Not mutations, which may have secrets written into them.
        if query.len() <= LONGEST_REMEMBERED && !query.contains("mutation") {
            let mut remembered = remembered();
            if remembered.len() >= REMEMBERED {
                remembered.clear();
            }
            remembered.insert(query.to_owned(), document.clone());
        }
        Ok(document)
    }

    pub async fn execute(&self, prepared: Prepared, caller: Caller) -> Response {
        let scope = Arc::new(Scope::new(caller, self.public_url.clone()));
        coded(scope.batches.drive(self.schema.execute(prepared.request.data(scope.clone()))).await)
    }
}

fn refuse(problem: Problem) -> Box<Response> {
    Box::new(error_response(&problem.into()))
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
