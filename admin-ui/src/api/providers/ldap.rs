//! The settings of an LDAP directory.

use cynic::{Enum, InputObject, QueryFragment};

use crate::api::schema;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Enum)]
pub enum DirectoryKind {
    ActiveDirectory,
    Plain,
}

#[derive(Clone, Debug, PartialEq, QueryFragment)]
#[cynic(graphql_type = "LdapSettings")]
pub struct Ldap {
    pub kind: DirectoryKind,
    pub urls: Vec<String>,
    pub start_tls: bool,
    pub ca_certificate: Option<String>,
    pub base_dn: String,
    pub bind_dn: String,
    pub login_attribute: Option<String>,
    pub subject_attribute: Option<String>,
    pub email_attribute: Option<String>,
    pub name_attribute: Option<String>,
    pub groups_attribute: Option<String>,
    pub labor_id_attribute: Option<String>,
}

#[derive(Clone, Debug, PartialEq, InputObject)]
pub struct LdapInput {
    pub kind: DirectoryKind,
    pub urls: Vec<String>,
    pub start_tls: bool,
    pub ca_certificate: Option<String>,
    pub base_dn: String,
    pub bind_dn: String,
    pub bind_password: Option<String>,
    pub login_attribute: Option<String>,
    pub subject_attribute: Option<String>,
    pub email_attribute: Option<String>,
    pub name_attribute: Option<String>,
    pub groups_attribute: Option<String>,
    pub labor_id_attribute: Option<String>,
}
