//! What holds when another program, a second person or the passing of time comes in.

mod bounds;
mod connections;
mod credentials;
mod pending;
mod previews;
mod undoing;
mod walk;
mod work;

use crate::harness::*;

impl Site {
    /// A first sign-in then writes to `prod`, and after it to `test`.
    async fn with_test_as(self, purpose: &str) -> Self {
        self.add_database("test", "Test", purpose).await;
        self.add_provider(
            "sso",
            json!({ "accessRules": [{ "database": "prod" }, { "database": "test" }] }),
        )
        .await;
        self
    }

    /// Ada's first sign-in, written to `prod`, and waiting for `test`, which counts as production
    /// here.
    async fn with_ada_pending(&self) -> Transaction {
        let lock = self.lock("test").await;
        let error = self.refused("provisionUser", signing_in("ada")).await;
        assert_has(
            &error["message"],
            "Test is locked by another program. The change is recorded",
        );
        lock
    }

    async fn case(&self, selection: &str) -> Value {
        self.get(&format!("{{ cases(first: 1) {{ nodes {selection} }} }}"))
            .await["nodes"][0]
            .take()
    }
}

fn signing_in(name: &str) -> Value {
    let email = format!("{name}@example.com");
    json!({
        "identity": {
            "provider": "sso",
            "subject": name,
            "email": email,
            "emailStatus": "VERIFIED"
        }
    })
}

fn warnings(payload: &Value) -> Vec<String> {
    each(&payload["plan"]["warnings"], "/code")
}
