//! A nullable field that fails becomes null, and leaves its siblings alone.
//!
//! The specification says so, but async-graphql nulls the parent of a resolver that returns
//! `Result<Option<T>>`. Mending that here means that no resolver can get it wrong.

use std::sync::{Arc, Mutex};

use async_graphql::{
    Response, ServerError, ServerResult, Value,
    extensions::{
        Extension, ExtensionContext, ExtensionFactory, NextExecute, NextResolve, ResolveInfo,
    },
};
use async_trait::async_trait;

use super::lock;

pub struct FailAlone;

#[derive(Default)]
struct Failures(Mutex<Vec<ServerError>>);

impl ExtensionFactory for FailAlone {
    fn create(&self) -> Arc<dyn Extension> {
        Arc::new(Failures::default())
    }
}

#[async_trait]
impl Extension for Failures {
    async fn execute(
        &self,
        ctx: &ExtensionContext<'_>,
        operation: Option<&str>,
        next: NextExecute<'_>,
    ) -> Response {
        let mut response = next.run(ctx, operation).await;
        response.errors.append(&mut lock(&self.0));
        response
    }

    async fn resolve(
        &self,
        ctx: &ExtensionContext<'_>,
        info: ResolveInfo<'_>,
        next: NextResolve<'_>,
    ) -> ServerResult<Option<Value>> {
        let nullable = !info.return_type.ends_with('!');
        match next.run(ctx, info).await {
            Err(error) if nullable => {
                lock(&self.0).push(error);
                Ok(Some(Value::Null))
            }
            resolved => resolved,
        }
    }
}
