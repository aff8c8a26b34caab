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
    let verified =
        token.into_claims(&verifier, &Nonce::new(nonce.to_owned())).map_err(|cause| match cause {
            ClaimsVerificationError::SignatureVerification(cause) => Rejected::Signature(cause.to_string()),
            ClaimsVerificationError::Expired(_) => Rejected::Finally(Fault::Clock),
            cause => unverified(cause),
        })?;
    if verified.authorized_party().is_some_and(|party| party.as_str() != us) {
        return Err(unverified("the token was issued to another client"));
    }
    let latest = Utc::now() + LEEWAY;
    let not_before = verified.additional_claims().get("nbf").and_then(Value::as_i64);
    if verified.issue_time() > latest || not_before.is_some_and(|time| time > latest.timestamp()) {
        return Err(Rejected::Finally(Fault::Clock));
    }
    serde_json::to_value(verified).and_then(serde_json::from_value).map_err(unverified)
}
