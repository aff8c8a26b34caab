//! How closely LaborLink follows a provider's directory.

use std::ops::Not;

use serde::{Deserialize, Serialize};

/// What a directory may change after the first sign-in. By default, nothing but the User's name and
/// email.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub struct Following {
    /// Whether the access rules apply at each sign-in and each update.
    #[serde(skip_serializing_if = "Not::not")]
    pub follow_groups: bool,
    /// Whether a changed name or trusted email reaches the person's labors.
    #[serde(skip_serializing_if = "Not::not")]
    pub copy_to_labor: bool,
    /// Whether a file or LDAP gives a User to someone who has never signed in.
    #[serde(skip_serializing_if = "Not::not")]
    pub create_from_directory: bool,
    /// Whether it may send SCIM requests.
    #[serde(skip_serializing_if = "Not::not")]
    pub scim: bool,
    /// How often its LDAP directory is read. None: only when someone asks.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub sync_minutes: Option<u32>,
    /// How many entries are asked for at a time. None: the usual number.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub sync_page_size: Option<u32>,
}
