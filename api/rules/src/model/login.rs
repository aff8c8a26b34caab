//! A login: a User's identity at one provider.

use serde::{Deserialize, Serialize};

use crate::{LoginKey, MemberId};

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Login {
    pub key: LoginKey,
    /// As the provider wrote it.
    pub subject: String,
    pub member_id: MemberId,
}
