//! Changing the match switches and the contact.

use crate::{
    Draft, Kind, Overrides, Ruling,
    input::{Field, Patch, patch, patch_required},
};

#[derive(Clone, Debug, Default)]
pub struct SwitchFields {
    pub match_email_in_registration: Patch<bool>,
    pub match_email_in_entity: Patch<bool>,
    pub move_linked_labor: Patch<bool>,
}

impl SwitchFields {
    pub fn over(&self, old: Overrides) -> Overrides {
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
        patch_required(switch, given, Field(path, "switch"))?;
    }
    patch(&mut settings.support_contact, contact, |text| match text {
        Some(text) => Field("input.supportContact", "contact").required(text),
        None => Ok(crate::Settings::default().support_contact),
    })?;
    draft.summarize(Kind::UpdateSettings, "Change the settings");
    Ok(())
}
