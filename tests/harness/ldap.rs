//! The Active Directory that `.ci/directory` serves.

use super::{Value, authority_file, json};

/// Every account there has it.
pub const DIRECTORY_PASSWORD: &str = "Pa55word-for-tests";

/// A provider's `ldap` settings for it, but for those in `more`.
pub fn samba(more: Value) -> Value {
    let mut all = json!({
        "urls": ["ldaps://localhost"],
        "caCertificate": std::fs::read_to_string(authority_file("ca.pem")).unwrap(),
        "baseDn": "CN=Users,DC=corp,DC=example",
        "bindDn": "laborlink@corp.example",
        "bindPassword": DIRECTORY_PASSWORD,
    });
    all.as_object_mut()
        .unwrap()
        .extend(more.as_object().unwrap().clone());
    all
}
