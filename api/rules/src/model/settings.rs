//! How people are matched, how long sessions last, and whom people are told to contact.

use serde::{Deserialize, Serialize};

use crate::EmailKey;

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
    /// What comes of a first sign-in that looks like someone on file.
    #[serde(default)]
    pub look_alikes: LookAlikePolicy,
    /// The mail domains that were renamed.
    #[serde(default)]
    pub domain_aliases: Vec<DomainAlias>,
    /// The addresses that several people use, and that therefore match no one.
    #[serde(default)]
    pub shared_mailboxes: Vec<String>,
    /// What is asked of someone who has a role.
    #[serde(default)]
    pub staff_sign_in: StaffSignIn,
    /// How long sign-ins, closed cases and rejected sign-ups are kept. None: for good.
    #[serde(default)]
    pub retention_days: Option<u32>,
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
            look_alikes: LookAlikePolicy::default(),
            domain_aliases: Vec::new(),
            shared_mailboxes: Vec::new(),
            staff_sign_in: StaffSignIn::default(),
            retention_days: None,
        }
    }
}

impl Settings {
    /// Whether a doubt refuses a first sign-in, where it would otherwise open a case.
    pub(crate) fn holds_look_alikes(&self) -> bool {
        self.look_alikes == LookAlikePolicy::Hold
    }

    /// The address as it is compared, unless it is blank or a shared mailbox.
    pub fn personal(&self, address: &str) -> Option<EmailKey> {
        let key = EmailKey::new(address)?;
        let is_it = |shared: &String| EmailKey::new(shared).as_ref() == Some(&key);
        let is_shared = self
            .shared_mailboxes
            .iter()
            .any(|shared| is_it(shared) || self.aliases_of(shared).iter().any(is_it));
        (!is_shared).then_some(key)
    }

    /// The same, for a record's email, which may be missing.
    pub fn personal_of(&self, address: &Option<String>) -> Option<EmailKey> {
        self.personal(address.as_deref()?)
    }

    /// The same mailbox under the names that its domain had before, or has now.
    pub(crate) fn aliases_of(&self, address: &str) -> Vec<String> {
        let Some((mailbox, domain)) = address.rsplit_once('@') else {
            return Vec::new();
        };
        let is_own = |name: &str| EmailKey::new(name) == EmailKey::new(domain);
        let others = self.domain_aliases.iter().filter_map(|alias| {
            if is_own(&alias.new) {
                Some(&alias.old)
            } else {
                is_own(&alias.old).then_some(&alias.new)
            }
        });
        others.map(|other| format!("{mailbox}@{other}")).collect()
    }
}

/// What comes of a first sign-in that would create a Labor, where one on file looks like them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "SCREAMING_SNAKE_CASE")]
pub enum LookAlikePolicy {
    /// They get in with a new Labor, and a case opens.
    #[default]
    Flag,
    /// They are refused until support has said who they are.
    Hold,
}

/// What is asked of someone who has a role. Each asks more than the one before it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "SCREAMING_SNAKE_CASE")]
pub enum StaffSignIn {
    /// A provider, or a password.
    #[default]
    Any,
    /// A provider, or a password with a second factor.
    SecondFactor,
    /// A provider.
    SingleSignOn,
}

/// A mail domain that was renamed.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct DomainAlias {
    /// What older records have.
    pub old: String,
    /// What providers send now.
    pub new: String,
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
