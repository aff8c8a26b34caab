//! What lets a program call the API.

use serde::{Deserialize, Serialize};

use crate::{Role, Time};

/// An API token, without its secret.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Token {
    /// Its number.
    pub id: i64,
    /// What the history calls it.
    pub name: String,
    /// What it may do.
    pub role: Role,
    /// None if it does not expire.
    pub expires_at: Option<Time>,
    /// A revoked token never works again.
    pub revoked: bool,
}
