//! Queries that have run without an error, parsed. Programs send the same few over and over.

use std::{
    collections::HashMap,
    sync::{Arc, Mutex, MutexGuard, PoisonError},
};

use async_graphql::{Request, Value, parser::types::ExecutableDocument};

const MOST: usize = 200;
const LONGEST: usize = 4096;

#[derive(Default)]
pub struct Proven(Mutex<HashMap<String, Arc<ExecutableDocument>>>);

impl Proven {
    /// Only validation notices an unknown field in an input object, so a request with one is never taken on trust.
    pub fn admits(request: &Request) -> bool {
        let is_plain = |value: &Value| !matches!(value, Value::Object(_) | Value::List(_));
        let is_flat = |value: &Value| {
            if let Value::List(items) = value {
                items.iter().all(is_plain)
            } else {
                is_plain(value)
            }
        };
        request.query.len() <= LONGEST && request.variables.values().all(is_flat)
    }

    fn queries(&self) -> MutexGuard<'_, HashMap<String, Arc<ExecutableDocument>>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn get(&self, query: &str) -> Option<Arc<ExecutableDocument>> {
        self.queries().get(query).cloned()
    }

    pub fn remember(&self, query: String, document: Arc<ExecutableDocument>) {
        let mut queries = self.queries();
        if queries.len() >= MOST {
            queries.clear();
        }
        queries.insert(query, document);
    }

    pub fn forget(&self, query: &str) {
        self.queries().remove(query);
    }
}
