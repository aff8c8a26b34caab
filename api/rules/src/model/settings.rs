//! The match switches, and whom people are told to contact.

use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Settings {
    #[serde(flatten)]
    pub switches: Switches,
    pub support_contact: String,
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
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Switches {
    pub match_email_in_registration: bool,
    pub match_email_in_entity: bool,
    pub move_linked_labor: bool,
}

impl Switches {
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

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Overrides {
    pub match_email_in_registration: Option<bool>,
    pub match_email_in_entity: Option<bool>,
    pub move_linked_labor: Option<bool>,
}
