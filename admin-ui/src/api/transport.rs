//! Sending a request, and making one fault of whatever went wrong.

use std::pin::Pin;

use cynic::{MutationBuilder, Operation, QueryBuilder};
use gloo_net::http::Request;
use serde::{
    Deserialize, Serialize,
    de::{DeserializeOwned, IgnoredAny},
};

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
        Self {
            message: message.to_owned(),
            ..Self::default()
        }
    }

    pub fn at(field: &str, message: &str) -> Self {
        Self {
            extensions: Extensions {
                field: Some(field.to_owned()),
                code: String::new(),
            },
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

    /// The server's words for a missing session are meant for programs.
    fn for_people(mut self) -> Self {
        if self.is_signed_out() {
            "Your session has ended.".clone_into(&mut self.message);
        }
        self
    }
}

#[derive(Deserialize)]
struct Reply<T> {
    #[serde(alias = "id")]
    data: Option<T>,
    #[serde(default)]
    errors: Vec<Fault>,
}

/// A field deep in the answer may fail alone, as when one database is down. The page shows the
/// rest.
async fn reply<T: DeserializeOwned>(request: Result<Request, gloo_net::Error>) -> Answer<T> {
    let request = request.map_err(Fault::offline)?;
    let response = request.send().await.map_err(Fault::offline)?;
    let Reply { data, errors } = response.json().await.map_err(Fault::offline)?;
    let fatal = errors.iter().find(|fault| fault.path.len() <= 1);
    match (fatal, data) {
        (None, Some(data)) => Ok(data),
        (fault, _) => Err(fault
            .or(errors.first())
            .cloned()
            .map_or_else(Fault::nothing, Fault::for_people)),
    }
}

/// Sends an operation that has one root field. It is a fault if that field is null.
fn send<Root, Variables, T>(
    operation: Operation<Root, Variables>,
    field: fn(Root) -> Option<T>,
) -> Pending<T>
where
    Root: DeserializeOwned + 'static,
    Variables: Serialize + 'static,
    T: 'static,
{
    Box::pin(async move {
        let data: Root = reply(Request::post("/graphql").json(&operation)).await?;
        field(data).ok_or_else(Fault::nothing)
    })
}

/// `field` takes the one root field out of the answer.
pub fn query<Root, Variables, T>(variables: Variables, field: fn(Root) -> Option<T>) -> Pending<T>
where
    Root: QueryBuilder<Variables> + DeserializeOwned + 'static,
    Variables: Serialize + 'static,
    T: 'static,
{
    send(Root::build(variables), field)
}

/// As [`query`], for a mutation.
pub fn mutate<Root, Variables, T>(variables: Variables, field: fn(Root) -> Option<T>) -> Pending<T>
where
    Root: MutationBuilder<Variables> + DeserializeOwned + 'static,
    Variables: Serialize + 'static,
    T: 'static,
{
    send(Root::build(variables), field)
}

/// Returns the upload's ID.
pub async fn upload(file: web_sys::File) -> Answer<cynic::Id> {
    let request = Request::post("/uploads")
        .query([("name", file.name())])
        .body(file);
    reply(request).await
}

/// Runs what a developer typed, and returns the whole response, indented.
pub async fn as_typed(query: String, variables: serde_json::Value) -> Answer<String> {
    let request = Request::post("/graphql")
        .json(&serde_json::json!({ "query": query, "variables": variables }))
        .map_err(Fault::offline)?;
    let response = request.send().await.map_err(Fault::offline)?;
    let text = response.text().await.map_err(Fault::offline)?;
    let faults = serde_json::from_str::<Reply<IgnoredAny>>(&text).map(|reply| reply.errors);
    if let Some(fault) = faults.into_iter().flatten().find(Fault::is_signed_out) {
        return Err(fault.for_people());
    }

    // By the browser, which keeps the order of the keys.
    let indented = js_sys::JSON::parse(&text).and_then(|json| {
        js_sys::JSON::stringify_with_replacer_and_space(
            &json,
            &wasm_bindgen::JsValue::NULL,
            &2.into(),
        )
    });
    Ok(indented.map_or(text, String::from))
}
