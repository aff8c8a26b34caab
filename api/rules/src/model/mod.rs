//! What there is: the records, and the configuration. Nothing here decides anything.

mod application;
mod config;
mod database;
pub(crate) mod email;
mod keys;
mod labor;
mod link;
mod login;
mod provider;
mod recipient;
mod settings;
pub mod table_map;
mod token;
mod user;
mod work;

pub use application::Application;
pub use config::{Config, SecretName};
pub use database::{Database, Purpose};
pub use email::EmailKey;
pub use keys::{DatabaseKey, LaborId, LaborKey, LoginKey, MemberId, ProviderKey};
pub use labor::{Labor, Spelling};
pub use link::{Link, LinkTarget, RememberedLabor};
pub use login::Login;
pub use provider::{
    AccessRule, DirectoryKind, Following, Ldap, Oidc, Preset, Protocol, Provider, SubjectKind,
};
pub use recipient::Recipient;
pub use settings::{
    DomainAlias, LookAlikePolicy, Overrides, SessionLimits, Settings, StaffSignIn, Switches,
};
pub use table_map::{CodePage, LaborField, LaborTable, Rights};
pub use token::Token;
pub use user::{Departure, Role, Time, User};
pub use work::{BarredWork, Copies, Work, WorkColumn, WorkMove};
