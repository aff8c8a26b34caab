//! Whether an ID token is the provider's, for us, for this sign-in, and for now.

use chrono::{TimeDelta, Utc};
use openidconnect::{
    AdditionalClaims, ClaimsVerificationError, ClientId, IdToken, Nonce,
    core::{
        CoreGenderClaim, CoreIdTokenVerifier, CoreJweContentEncryptionAlgorithm,
        CoreJwsSigningAlgorithm as Algorithm, CoreProviderMetadata,
    },
};
use serde_json::Value;

use super::{Claims, ProviderSettings};
use crate::providers::Fault;

/// Clocks differ by a minute or two.
const LEEWAY: TimeDelta = TimeDelta::minutes(3);

/// Public-key algorithms only: not `none`, and none that a published key could be the secret of.
const ALGORITHMS: [Algorithm; 9] = [
    Algorithm::RsaSsaPkcs1V15Sha256,
    Algorithm::RsaSsaPkcs1V15Sha384,
    Algorithm::RsaSsaPkcs1V15Sha512,
    Algorithm::RsaSsaPssSha256,
    Algorithm::RsaSsaPssSha384,
    Algorithm::RsaSsaPssSha512,
    Algorithm::EcdsaP256Sha256,
    Algorithm::EcdsaP384Sha384,
    Algorithm::EdDsa,
];

impl AdditionalClaims for Claims {}

pub(super) enum Rejected {
    /// Fresh keys may change the answer.
    Signature(String),
    Other(Fault),
}

impl From<Rejected> for Fault {
    fn from(rejected: Rejected) -> Self {
        match rejected {
            Rejected::Signature(cause) => Self::Unverified(cause),
            Rejected::Other(fault) => fault,
        }
    }
}

fn unverified(cause: impl ToString) -> Rejected {
    Rejected::Other(Fault::Unverified(cause.to_string()))
}

pub(super) fn id_token(
    token: &str,
    settings: &ProviderSettings,
    metadata: &CoreProviderMetadata,
    nonce: &str,
) -> Result<Claims, Rejected> {
    let unchecked =
        jsonwebtoken::dangerous::insecure_decode_claims::<Value>(token).map_err(unverified)?;
    let claims = if settings.defaults().bare_issuer
        && let Some((_scheme, bare)) = metadata.issuer().split_once("://")
        && unchecked["iss"] == bare
    {
        with_bare_issuer(token, bare, settings, metadata, nonce)?
    } else {
        with_url_issuer(token, settings, metadata, nonce)?
    };

    if let Some(party) = claims.get("azp")
        && *party != settings.oidc.client_id
    {
        return Err(unverified("the token was issued to another client"));
    }

    let latest = (Utc::now() + LEEWAY).timestamp();
    let is_in_the_future = |name: &str| {
        let time = claims.get(name).and_then(Value::as_i64);
        time.is_some_and(|time| time > latest)
    };
    if is_in_the_future("iat") || is_in_the_future("nbf") {
        return Err(Rejected::Other(Fault::Clock));
    }
    Ok(claims)
}

fn with_url_issuer(
    token: &str,
    settings: &ProviderSettings,
    metadata: &CoreProviderMetadata,
    nonce: &str,
) -> Result<Claims, Rejected> {
    let token: IdToken<Claims, CoreGenderClaim, CoreJweContentEncryptionAlgorithm, Algorithm> =
        token.parse().map_err(unverified)?;
    let client_id = ClientId::new(settings.oidc.client_id.clone());
    let issuer = metadata.issuer().clone();
    let keys = metadata.jwks().clone();
    let verifier = CoreIdTokenVerifier::new_public_client(client_id, issuer, keys)
        .set_allowed_algs(ALGORITHMS)
        .set_other_audience_verifier_fn(|_| true)
        .set_time_fn(|| Utc::now() - LEEWAY);
    let verified = token
        .into_claims(&verifier, &Nonce::new(nonce.to_owned()))
        .map_err(|cause| match cause {
            ClaimsVerificationError::SignatureVerification(cause) => {
                Rejected::Signature(cause.to_string())
            }
            ClaimsVerificationError::Expired(_) => Rejected::Other(Fault::Clock),
            cause => unverified(cause),
        })?;
    serde_json::to_value(verified)
        .and_then(serde_json::from_value)
        .map_err(unverified)
}

/// The same checks, for a token that `openidconnect` cannot read.
fn with_bare_issuer(
    token: &str,
    issuer: &str,
    settings: &ProviderSettings,
    metadata: &CoreProviderMetadata,
    nonce: &str,
) -> Result<Claims, Rejected> {
    use jsonwebtoken::{
        Algorithm::{ES256, RS256},
        DecodingKey, Validation,
        errors::ErrorKind,
        jwk::JwkSet,
    };

    let header = jsonwebtoken::decode_header(token).map_err(unverified)?;
    let keys: JwkSet = serde_json::to_value(metadata.jwks())
        .and_then(serde_json::from_value)
        .map_err(unverified)?;
    let key = header
        .kid
        .and_then(|id| keys.find(&id))
        .ok_or_else(|| Rejected::Signature("its key is not published".to_owned()))?;

    let mut validation = Validation::new(if header.alg == ES256 { ES256 } else { RS256 });
    validation.leeway = LEEWAY.num_seconds().unsigned_abs();
    validation.set_issuer(&[issuer]);
    validation.set_audience(&[&settings.oidc.client_id]);
    validation.set_required_spec_claims(&["iss", "aud", "exp", "sub"]);

    let verified = DecodingKey::from_jwk(key)
        .and_then(|key| jsonwebtoken::decode::<Claims>(token, &key, &validation))
        .map_err(|cause| match cause.kind() {
            ErrorKind::ExpiredSignature => Rejected::Other(Fault::Clock),
            _ => unverified(cause),
        })?;
    if verified.claims.get("nonce").and_then(Value::as_str) != Some(nonce) {
        return Err(unverified("it is for another sign-in"));
    }
    Ok(verified.claims)
}
