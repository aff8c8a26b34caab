//! How to reach an LDAP directory.

use serde::{Deserialize, Serialize};

/// An attribute that is left out is the one that is usual for this kind of directory.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Ldap {
    pub kind: DirectoryKind,
    /// Tried in order.
    pub urls: Vec<String>,
    /// For `ldap://` URLs.
    pub start_tls: bool,
    /// PEM. If there is one, no other authority is trusted.
    pub ca_certificate: Option<String>,
    pub base_dn: String,
    /// The service account that looks people up.
    pub bind_dn: String,
    pub login_attribute: Option<String>,
    pub subject_attribute: Option<String>,
    pub email_attribute: Option<String>,
    pub name_attribute: Option<String>,
    pub groups_attribute: Option<String>,
    pub labor_id_attribute: Option<String>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "SCREAMING_SNAKE_CASE")]
pub enum DirectoryKind {
    #[default]
    ActiveDirectory,
    Plain,
}
