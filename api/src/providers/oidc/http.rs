//! Calls to providers: each has a time-out and a size limit, and follows no redirect.

use reqwest::{RequestBuilder, StatusCode};
use serde::de::DeserializeOwned;
use serde_json::Value;
use url::Url;

use crate::{Result, providers::Fault};

const MAX_BODY: usize = 1 << 20;

pub struct Http(reqwest::Client);

/// From a provider that is up, and not too busy.
pub struct Answer {
    pub status: StatusCode,
    pub body: Vec<u8>,
}

impl Answer {
    pub fn json<T: DeserializeOwned>(&self) -> serde_json::Result<T> {
        serde_json::from_slice(&self.body)
    }
}

impl Http {
    pub fn new() -> Result<Self> {
        crate::web::client().map(Self)
    }

    pub fn post(&self, url: &Url) -> RequestBuilder {
        let request = self.0.post(url.clone());
        request.header("accept", "application/json")
    }

    pub async fn get(&self, url: &Url, bearer: Option<&str>) -> Result<Answer, Fault> {
        let mut request = self.0.get(url.clone());
        if let Some(token) = bearer {
            request = request.bearer_auth(token);
        }
        self.send(request.header("accept", "application/json, */*;q=0.5"))
            .await
    }

    /// What every provider publishes: its discovery document, or its keys.
    pub async fn document(&self, url: &Url) -> Result<Value, Fault> {
        let answer = self.get(url, None).await?;
        if !answer.status.is_success() {
            return Err(Fault::NotAProvider(format!("{url}: {}", answer.status)));
        }
        let unreadable = |cause| Fault::NotAProvider(format!("{url}: {cause}"));
        answer.json().map_err(unreadable)
    }

    pub async fn send(&self, request: RequestBuilder) -> Result<Answer, Fault> {
        let request = request
            .build()
            .map_err(|cause| Fault::NotAProvider(cause.to_string()))?;
        let url = request.url().clone();
        if !rules::input::is_secure(&url) {
            return Err(Fault::NotAProvider(format!("{url} does not use https")));
        }
        let mut response = self.0.execute(request).await.map_err(transport_fault)?;
        let status = response.status();
        if status == StatusCode::TOO_MANY_REQUESTS {
            return Err(Fault::Busy(format!("{url} answered {status}")));
        }
        if status.is_server_error() || status == StatusCode::REQUEST_TIMEOUT {
            return Err(Fault::Unreachable(format!("{url} answered {status}")));
        }

        let mut body = Vec::new();
        while let Some(chunk) = response.chunk().await.map_err(transport_fault)? {
            body.extend_from_slice(&chunk);
            if body.len() > MAX_BODY {
                let cause = format!("{url} sent more than {MAX_BODY} bytes");
                return Err(Fault::NotAProvider(cause));
            }
        }
        Ok(Answer { status, body })
    }
}

fn transport_fault(error: reqwest::Error) -> Fault {
    let cause = crate::web::root_cause(&error);
    if cause.contains("certificate") {
        Fault::Certificate(cause)
    } else {
        Fault::Unreachable(cause)
    }
}
