//! The OpenID Connect client: the code flow with PKCE, state and nonce.
//!
//! What is verified is read strictly, and all else generously: a claim that nothing uses stops no
//! one, whatever its shape.

mod claims;
mod discovery;
mod exchange;
mod freshness;
mod http;
mod keys;
mod presets;
mod requests;
mod verify;

use std::sync::Arc;

use async_trait::async_trait;
use rules::{Oidc, Provider};
use url::Url;

use super::{Attempt, Callback, Fault, Received, connector::RedirectConnector};
use crate::{Result, actions::Vouching};
use claims::Claims;
use discovery::{Discovery, Metadata};
use http::Http;
use presets::PresetDefaults;
use verify::Rejected;

const NO_SIGN_OUT: &str = "It publishes no end_session_endpoint, so it cannot be signed out of.";

/// One provider, and how LaborLink is registered there.
pub(super) struct ProviderSettings {
    pub provider: Provider,
    pub oidc: Oidc,
    pub secret: Option<String>,
    pub redirect_uri: String,
    pub signed_out_uri: String,
}

impl ProviderSettings {
    fn defaults(&self) -> PresetDefaults {
        PresetDefaults::of(self.oidc.preset)
    }
}

pub(super) struct Client {
    http: Http,
    discovery: Discovery,
}

impl Client {
    pub fn new() -> Result<Self> {
        Ok(Self {
            http: Http::new()?,
            discovery: Discovery::default(),
        })
    }
}

pub(super) struct Connector<'a> {
    pub client: &'a Client,
    pub settings: ProviderSettings,
}

#[async_trait]
impl RedirectConnector for Connector<'_> {
    async fn begin(
        &self,
        attempt: &Attempt,
        state: String,
        hint: Option<&str>,
    ) -> Result<Url, Fault> {
        let metadata = self.metadata().await?;
        let url = requests::authorization(&self.settings, &metadata, attempt, &state, hint);
        if attempt.is_test {
            self.check_redirect_uri(&url).await?;
        }
        Ok(url)
    }

    async fn complete(&self, attempt: &Attempt, callback: Callback) -> Result<Received, Fault> {
        match (callback.error, callback.code) {
            (None, Some(code)) => self.redeem(&code, attempt).await,
            (error, _) => Err(Fault::from_provider(error, callback.error_description)),
        }
    }

    async fn sign_out(&self, token: Option<&str>, state: &str) -> Result<Option<Url>, Fault> {
        if !self.settings.oidc.signs_out {
            return Ok(None);
        }
        let metadata = self.metadata().await?;
        let url = requests::end_session(&self.settings, &metadata, token, state);
        url.map(Some)
            .ok_or_else(|| Fault::Reported(NO_SIGN_OUT.to_owned()))
    }
}

impl Connector<'_> {
    async fn metadata(&self) -> Result<Arc<Metadata>, Fault> {
        let Client { http, discovery } = self.client;
        discovery.metadata(http, &self.settings.oidc.issuer).await
    }

    /// A provider that does not know the redirect URI shows its own error, and never comes back to
    /// say so.
    async fn check_redirect_uri(&self, authorization: &Url) -> Result<(), Fault> {
        let status = self.client.http.get(authorization, None).await?.status;
        if matches!(status.as_u16(), 400 | 401) {
            let cause = format!("its sign-in page answered {}", status.as_u16());
            return Err(Fault::RedirectUri(cause));
        }
        Ok(())
    }

    /// Exchanges the code, verifies the ID token, and asks userinfo for what the token lacks.
    async fn redeem(&self, code: &str, attempt: &Attempt) -> Result<Received, Fault> {
        let settings = &self.settings;
        let metadata = self.metadata().await?;
        let http = &self.client.http;
        let tokens = exchange::tokens(http, settings, &metadata, code, &attempt.verifier).await?;
        let verify = |metadata: &Metadata| {
            verify::id_token(&tokens.id_token, settings, metadata, &attempt.nonce)
        };
        let mut claims = self.with_current_keys(&metadata, verify).await?;
        let authenticated_at = freshness::authenticated_at(&claims, settings, attempt)?;

        let mut warnings = Vec::new();
        let is_needed = claims.lack_what_decides(settings);
        if let Some(endpoint) = &metadata.userinfo_endpoint
            && let Some(access_token) = &tokens.access_token
            && settings.defaults().has_userinfo
            && (is_needed || claims.lack_a_name())
        {
            let userinfo = self.userinfo(&metadata, endpoint, access_token).await;
            match userinfo.and_then(|userinfo| claims.add_userinfo(userinfo)) {
                Err(fault) if is_needed => return Err(fault),
                Err(fault) => {
                    tracing::warn!(?fault, "userinfo gave no name");
                    warnings.push(format!("Userinfo gave no name. {fault}"));
                }
                Ok(()) => {}
            }
        }
        if settings.oidc.signs_out && metadata.end_session_endpoint.is_none() {
            warnings.push(NO_SIGN_OUT.to_owned());
        }

        let vouching = Vouching {
            authenticated_at,
            token: settings.oidc.signs_out.then_some(tokens.id_token),
        };
        Ok(Received {
            vouching,
            warnings,
            ..claims.received(settings)
        })
    }

    /// As JSON, or as a signed token.
    async fn userinfo(
        &self,
        metadata: &Metadata,
        endpoint: &Url,
        access_token: &str,
    ) -> Result<Claims, Fault> {
        let answer = self.client.http.get(endpoint, Some(access_token)).await?;
        if !answer.status.is_success() {
            let cause = format!("userinfo answered {}", answer.status);
            return Err(Fault::Reported(cause));
        }
        if let Ok(claims) = answer.json() {
            return Ok(claims);
        }
        let token = String::from_utf8_lossy(&answer.body);
        let verify = |metadata: &Metadata| verify::userinfo(token.trim(), &self.settings, metadata);
        self.with_current_keys(metadata, verify).await
    }

    /// Tries once more with fresh keys, since the provider may have rotated them.
    async fn with_current_keys(
        &self,
        metadata: &Metadata,
        verify: impl Fn(&Metadata) -> Result<Claims, Rejected>,
    ) -> Result<Claims, Fault> {
        match verify(metadata) {
            Err(Rejected::Signature(_)) => {
                let Client { http, discovery } = self.client;
                let fresh = discovery.refetch(http, &self.settings.oidc.issuer).await?;
                Ok(verify(&fresh)?)
            }
            verified => Ok(verified?),
        }
    }
}
