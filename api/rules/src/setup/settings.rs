//! Changing the match switches, the limits of sessions and the contact.

use crate::{
    Draft, Kind, Overrides, Problem, Ruling, SessionLimits, Settings, duration,
    input::{Field, Patch, patch, patch_required},
};

/// Time enough to put a mistake right.
const SHORTEST_SESSION: u32 = 5;
const LONGEST_SESSION: u32 = 30 * 24 * 60;

/// An edit of the settings, as it was typed.
#[derive(Clone, Debug, Default)]
pub struct SettingsFields {
    /// None of them can be cleared.
    pub switches: SwitchFields,
    /// Whom a refused person is told to contact. Cleared: the default.
    pub support_contact: Patch<String>,
    /// How long a session lasts. Cleared: the default.
    pub session_minutes: Patch<i32>,
    /// How long it may go unused. Cleared: for as long as it lasts.
    pub idle_minutes: Patch<i32>,
}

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

/// Changes those that are given.
pub fn update_settings(draft: &mut Draft, fields: &SettingsFields) -> Ruling {
    let given = &fields.switches;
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
    let contact = &fields.support_contact;
    patch(&mut settings.support_contact, contact, |text| match text {
        Some(text) => Field::new("input.supportContact", "contact").required(text),
        None => Ok(Settings::default().support_contact),
    })?;

    let old = settings.session_limits;
    let new = session_limits(old, fields)?;
    settings.session_limits = new;
    warn_of_ending_sessions(draft, old, new);
    draft.summarize(Kind::UpdateSettings, "Change the settings");
    Ok(())
}

fn session_limits(old: SessionLimits, fields: &SettingsFields) -> Result<SessionLimits, Problem> {
    let within = |given: i32, least: u32, path: &str, what: &str| {
        let minutes = u32::try_from(given).unwrap_or_default();
        if (least..=LONGEST_SESSION).contains(&minutes) {
            return Ok(minutes);
        }
        let (least, most) = (duration(least), duration(LONGEST_SESSION));
        Err(Problem::invalid(format!("{what} is from {least} to {most}.")).at(path))
    };
    let length = |given| within(given, SHORTEST_SESSION, "input.sessionMinutes", "A session");
    let idle = |given| within(given, 1, "input.idleMinutes", "An idle limit");
    Ok(SessionLimits {
        session_minutes: match fields.session_minutes {
            None => old.session_minutes,
            Some(None) => SessionLimits::default().session_minutes,
            Some(Some(given)) => length(given)?,
        },
        idle_minutes: match fields.idle_minutes {
            None => old.idle_minutes,
            Some(given) => given.map(idle).transpose()?,
        },
    })
}

/// For an edit of the limits, or the undo of one.
pub(crate) fn warn_of_ending_sessions(draft: &mut Draft, old: SessionLimits, new: SessionLimits) {
    if new.session_minutes < old.session_minutes {
        let length = duration(new.session_minutes);
        let message =
            format!("Whoever signed in over {length} ago is signed out at once, you too.");
        draft.warn("SESSIONS_END", message);
    }
    if let Some(idle) = new.idle_minutes
        && old.idle_minutes.is_none_or(|old| idle < old)
    {
        let idle = duration(idle);
        let message = format!("Whoever has been idle for {idle} is signed out at once.");
        draft.warn("SESSIONS_END", message);
    }
}
