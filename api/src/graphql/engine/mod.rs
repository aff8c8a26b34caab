//! Running a request: limits first, then execution with batched loads, then error codes.

mod allowance;
mod batch;
mod cost;

mod fail_alone;
mod nesting;
mod proven;
mod queue;
mod variables;

use std::sync::Arc;

use async_graphql::{
    Request, Response, ServerError, ValidationMode,
    parser::types::{ExecutableDocument, OperationDefinition, OperationType},
};
use rules::{ErrorCode, Problem};

pub(super) use allowance::{Allowance, built};
pub(super) use batch::{Asked, Batches, Loader};
pub(super) use nesting::MAX_NESTING;

use super::{ApiSchema, context::Scope};
use crate::{Error, access::Caller};
use fail_alone::FailAlone;
use proven::Proven;
use queue::AnswerQueue;

/// What any query may build before it has to queue with the large ones.
const LEAST_ALLOWANCE: u64 = 10_000;

pub struct Engine {
    careful: ApiSchema,
    /// The same without validation and [`FailAlone`], which are much of a request's work. It runs proven
    /// queries, and its answer counts only if it has no error.
    quick: ApiSchema,
    proven: Proven,
    queue: AnswerQueue,
    public_url: Arc<str>,
}

/// A request that has been parsed, and is within the limits.
pub struct Prepared {
    request: Request,
    document: Arc<ExecutableDocument>,
    size: u64,
    is_proven: bool,
    pub is_mutation: bool,
}

impl Prepared {
    /// Whether its success speaks for all of the text, and running it twice would do no harm.
    fn is_whole_query(&self) -> bool {
        self.document.operations.iter().all(|(_, operation)| {
            operation.node.ty == OperationType::Query
                && variables::unsupplied(&operation.node, &self.request.variables).is_empty()
        })
    }

    fn to_request(&self, scope: &Arc<Scope>) -> Request {
        let (given, mut document) = (&self.request, ExecutableDocument::clone(&self.document));
        let operation = chosen(&self.document, given.operation_name.as_deref());
        let unsupplied =
            operation.map(|operation| variables::unsupplied(operation, &given.variables));
        variables::remove(&mut document, &unsupplied.unwrap_or_default());
        let mut request = Request::new("")
            .variables(given.variables.clone())
            .data(scope.clone());
        request.operation_name.clone_from(&given.operation_name);
        request.set_parsed_query(document);
        request
    }
}

fn chosen<'a>(
    document: &'a ExecutableDocument,
    name: Option<&str>,
) -> Option<&'a OperationDefinition> {
    let mut operations = document.operations.iter();
    let found = operations.find(|(own, _)| name.is_none() || own.map(|own| own.as_str()) == name);
    found.map(|(_, operation)| &operation.node)
}

impl Engine {
    pub fn new(public_url: &str) -> Self {
        Self {
            careful: super::schema().extension(FailAlone).finish(),
            quick: super::schema()
                .validation_mode(ValidationMode::Fast)
                .finish(),
            proven: Proven::default(),
            queue: AnswerQueue::default(),
            public_url: public_url.into(),
        }
    }

    pub fn prepare(&self, request: Request) -> Result<Prepared, Box<Response>> {
        let proven = self
            .proven
            .get(&request.query)
            .filter(|_| Proven::admits(&request));
        let is_proven = proven.is_some();
        let document = proven.map_or_else(|| parse(&request.query), Ok)?;
        let size = cost::check(&document, &request.variables).map_err(refuse)?;
        let operation = chosen(&document, request.operation_name.as_deref());
        let is_mutation =
            operation.is_some_and(|operation| operation.ty == OperationType::Mutation);
        Ok(Prepared {
            is_proven: is_proven && operation.is_some(),
            request,
            document,
            size,
            is_mutation,
        })
    }

    pub async fn execute(&self, prepared: Prepared, caller: Caller) -> Response {
        // A mutation can take minutes, queues in the journal, and cannot be run again.
        let (size, limit) = match prepared.is_mutation {
            true => (0, cost::MAX_COST),
            false => (
                prepared.size,
                (prepared.size * 2).clamp(LEAST_ALLOWANCE, cost::MAX_COST),
            ),
        };
        let mut response = self.resolve_within(&prepared, &caller, size, limit).await;
        // It is larger than its cost said, so it starts again with all the room to itself.
        if response.is_none() && limit < cost::MAX_COST {
            response = self
                .resolve_within(&prepared, &caller, cost::MAX_COST, cost::MAX_COST)
                .await;
        }
        response.map_or_else(|| error_response(&allowance::too_large().into()), coded)
    }

    /// None if a query's answer outgrows the limit.
    async fn resolve_within(
        &self,
        prepared: &Prepared,
        caller: &Caller,
        size: u64,
        limit: u64,
    ) -> Option<Response> {
        let _turn = self.queue.for_answer(size).await;
        let run = async |schema: &ApiSchema| {
            let (public_url, allowance) = (self.public_url.clone(), Allowance::of(limit));
            let scope = Arc::new(Scope::new(
                caller.clone(),
                public_url,
                !prepared.is_mutation,
                allowance,
            ));
            let response = scope
                .batches
                .drive(schema.execute(prepared.to_request(&scope)))
                .await;
            (prepared.is_mutation || !scope.allowance.is_exceeded()).then_some(response)
        };
        if prepared.is_proven {
            let response = run(&self.quick).await?;
            if response.is_ok() {
                return Some(response);
            }
            self.proven.forget(&prepared.request.query);
        }
        let response = run(&self.careful).await?;
        if response.is_ok() && Proven::admits(&prepared.request) && prepared.is_whole_query() {
            self.proven
                .remember(prepared.request.query.clone(), prepared.document.clone());
        }
        Some(response)
    }
}

fn parse(query: &str) -> Result<Arc<ExecutableDocument>, Box<Response>> {
    nesting::check(query).map_err(refuse)?;
    let parsed = async_graphql::parser::parse_query(query).map(Arc::new);
    parsed.map_err(|error| Box::new(coded(Response::from_errors(vec![error.into()]))))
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
        extensions.set(
            "code",
            problem
                .as_ref()
                .map_or(ErrorCode::InvalidInput, |problem| problem.code)
                .to_string(),
        );
        if let Some(field) = problem.and_then(|problem| problem.field) {
            extensions.set("field", field);
        }
    }
    response
}
