//! From an identity to one outcome, and the sentences that say why.
//!
//! A refusal changes nothing, but for the groups of someone who is known: losing the last one both
//! suspends and refuses.

mod access;
mod ahead;
mod by_email;
mod by_labor_id;
mod decision;
pub(crate) mod details;
mod doubts;
mod earlier_account;
mod extra_database;
pub mod forecast;
mod grant;
mod groups;
mod identity;
mod known;
mod labor_match;
mod losses;
mod migrate;
pub(crate) mod movers;
mod new_user;
pub mod passwords;
mod reason;
mod refusal;
pub mod second_factor;
pub mod sign_ups;
#[cfg(test)]
mod tests;
pub(crate) mod ways_in;

pub(crate) use access::{Access, granted};
pub use ahead::Sent;
pub use decision::{
    CONCERNS, DATABASE_SKIPPED, Decision, LEFT_DIRECTORY, LOST_GROUP, NAME_DIFFERS, Outcome,
    POSSIBLE_DUPLICATE,
};
pub(crate) use extra_database::{ExtraDatabase, Given};
pub use grant::grant;
pub use groups::{Group, short_name};
pub use identity::{EmailStatus, Identity, password_login};
pub use known::decide_for_password;
pub(crate) use losses::Besides;
pub(crate) use reason::Pronouns;
pub use reason::Reason;
pub use refusal::{Refusal, RefusalCode};

use crate::{
    DatabaseKey, Draft, EmailKey, Halt, LaborId, Login, MemberId, Notice, Overrides, Party,
    Provider, Ruling, Settings, Switches,
    cases::{Concern, Evidence},
    erasure,
    input::Field,
    likeness::Person,
    people::{logins, look_alikes::LookAlike},
};
use identity::TrustedEmail;

/// Whether someone is signing in, or it is only asked what would happen if they did.
#[derive(Clone, Copy, Debug)]
pub enum Mode {
    /// Concerns go into the plan, and become cases.
    Real,
    /// The same, for a directory that speaks for someone. A provider that is off counts as on.
    AheadOfTime,
    /// A provider that is off counts as on, and these switches replace today's.
    Simulated(Overrides),
}

/// Decides a sign-in, and puts what it changes in the draft. A refusal is an outcome, not an error.
pub fn decide(draft: &mut Draft, identity: &Identity, mode: Mode) -> Ruling<Decision> {
    let identity = identity.checked()?;
    let provider = draft
        .config
        .provider(&identity.provider)
        .map_err(|problem| problem.at("identity.provider"))?
        .clone();
    let mut switches = draft.config.settings.switches.with(provider.overrides);
    if let Mode::Simulated(assumed) = mode {
        switches = switches.with(assumed);
    }

    let mut sign_in = SignIn::new(identity, provider, switches, &draft.config.settings);
    sign_in.is_ahead = matches!(mode, Mode::AheadOfTime);
    let prefixed = sign_in.labor_id.as_ref().map(LaborId::as_str);
    Field::new("identity.laborId", "Labor ID").labor_id(prefixed)?;
    let outcome = match sign_in.run(draft, mode) {
        Ok(outcome) => outcome,
        Err(Stop::Halt(halt)) => return Err(halt),
        Err(Stop::Refused(reason)) => Outcome::Refused(sign_in.refusal(draft, reason)),
    };

    let SignIn {
        identity,
        provider,
        trace,
        parties,
        concerns,
        look_alikes,
        doubts,
        ..
    } = sign_in;
    for (concern, _) in &concerns {
        draft.warn(&concern.code, concern.message.clone());
    }
    let decision = Decision {
        concerns: concerns.iter().map(|(cause, _)| cause.clone()).collect(),
        look_alikes,
        doubts,
        ..Decision::new(draft, outcome, trace, parties)
    };

    if !matches!(mode, Mode::Simulated(_)) {
        for (cause, database) in concerns {
            let evidence = Evidence {
                database: Some(database),
                ..Evidence::of(&identity, &decision)
            };
            draft.concerns.push(Concern {
                login: provider.login_key(&identity.subject),
                cause,
                evidence,
            });
        }
    }
    Ok(decision)
}

/// One sign-in, while it is being decided.
struct SignIn {
    identity: Identity,
    provider: Provider,
    switches: Switches,
    email: Option<TrustedEmail>,
    /// Whether that is a shared mailbox, which matches no one.
    is_shared: bool,
    /// With the provider's prefix.
    labor_id: Option<LaborId>,
    /// The User who is waiting for this sign-in, once a Labor of theirs has matched.
    waiting: Option<MemberId>,
    /// Whether a directory speaks for them, and they are not here themselves.
    is_ahead: bool,
    /// Whether a User has this login already.
    has_account: bool,
    trace: Vec<Notice>,
    parties: Vec<Party>,
    /// Each with the database that it is about.
    concerns: Vec<(Notice, DatabaseKey)>,
    look_alikes: Vec<LookAlike>,
    doubts: Vec<Concern>,
}

/// Why the steps of a sign-in end early.
enum Stop {
    Refused(Reason),
    Halt(Halt),
}

impl From<Halt> for Stop {
    fn from(halt: Halt) -> Self {
        Self::Halt(halt)
    }
}

type SignInResult<T> = Result<T, Stop>;

