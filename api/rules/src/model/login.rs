//! A login: a User's identity at one provider.

use serde::{Deserialize, Serialize};

use crate::{LoginKey, MemberId};

/// One way to sign in as a User.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Login {
    /// What it is found by. No two logins share one.
    pub key: LoginKey,
    /// As the provider wrote it.
    pub subject: String,
    /// The User that it signs in as.
    pub member_id: MemberId,
}
