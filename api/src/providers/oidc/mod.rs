//! The OpenID Connect client: the code flow with PKCE, state and nonce.

mod claims;
mod discovery;
mod http;
mod presets;
mod verify;

use async_trait::async_trait;
use openidconnect::{
    AuthType, AuthorizationCode, ClientId, ClientSecret, CsrfToken, EndpointMaybeSet,
    EndpointNotSet, EndpointSet, LoginHint, Nonce, OAuth2TokenResponse, PkceCodeChallenge,
    PkceCodeVerifier, RedirectUrl, RequestTokenError, Scope,
    core::{
        CoreAuthenticationFlow, CoreClient, CoreClientAuthMethod, CoreErrorResponseType,
        CoreProviderMetadata,
    },
};
use rules::{Oidc, Provider};
use url::Url;

use super::{Attempt, Callback, Fault, Received, connector::RedirectConnector};
use crate::{Error, Result};
use claims::Claims;
use discovery::Discovery;
use http::{Http, TokenExchange};
use presets::PresetDefaults;

type Configured = CoreClient<
    EndpointSet,
    EndpointNotSet,
    EndpointNotSet,
    EndpointNotSet,
    EndpointMaybeSet,
    EndpointMaybeSet,
>;

/// LaborLink as one provider knows it.
pub(super) struct Registered {
    pub provider: Provider,
    pub oidc: Oidc,
    pub secret: Option<String>,
    pub redirect_uri: String,
}

pub(super) struct Client {
    http: Http,
    discovery: Discovery,
}

pub(super) struct Connector<'a> {
    pub client: &'a Client,
    pub registered: Registered,
}

#[async_trait]
impl RedirectConnector for Connector<'_> {
    async fn begin(
        &self,
        attempt: &Attempt,
        state: String,
        hint: Option<&str>,
    ) -> Result<Url, Fault> {
        let url = self
            .client
            .start(&self.registered, attempt, state, hint)
            .await?;
        if attempt.is_test {
            self.client.try_ahead(&url).await?;
        }
        Ok(url)
    }

    async fn complete(&self, attempt: &Attempt, callback: Callback) -> Result<Received, Fault> {
        match (callback.error, callback.code) {
            (None, Some(code)) => {
                let claims = self.client.claims(&self.registered, code, attempt).await?;
                Ok(claims.received(&self.registered))
            }
            (error, _) => Err(Fault::from_provider(error, callback.error_description)),
        }
    }
}

impl Registered {
    fn defaults(&self) -> PresetDefaults {
        PresetDefaults::of(self.oidc.preset)
    }

    fn needs_groups(&self) -> bool {
        self.provider
            .access_rules
            .iter()
            .any(|rule| rule.group.is_some())
    }

    fn client(&self, metadata: &CoreProviderMetadata) -> Result<Configured> {
        let methods = metadata.token_endpoint_auth_methods_supported();
        let basic = methods
            .is_none_or(|methods| methods.contains(&CoreClientAuthMethod::ClientSecretBasic));
        let (id, secret) = (
            ClientId::new(self.oidc.client_id.clone()),
            self.secret.clone().map(ClientSecret::new),
        );
        Ok(
            CoreClient::from_provider_metadata(metadata.clone(), id, secret)
                .set_auth_type(if basic {
                    AuthType::BasicAuth
                } else {
                    AuthType::RequestBody
                })
                .set_redirect_uri(
                    RedirectUrl::new(self.redirect_uri.clone()).map_err(Error::internal)?,
                ),
        )
    }
}

impl Client {
    pub fn new() -> Result<Self> {
        Ok(Self {
            http: Http::new()?,
            discovery: Discovery::default(),
        })
    }

