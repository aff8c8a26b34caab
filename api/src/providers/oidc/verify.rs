//! Whether a token is the provider's, for us, for this sign-in, and for now.

use chrono::{TimeDelta, Utc};
use jsonwebtoken::{Validation, errors::ErrorKind};

use super::{Claims, Metadata, ProviderSettings};
use crate::providers::Fault;

/// Clocks differ by a minute or two.
pub const LEEWAY: TimeDelta = TimeDelta::minutes(3);

pub enum Rejected {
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

pub fn id_token(
    token: &str,
    settings: &ProviderSettings,
    metadata: &Metadata,
    nonce: &str,
) -> Result<Claims, Rejected> {
    let claims = signed(token, settings, metadata, &["iss", "aud", "exp"])?;
    if claims.get("nonce").is_none_or(|own| own != nonce) {
        return Err(unverified("it is for another sign-in"));
    }
    if let Some(party) = claims.get("azp")
        && *party != settings.oidc.client_id
    {
        return Err(unverified("the token was issued to another client"));
    }
    if claims.text("sub").is_none() {
        return Err(Rejected::Other(Fault::NoSubject("sub".to_owned())));
    }

    let latest = (Utc::now() + LEEWAY).timestamp();
    let is_in_the_future = |name: &str| claims.seconds(name).is_some_and(|time| time > latest);
    if is_in_the_future("iat") || is_in_the_future("nbf") {
        return Err(Rejected::Other(Fault::Clock));
    }
    Ok(claims)
}

/// It need not name its issuer, its audience or its end. Those that it names must be right.
pub fn userinfo(
    token: &str,
    settings: &ProviderSettings,
    metadata: &Metadata,
) -> Result<Claims, Rejected> {
    signed(token, settings, metadata, &[])
}

fn signed(
    token: &str,
    settings: &ProviderSettings,
    metadata: &Metadata,
    required: &[&str],
) -> Result<Claims, Rejected> {
    let header = jsonwebtoken::decode_header(token).map_err(unverified)?;
    let mut issuers = vec![metadata.issuer.as_str()];
    if settings.defaults().bare_issuer {
        issuers.extend(metadata.issuer.split_once("://").map(|(_, bare)| bare));
    }
    let mut validation = Validation::new(header.alg);
    validation.leeway = LEEWAY.num_seconds().unsigned_abs();
    validation.set_issuer(&issuers);
    validation.set_audience(&[&settings.oidc.client_id]);
    validation.set_required_spec_claims(required);

    for key in metadata.keys.candidates(&header) {
        match jsonwebtoken::decode::<Claims>(token, key, &validation) {
            Ok(verified) if verified.claims.get("iss").is_some_and(|iss| iss.is_array()) => {
                return Err(unverified("it names several issuers"));
            }
            Ok(verified) => return Ok(verified.claims),
            Err(cause) => match cause.kind() {
                ErrorKind::InvalidSignature => {}
                ErrorKind::ExpiredSignature => return Err(Rejected::Other(Fault::Clock)),
                _ => return Err(unverified(cause)),
            },
        }
    }
    let algorithm = header.alg;
    let cause = format!("no published key verifies its {algorithm:?} signature");
    Err(Rejected::Signature(cause))
}
