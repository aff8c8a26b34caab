//! A program with a token, or a visitor with cookies.

use std::sync::Arc;

use reqwest::{RequestBuilder, cookie::Jar, redirect::Policy};

use super::{Value, json};

#[derive(Clone)]
pub struct Client {
    pub url: String,
    pub http: reqwest::Client,
    pub cookies: Arc<Jar>,
    token: Option<String>,
}

#[derive(Debug)]
pub struct Page {
    pub status: u16,
    pub url: String,
    pub html: String,
}

impl Page {
    /// Where the link with this text leads.
    pub fn link(&self, text: &str) -> String {
        let (before, _) = self
            .html
            .split_once(&format!(">{text}</a>"))
            .unwrap_or_else(|| panic!("no link {text} in {}", self.html));
        let (_, address) = before.rsplit_once("href=\"").unwrap();
        unescaped(address.split('"').next().unwrap())
    }

    /// The names and values that its forms send without showing them.
    pub fn hidden_fields(&self) -> Vec<(String, String)> {
        let field = |tag: &str| {
            let attribute = |name: &str| {
                Some(unescaped(
                    tag.split_once(&format!(" {name}=\""))?
                        .1
                        .split('"')
                        .next()?,
                ))
            };
            attribute("name").zip(attribute("value"))
        };
        let tags = self.html.split("<input").skip(1);
        let tags = tags.filter_map(|rest| rest.split('>').next());
        tags.filter(|tag| tag.contains("hidden"))
            .filter_map(field)
            .collect()
    }

    /// The text of the element with this `id`.
    pub fn text_of(&self, id: &str) -> Option<&str> {
        let (_, rest) = self.html.split_once(&format!(" id=\"{id}\""))?;
        Some(rest.split_once('>')?.1.split_once('<')?.0)
    }

    pub fn code(&self) -> &str {
        self.text_of("code").unwrap_or_default()
    }
}

fn unescaped(attribute: &str) -> String {
    attribute.replace("&#34;", "\"").replace("&#38;", "&")
}

/// Fields whose values are enums, and so are written without quotes.
const ENUMS: [&str; 10] = [
    "staffSignIn",
    "lookAlikes",
    "field",
    "rights",
    "kind",
    "role",
    "purpose",
    "emailStatus",
    "preset",
    "outcome",
];

/// JSON as GraphQL's arguments, so that a test need not declare variables.
pub fn arguments(fields: &Value) -> String {
    fn literal(name: &str, value: &Value) -> String {
        match value {
            Value::Object(_) => format!("{{{}}}", arguments(value)),
            Value::Array(items) => {
                format!(
                    "[{}]",
                    items
                        .iter()
                        .map(|item| literal(name, item))
                        .collect::<Vec<_>>()
                        .join(", ")
                )
            }
            Value::String(text) if ENUMS.contains(&name) => text.clone(),
            other => other.to_string(),
        }
    }
    let fields = fields
        .as_object()
        .unwrap()
        .iter()
        .map(|(name, value)| format!("{name}: {}", literal(name, value)));
    fields.collect::<Vec<_>>().join(", ")
}

const PLAN: &str = "plan { summary fingerprint warnings { code message } \
    steps { totalCount nodes { description } } }";

/// All that tests read of a mutation's answer.
fn payload(mutation: &str) -> String {
    match mutation {
        "provisionUser" => {
            format!(
                "decision {{ outcome refusal {{ code message }} {PLAN} }} change {{ id }} \
                 user {{ id memberId }}"
            )
        }
        "abandonChange" => {
            "ended pendingChange { abandonedBy waitsFor { database { key } } }".to_owned()
        }
        "createApplication" | "updateApplication" | "replaceClientSecret" => {
            format!("{PLAN} change {{ id }} clientSecret application {{ id }}")
        }
        "createLabor" | "updateLabor" | "mergeLabors" => {
            format!("{PLAN} change {{ id }} labor {{ id laborPk laborId }}")
        }
        "importLabors" | "importUsers" | "remapLogins" | "grantDatabase" | "adoptUsers"
        | "confirmMatches" | "syncDirectory" | "syncLdap" | "updateLabors" | "updateUsers"
        | "offboardUsers" | "takeDatabase" => {
            let rows = "(first: 1000) { nodes { row column message } }";
            format!(
                "{PLAN} change {{ id }} created updated unchanged problems{rows} skipped{rows} \
                 warnings {{ code message }}"
            )
        }
        "eraseUser" => format!("{PLAN} change {{ id }}"),
        _ if ["User", "Users", "Login", "Case"]
            .iter()
            .any(|noun| mutation.ends_with(noun)) =>
        {
            format!("{PLAN} change {{ id }} user {{ id memberId }}")
        }
        _ => format!("{PLAN} change {{ id }}"),
    }
}

impl Client {
    pub fn new(url: &str) -> Self {
        let cookies = Arc::new(Jar::default());
        let http = reqwest::Client::builder()
            .no_proxy()
            .cookie_provider(cookies.clone())
            .redirect(Policy::none());
        Self {
            url: url.to_owned(),
            http: http.tls_certs_only([]).build().unwrap(),
            cookies,
            token: None,
        }
    }

