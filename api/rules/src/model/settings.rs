//! The match switches, how long sessions last, and whom people are told to contact.

use serde::{Deserialize, Serialize};

/// What holds for the whole installation.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Settings {
    /// For every provider that does not override them.
    #[serde(flatten)]
    pub switches: Switches,
    /// Whom a refusal tells people to contact.
    pub support_contact: String,
    /// When a session ends by itself.
    #[serde(flatten)]
    pub session_limits: SessionLimits,
}

impl Default for Settings {
    fn default() -> Self {
        let switches = Switches {
            match_email_in_registration: false,
            match_email_in_entity: true,
            move_linked_labor: true,
        };
        Self {
            switches,
            support_contact: "your administrator".into(),
            session_limits: SessionLimits::default(),
        }
    }
}

/// When a session ends by itself.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub struct SessionLimits {
    /// After this long, however much it is used.
    pub session_minutes: u32,
    /// After this long without use. None: no such limit.
    pub idle_minutes: Option<u32>,
}

impl Default for SessionLimits {
    /// A long shift.
    fn default() -> Self {
        Self {
            session_minutes: 12 * 60,
            idle_minutes: None,
        }
    }
}

/// How a new identity is matched to the records that exist.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Switches {
    /// Whether a new login joins the existing User who has its email.
    pub match_email_in_registration: bool,
    /// Whether a new User gets the existing Labor that has their email.
    pub match_email_in_entity: bool,
    /// Whether that Labor moves from the person's User at another provider.
    pub move_linked_labor: bool,
}

impl Switches {
    /// The switches as they are for a provider with these overrides.
    pub fn with(self, overrides: Overrides) -> Self {
        Self {
            match_email_in_registration: overrides
                .match_email_in_registration
                .unwrap_or(self.match_email_in_registration),
            match_email_in_entity: overrides
                .match_email_in_entity
                .unwrap_or(self.match_email_in_entity),
            move_linked_labor: overrides
                .move_linked_labor
                .unwrap_or(self.move_linked_labor),
        }
    }
}

/// The [`Switches`] that differ for one provider.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Overrides {
    /// None follows [`Switches::match_email_in_registration`].
    pub match_email_in_registration: Option<bool>,
    /// None follows [`Switches::match_email_in_entity`].
    pub match_email_in_entity: Option<bool>,
    /// None follows [`Switches::move_linked_labor`].
    pub move_linked_labor: Option<bool>,
}
