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
    PkceCodeVerifier, RedirectUrl, RequestTokenError, Scope, StandardErrorResponse,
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

type ConfiguredClient = CoreClient<
    EndpointSet,
    EndpointNotSet,
    EndpointNotSet,
    EndpointNotSet,
    EndpointMaybeSet,
    EndpointMaybeSet,
>;

/// One provider, and how LaborLink is registered there.
pub(super) struct ProviderSettings {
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
        let url = self
            .client
            .start(&self.settings, attempt, state, hint)
            .await?;
        if attempt.is_test {
            self.client.check_redirect_uri(&url).await?;
        }
        Ok(url)
    }

    async fn complete(&self, attempt: &Attempt, callback: Callback) -> Result<Received, Fault> {
        match (callback.error, callback.code) {
            (None, Some(code)) => {
                let claims = self.client.claims(&self.settings, code, attempt).await?;
                Ok(claims.received(&self.settings))
            }
            (error, _) => Err(Fault::from_provider(error, callback.error_description)),
        }
    }
}

impl ProviderSettings {
    fn defaults(&self) -> PresetDefaults {
        PresetDefaults::of(self.oidc.preset)
    }

    fn needs_groups(&self) -> bool {
        self.provider
            .access_rules
            .iter()
            .any(|rule| rule.group.is_some())
    }

    fn client(&self, metadata: &CoreProviderMetadata) -> Result<ConfiguredClient> {
        let methods = metadata.token_endpoint_auth_methods_supported();
        let takes_basic = methods
            .is_none_or(|methods| methods.contains(&CoreClientAuthMethod::ClientSecretBasic));
        let auth_type = if takes_basic {
            AuthType::BasicAuth
        } else {
            AuthType::RequestBody
        };
        let id = ClientId::new(self.oidc.client_id.clone());
        let secret = self.secret.clone().map(ClientSecret::new);
        let redirect_uri = RedirectUrl::new(self.redirect_uri.clone()).map_err(Error::internal)?;
        let client = CoreClient::from_provider_metadata(metadata.clone(), id, secret)
            .set_auth_type(auth_type)
            .set_redirect_uri(redirect_uri);
        Ok(client)
    }

    /// Besides `openid`.
    fn scopes(&self, metadata: &CoreProviderMetadata) -> Vec<Scope> {
        let defaults = self.defaults();
        let mut names = defaults.scopes.to_vec();
        if self.needs_groups() {
            let offers_groups = metadata
                .scopes_supported()
                .is_some_and(|all| all.iter().any(|scope| **scope == "groups"));
            names.extend(defaults.groups_scope.or(offers_groups.then_some("groups")));
        }
        names
            .into_iter()
            .map(|name| Scope::new(name.to_owned()))
            .collect()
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
        settings: &ProviderSettings,
        attempt: &Attempt,
        state: String,
        hint: Option<&str>,
    ) -> Result<Url, Fault> {
        let issuer = &settings.oidc.issuer;
        let metadata = self.discovery.metadata(&self.http, issuer).await?;
        let client = settings.client(&metadata)?;
        let verifier = PkceCodeVerifier::new(attempt.verifier.clone());
        let challenge = PkceCodeChallenge::from_code_verifier_sha256(&verifier);
        let nonce = attempt.nonce.clone();
        let mut request = client
            .authorize_url(
                CoreAuthenticationFlow::AuthorizationCode,
                || CsrfToken::new(state),
                || Nonce::new(nonce),
            )
            .add_scopes(settings.scopes(&metadata))
            .set_pkce_challenge(challenge);
        if let Some(hint) = hint {
            request = request.set_login_hint(LoginHint::new(hint.to_owned()));
        }
        if settings.defaults().posts_back {
            request = request
                .add_extra_param("response_mode", "form_post")
                .add_extra_param("resource", &settings.oidc.client_id);
        }
        let (url, _state, _nonce) = request.url();
        Ok(url)
    }

    /// A provider that does not know the redirect URI shows its own error, and never comes back to
    /// say so.
    async fn check_redirect_uri(&self, authorization: &Url) -> Result<(), Fault> {
        let status = self.http.status_of(authorization).await?;
        if matches!(status, 400 | 401) {
            let cause = format!("its sign-in page answered {status}");
            return Err(Fault::RedirectUri(cause));
        }
        Ok(())
    }

    /// Exchanges the code, verifies the ID token, and asks userinfo for what the token lacks.
    async fn claims(
        &self,
        settings: &ProviderSettings,
        code: String,
        attempt: &Attempt,
    ) -> Result<Claims, Fault> {
        let issuer = &settings.oidc.issuer;
        let metadata = self.discovery.metadata(&self.http, issuer).await?;
        let client = settings.client(&metadata)?;
        let exchange = client
            .exchange_code(AuthorizationCode::new(code))
            .map_err(|cause| Fault::NotAProvider(cause.to_string()))?
            .set_pkce_verifier(PkceCodeVerifier::new(attempt.verifier.clone()));
        let call = TokenExchange::over(&self.http);
        let tokens = exchange
            .request_async(&call)
            .await
            .map_err(exchange_fault)?;

        let id_token = call
            .id_token()
            .ok_or_else(|| Fault::Unverified("there is no ID token".into()))?;
        let mut claims = match verify::id_token(&id_token, settings, &metadata, &attempt.nonce) {
            Err(verify::Rejected::Signature(_)) => {
                let metadata = self.discovery.refetch(&self.http, issuer).await?;
                verify::id_token(&id_token, settings, &metadata, &attempt.nonce)?
            }
            verified => verified?,
        };

        if let Some(endpoint) = metadata.userinfo_endpoint()
            && settings.defaults().has_userinfo
            && claims.lack_something(settings)
        {
            let access_token = tokens.access_token().secret().as_str();
            let userinfo = self.http.get(endpoint.url(), Some(access_token)).await?;
            claims.add_userinfo(userinfo)?;
        }
        Ok(claims)
    }
}

fn exchange_fault(
    error: RequestTokenError<Fault, StandardErrorResponse<CoreErrorResponseType>>,
) -> Fault {
    match error {
        RequestTokenError::Request(fault) => fault,
        RequestTokenError::ServerResponse(refusal) => match refusal.error() {
            CoreErrorResponseType::InvalidClient | CoreErrorResponseType::UnauthorizedClient => {
                Fault::WrongClient
            }
            _ => Fault::CodeRejected(refusal.to_string()),
        },
        // The body may hold tokens, so it is not logged.
        RequestTokenError::Parse(cause, _) => Fault::Unverified(cause.to_string()),
        RequestTokenError::Other(cause) => Fault::Unverified(cause),
    }
}