    pub fn with_token(self, token: &str) -> Self {
        Self {
            token: Some(token.to_owned()),
            ..self
        }
    }

    /// The same caller at another instance.
    pub fn at(&self, url: &str) -> Self {
        Self {
            url: url.to_owned(),
            ..self.clone()
        }
    }

    pub fn post(&self, path: &str) -> RequestBuilder {
        let request = self.http.post(self.absolute(path));
        self.token.iter().fold(request, RequestBuilder::bearer_auth)
    }

    fn absolute(&self, address: &str) -> String {
        if address.starts_with('/') {
            format!("{}{address}", self.url)
        } else {
            address.to_owned()
        }
    }

    /// The whole response.
    pub async fn graphql(&self, query: &str, variables: Value) -> Value {
        self.post("/graphql")
            .json(&json!({ "query": query, "variables": variables }))
            .send()
            .await
            .unwrap()
            .json()
            .await
            .unwrap()
    }

    /// The one root field, or the first error as its `code`, `field` and `message`.
    pub async fn attempt(&self, query: &str) -> Result<Value, Value> {
        let response = self.graphql(query, json!({})).await;
        match &response["errors"][0] {
            Value::Null => Ok(response["data"]
                .as_object()
                .unwrap()
                .values()
                .next()
                .unwrap()
                .clone()),
            error => Err(json!({
                "code": error["extensions"]["code"],
                "field": error["extensions"]["field"],
                "message": error["message"]
            })),
        }
    }

    pub async fn get(&self, query: &str) -> Value {
        self.attempt(query)
            .await
            .unwrap_or_else(|error| panic!("{query}: {error}"))
    }

    pub async fn ask(&self, field: &str, given: Value, selection: &str) -> Value {
        self.get(&format!("{{ {field}({}) {selection} }}", arguments(&given)))
            .await
    }

    pub fn mutation(name: &str, given: &Value) -> String {
        let given = Some(arguments(given))
            .filter(|given| !given.is_empty())
            .map(|given| format!("({given})"));
        format!(
            "mutation {{ {name}{} {{ {} }} }}",
            given.unwrap_or_default(),
            payload(name)
        )
    }

    pub async fn try_change(&self, mutation: &str, given: Value) -> Result<Value, Value> {
        self.attempt(&Self::mutation(mutation, &given)).await
    }

    pub async fn change(&self, mutation: &str, given: Value) -> Value {
        self.get(&Self::mutation(mutation, &given)).await
    }

    pub async fn refused(&self, mutation: &str, given: Value) -> Value {
        self.try_change(mutation, given.clone())
            .await
            .expect_err(&format!("{mutation} {given} should be refused"))
    }

    pub async fn preview(&self, mutation: &str, mut given: Value) -> Value {
        given["options"] = json!({ "dryRun": true });
        self.change(mutation, given).await
    }

    pub async fn undo(&self, applied: &Value) -> Value {
        self.change("undoChange", json!({ "id": applied["change"]["id"] }))
            .await
    }

    pub async fn upload(&self, content: impl Into<Vec<u8>>) -> Value {
        let response = self
            .post("/uploads?name=file.csv")
            .body(content.into())
            .send()
            .await
            .unwrap();
        response.json::<Value>().await.unwrap()["id"].clone()
    }

    /// Where this address redirects to.
    pub async fn redirect(&self, address: &str) -> String {
        let response = self.http.get(self.absolute(address)).send().await.unwrap();
        match response.headers().get("location") {
            Some(location) => location.to_str().unwrap().to_owned(),
            None => panic!(
                "{address} does not redirect: {}",
                response.text().await.unwrap()
            ),
        }
    }

    pub async fn visit(&self, address: &str) -> Page {
        self.follow(self.http.get(self.absolute(address))).await
    }

    pub async fn submit(&self, address: &str, fields: &[(&str, &str)]) -> Page {
        self.follow(self.post(address).form(fields)).await
    }

    /// The page's form, with what it hides and what is typed into it.
    pub fn form(&self, page: &Page, action: &str, typed: &[(&str, &str)]) -> RequestBuilder {
        let mut fields = page.hidden_fields();
        fields.extend(
            typed
                .iter()
                .map(|&(name, value)| (name.into(), value.into())),
        );
        self.post(action).form(&fields)
    }

    pub async fn is_signed_in(&self) -> bool {
        self.attempt("{ me { id } }").await.is_ok()
    }

    pub async fn follow(&self, request: RequestBuilder) -> Page {
        let mut response = request.send().await.unwrap();
        while let Some(location) = response.headers().get("location") {
            let next = response.url().join(location.to_str().unwrap()).unwrap();
            response = self.http.get(next).send().await.unwrap();
        }
        Page {
            status: response.status().as_u16(),
            url: response.url().to_string(),
            html: response.text().await.unwrap(),
        }
    }
}
