//! Sending a request, and making one fault of whatever went wrong.

use std::pin::Pin;

use gloo_net::http::Request;
use serde::{Deserialize, Serialize, de::DeserializeOwned};

pub type Answer<T> = Result<T, Fault>;
pub type Pending<T> = Pin<Box<dyn Future<Output = Answer<T>>>>;

#[derive(Clone, Debug, Default, PartialEq, Deserialize)]
#[serde(default)]
pub struct Fault {
    pub message: String,
    path: Vec<serde_json::Value>,
    extensions: Extensions,
}

#[derive(Clone, Debug, Default, PartialEq, Deserialize)]
struct Extensions {
    code: String,
    field: Option<String>,
}

impl Fault {
    pub fn new(message: &str) -> Self {
        Self { message: message.to_owned(), ..Self::default() }
    }

    pub fn at(field: &str, message: &str) -> Self {
        Self {
            extensions: Extensions { field: Some(field.to_owned()), code: String::new() },
            ..Self::new(message)
        }
    }

    pub fn nothing() -> Self {
        Self::new("There is nothing here. It may have been removed.")
    }

    fn offline(_: gloo_net::Error) -> Self {
        Self::new("LaborLink cannot be reached. Check your connection, and try again.")
    }

    /// The path of the input at fault.
    pub fn field(&self) -> Option<&str> {
        self.extensions.field.as_deref()
    }

    /// The plan is no longer the one that was shown.
    pub fn is_stale_preview(&self) -> bool {
        self.field() == Some("options.fingerprint")
    }

    /// An earlier try went through, and its answer was lost.
    pub fn is_repeat(&self) -> bool {
        self.field() == Some("options.requestId")
    }

    pub fn is_signed_out(&self) -> bool {
        self.extensions.code == "UNAUTHENTICATED"
    }
}

#[derive(Deserialize)]
struct Reply<T> {
    #[serde(alias = "id")]
    data: Option<T>,
    #[serde(default)]
    errors: Vec<Fault>,
}

/// A field deep in the answer may fail alone, as when one database is down. The page shows the rest.
async fn reply<T: DeserializeOwned>(request: Result<Request, gloo_net::Error>) -> Answer<T> {
    let response = request.map_err(Fault::offline)?.send().await.map_err(Fault::offline)?;
    let Reply { data, errors } = response.json().await.map_err(Fault::offline)?;
    match (errors.iter().find(|fault| fault.path.len() <= 1), data) {
        (None, Some(data)) => Ok(data),
        (fault, _) => Err(fault.or(errors.first()).cloned().unwrap_or_else(Fault::nothing)),
    }
}

pub async fn send<T: DeserializeOwned, V: Serialize>(operation: cynic::Operation<T, V>) -> Answer<T> {
    reply(Request::post("/graphql").json(&operation)).await
}

/// Returns the upload's ID.
pub async fn upload(file: web_sys::File) -> Answer<cynic::Id> {
    reply(Request::post("/uploads").query([("name", file.name())]).body(file)).await
}

/// Runs what a developer typed, and returns the whole response, indented.
pub async fn as_typed(query: String) -> Answer<String> {
    let request =
        Request::post("/graphql").json(&serde_json::json!({ "query": query })).map_err(Fault::offline)?;
    let text = request.send().await.map_err(Fault::offline)?.text().await.map_err(Fault::offline)?;
    // By the browser, which keeps the order of the keys.
    let indented = js_sys::JSON::parse(&text).and_then(|json| {
        js_sys::JSON::stringify_with_replacer_and_space(&json, &wasm_bindgen::JsValue::NULL, &2.into())
    });
    Ok(indented.map_or(text, String::from))
}
