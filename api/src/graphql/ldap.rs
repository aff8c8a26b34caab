use async_graphql::{Enum, InputObject, SimpleObject};
use rules::directory::Ldap;

/// What kind of directory it is.
#[derive(Clone, Copy, PartialEq, Eq, Enum)]
#[graphql(remote = "rules::directory::DirectoryKind")]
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

/// The two structs have the same fields, but for the password and the type of `kind`.
macro_rules! convert {
    ($from:ident => $to:ident { $($more:tt)* }) => {
        impl From<$from> for $to {
            fn from(from: $from) -> Self {
                Self {
                    kind: from.kind.into(),
                    urls: from.urls,
                    start_tls: from.start_tls,
                    ca_certificate: from.ca_certificate,
                    base_dn: from.base_dn,
                    bind_dn: from.bind_dn,
                    login_attribute: from.login_attribute,
                    subject_attribute: from.subject_attribute,
                    email_attribute: from.email_attribute,
                    name_attribute: from.name_attribute,
                    groups_attribute: from.groups_attribute,
                    labor_id_attribute: from.labor_id_attribute,
                    $($more)*
                }
            }
        }
    };
}

convert!(Ldap => LdapSettings { bind_password: None });
convert!(LdapSettings => Ldap {});
