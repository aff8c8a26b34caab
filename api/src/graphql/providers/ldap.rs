//! A directory's settings, as they are given and as they are read back.

use async_graphql::{Enum, InputObject, SimpleObject};
use rules::Ldap;

/// What kind of directory it is.
#[derive(Clone, Copy, PartialEq, Eq, Enum)]
#[graphql(remote = "rules::DirectoryKind")]
pub enum DirectoryKind {
    /// People type `DOMAIN\name`, a user principal name or a bare name. Groups within groups count.
    ActiveDirectory,
    /// Any other LDAP directory.
    Plain,
}

/// How to reach an LDAP directory. An attribute that is null is the usual one for its kind.
#[derive(SimpleObject, InputObject)]
#[graphql(input_name = "LdapInput")]
pub struct LdapSettings {
    /// What kind of directory it is.
    #[graphql(default_with = "DirectoryKind::ActiveDirectory")]
    kind: DirectoryKind,
    /// Its servers, as `ldaps://host` or `ldap://host`. They are tried in order.
    urls: Vec<String>,
    /// Secures `ldap://` with StartTLS, which is required off loopback.
    #[graphql(default = true)]
    start_tls: bool,
    /// A private authority's certificate, as PEM. Null: the system's authorities.
    ca_certificate: Option<String>,
    /// Where the people are.
    base_dn: String,
    /// The service account that looks them up.
    bind_dn: String,
    /// The service account's password. It is never returned, and in an update null keeps it.
    #[graphql(skip_output, secret)]
    pub bind_password: Option<String>,
    /// What people type: `sAMAccountName` and `userPrincipalName`, or `uid`.
    login_attribute: Option<String>,
    /// What says who someone is: `objectGUID`, or `entryUUID`. It cannot change once there are logins.
    subject_attribute: Option<String>,
    /// Usually `mail`.
    email_attribute: Option<String>,
    /// Usually `displayName`.
    name_attribute: Option<String>,
    /// Usually `memberOf`. In Active Directory, null follows groups within groups.
    groups_attribute: Option<String>,
    /// What holds their Labor ID, such as `employeeID`. Null: nothing does.
    labor_id_attribute: Option<String>,
}

impl From<Ldap> for LdapSettings {
    fn from(ldap: Ldap) -> Self {
        Self {
            kind: ldap.kind.into(),
            urls: ldap.urls,
            start_tls: ldap.start_tls,
            ca_certificate: ldap.ca_certificate,
            base_dn: ldap.base_dn,
            bind_dn: ldap.bind_dn,
            login_attribute: ldap.login_attribute,
            subject_attribute: ldap.subject_attribute,
            email_attribute: ldap.email_attribute,
            name_attribute: ldap.name_attribute,
            groups_attribute: ldap.groups_attribute,
            labor_id_attribute: ldap.labor_id_attribute,
            bind_password: None,
        }
    }
}

impl From<LdapSettings> for Ldap {
    fn from(ldap: LdapSettings) -> Self {
        Self {
            kind: ldap.kind.into(),
            urls: ldap.urls,
            start_tls: ldap.start_tls,
            ca_certificate: ldap.ca_certificate,
            base_dn: ldap.base_dn,
            bind_dn: ldap.bind_dn,
            login_attribute: ldap.login_attribute,
            subject_attribute: ldap.subject_attribute,
            email_attribute: ldap.email_attribute,
            name_attribute: ldap.name_attribute,
            groups_attribute: ldap.groups_attribute,
            labor_id_attribute: ldap.labor_id_attribute,
        }
    }
}
