//! Codes and refresh tokens in, and signed tokens out.

use chrono::{TimeDelta, Utc};
use rules::MemberId;
use serde::Deserialize;
use serde_json::{Value, json};

use super::{ClientCredentials, Issuer, LiveGrant};
use crate::{
    Error, Result,
    store::{Grant, Time, secrets::digest},
};

const TOKEN_LIFE: TimeDelta = TimeDelta::minutes(10);
const ACCESS_TOKEN: &str = "at+jwt";
const ID_TOKEN: &str = "JWT";

#[derive(Default, Deserialize)]
#[serde(default)]
pub struct TokenRequest {
    grant_type: String,
    #[serde(flatten)]
    pub client: ClientCredentials,
    code: String,
    redirect_uri: String,
    code_verifier: String,
    refresh_token: String,
}

pub enum Rejection {
    OAuth {
        code: &'static str,
        why: &'static str,
    },
    /// `invalid_client`, and why.
    Client(&'static str),
    Ours(Error),
}

/// What an ID token of ours says, when it is shown again, however old it is.
pub struct Hint {
    grant_id: String,
    pub client_id: String,
    pub member: MemberId,
}

impl From<Error> for Rejection {
    fn from(error: Error) -> Self {
        Self::Ours(error)
    }
}

impl LiveGrant {
    pub fn claims(&self) -> Value {
        let user = self.user();
        let mut claims = json!({
            "sub": user.user_guid,
            "member_id": user.member_id,
            "database": self.grant.database,
            "labor_id": self.labor.labor_id,
            "name": user.name,
        });
        if let Some(email) = &user.email {
            claims["email"] = email.as_str().into();
        }
        claims
    }

    /// What both kinds of token say.
    fn token_claims(&self, public_url: &str, now: Time) -> Value {
        let mut claims = self.claims();
        claims["iss"] = json!(public_url);
        claims["aud"] = json!(self.grant.client_id);
        claims["sid"] = json!(self.grant.id);
        claims["iat"] = json!(now.timestamp());
        claims["exp"] = json!((now + TOKEN_LIFE).timestamp());
        claims
    }
}

fn access_token_claims(mut claims: Value, grant: &Grant) -> Value {
    claims["client_id"] = json!(grant.client_id);
    claims["jti"] = json!(uuid::Uuid::new_v4());
    claims
}

fn id_token_claims(mut claims: Value, grant: &Grant) -> Value {
    claims["auth_time"] = json!(grant.auth_time.timestamp());
    if let Some(terms) = &grant.code_terms
        && let Some(nonce) = &terms.nonce
    {
        claims["nonce"] = json!(nonce);
    }
    claims
}

impl Issuer {
    /// The token endpoint's answer.
    pub async fn exchange(
        &self,
        public_url: &str,
        request: &TokenRequest,
    ) -> Result<Value, Rejection> {
        let invalid = |why| Rejection::OAuth {
            code: "invalid_grant",
            why,
        };
        let (presented, is_code) = match request.grant_type.as_str() {
            "authorization_code" => (&request.code, true),
            "refresh_token" => (&request.refresh_token, false),
            _ => {
                return Err(Rejection::OAuth {
                    code: "unsupported_grant_type",
                    why: "Use authorization_code or refresh_token.",
                });
            }
        };
        let application = self.client(&request.client).await?;

        let registration = self.store.registration();
        let now = Utc::now();
        let id = match presented.split_once('.') {
            Some((id, _secret)) if !id.contains('\0') => id,
            _ => "",
        };
        let grant = match self.store.grant(id).await? {
            Some(grant) if grant.client_id == application.client_id => grant,
            _ => return Err(invalid("It is unknown, or the session has ended.")),
        };
        let as_agreed = match &grant.code_terms {
            Some(terms) => {
                let is_proven = match &terms.challenge {
                    Some(challenge) => *challenge == digest(&request.code_verifier),
                    // With a verifier, a challenge was taken out of the request on its way.
                    None => application.confidential && request.code_verifier.is_empty(),
                };
                is_code
                    && terms.expires_at > now
                    && terms.redirect_uri == request.redirect_uri
                    && is_proven
            }
            None => !is_code,
        };

        // Before the rotation, so that an outage does not use up the token.
        let Some(live_grant) = self.live_grant(grant).await? else {
            return Err(invalid(
                "They have no active Labor in this database any more.",
            ));
        };
        let rotated = if as_agreed {
            registration.rotate_grant(id, presented).await?
        } else {
            None
        };
        let Some(refresh_token) = rotated else {
            // Someone else may have it, and there is no telling which of the two is the thief.
            registration.end_grant(id).await?;
            return Err(invalid(
                "It was used before, has expired, or does not match its verifier or redirect URI.",
            ));
        };

        self.store.note_use(&live_grant.grant.session);
        let claims = live_grant.token_claims(public_url, now);
        let access_claims = access_token_claims(claims.clone(), &live_grant.grant);
        let id_claims = id_token_claims(claims, &live_grant.grant);
        let access_token = self.sign(ACCESS_TOKEN, &access_claims).await?;
        let id_token = self.sign(ID_TOKEN, &id_claims).await?;
        Ok(json!({
            "token_type": "Bearer",
            "expires_in": TOKEN_LIFE.num_seconds(),
            "access_token": access_token,
            "id_token": id_token,
            "refresh_token": refresh_token,
        }))
    }

    pub async fn bearer(&self, access_token: &str) -> Result<Option<LiveGrant>> {
        let Some(claims) = self.verify(ACCESS_TOKEN, access_token, true).await? else {
            return Ok(None);
        };
        let grant_id = claims["sid"].as_str().unwrap_or_default();
        match self.store.grant(grant_id).await? {
            Some(grant) => {
                self.store.note_use(&grant.session);
                self.live_grant(grant).await
            }
            None => Ok(None),
        }
    }

    /// None unless the token is ours.
    pub async fn hint(&self, id_token: &str) -> Result<Option<Hint>> {
        let claims = self.verify(ID_TOKEN, id_token, false).await?;
        Ok(claims.and_then(|claims| {
            Some(Hint {
                grant_id: claims["sid"].as_str()?.to_owned(),
                client_id: claims["aud"].as_str()?.to_owned(),
                member: MemberId(claims["member_id"].as_i64()?),
            })
        }))
    }

    /// The same, and ends the session that the token came from, if that can still be told.
    pub async fn sign_out(&self, id_token: &str) -> Result<Option<Hint>> {
        let hint = self.hint(id_token).await?;
        if let Some(hint) = &hint
            && let Some(grant) = self.store.grant(&hint.grant_id).await?
        {
            self.store.registration().end_session_of(&grant).await?;
        }
        Ok(hint)
    }
}