fn refuse<T>(reason: Reason) -> SignInResult<T> {
    Err(Stop::Refused(reason))
}

impl SignIn {
    fn new(
        identity: Identity,
        provider: Provider,
        switches: Switches,
        settings: &Settings,
    ) -> Self {
        let email = identity.trusted_email(&provider);
        Self {
            is_shared: email
                .as_ref()
                .is_some_and(|email| settings.personal(&email.address).is_none()),
            labor_id: identity.labor_id.as_ref().map(|id| provider.labor_id(id)),
            waiting: None,
            identity,
            provider,
            switches,
            email,
            has_account: false,
            is_ahead: false,
            trace: Vec::new(),
            parties: Vec::new(),
            concerns: Vec::new(),
            look_alikes: Vec::new(),
            doubts: Vec::new(),
        }
    }

    fn run(&mut self, draft: &mut Draft, mode: Mode) -> SignInResult<Outcome> {
        let name = self.provider.name.clone();
        let key = self.provider.login_key(&self.identity.subject);
        let login = draft.login(&key)?;
        self.has_account = login.is_some();
        if let Some(login) = &login {
            self.parties.push(Party::User(login.member_id));
        }
        if !self.provider.enabled {
            if matches!(mode, Mode::Real) {
                return refuse(Reason::ProviderDisabled { provider: name });
            }
            let line = format!("{name} is switched off. This treats it as on.");
            self.note("PROVIDER_ASSUMED_ON", line);
        }
        if let Some(login) = login {
            return self.returning(draft, login.member_id);
        }

        let line = format!("No User has this login at {name} yet.");
        self.note("NEW_IDENTITY", line);
        if let Some(member) = erasure::former_owner(draft, &key)? {
            self.note(
                "LOGIN_WAS_ERASED",
                format!("It was that of member {member}, who was erased."),
            );
            return refuse(Reason::Erased);
        }
        self.heed_scim(draft)?;
        self.check_domain()?;
        match self.migrate(draft)? {
            Some(outcome) => Ok(outcome),
            None => self.create_user(draft),
        }
    }

    fn check_domain(&mut self) -> SignInResult<()> {
        let allowed = &self.provider.allowed_domains;
        if allowed.is_empty() {
            return Ok(());
        }

        let email = self.needed_email()?.address;
        let domain = email
            .rsplit_once('@')
            .and_then(|(_, domain)| EmailKey::new(domain));
        if domain.is_none() || !allowed.iter().any(|name| EmailKey::new(name) == domain) {
            return refuse(Reason::DomainNotAllowed { email });
        }
        if let Some(hosted) = &self.identity.hosted_domain
            && !allowed.iter().any(|name| name.eq_ignore_ascii_case(hosted))
        {
            return refuse(Reason::AccountNotManaged { email });
        }

        let line = format!("{email} is in an allowed domain.");
        self.note("DOMAIN_ALLOWED", line);
        Ok(())
    }

    /// Going on without it would create the duplicate that matching is there to prevent.
    fn needed_email(&self) -> SignInResult<TrustedEmail> {
        let provider = self.provider.name.clone();
        match (&self.email, &self.identity.email) {
            (Some(email), _) => Ok(email.clone()),
            (None, Some(address)) => refuse(Reason::EmailNotVerified {
                provider,
                email: address.clone(),
            }),
            (None, None) => refuse(Reason::EmailMissing { provider }),
        }
    }

    /// Their trusted email, unless others use it too.
    fn own_email(&self) -> Option<&TrustedEmail> {
        self.email.as_ref().filter(|_| !self.is_shared)
    }

    fn is_their_email(&self, email: Option<EmailKey>) -> bool {
        self.own_email()
            .is_some_and(|own| email.as_ref() == Some(&own.key))
    }

    /// As [`Self::needed_email`], but None for a shared mailbox.
    fn email_to_match(&mut self) -> SignInResult<Option<TrustedEmail>> {
        let email = self.needed_email()?;
        if !self.is_shared {
            return Ok(Some(email));
        }
        let line = format!("{} is a shared mailbox, and matches no one.", email.address);
        self.note("SHARED_MAILBOX", line);
        Ok(None)
    }

    /// What is compared with the people on file.
    fn person(&self, settings: &Settings) -> Person {
        Person::new(
            self.identity.name.as_deref(),
            self.trusted_address().as_deref(),
            settings,
        )
    }

    fn trusted_address(&self) -> Option<String> {
        self.email.as_ref().map(|email| email.address.clone())
    }

    fn has_login_here(&self, draft: &Draft, member: MemberId) -> Ruling<bool> {
        logins::has_one_at(draft, member, &self.provider.key)
    }

    fn add_login(&self, draft: &mut Draft, member_id: MemberId) {
        let subject = self.identity.subject.clone();
        draft.put_login(Login {
            key: self.provider.login_key(&subject),
            subject,
            member_id,
        });
    }

    fn refusal(&mut self, draft: &Draft, reason: Reason) -> Refusal {
        self.trace.push(reason.last_line());
        self.concerns.clear();
        Refusal {
            reason,
            has_account: self.has_account,
            email: self.identity.email.clone(),
            contact: draft.config.settings.support_contact.clone(),
        }
    }

    fn note(&mut self, code: &str, message: impl Into<String>) {
        self.trace.push(Notice::new(code, message));
    }
}
