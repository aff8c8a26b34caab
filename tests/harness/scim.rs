//! A provider's SCIM client.

use reqwest::Method;

use super::{Site, Value, json};

pub const ENTERPRISE: &str = "urn:ietf:params:scim:schemas:extension:enterprise:2.0:User";

#[derive(Clone)]
pub struct Scim {
    pub url: String,
    pub token: String,
    http: reqwest::Client,
}

/// Someone whose subject is `subject`, and whose email is made from it.
pub fn account(subject: &str, name: &str) -> Value {
    let email = format!("{subject}@example.com");
    json!({
        "schemas": ["urn:ietf:params:scim:schemas:core:2.0:User"],
        "externalId": subject,
        "userName": email,
        "displayName": name,
        "emails": [{ "type": "work", "value": email }],
        "active": true,
    })
}

impl Site {
    /// With a new token.
    pub async fn scim(&self, provider: &str) -> Scim {
        let token = self
            .get(&format!(
                "mutation {{ replaceScimToken(provider: \"{provider}\") }}"
            ))
            .await;
        Scim {
            url: format!("{}/scim/{provider}/v2", self.url),
            token: token.as_str().unwrap().to_owned(),
            http: self.nobody().http,
        }
    }
}

impl Scim {
    /// The status, and the body if there is one.
    pub async fn send(&self, method: &str, path: &str, body: Value) -> (u16, Value) {
        let method = Method::from_bytes(method.as_bytes()).unwrap();
        let mut request = self.http.request(method, format!("{}{path}", self.url));
        if !body.is_null() {
            request = request
                .header("content-type", "application/scim+json")
                .body(body.to_string());
        }
        let response = request.bearer_auth(&self.token).send().await.unwrap();
        let status = response.status().as_u16();
        if status == 204 {
            return (status, Value::Null);
        }
        assert_eq!(response.headers()["content-type"], "application/scim+json");
        (status, response.json().await.unwrap())
    }

    pub async fn expect(&self, status: u16, method: &str, path: &str, body: Value) -> Value {
        let (seen, answer) = self.send(method, path, body).await;
        assert_eq!(seen, status, "{method} {path}: {answer}");
        answer
    }

    pub async fn get(&self, path: &str) -> Value {
        self.expect(200, "GET", path, Value::Null).await
    }

    /// Returns their ID.
    pub async fn add(&self, user: Value) -> String {
        let created = self.expect(201, "POST", "/Users", user).await;
        created["id"].as_str().unwrap().to_owned()
    }

    /// Returns its ID.
    pub async fn add_group(&self, name: &str, members: &[&str]) -> String {
        let members: Vec<Value> = members.iter().map(|id| json!({ "value": id })).collect();
        let group = json!({ "displayName": name, "externalId": format!("id-of-{name}"), "members": members });
        let created = self.expect(201, "POST", "/Groups", group).await;
        created["id"].as_str().unwrap().to_owned()
    }

    /// Answered with 200 for a User, and 204 for a Group.
    pub async fn patch(&self, path: &str, operations: Value) -> Value {
        let body = json!({ "schemas": ["urn:ietf:params:scim:api:messages:2.0:PatchOp"], "Operations": operations });
        let status = if path.starts_with("/Groups") {
            204
        } else {
            200
        };
        self.expect(status, "PATCH", path, body).await
    }

    pub async fn set(&self, user: &str, attribute: &str, value: impl Into<Value>) {
        let replace = json!([{ "op": "replace", "path": attribute, "value": value.into() }]);
        self.patch(&format!("/Users/{user}"), replace).await;
    }

    pub async fn set_member(&self, group: &str, user: &str, is_member: bool) {
        let op = if is_member { "add" } else { "remove" };
        let change = json!([{ "op": op, "path": "members", "value": [{ "value": user }] }]);
        self.patch(&format!("/Groups/{group}"), change).await;
    }
}
