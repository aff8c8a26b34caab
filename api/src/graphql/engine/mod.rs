//! Running a request: limits first, then execution with batched loads, then error codes.

mod allowance;
mod batch;
mod cost;
mod errors;
mod fail_alone;
mod nesting;
mod proven;
mod queue;
mod variables;

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use async_graphql::{
    Name, Request, Response, ValidationMode,
    parser::types::{ExecutableDocument, OperationDefinition, OperationType},
};
use rules::Problem;

pub(super) use allowance::{Allowance, charge_for};
pub(super) use batch::{Asked, Batches, Loader};
pub use errors::error_response;
pub(super) use nesting::MAX_NESTING;

use super::{ApiSchema, context::Scope};
use crate::access::Caller;
use cost::MAX_COST;
use errors::with_error_codes;
use fail_alone::FailAlone;
use proven::Proven;
use queue::AnswerQueue;

/// What any query may build before it has to queue with the large ones.
const LEAST_ALLOWANCE: u64 = 10_000;

pub struct Engine {
    careful: ApiSchema,
    /// The same without validation and [`FailAlone`], which are much of a request's work. It
    /// runs proven queries, and its answer counts only if it has no error.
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
        let mut document = ExecutableDocument::clone(&self.document);
        let operation_name = &self.request.operation_name;
        if let Some(operation) = find_operation(&self.document, operation_name.as_deref()) {
            let unsupplied = variables::unsupplied(operation, &self.request.variables);
            variables::remove(&mut document, &unsupplied);
        }

        let mut request = Request::new("")
            .variables(self.request.variables.clone())
            .data(scope.clone());
        request.operation_name.clone_from(operation_name);
        request.set_parsed_query(document);
        request
    }
}

/// With no name, the first.
fn find_operation<'a>(
    document: &'a ExecutableDocument,
    name: Option<&str>,
) -> Option<&'a OperationDefinition> {
    let (_, operation) = document
        .operations
        .iter()
        .find(|(candidate, _)| name.is_none() || candidate.map(Name::as_str) == name)?;
    Some(&operation.node)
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
        let document = match proven {
            Some(document) => document,
            None => parse(&request.query)?,
        };

        let size = cost::check(&document, &request.variables).map_err(refuse)?;
        let operation = find_operation(&document, request.operation_name.as_deref());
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
        let response = if prepared.is_mutation {
            // A mutation can take minutes, queues in the journal, and cannot be run again.
            self.resolve_within(&prepared, &caller, 0, MAX_COST).await
        } else {
            self.resolve_query(&prepared, &caller).await
        };
        match response {
            Some(response) => with_error_codes(response),
            None => error_response(&allowance::too_large().into()),
        }
    }

    /// None if the answer outgrows even the largest limit.
    async fn resolve_query(&self, prepared: &Prepared, caller: &Caller) -> Option<Response> {
        let size = prepared.size;
        let limit = (size * 2).clamp(LEAST_ALLOWANCE, MAX_COST);
        let response = self.resolve_within(prepared, caller, size, limit).await;
        if response.is_some() || limit == MAX_COST {
            return response;
        }
        // It is larger than its cost said, so it starts again with the whole queue to itself.
        self.resolve_within(prepared, caller, MAX_COST, MAX_COST)
            .await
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
        let query = &prepared.request.query;

        if prepared.is_proven {
            let response = self.run(&self.quick, prepared, caller, limit).await?;
            if response.is_ok() {
                return Some(response);
            }
            self.proven.forget(query);
        }

        let response = self.run(&self.careful, prepared, caller, limit).await?;
        if response.is_ok() && Proven::admits(&prepared.request) && prepared.is_whole_query() {
            self.proven
                .remember(query.clone(), prepared.document.clone());
        }
        Some(response)
    }

    async fn run(
        &self,
        schema: &ApiSchema,
        prepared: &Prepared,
        caller: &Caller,
        limit: u64,
    ) -> Option<Response> {
        let is_query = !prepared.is_mutation;
        let scope = Arc::new(Scope::new(
            caller.clone(),
            self.public_url.clone(),
            is_query,
            Allowance::of(limit),
        ));
        let request = prepared.to_request(&scope);
        let response = scope.batches.drive(schema.execute(request)).await;
        if is_query && scope.allowance.is_exceeded() {
            return None;
        }
        Some(response)
    }
}

fn parse(query: &str) -> Result<Arc<ExecutableDocument>, Box<Response>> {
    nesting::check(query).map_err(refuse)?;
    match async_graphql::parser::parse_query(query) {
        Ok(document) => Ok(Arc::new(document)),
        Err(error) => {
            let response = Response::from_errors(vec![error.into()]);
            Err(Box::new(with_error_codes(response)))
        }
    }
}

fn refuse(problem: Problem) -> Box<Response> {
    Box::new(error_response(&problem.into()))
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
