//! Crashes, outages, overload, and several instances at once.

mod crashes;
mod instances;
mod outages;

use crate::harness::*;

impl Site {
    /// A first sign-in then writes to `prod` and to `test`.
    async fn with_two_databases(self) -> Self {
        self.add_test_database().await;
        self.add_provider(
            "sso",
            json!({ "accessRules": [{ "database": "prod" }, { "database": "test" }] }),
        )
        .await;
        self
    }
}

fn first_sign_in(name: &str) -> Value {
    json!({
        "identity": {
            "provider": "sso",
            "subject": name,
            "email": format!("{name}@example.com"),
            "emailStatus": "VERIFIED"
        }
    })
}

/// Sends a mutation without waiting. It ends with whether the change was acknowledged.
fn in_background(caller: &Client, mutation: &str, given: &Value) -> tokio::task::JoinHandle<bool> {
    let request = caller
        .post("/graphql")
        .json(&json!({ "query": Client::mutation(mutation, given) }));
    tokio::spawn(async {
        let Ok(response) = request.send().await else {
            return false;
        };
        response
            .json::<Value>()
            .await
            .is_ok_and(|answer| answer["errors"].is_null())
    })
}
