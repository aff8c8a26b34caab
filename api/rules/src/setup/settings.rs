//! Changing how people are matched, the limits of sessions and the contact.

use std::ops::RangeInclusive;

use super::domain;
use crate::{
    DomainAlias, Draft, EmailKey, ErrorCode, Kind, LookAlikePolicy, Overrides, Problem, Ruling,
    SessionLimits, Settings, StaffSignIn, count, duration,
    input::{Field, Patch, patch, patch_required},
    planning::describe::with_changes,
};

/// Time enough to put a mistake right.
const SHORTEST_SESSION: u32 = 5;
const LONGEST_SESSION: u32 = 30 * 24 * 60;

/// A slip of the finger must not clear the log.
const RETENTION_DAYS: RangeInclusive<u32> = 30..=3650;
/// Every sign-in goes through these lists.
const MAX_LISTED: usize = 200;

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
    /// What comes of a first sign-in that looks like someone on file. Cleared: the default.
    pub look_alikes: Patch<LookAlikePolicy>,
    /// It replaces the whole list.
    pub domain_aliases: Patch<Vec<DomainAlias>>,
    /// It replaces the whole list.
    pub shared_mailboxes: Patch<Vec<String>>,
    /// What is asked of someone who has a role. Cleared: the default.
    pub staff_sign_in: Patch<StaffSignIn>,
    /// How long sign-ins, closed cases and rejected sign-ups are kept. Cleared: for good.
    pub retention_days: Patch<i32>,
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
    let old = draft.config.settings.clone();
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

    if let Some(policy) = fields.look_alikes {
        settings.look_alikes = policy.unwrap_or_default();
    }
    if let Some(given) = &fields.domain_aliases {
        settings.domain_aliases = domain_aliases(given.as_deref().unwrap_or_default())?;
    }
    if let Some(given) = &fields.shared_mailboxes {
        settings.shared_mailboxes = shared_mailboxes(given.as_deref().unwrap_or_default())?;
    }

    if let Some(policy) = fields.staff_sign_in {
        settings.staff_sign_in = policy.unwrap_or_default();
    }
    if let Some(days) = fields.retention_days {
        settings.retention_days = days.map(retention_days).transpose()?;
    }
    settings.session_limits = session_limits(old.session_limits, fields)?;

    warn_of_what_ends(draft, &old);
    let summary = with_changes("Change the settings", &old, &draft.config.settings);
    draft.summarize(Kind::UpdateSettings, summary);
    Ok(())
}

fn domain_aliases(given: &[DomainAlias]) -> Result<Vec<DomainAlias>, Problem> {
    const PATH: &str = "input.domainAliases";
    must_be_few(given.len(), PATH)?;
    let mut aliases = Vec::new();
    for alias in given {
        let alias = DomainAlias {
            old: domain(&alias.old, PATH)?,
            new: domain(&alias.new, PATH)?,
        };
        if alias.old == alias.new {
            let message = format!(
                "{} is on both sides. Name the old domain and the new.",
                alias.old
            );
            return Err(Problem::invalid(message).at(PATH));
        }
        if !aliases.contains(&alias) {
            aliases.push(alias);
        }
    }
    Ok(aliases)
}

fn shared_mailboxes(given: &[String]) -> Result<Vec<String>, Problem> {
    const MAILBOX: Field = Field::new("input.sharedMailboxes", "mailbox");
    must_be_few(given.len(), MAILBOX.path)?;
    let mut mailboxes: Vec<String> = Vec::new();
    for text in given {
        let address = MAILBOX.present(MAILBOX.email(Some(text))?)?;
        let is_it = |other: &String| EmailKey::new(other) == EmailKey::new(&address);
        if !mailboxes.iter().any(is_it) {
            mailboxes.push(address);
        }
    }
    Ok(mailboxes)
}

fn must_be_few(length: usize, path: &str) -> Result<(), Problem> {
    if length <= MAX_LISTED {
        return Ok(());
    }
    let message = format!("This list has {length} entries, and the limit is {MAX_LISTED}.");
    Err(Problem::new(ErrorCode::LimitExceeded, message).at(path))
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

fn retention_days(given: i32) -> Result<u32, Problem> {
    let days = u32::try_from(given).unwrap_or_default();
    if RETENTION_DAYS.contains(&days) {
        return Ok(days);
    }
    let (least, most) = RETENTION_DAYS.into_inner();
    let message = format!("Retention is from {least} to {most} days.");
    Err(Problem::invalid(message).at("input.retentionDays"))
}

/// For an edit of the settings, or the undo of one.
pub(crate) fn warn_of_what_ends(draft: &mut Draft, old: &Settings) {
    let new = draft.config.settings.clone();
    warn_of_ending_sessions(draft, old.session_limits, new.session_limits);

    if new.staff_sign_in > old.staff_sign_in {
        let message = if new.staff_sign_in == StaffSignIn::SingleSignOn {
            "Staff who signed in with a password are signed out at once, you too."
        } else {
            "Staff who signed in with a password alone are signed out at once, you too. They set up a \
             second factor at their next sign-in."
        };
        draft.warn("SESSIONS_END", message);
    }
    if let Some(days) = new.retention_days
        && old.retention_days.is_none_or(|old| days < old)
    {
        let age = count(days as usize, "day");
        let message = format!(
            "Sign-ins, closed cases and rejected sign-ups that are over {age} old are cleared within \
             ten minutes. Undoing this change does not bring them back."
        );
        draft.warn("RECORDS_CLEARED", message);
    }
}

fn warn_of_ending_sessions(draft: &mut Draft, old: SessionLimits, new: SessionLimits) {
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
