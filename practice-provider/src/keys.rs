//! Signing ID tokens, honestly or not.

use std::io;

use aws_lc_rs::signature::{ECDSA_P256_SHA256_FIXED_SIGNING, EcdsaKeyPair};
use base64::{Engine, prelude::BASE64_URL_SAFE_NO_PAD};
use jsonwebtoken::{Algorithm, EncodingKey, Header, jwk::Jwk};
use serde_json::Value;

use crate::{CLIENT_SECRET, Signing};

pub struct Key {
    id: String,
    private: EncodingKey,
}

impl Key {
    pub fn generate() -> io::Result<Self> {
        let der = EcdsaKeyPair::generate(&ECDSA_P256_SHA256_FIXED_SIGNING)
            .and_then(|pair| pair.to_pkcs8v1())
            .map_err(io::Error::other)?;
        Ok(Self {
            id: uuid::Uuid::new_v4().to_string(),
            private: EncodingKey::from_ec_der(der.as_ref()),
        })
    }

    pub fn public(&self) -> io::Result<Jwk> {
        let mut jwk =
            Jwk::from_encoding_key(&self.private, Algorithm::ES256).map_err(io::Error::other)?;
        jwk.common.key_id = Some(self.id.clone());
        Ok(jwk)
    }

    pub fn sign(&self, claims: &Value, signing: Signing) -> io::Result<String> {
        let (algorithm, key) = match signing {
            Signing::Honest | Signing::Replayed => (Algorithm::ES256, self.private.clone()),
            Signing::Forged => (Algorithm::ES256, Self::generate()?.private),
            Signing::SharedSecret => {
                let key = EncodingKey::from_secret(CLIENT_SECRET.as_bytes());
                (Algorithm::HS256, key.map_err(io::Error::other)?)
            }
            Signing::Unsigned => return Ok(unsigned_token(claims)),
        };
        let header = Header {
            kid: Some(self.id.clone()),
            ..Header::new(algorithm)
        };
        jsonwebtoken::encode(&header, claims, &key).map_err(io::Error::other)
    }
}

fn unsigned_token(claims: &Value) -> String {
    let header = BASE64_URL_SAFE_NO_PAD.encode(r#"{"alg":"none"}"#);
    let payload = BASE64_URL_SAFE_NO_PAD.encode(claims.to_string());
    format!("{header}.{payload}.")
}
