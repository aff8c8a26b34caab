//! On untidy data: never a second Labor, and never someone else's, in silence.

mod addresses;
mod duplicates;
mod going_live;
mod labor_ids;
mod look_alikes;
mod waiting;

use crate::harness::*;

/// Claims with a verified email, whose subject is its mailbox.
fn named(name: &str, email: &str) -> Value {
    let subject = email.split('@').next().unwrap();
    json!({ "sub": subject, "name": name, "email": email, "email_verified": true })
}

fn with_id(name: &str, email: &str, labor_id: &str) -> Value {
    let mut claims = named(name, email);
    claims["employee"] = labor_id.into();
    claims
}

impl Site {
    /// Creates a Labor in `prod`, and returns its id.
    async fn on_file(&self, labor_id: &str, name: &str, email: &str) -> Value {
        self.on_file_in("prod", labor_id, name, email).await
    }

    async fn on_file_in(&self, database: &str, labor_id: &str, name: &str, email: &str) -> Value {
        let input =
            json!({ "database": database, "laborId": labor_id, "name": name, "email": email });
        self.change("createLabor", json!({ "input": input })).await["labor"]["id"].take()
    }

    async fn newest_case(&self) -> Value {
        let selection = "id code open message laborsInQuestion { laborId } \
                         lookAlikes { labor { laborId } reasons { code } }";
        self.get(&format!("{{ cases {{ nodes {{ {selection} }} }} }}"))
            .await["nodes"][0]
            .take()
    }

    /// Each pair in `prod`, as `1+2`.
    async fn duplicates(&self) -> Vec<String> {
        let selection = "{ nodes { a { laborId } b { laborId } } }";
        let page = self
            .ask("duplicates", json!({ "database": "prod" }), selection)
            .await;
        let pairs = each(&page["nodes"], "/a/laborId")
            .into_iter()
            .zip(each(&page["nodes"], "/b/laborId"));
        pairs.map(|(a, b)| format!("{a}+{b}")).collect()
    }
}

fn warning_codes(applied: &Value) -> Vec<String> {
    each(&applied["plan"]["warnings"], "/code")
}