    async fn start(
        &self,
        at: &Registered,
        attempt: &Attempt,
        state: String,
        hint: Option<&str>,
    ) -> Result<Url, Fault> {
        let metadata = self.discovery.metadata(&self.http, &at.oidc.issuer).await?;
        let (client, defaults) = (at.client(&metadata)?, at.defaults());
        let offers_groups = metadata
            .scopes_supported()
            .is_some_and(|all| all.iter().any(|scope| **scope == "groups"));
        let groups = defaults
            .groups_scope
            .or(offers_groups.then_some("groups"))
            .filter(|_| at.needs_groups());
        let challenge = PkceCodeChallenge::from_code_verifier_sha256(&PkceCodeVerifier::new(
            attempt.verifier.clone(),
        ));
        let nonce = attempt.nonce.clone();
        let mut request = client
            .authorize_url(
                CoreAuthenticationFlow::AuthorizationCode,
                || CsrfToken::new(state),
                || Nonce::new(nonce),
            )
            .add_scopes(
                defaults
                    .scopes
                    .iter()
                    .copied()
                    .chain(groups)
                    .map(|scope| Scope::new(scope.to_owned())),
            )
            .set_pkce_challenge(challenge);
        if let Some(hint) = hint {
            request = request.set_login_hint(LoginHint::new(hint.to_owned()));
        }
        if defaults.posts_back {
            request = request
                .add_extra_param("response_mode", "form_post")
                .add_extra_param("resource", &at.oidc.client_id);
        }
        Ok(request.url().0)
    }

    /// A provider that does not know the redirect URI shows its own error, and never comes back to say so.
    async fn try_ahead(&self, authorization: &Url) -> Result<(), Fault> {
        match self.http.status_of(authorization).await? {
            status @ (400 | 401) => Err(Fault::RedirectUri(format!(
                "its sign-in page answered {status}"
            ))),
            _ => Ok(()),
        }
    }

    /// Exchanges the code, verifies the ID token, and asks userinfo for what the token lacks.
    async fn claims(
        &self,
        at: &Registered,
        code: String,
        attempt: &Attempt,
    ) -> Result<Claims, Fault> {
        let metadata = self.discovery.metadata(&self.http, &at.oidc.issuer).await?;
        let client = at.client(&metadata)?;
        let exchange = client.exchange_code(AuthorizationCode::new(code));
        let exchange = exchange.map_err(|cause| Fault::NotAProvider(cause.to_string()))?;
        let exchange = exchange.set_pkce_verifier(PkceCodeVerifier::new(attempt.verifier.clone()));
        let call = TokenExchange::over(&self.http);
        let tokens = exchange
            .request_async(&call)
            .await
            .map_err(|error| match error {
                RequestTokenError::Request(fault) => fault,
                RequestTokenError::ServerResponse(refusal) => match refusal.error() {
                    CoreErrorResponseType::InvalidClient
                    | CoreErrorResponseType::UnauthorizedClient => Fault::WrongClient,
                    _ => Fault::CodeRejected(refusal.to_string()),
                },
                // The body may hold tokens, so it is not logged.
                RequestTokenError::Parse(cause, _) => Fault::Unverified(cause.to_string()),
                RequestTokenError::Other(cause) => Fault::Unverified(cause),
            })?;
        let id_token = call
            .id_token()
            .ok_or_else(|| Fault::Unverified("there is no ID token".into()))?;
        let mut claims = match verify::id_token(&id_token, at, &metadata, &attempt.nonce) {
            Err(verify::Rejected::Signature(_)) => {
                let metadata = self.discovery.again(&self.http, &at.oidc.issuer).await?;
                verify::id_token(&id_token, at, &metadata, &attempt.nonce)?
            }
            verified => verified?,
        };
        if let Some(endpoint) = metadata
            .userinfo_endpoint()
            .filter(|_| at.defaults().has_userinfo && claims.lack_something(at))
        {
            claims.add_userinfo(
                self.http
                    .get(endpoint.url(), Some(tokens.access_token().secret()))
                    .await?,
            )?;
        }
        Ok(claims)
    }
}
