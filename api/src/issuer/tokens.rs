//! Codes and refresh tokens in, and signed tokens out.

use chrono::{TimeDelta, Utc};
use serde::Deserialize;
use serde_json::{Value, json};

use super::{Issuer, LiveGrant};
use crate::{Error, Result, actions::SESSION_LIFE, store::secrets::digest};

const TOKEN_LIFE: TimeDelta = TimeDelta::minutes(10);
const ACCESS: &str = "at+jwt";
const ID: &str = "JWT";

#[derive(Default, Deserialize)]
#[serde(default)]
pub struct TokenRequest {
    grant_type: String,
    client_id: String,
    code: String,
    redirect_uri: String,
    code_verifier: String,
    refresh_token: String,
}

pub enum Rejection {
    /// OAuth's code for it, and why.
    OAuth(&'static str, &'static str),
    Ours(Error),
}

impl From<Error> for Rejection {
    fn from(error: Error) -> Self {
        Self::Ours(error)
    }
}

impl LiveGrant {
    pub fn claims(&self) -> Value {
        let user = &self.grant.user;
        let mut claims = json!({
            "sub": user.user_guid, "member_id": user.member_id, "database": self.grant.database,
            "labor_id": self.labor.labor_id, "name": user.name,
        });
        if let Some(email) = &user.email {
            claims["email"] = email.as_str().into();
        }
        claims
    }
}

impl Issuer {
    /// The token endpoint's answer.
    pub async fn exchange(
        &self,
        public_url: &str,
        request: &TokenRequest,
    ) -> Result<Value, Rejection> {
        let invalid = |why| Rejection::OAuth("invalid_grant", why);
        let (shown, is_code) = match request.grant_type.as_str() {
            "authorization_code" => (&request.code, true),
            "refresh_token" => (&request.refresh_token, false),
            _ => {
                return Err(Rejection::OAuth(
                    "unsupported_grant_type",
                    "Use authorization_code or refresh_token.",
                ));
            }
        };
        if self.application(&request.client_id).await?.is_none() {
            return Err(Rejection::OAuth(
                "invalid_client",
                "There is no such application, or it is switched off.",
            ));
        }
        let (registration, now) = (self.store.registration(), Utc::now());
        let id = shown
            .split_once('.')
            .map(|(id, _)| id)
            .filter(|id| !id.contains('\0'))
            .unwrap_or_default();
        let grant = registration
            .grant(id, now)
            .await?
            .filter(|grant| grant.client_id == request.client_id);
        let grant = grant.ok_or(invalid("It is unknown, or the session has ended."))?;
        let as_agreed = grant.code_terms.as_ref().map_or(!is_code, |terms| {
            is_code
                && terms.expires_at > now
                && terms.redirect_uri == request.redirect_uri
                && terms.challenge == digest(&request.code_verifier)
        });
        // Before the rotation, so that an outage does not use up the token.
        let live_grant = self.live_grant(grant).await?.ok_or(invalid(
            "They have no active Labor in this database any more.",
        ))?;
        let rotated = if as_agreed {
            registration.rotate_grant(id, shown).await?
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

        let LiveGrant { grant, .. } = &live_grant;
        let mut claims = live_grant.claims();
        (claims["iss"], claims["aud"], claims["sid"]) =
            (json!(public_url), json!(grant.client_id), json!(grant.id));
        (claims["iat"], claims["exp"]) = (
            json!(now.timestamp()),
            json!((now + TOKEN_LIFE).timestamp()),
        );
        let mut identity = claims.clone();
        identity["auth_time"] = json!((grant.session_ends_at - SESSION_LIFE).timestamp());
        if let Some(nonce) = grant
            .code_terms
            .as_ref()
            .and_then(|terms| terms.nonce.as_ref())
        {
            identity["nonce"] = json!(nonce);
        }
        (claims["client_id"], claims["jti"]) =
            (json!(grant.client_id), json!(uuid::Uuid::new_v4()));
        Ok(json!({
            "token_type": "Bearer",
            "expires_in": TOKEN_LIFE.num_seconds(),
            "access_token": self.sign(ACCESS, &claims).await?,
            "id_token": self.sign(ID, &identity).await?,
            "refresh_token": refresh_token,
        }))
    }

    pub async fn bearer(&self, access_token: &str) -> Result<Option<LiveGrant>> {
        let Some(claims) = self.verify(ACCESS, access_token, true).await? else {
            return Ok(None);
        };
        match self
            .store
            .registration()
            .grant(claims["sid"].as_str().unwrap_or_default(), Utc::now())
            .await?
        {
            Some(grant) => self.live_grant(grant).await,
            None => Ok(None),
        }
    }

    /// Ends the session that an ID token came from. Returns its application's client ID, if the token is ours.
    pub async fn sign_out(&self, id_token: &str) -> Result<Option<String>> {
        let Some(claims) = self.verify(ID, id_token, false).await? else {
            return Ok(None);
        };
        let registration = self.store.registration();
        if let Some(grant) = registration
            .grant(claims["sid"].as_str().unwrap_or_default(), Utc::now())
            .await?
        {
            registration.end_session_of(&grant).await?;
        }
        Ok(claims["aud"].as_str().map(str::to_owned))
    }
}
