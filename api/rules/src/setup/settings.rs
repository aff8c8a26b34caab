//! Changing the match switches and the contact.

use crate::{
    Draft, Kind, Overrides, Ruling, Settings,
    input::{Field, Patch, patch, patch_required},
};

/// An edit of the match switches. One can be cleared among overrides, but not in the settings.
#[derive(Clone, Debug, Default)]
pub struct SwitchFields {
    /// Whether a new login joins the existing User who has its email.
    pub match_email_in_registration: Patch<bool>,
    /// Whether a new User gets the existing Labor that has their email.
    pub match_email_in_entity: Patch<bool>,
    /// Whether that Labor moves from the person's User at another provider.
    pub move_linked_labor: Patch<bool>,
}

impl SwitchFields {
    /// The overrides after this edit.
    pub fn applied_to(&self, old: Overrides) -> Overrides {
        Overrides {
            match_email_in_registration: self
                .match_email_in_registration
                .unwrap_or(old.match_email_in_registration),
            match_email_in_entity: self
                .match_email_in_entity
                .unwrap_or(old.match_email_in_entity),
            move_linked_labor: self.move_linked_labor.unwrap_or(old.move_linked_labor),
        }
    }
}

/// Edits the switches, and whom a refused person is told to contact. A cleared contact is the
/// default again.
pub fn update_settings(draft: &mut Draft, given: &SwitchFields, contact: &Patch<String>) -> Ruling {
    let settings = &mut draft.config.settings;
    let switches = &mut settings.switches;
    for (switch, given, path) in [
        (
            &mut switches.match_email_in_registration,
            &given.match_email_in_registration,
            "input.matchEmailInRegistration",
        ),
        (
            &mut switches.match_email_in_entity,
            &given.match_email_in_entity,
            "input.matchEmailInEntity",
        ),
        (
            &mut switches.move_linked_labor,
            &given.move_linked_labor,
            "input.moveLinkedLabor",
        ),
    ] {
        patch_required(switch, given, Field::new(path, "switch"))?;
    }
    patch(&mut settings.support_contact, contact, |text| match text {
        Some(text) => Field::new("input.supportContact", "contact").required(text),
        None => Ok(Settings::default().support_contact),
    })?;
    draft.summarize(Kind::UpdateSettings, "Change the settings");
    Ok(())
}
