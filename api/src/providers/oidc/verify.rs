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

use super::{Claims, Registered};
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
    Finally(Fault),
}

impl From<Rejected> for Fault {
    fn from(rejected: Rejected) -> Self {
        match rejected {
            Rejected::Signature(cause) => Self::Unverified(cause),
            Rejected::Finally(fault) => fault,
        }
    }
}

fn unverified(cause: impl ToString) -> Rejected {
    Rejected::Finally(Fault::Unverified(cause.to_string()))
}

pub(super) fn id_token(
    text: &str,
    at: &Registered,
    metadata: &CoreProviderMetadata,
    nonce: &str,
) -> Result<Claims, Rejected> {
    let bare = metadata
        .issuer()
        .split_once("://")
        .map(|(_, bare)| bare)
        .filter(|_| at.defaults().bare_issuer);
    let named =
        jsonwebtoken::dangerous::insecure_decode_claims::<Value>(text).map_err(unverified)?;
    let claims = match bare.filter(|bare| named["iss"] == *bare) {
        Some(bare) => with_bare_issuer(text, bare, at, metadata, nonce)?,
        None => by_the_book(text, at, metadata, nonce)?,
    };
    if claims
        .get("azp")
        .is_some_and(|party| *party != at.oidc.client_id)
    {
        return Err(unverified("the token was issued to another client"));
    }
    let latest = (Utc::now() + LEEWAY).timestamp();
    match ["iat", "nbf"].iter().any(|name| {
        claims
            .get(name)
            .and_then(Value::as_i64)
            .is_some_and(|time| time > latest)
    }) {
        true => Err(Rejected::Finally(Fault::Clock)),
        false => Ok(claims),
    }
}

fn by_the_book(
    text: &str,
    at: &Registered,
    metadata: &CoreProviderMetadata,
    nonce: &str,
) -> Result<Claims, Rejected> {
    let token: IdToken<Claims, CoreGenderClaim, CoreJweContentEncryptionAlgorithm, Algorithm> =
        text.parse().map_err(unverified)?;
    let (issuer, us) = (metadata.issuer(), &at.oidc.client_id);
    let verifier = CoreIdTokenVerifier::new_public_client(
        ClientId::new(us.clone()),
        issuer.clone(),
        metadata.jwks().clone(),
    )
    .set_allowed_algs(ALGORITHMS)
    .set_other_audience_verifier_fn(|_| true)
    .set_time_fn(|| Utc::now() - LEEWAY);
    let verified = token
        .into_claims(&verifier, &Nonce::new(nonce.to_owned()))
        .map_err(|cause| match cause {
            ClaimsVerificationError::SignatureVerification(cause) => {
                Rejected::Signature(cause.to_string())
            }
            ClaimsVerificationError::Expired(_) => Rejected::Finally(Fault::Clock),
            cause => unverified(cause),
        })?;
    serde_json::to_value(verified)
        .and_then(serde_json::from_value)
        .map_err(unverified)
}

/// The same checks, for a token that `openidconnect` cannot read.
fn with_bare_issuer(
    text: &str,
    issuer: &str,
    at: &Registered,
    metadata: &CoreProviderMetadata,
    nonce: &str,
) -> Result<Claims, Rejected> {
    use jsonwebtoken::{
        Algorithm::{ES256, RS256},
        DecodingKey, Validation,
        errors::ErrorKind,
        jwk::JwkSet,
    };
    let header = jsonwebtoken::decode_header(text).map_err(unverified)?;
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
    validation.set_audience(&[&at.oidc.client_id]);
    validation.set_required_spec_claims(&["iss", "aud", "exp", "sub"]);
    match DecodingKey::from_jwk(key)
        .and_then(|key| jsonwebtoken::decode::<Claims>(text, &key, &validation))
    {
        Ok(verified) if verified.claims.get("nonce").is_some_and(|own| own == nonce) => {
            Ok(verified.claims)
        }
        Ok(_) => Err(unverified("it is for another sign-in")),
        Err(cause) if *cause.kind() == ErrorKind::ExpiredSignature => {
            Err(Rejected::Finally(Fault::Clock))
        }
        Err(cause) => Err(unverified(cause)),
    }
}
