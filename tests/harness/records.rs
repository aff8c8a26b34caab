//! Short ways to set the scene, and to read it.

use super::{Client, Site, Value, each, json};

pub const PASSWORD: &str = "a long enough password";

impl Site {
    /// Returns its id. A blank email is none.
    pub async fn labor(&self, database: &str, labor_id: &str, email: &str) -> Value {
        let input = json!({
            "database": database,
            "laborId": labor_id,
            "name": format!("Worker {labor_id}"),
            "email": email
        });
        self.change("createLabor", json!({ "input": input })).await["labor"]["id"].clone()
    }

    pub async fn edit_labor(&self, id: &Value, input: Value) -> Value {
        self.change("updateLabor", json!({ "id": id, "input": input }))
            .await
    }

    /// Returns their id.
    pub async fn user(&self, name: &str, email: &str, labors: &[&Value]) -> Value {
        self.change(
            "createUser",
            json!({ "input": { "name": name, "email": email, "labors": labors } }),
        )
        .await["user"]["id"]
            .clone()
    }

    pub async fn staff(&self, name: &str, email: &str, role: &str) -> Value {
        self.change(
            "createUser",
            json!({ "input": { "name": name, "email": email, "role": role } }),
        )
        .await["user"]["id"]
            .clone()
    }

    pub async fn add_login(&self, user: &Value, provider: &str, subject: &str) -> Value {
        self.change(
            "addExternalLogin",
            json!({ "user": user, "login": { "provider": provider, "subject": subject } }),
        )
        .await
    }

    pub async fn invitation(&self, user: &Value) -> String {
        self.get(&format!(
            "mutation {{ inviteUser(user: {user}) {{ url }} }}"
        ))
        .await["url"]
            .as_str()
            .unwrap()
            .to_owned()
    }

    /// Gives the User a password, which signs them in.
    pub async fn with_password(&self, user: &Value) -> Client {
        let visitor = self.nobody();
        let page = visitor
            .submit(&self.invitation(user).await, &[("password", PASSWORD)])
            .await;
        assert_eq!(page.status, 200, "{}", page.html);
        visitor
    }

    pub async fn settings(&self, input: Value) -> Value {
        self.change("updateSettings", json!({ "input": input }))
            .await
    }

    /// Each Labor ID, followed by its User's Member ID if it has one: `00417=1`.
    pub async fn labors(&self, database: &str) -> Vec<String> {
        let page = self
            .ask(
                "labors",
                json!({ "database": database, "first": 1000 }),
                "{ nodes { laborId user { memberId } } }",
            )
            .await;
        let all = each(&page["nodes"], "/laborId")
            .into_iter()
            .zip(each(&page["nodes"], "/user/memberId"));
        all.map(|(id, member)| {
            if member == "null" {
                id
            } else {
                format!("{id}={member}")
            }
        })
        .collect()
    }

    pub async fn labor_id(&self, database: &str, labor_id: &str) -> Value {
        self.ask(
            "labor",
            json!({ "database": database, "laborId": labor_id }),
            "{ id }",
        )
        .await["id"]
            .clone()
    }

    pub async fn member(&self, member_id: i64, selection: &str) -> Value {
        self.ask(
            "user",
            json!({ "by": { "memberId": member_id } }),
            selection,
        )
        .await
    }

    pub async fn open_cases(&self) -> Vec<String> {
        each(
            &self.get("{ cases(open: true) { nodes { code } } }").await["nodes"],
            "/code",
        )
    }

    pub async fn findings(&self) -> Vec<String> {
        each(
            &self.get("{ findings { nodes { code } } }").await["nodes"],
            "/code",
        )
    }
}
