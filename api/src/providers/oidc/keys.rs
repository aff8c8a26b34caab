//! The keys that a provider publishes.

use base64::{Engine, prelude::BASE64_URL_SAFE_NO_PAD};
use jsonwebtoken::{AlgorithmFamily, DecodingKey, Header};
use serde_json::Value;

pub struct Keys(Vec<Key>);

struct Key {
    id: Option<String>,
    public: DecodingKey,
}

impl Keys {
    /// A key that cannot be read, or is not for signatures, is passed over.
    pub fn in_set(set: &Value) -> Self {
        let all = set["keys"].as_array().into_iter().flatten();
        let keys = all.filter(|jwk| jwk["use"] != "enc").filter_map(|jwk| {
            Some(Key {
                id: jwk["kid"].as_str().map(str::to_owned),
                public: public_key(jwk)?,
            })
        });
        Self(keys.collect())
    }

    /// Those that may have signed a token with this header.
    pub fn candidates<'a>(&'a self, header: &'a Header) -> impl Iterator<Item = &'a DecodingKey> {
        let fits = |family: AlgorithmFamily| family.algorithms().contains(&header.alg);
        self.0
            .iter()
            .filter(|key| header.kid.is_none() || key.id.is_none() || key.id == header.kid)
            .map(|key| &key.public)
            .filter(move |public| fits(public.family()))
    }
}

/// Never a shared secret: once it is published, anyone could sign with it.
fn public_key(jwk: &Value) -> Option<DecodingKey> {
    // Some providers pad these, and some write a zero before the modulus.
    let part = |name: &str| Some(jwk[name].as_str()?.trim_end_matches('='));
    let number = |name: &str| {
        let bytes = BASE64_URL_SAFE_NO_PAD.decode(part(name)?).ok()?;
        Some(Vec::from_iter(
            bytes.into_iter().skip_while(|&byte| byte == 0),
        ))
    };
    match jwk["kty"].as_str()? {
        "RSA" => {
            let (modulus, exponent) = (number("n")?, number("e")?);
            DecodingKey::from_rsa_components(
                &BASE64_URL_SAFE_NO_PAD.encode(modulus),
                &BASE64_URL_SAFE_NO_PAD.encode(exponent),
            )
            .ok()
        }
        "EC" => DecodingKey::from_ec_components(part("x")?, part("y")?).ok(),
        "OKP" => DecodingKey::from_ed_components(part("x")?).ok(),
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use aws_lc_rs::{
        rand::SystemRandom,
        rsa::{KeyPair, KeySize},
        signature::{KeyPair as _, RSA_PKCS1_SHA256},
    };
    use jsonwebtoken::Algorithm;
    use serde_json::json;

    use super::*;

    #[test]
    fn an_odd_key_hides_no_other_and_a_shared_secret_is_no_key() {
        let pair = KeyPair::generate(KeySize::Rsa2048).unwrap();
        let mut signature = vec![0; pair.public_modulus_len()];
        let random = SystemRandom::new();
        pair.sign(&RSA_PKCS1_SHA256, &random, b"text", &mut signature)
            .unwrap();
        let modulus = pair.public_key().modulus();
        let with_zero = [&[0], modulus.big_endian_without_leading_zero()].concat();
        let padded = base64::prelude::BASE64_URL_SAFE.encode(with_zero);
        let keys = Keys::in_set(&json!({ "keys": [
            "no key",
            { "kty": "AKP", "pub": "AA" },
            { "kty": "oct", "k": "c2VjcmV0" },
            { "kty": "RSA", "n": padded, "e": "AQAB", "use": "enc" },
            { "kty": "RSA", "n": padded, "e": "AQAB", "x5c": "not a list" },
        ] }));

        let (rsa, hmac) = (Header::new(Algorithm::RS256), Header::new(Algorithm::HS256));
        let signature = BASE64_URL_SAFE_NO_PAD.encode(signature);
        let verifies = |key| jsonwebtoken::crypto::verify(&signature, b"text", key, rsa.alg);
        let verdicts: Vec<_> = keys.candidates(&rsa).map(verifies).collect();
        assert_eq!(verdicts, [Ok(true)]);
        assert_eq!(keys.candidates(&hmac).count(), 0);
    }
}
