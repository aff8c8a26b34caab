//! Queries that have run without an error, parsed. Programs send the same few over and over.

use std::{
    collections::HashMap,
    sync::{Arc, Mutex},
};

use async_graphql::{Request, Value, parser::types::ExecutableDocument};

use super::lock;

const MAX_QUERIES: usize = 200;
const MAX_QUERY_LENGTH: usize = 4096;

#[derive(Default)]
pub struct Proven(Mutex<HashMap<String, Arc<ExecutableDocument>>>);

impl Proven {
    /// Only validation notices an unknown field in an input object, so a request with one is never
    /// taken on trust.
    pub fn admits(request: &Request) -> bool {
        let is_plain = |value: &Value| !matches!(value, Value::Object(_) | Value::List(_));
        let is_flat = |value: &Value| match value {
            Value::List(items) => items.iter().all(is_plain),
            _ => is_plain(value),
        };
        request.query.len() <= MAX_QUERY_LENGTH && request.variables.values().all(is_flat)
    }

    pub fn get(&self, query: &str) -> Option<Arc<ExecutableDocument>> {
        lock(&self.0).get(query).cloned()
    }

    pub fn remember(&self, query: String, document: Arc<ExecutableDocument>) {
        let mut queries = lock(&self.0);
        if queries.len() >= MAX_QUERIES {
            queries.clear();
        }
        queries.insert(query, document);
    }

    pub fn forget(&self, query: &str) {
        lock(&self.0).remove(query);
    }
}
