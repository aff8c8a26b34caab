//! Taking things away, and taking an installation elsewhere.

mod erasure;
mod erasure_and_labors;
mod erasure_and_others;
mod moving;
mod retention;
mod retiring;

use crate::harness::*;

impl Site {
    async fn offboard_and_erase(&self, user: &Value) -> Value {
        self.change("offboardUser", json!({ "user": user })).await;
        self.change("eraseUser", json!({ "user": user })).await
    }

    /// Those of the words that are anywhere in the registration database, each with what is around it.
    async fn traces(&self, words: &[&str]) -> Vec<String> {
        let dump = String::from_utf8_lossy(&self.places.dump("registration").await).to_lowercase();
        let mut found = Vec::new();
        for word in words {
            // PostgreSQL dumps a file's bytes in hexadecimal.
            let hex = String::from_iter(word.bytes().map(|byte| format!("{byte:02x}")));
            if let Some(at) = dump.find(&word.to_lowercase()).or(dump.find(&hex)) {
                found.push(
                    dump[dump.floor_char_boundary(at.saturating_sub(150))..]
                        .chars()
                        .take(300)
                        .collect(),
                );
            }
        }
        found
    }

    async fn sign_up(&self, name: &str, email: &str) {
        let key = self
            .get(r#"mutation { replaceSignUpKey(database: "prod") }"#)
            .await;
        let fields = [
            ("key", key.as_str().unwrap()),
            ("name", name),
            ("email", email),
            ("password", PASSWORD),
        ];
        assert_eq!(self.nobody().submit("/sign-up", &fields).await.status, 200);
    }
}

fn warnings(applied: &Value) -> Vec<String> {
    each(&applied["plan"]["warnings"], "/code")
}
