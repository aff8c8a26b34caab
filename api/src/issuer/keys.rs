//! The keys that sign tokens. RS256, which every OpenID client must be able to verify.

use aws_lc_rs::{
    encoding::AsDer,
    rsa::{KeyPair, KeySize},
};
use base64::{Engine, prelude::BASE64_STANDARD};
use chrono::{TimeDelta, Utc};
use jsonwebtoken::{
    Algorithm, DecodingKey, EncodingKey, Header, Validation,
    jwk::{Jwk, PublicKeyUse},
};
use serde_json::Value;

use super::Issuer;
use crate::{
    Error, Result,
    store::{StoredKey, Time},
};

/// Longer than any token lives.
const PUBLISHED_AT_LEAST: TimeDelta = TimeDelta::hours(12);

impl Issuer {
    /// With the time until which the key in use would stay published.
    pub async fn next_key(&self) -> Result<(StoredKey, Time)> {
        // As long as a session, since an ID token is shown again at sign-out.
        let session = self.store.config().settings.session_limits.session_minutes;
        let published_for = TimeDelta::minutes(session.into()).max(PUBLISHED_AT_LEAST);
        Ok((self.generate().await?, Utc::now() + published_for))
    }

    async fn generate(&self) -> Result<StoredKey> {
        let generating = tokio::task::spawn_blocking(|| {
            KeyPair::generate(KeySize::Rsa2048)?
                .as_der()
                .map(|der| BASE64_STANDARD.encode(der.as_ref()))
        });
        let der = generating
            .await
            .map_err(Error::internal)?
            .map_err(Error::internal)?;
        let pem = format!("-----BEGIN PRIVATE KEY-----\n{der}\n-----END PRIVATE KEY-----\n");

        let id = uuid::Uuid::new_v4().simple().to_string();
        let private = EncodingKey::from_rsa_pem(pem.as_bytes()).map_err(Error::internal)?;
        let mut jwk =
            Jwk::from_encoding_key(&private, Algorithm::RS256).map_err(Error::internal)?;
        jwk.common.key_id = Some(id.clone());
        jwk.common.public_key_use = Some(PublicKeyUse::Signature);
        Ok(StoredKey {
            sealed: self.store.sealer().seal(&id, &pem)?,
            jwk: serde_json::to_string(&jwk)?,
            id,
            expires_at: None,
        })
    }

    /// The first is made when it is first needed. If two instances both do, the loser's stays
    /// published.
    async fn keys(&self) -> Result<Vec<StoredKey>> {
        let keys = self.store.registration().signing_keys(Utc::now()).await?;
        if keys.iter().any(|key| key.expires_at.is_none()) {
            return Ok(keys);
        }
        let (key, old_until) = self.next_key().await?;
        let locked = self.store.registration().lock().await?;
        locked.replace_signing_key(key, old_until).await?;
        locked.commit().await?;
        self.store.registration().signing_keys(Utc::now()).await
    }

    pub async fn public_keys(&self) -> Result<Vec<Jwk>> {
        self.keys()
            .await?
            .iter()
            .map(|key| Ok(serde_json::from_str(&key.jwk)?))
            .collect()
    }

    pub(super) async fn sign(&self, kind: &str, claims: &Value) -> Result<String> {
        let keys = self.keys().await?;
        let Some(key) = keys.into_iter().find(|key| key.expires_at.is_none()) else {
            return Err(Error::internal("there is no signing key"));
        };
        let pem = self.store.sealer().open(&key.id, &key.sealed)?;
        let private = EncodingKey::from_rsa_pem(pem.as_bytes()).map_err(Error::internal)?;
        let header = Header {
            typ: Some(kind.to_owned()),
            kid: Some(key.id),
            ..Header::new(Algorithm::RS256)
        };
        jsonwebtoken::encode(&header, claims, &private).map_err(Error::internal)
    }

    /// The claims, if we signed this, as a token of this kind. No one else has our keys, so that
    /// also settles the issuer and the audience.
    pub(super) async fn verify(
        &self,
        kind: &str,
        token: &str,
        must_be_current: bool,
    ) -> Result<Option<Value>> {
        let header = jsonwebtoken::decode_header(token)
            .ok()
            .filter(|header| header.typ.as_deref() == Some(kind));
        let Some(id) = header.and_then(|header| header.kid) else {
            return Ok(None);
        };
        let keys = self.store.registration().signing_keys(Utc::now()).await?;
        let Some(key) = keys.iter().find(|key| key.id == id) else {
            return Ok(None);
        };

        let mut validation = Validation::new(Algorithm::RS256);
        validation.validate_aud = false;
        validation.validate_exp = must_be_current;
        validation.leeway = 0;
        let jwk: Jwk = serde_json::from_str(&key.jwk)?;
        let public = DecodingKey::from_jwk(&jwk).map_err(Error::internal)?;
        let verified = jsonwebtoken::decode::<Value>(token, &public, &validation).ok();
        Ok(verified.map(|verified| verified.claims))
    }
}
