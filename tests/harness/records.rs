//! Short ways to set the scene, and to read it.

use chrono::{TimeDelta, Utc};

use super::{Client, Site, Value, each, json};

pub const PASSWORD: &str = "a long enough password";

/// As the API and both databases take it.
pub fn days_ago(days: i64) -> String {
    (Utc::now() - TimeDelta::days(days)).to_rfc3339()
}

/// What an authenticator app with this key shows, so many time steps from now.
pub fn totp(key: &str, steps: i64) -> String {
    let secret = totp_rs::Secret::try_from_base32(key.replace(' ', "")).unwrap();
    let app = totp_rs::Builder::new().with_secret(secret).build().unwrap();
    app.generate((Utc::now().timestamp() + steps * 30).unsigned_abs())
        .to_string()
}

impl Site {
    /// Each of the log's entries, newest first, as its values with `|` between them.
    pub async fn log(&self, filter: Value, fields: &[&str]) -> Vec<String> {
        let selection = format!("{{ nodes {{ {} }} }}", fields.join(" "));
        let page = self
            .ask("signIns", json!({ "filter": filter }), &selection)
            .await;
        let columns: Vec<Vec<String>> = fields
            .iter()
            .map(|field| each(&page["nodes"], &format!("/{field}")))
            .collect();
        let row = |index: usize| {
            Vec::from_iter(columns.iter().map(|column| column[index].as_str())).join("|")
        };
        (0..columns[0].len()).map(row).collect()
    }

    /// The summaries in the history, newest first.
    pub async fn history(&self, filter: Value) -> Vec<String> {
        let page = self
            .ask(
                "changes",
                json!({ "filter": filter }),
                "{ nodes { plan { summary } } }",
            )
            .await;
        each(&page["nodes"], "/plan/summary")
    }

    /// The newest change, as [`Client::undo`] takes it.
    pub async fn last_change(&self) -> Value {
        json!({ "change": self.get("{ changes(first: 1) { nodes { id plan { summary } } } }").await["nodes"][0] })
    }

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

    /// Members 1 and up, as `Worker 1` with the Labor `L1` and the login `id-1` at a new provider
    /// `sso`. Returns the import of the Users.
    pub async fn import_people(&self, count: usize) -> Value {
        self.import_people_with(count, "", "").await
    }

    /// The same, with more rows for the file of labors and for that of Users.
    pub async fn import_people_with(&self, count: usize, labors: &str, users: &str) -> Value {
        self.add_provider("sso", json!({})).await;
        let rows = |row: fn(usize) -> String| String::from_iter((1..=count).map(row));

        let most = rows(|n| format!("L{n},Worker {n},worker{n}@example.com,\n"));
        let upload = self
            .upload(format!("labor_id,name,email,phone\n{labors}{most}"))
            .await;
        self.change(
            "importLabors",
            json!({ "databases": ["prod"], "upload": upload }),
        )
        .await;

        let most = rows(|n| format!("{n},Worker {n},worker{n}@example.com,prod,L{n},sso,id-{n}\n"));
        let upload = self
            .upload(format!(
                "member_id,name,email,database,labor_id,provider,subject\n{users}{most}"
            ))
            .await;
        self.change("importUsers", json!({ "upload": upload }))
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
