//! The names by which records are known.

use std::sync::Arc;

use derive_more::Display;
use serde::{Deserialize, Serialize};

/// Names an entity database, such as `prod`.
#[derive(Clone, Debug, Display, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct DatabaseKey(Arc<str>);

impl DatabaseKey {
    /// As it was written.
    pub fn as_str(&self) -> &str {
        &self.0
    }
}

impl<T: AsRef<str>> From<T> for DatabaseKey {
    fn from(text: T) -> Self {
        Self(text.as_ref().into())
    }
}

/// Names an identity provider, such as `entra`.
#[derive(Clone, Debug, Display, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct ProviderKey(Arc<str>);

impl ProviderKey {
    /// As it was written.
    pub fn as_str(&self) -> &str {
        &self.0
    }
}

impl<T: AsRef<str>> From<T> for ProviderKey {
    fn from(text: T) -> Self {
        Self(text.as_ref().into())
    }
}

/// The ID that people know a Labor by. It is text: `00417` stays `00417`.
#[derive(Clone, Debug, Display, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct LaborId(Arc<str>);

impl LaborId {
    /// The form in which two Labor IDs are compared.
    pub fn folded(&self) -> String {
        self.0.to_ascii_lowercase()
    }

    pub(crate) fn with_prefix(&self, prefix: Option<&str>) -> Self {
        prefix.map_or_else(|| self.clone(), |prefix| format!("{prefix}{self}").into())
    }

    /// Whether the two are the same ID, whatever their ASCII case.
    pub fn matches(&self, other: &Self) -> bool {
        self.0.eq_ignore_ascii_case(&other.0)
    }

    /// As it was written.
    pub fn as_str(&self) -> &str {
        &self.0
    }
}

impl<T: AsRef<str>> From<T> for LaborId {
    fn from(text: T) -> Self {
        Self(text.as_ref().into())
    }
}

/// A User's number. It is never given out twice.
#[derive(
    Clone, Copy, Debug, Display, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize,
)]
pub struct MemberId(pub i64);

impl MemberId {
    /// The highest that is taken over from a maintenance system. It leaves room to go on counting
    /// in 32 bits.
    pub const HIGHEST: i64 = 2_000_000_000;
}

/// A row of one database's labor table.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct LaborKey {
    /// The entity database that has the row.
    pub database: DatabaseKey,
    /// The row's key, which work refers to. After a refresh it may be someone else's.
    pub pk: i64,
}

/// A provider and a subject, the latter in the form in which that provider's subjects are compared.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct LoginKey {
    /// A subject means something only at its provider.
    pub provider: ProviderKey,
    /// As [`Provider::login_key`](crate::Provider::login_key) makes it.
    pub subject: Arc<str>,
}
