//! Calls to providers: each has a time-out and a size limit, and follows no redirect.

use std::{pin::Pin, sync::OnceLock};

use openidconnect::{AsyncHttpClient, HttpRequest, HttpResponse};
use serde::de::DeserializeOwned;
use serde_json::Value;
use url::Url;

use crate::{Result, providers::Fault};

const MAX_BODY: usize = 1 << 20;

pub struct Http(reqwest::Client);

impl Http {
    pub fn new() -> Result<Self> {
        crate::web::client().map(Self)
    }

    async fn send(&self, request: reqwest::Request) -> Result<HttpResponse, Fault> {
        if !rules::input::is_secure(request.url()) {
            let cause = format!("{} does not use https", request.url());
            return Err(Fault::NotAProvider(cause));
        }
        let mut response = self.0.execute(request).await.map_err(transport_fault)?;
        if response.status().is_server_error() {
            let cause = format!("{} answered {}", response.url(), response.status());
            return Err(Fault::Unreachable(cause));
        }

        let mut answer = HttpResponse::new(Vec::new());
        *answer.status_mut() = response.status();
        *answer.headers_mut() = response.headers().clone();
        while let Some(chunk) = response.chunk().await.map_err(transport_fault)? {
            answer.body_mut().extend_from_slice(&chunk);
            if answer.body().len() > MAX_BODY {
                let cause = format!("{} sent more than {MAX_BODY} bytes", response.url());
                return Err(Fault::NotAProvider(cause));
            }
        }
        Ok(answer)
    }

    pub async fn status_of(&self, url: &Url) -> Result<u16, Fault> {
        let request = reqwest::Request::new(reqwest::Method::GET, url.clone());
        let answer = self.send(request).await?;
        Ok(answer.status().as_u16())
    }

    pub async fn get<T: DeserializeOwned>(
        &self,
        url: &Url,
        bearer: Option<&str>,
    ) -> Result<T, Fault> {
        let mut request = self.0.get(url.clone()).header("accept", "application/json");
        if let Some(token) = bearer {
            request = request.bearer_auth(token);
        }
        let unusable =
            |cause: &dyn std::fmt::Display| Fault::NotAProvider(format!("{url}: {cause}"));
        let request = request.build().map_err(|cause| unusable(&cause))?;
        let answer = self.send(request).await?;
        if !answer.status().is_success() {
            return Err(unusable(&answer.status()));
        }
        serde_json::from_slice(answer.body()).map_err(|cause| unusable(&cause))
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

/// The call to the token endpoint. It takes the ID token out of the answer as text, since the
/// library would refuse the whole answer over a token whose issuer is not a URL, as Google's may
/// be.
pub struct TokenExchange<'a> {
    http: &'a Http,
    id_token: OnceLock<String>,
}

impl<'a> TokenExchange<'a> {
    pub fn over(http: &'a Http) -> Self {
        Self {
            http,
            id_token: OnceLock::new(),
        }
    }

    pub fn id_token(&self) -> Option<String> {
        self.id_token.get().cloned()
    }
}

impl<'c> AsyncHttpClient<'c> for TokenExchange<'_> {
    type Error = Fault;
    type Future = Pin<Box<dyn Future<Output = Result<HttpResponse, Fault>> + Send + 'c>>;

    fn call(&'c self, request: HttpRequest) -> Self::Future {
        Box::pin(async move {
            let request = reqwest::Request::try_from(request)
                .map_err(|cause| Fault::NotAProvider(cause.to_string()))?;
            let mut answer = self.http.send(request).await?;
            if let Ok(Value::Object(mut fields)) = serde_json::from_slice(answer.body())
                && let Some(Value::String(token)) = fields.remove("id_token")
            {
                self.id_token.get_or_init(|| token);
                *answer.body_mut() = Value::Object(fields).to_string().into_bytes();
            }
            Ok(answer)
        })
    }
}
