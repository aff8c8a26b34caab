//! How to reach an LDAP directory.

use serde::{Deserialize, Serialize};

/// How to reach a directory. An attribute that is None is the usual one for its kind.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Ldap {
    /// It decides the usual attributes, and what people may type as their name.
    pub kind: DirectoryKind,
    /// Its servers, as `ldaps://host` or `ldap://host`. They are tried in order.
    pub urls: Vec<String>,
    /// Whether `ldap://` URLs are secured with StartTLS.
    pub start_tls: bool,
    /// PEM. If there is one, no other authority is trusted.
    pub ca_certificate: Option<String>,
    /// Where the people are.
    pub base_dn: String,
    /// The service account that looks people up.
    pub bind_dn: String,
    /// What people type: usually `sAMAccountName` and `userPrincipalName`, or `uid`.
    pub login_attribute: Option<String>,
    /// What says who someone is: usually `objectGUID`, or `entryUUID`.
    pub subject_attribute: Option<String>,
    /// Usually `mail`.
    pub email_attribute: Option<String>,
    /// Usually `displayName`.
    pub name_attribute: Option<String>,
    /// Usually `memberOf`. In Active Directory, None follows groups within groups.
    pub groups_attribute: Option<String>,
    /// What holds their Labor ID, such as `employeeID`. None if nothing does.
    pub labor_id_attribute: Option<String>,
}

/// Which conventions a directory follows.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "SCREAMING_SNAKE_CASE")]
pub enum DirectoryKind {
    /// People type `DOMAIN\name`, a user principal name or a bare name.
    #[default]
    ActiveDirectory,
    /// Any other LDAP directory.
    Plain,
}
