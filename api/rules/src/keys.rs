//! The names by which records are known.

use std::{fmt, sync::Arc};

use serde::{Deserialize, Serialize};

macro_rules! text_key {
    ($(#[$doc:meta])* $name:ident) => {
        $(#[$doc])*
        #[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
        pub struct $name(Arc<str>);

        impl $name {
            pub fn as_str(&self) -> &str {
                &self.0
            }
        }

        impl<T: AsRef<str>> From<T> for $name {
            fn from(text: T) -> Self {
                Self(text.as_ref().into())
            }
        }

        impl fmt::Display for $name {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.write_str(&self.0)
            }
        }
    };
}

text_key!(
    /// Names an entity database, such as `prod`.
    DatabaseKey
);
text_key!(
    /// Names an identity provider, such as `entra`.
    ProviderKey
);
text_key!(
    /// The ID that people know a Labor by. It is text: `00417` stays `00417`.
    LaborId
);

impl LaborId {
    /// Stands in for the ID of a new Labor, where the key serves and is not known yet.
    pub(crate) fn unassigned() -> Self {
        Self::from("(new)")
    }

    /// The form in which two Labor IDs are compared.
    pub fn folded(&self) -> String {
        self.0.to_ascii_lowercase()
    }

    pub fn matches(&self, other: &Self) -> bool {
        self.0.eq_ignore_ascii_case(&other.0)
    }
}

/// A User's number. It is never given out twice.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct MemberId(pub i64);

impl MemberId {
    /// The highest that is taken over from a maintenance system. It leaves room to go on counting in 32 bits.
    pub const HIGHEST: i64 = 2_000_000_000;
}

impl fmt::Display for MemberId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

/// A row of one database's labor table.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct LaborKey {
    pub database: DatabaseKey,
    pub pk: i64,
}

/// A provider and a subject, the latter in the form in which that provider's subjects are compared.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct LoginKey {
    pub provider: ProviderKey,
    pub subject: Arc<str>,
}
