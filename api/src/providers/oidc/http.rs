//! Calls to providers: each has a time-out and a size limit, and follows no redirect.

use std::{pin::Pin, time::Duration};

use openidconnect::{AsyncHttpClient, HttpRequest, HttpResponse};
use serde::de::DeserializeOwned;
use url::Url;

use crate::{Error, Result, providers::Fault};

const TIME_OUT: Duration = Duration::from_secs(10);
const MAX_BODY: usize = 1 << 20;

pub struct Http(reqwest::Client);

impl Http {
    /// Honours the proxy variables and the system's certificate authorities, or `SSL_CERT_FILE`.
    pub fn new() -> Result<Self> {
        let builder =
            reqwest::Client::builder().redirect(reqwest::redirect::Policy::none()).timeout(TIME_OUT);
        builder.user_agent("LaborLink").build().map(Self).map_err(Error::internal)
    }

    async fn send(&self, request: reqwest::Request) -> Result<HttpResponse, Fault> {
        if !rules::configure::is_secure(request.url()) {
            return Err(Fault::NotAProvider(format!("{} does not use https", request.url())));
        }
        let unreachable = |cause: reqwest::Error| Fault::Unreachable(format!("{cause:?}"));
        let mut response = self.0.execute(request).await.map_err(unreachable)?;
        if response.status().is_server_error() {
            return Err(Fault::Unreachable(format!("{} answered {}", response.url(), response.status())));
        }
        let mut answer = HttpResponse::new(Vec::new());
        (*answer.status_mut(), *answer.headers_mut()) = (response.status(), response.headers().clone());
        while let Some(chunk) = response.chunk().await.map_err(unreachable)? {
            answer.body_mut().extend_from_slice(&chunk);
            if answer.body().len() > MAX_BODY {
                return Err(Fault::NotAProvider(format!(
                    "{} sent more than {MAX_BODY} bytes",
                    response.url()
                )));
            }
        }
        Ok(answer)
    }

    pub async fn get<T: DeserializeOwned>(&self, url: &Url, bearer: Option<&str>) -> Result<T, Fault> {
        let mut request = self.0.get(url.clone()).header("accept", "application/json");
        if let Some(token) = bearer {
            request = request.bearer_auth(token);
        }
        let unusable = |cause: &dyn std::fmt::Display| Fault::NotAProvider(format!("{url}: {cause}"));
        let answer = self.send(request.build().map_err(|cause| unusable(&cause))?).await?;
        if !answer.status().is_success() {
            return Err(unusable(&answer.status()));
        }
        serde_json::from_slice(answer.body()).map_err(|cause| unusable(&cause))
    }
}

impl<'c> AsyncHttpClient<'c> for Http {
    type Error = Fault;
    type Future = Pin<Box<dyn Future<Output = Result<HttpResponse, Fault>> + Send + 'c>>;

    fn call(&'c self, request: HttpRequest) -> Self::Future {
        Box::pin(async move {
            self.send(request.try_into().map_err(|cause| Fault::NotAProvider(format!("{cause}")))?).await
        })
    }
}
