//! Random tokens, their digests, and the encryption of secrets at rest.

use std::{
    fs,
    io::{self, Write},
    path::{Path, PathBuf},
};

use aws_lc_rs::{
    aead::{AES_256_GCM, Aad, NONCE_LEN, Nonce, RandomizedNonceKey},
    hmac,
};
use base64::{Engine, prelude::BASE64_URL_SAFE_NO_PAD};
use rules::{Problem, SecretName};
use serde::{Serialize, de::DeserializeOwned};
use sha2::{Digest, Sha256};

use crate::{Error, Result};

pub const KEY_FILE: &str = "secret.key";
/// What the label of each entity database's URL starts with.
pub(super) const DATABASE_URL: &str = "database-url:";
const SHORTEST_KEY: usize = 32;

pub fn random_bytes<const N: usize>() -> Result<[u8; N]> {
    let mut bytes = [0; N];
    aws_lc_rs::rand::fill(&mut bytes).map_err(Error::internal)?;
    Ok(bytes)
}

pub fn random_token() -> Result<String> {
    Ok(BASE64_URL_SAFE_NO_PAD.encode(random_bytes::<32>()?))
}

/// With no 0, 1, I, L or O, so that it can be read out over the phone.
pub fn readable_code<const N: usize>() -> Result<String> {
    const ALPHABET: &[u8] = b"23456789ABCDEFGHJKMNPQRSTUVWXYZ";
    let letter = |byte: u8| char::from(ALPHABET[usize::from(byte) % ALPHABET.len()]);
    Ok(random_bytes::<N>()?.into_iter().map(letter).collect())
}

/// `K7Q2-9XBM-4TWE-HN8R`, for what is typed from paper. It is too long to be guessed.
pub fn typed_code() -> Result<String> {
    let groups = (0..4).map(|_| readable_code::<4>());
    Ok(groups.collect::<Result<Vec<_>>>()?.join("-"))
}

/// Case, spaces and hyphens do not count.
pub fn typed_code_digest(code: &str) -> String {
    let letters: String = code.chars().filter(char::is_ascii_alphanumeric).collect();
    digest(&letters.to_ascii_uppercase())
}

/// HMAC-SHA-256, so that no list of likely texts finds it without the key.
pub fn keyed_digest(key: &str, text: &str) -> String {
    let key = hmac::Key::new(hmac::HMAC_SHA256, key.as_bytes());
    BASE64_URL_SAFE_NO_PAD.encode(hmac::sign(&key, text.as_bytes()))
}

pub fn digest(text: &str) -> String {
    BASE64_URL_SAFE_NO_PAD.encode(Sha256::digest(text))
}

pub(super) fn label(name: &SecretName) -> String {
    match name {
        SecretName::ClientSecret(provider) => format!("client-secret:{provider}"),
        SecretName::ApplicationSecret(client_id) => format!("application-secret:{client_id}"),
        SecretName::ScimToken(provider) => format!("scim-token:{provider}"),
        SecretName::DatabaseUrl(database) => format!("{DATABASE_URL}{database}"),
        SecretName::MailServer => "mail".to_owned(),
    }
}

/// Creates the folder, for its owner alone, and returns its absolute path.
pub fn private_folder(path: &Path) -> Result<PathBuf> {
    let mut builder = fs::DirBuilder::new();
    #[cfg(unix)]
    std::os::unix::fs::DirBuilderExt::mode(&mut builder, 0o700);
    let made = builder
        .recursive(true)
        .create(path)
        .and_then(|()| std::path::absolute(path));
    made.map_err(|cause| {
        let message = format!("The folder {} cannot be used: {cause}.", path.display());
        Problem::invalid(message).into()
    })
}

pub struct Sealer(RandomizedNonceKey);

impl Sealer {
    pub fn load(given: Option<&str>, data_dir: &Path) -> Result<Self> {
        let path = data_dir.join(KEY_FILE);
        let key = match given {
            Some(key) => key.to_owned(),
            None => read_or_create(&path, &random_token()?).map_err(|cause| {
                Problem::invalid(format!("{} cannot be read: {cause}.", path.display()))
            })?,
        };
        if key.trim().len() < SHORTEST_KEY {
            let message =
                format!("The secret key needs at least {SHORTEST_KEY} random characters.");
            return Err(Problem::invalid(message).into());
        }
        RandomizedNonceKey::new(&AES_256_GCM, &Sha256::digest(key.trim()))
            .map(Self)
            .map_err(Error::internal)
    }

    /// The label is authenticated too, so one secret cannot be put in the place of another.
    pub fn seal(&self, label: &str, value: &str) -> Result<Vec<u8>> {
        let mut sealed = value.as_bytes().to_vec();
        let nonce = self
            .0
            .seal_in_place_append_tag(Aad::from(label), &mut sealed)
            .map_err(Error::internal)?;
        Ok([nonce.as_ref().as_slice(), &sealed].concat())
    }

    pub fn open(&self, label: &str, sealed: &[u8]) -> Result<String> {
        let wrong_key = "The stored secrets were encrypted with another key. \
                         Set LABORLINK_SECRET_KEY to that key, \
                         or put its secret.key back in the data folder.";
        self.decrypt(label, sealed)
            .ok_or_else(|| Problem::invalid(wrong_key).into())
    }

    /// For what a browser carries from one page to another, and may neither read nor alter.
    pub fn seal_for_url(&self, label: &str, value: &impl Serialize) -> Result<String> {
        let sealed = self.seal(label, &serde_json::to_string(value)?)?;
        Ok(BASE64_URL_SAFE_NO_PAD.encode(sealed))
    }

    pub fn open_from_url<T: DeserializeOwned>(&self, label: &str, text: &str) -> Option<T> {
        let sealed = BASE64_URL_SAFE_NO_PAD.decode(text).ok()?;
        serde_json::from_str(&self.decrypt(label, &sealed)?).ok()
    }

    fn decrypt(&self, label: &str, sealed: &[u8]) -> Option<String> {
        let (nonce, rest) = sealed.split_first_chunk::<NONCE_LEN>()?;
        let mut rest = rest.to_vec();
        let plain = self
            .0
            .open_in_place(Nonce::from(nonce), Aad::from(label), &mut rest)
            .ok()?;
        String::from_utf8(plain.to_vec()).ok()
    }
}

/// Two commands may start at once. The file appears whole, with mode 0600, and the first one wins.
fn read_or_create(path: &Path, fresh: &str) -> io::Result<String> {
    if !path.exists() {
        let mut file = tempfile::NamedTempFile::new_in(path.parent().unwrap_or(path))?;
        file.write_all(fresh.as_bytes())?;
        file.as_file().sync_all()?;
        if let Err(failure) = file.persist_noclobber(path)
            && failure.error.kind() != io::ErrorKind::AlreadyExists
        {
            return Err(failure.error);
        }
    }
    fs::read_to_string(path)
}
