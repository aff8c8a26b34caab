//! From an identity to one outcome, and the sentences that say why.
//!
//! Every refusal comes before the first edit, so a refusal changes nothing.

mod access;
mod decision;
mod extra_database;
pub mod forecast;
mod grant;
mod identity;
mod known;
mod labor_match;
mod migrate;
mod new_user;
pub mod passwords;
mod reason;
mod refusal;
pub mod sign_ups;
#[cfg(test)]
mod tests;
pub(crate) mod ways_in;

pub(crate) use access::{Access, granted};
pub use decision::{DATABASE_SKIPPED, Decision, Outcome, POSSIBLE_DUPLICATE};
pub(crate) use extra_database::{ExtraDatabase, Given};
pub use grant::grant;
pub use identity::{EmailStatus, Identity};
pub use known::admit_password_user;
pub(crate) use reason::Pronouns;
pub use reason::Reason;
pub use refusal::{Refusal, RefusalCode};

use crate::{
    DatabaseKey, Draft, EmailKey, Halt, Login, MemberId, Notice, Overrides, Party, Provider,
    Ruling, Switches,
    cases::{Concern, Evidence},
};
use identity::TrustedEmail;

#[derive(Clone, Copy, Debug)]
pub enum Mode {
    Real,
    /// A provider that is off counts as on, and these switches replace today's.
    Simulated(Overrides),
}

pub fn decide(draft: &mut Draft, identity: &Identity, mode: Mode) -> Ruling<Decision> {
    let identity = identity.checked()?;
    let provider = draft
        .config
        .provider(&identity.provider)
        .map_err(|p| p.at("identity.provider"))?
        .clone();
    let mut switches = draft.config.settings.switches.with(provider.overrides);
    if let Mode::Simulated(assumed) = mode {
        switches = switches.with(assumed);
    }
    let mut sign_in = SignIn::new(identity, provider, switches);
    let outcome = match sign_in.run(draft, mode) {
        Ok(outcome) => outcome,
        Err(Stop::Halt(halt)) => return Err(halt),
        Err(Stop::Refused(reason)) => Outcome::Refused(sign_in.refusal(draft, reason)),
    };
    let SignIn {
        identity,
        provider,
        trace,
        mut parties,
        concerns,
        ..
    } = sign_in;
    parties.sort();
    parties.dedup();
    let sighting = |party: &Party| match party {
        Party::Labor(key) => Some((key.database.clone(), draft.sighting(key)?)),
        Party::User(_) => None,
    };
    let sightings = parties.iter().filter_map(sighting).collect();
    let causes = concerns.iter().map(|(cause, _)| cause.clone()).collect();
    let decision = Decision {
        outcome,
        trace,
        parties,
        sightings,
        concerns: causes,
    };
    if matches!(mode, Mode::Real) {
        draft
            .concerns
            .extend(concerns.into_iter().map(|(cause, database)| Concern {
                login: provider.login_key(&identity.subject),
                cause,
                evidence: Evidence {
                    database: Some(database),
                    ..Evidence::of(&identity, &decision)
                },
            }));
    }
    Ok(decision)
}

struct SignIn {
    identity: Identity,
    provider: Provider,
    switches: Switches,
    email: Option<TrustedEmail>,
    known: bool,
    trace: Vec<Notice>,
    parties: Vec<Party>,
    /// Each with the database that it is about.
    concerns: Vec<(Notice, DatabaseKey)>,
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
    fn new(identity: Identity, provider: Provider, switches: Switches) -> Self {
        let email = identity.trusted_email(&provider);
        let (trace, parties, concerns) = Default::default();
        Self {
            identity,
            provider,
            switches,
            email,
            known: false,
            trace,
            parties,
            concerns,
        }
    }

    fn run(&mut self, draft: &mut Draft, mode: Mode) -> SignInResult<Outcome> {
        let name = self.provider.name.clone();
        let login = draft.login(&self.provider.login_key(&self.identity.subject))?;
        self.known = login.is_some();
        self.parties
            .extend(login.as_ref().map(|login| Party::User(login.member_id)));
        match (self.provider.enabled, mode) {
            (true, _) => {}
            (false, Mode::Real) => {
                return refuse(Reason::ProviderDisabled { provider: name });
            }
            (false, Mode::Simulated(_)) => {
                self.note(
                    "PROVIDER_ASSUMED_ON",
                    format!("{name} is switched off. This treats it as on."),
                );
            }
        }
        if let Some(login) = login {
            return self.returning(draft, login.member_id);
        }
        self.note(
            "NEW_IDENTITY",
            format!("No User has this login at {name} yet."),
        );
        self.check_domain()?;
        match self.migrate(draft)? {
            Some(outcome) => Ok(outcome),
            None => self.create_user(draft),
        }
    }

    fn check_domain(&mut self) -> SignInResult<()> {
        if self.provider.allowed_domains.is_empty() {
            return Ok(());
        }
        let email = self.needed_email()?;
        let domain = email
            .address
            .rsplit_once('@')
            .and_then(|(_, domain)| EmailKey::new(domain));
        if domain.is_none()
            || !self
                .provider
                .allowed_domains
                .iter()
                .any(|ok| EmailKey::new(ok) == domain)
        {
            return refuse(Reason::DomainNotAllowed {
                email: email.address,
            });
        }
        if self.identity.hosted_domain.as_ref().is_some_and(|own| {
            !self
                .provider
                .allowed_domains
                .iter()
                .any(|ok| ok.eq_ignore_ascii_case(own))
        }) {
            return refuse(Reason::AccountNotManaged {
                email: email.address,
            });
        }
        self.note(
            "DOMAIN_ALLOWED",
            format!("{} is in an allowed domain.", email.address),
        );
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

    fn has_login_here(&self, draft: &Draft, member: MemberId) -> Ruling<bool> {
        Ok(draft
            .logins_of(member)?
            .iter()
            .any(|login| login.key.provider == self.provider.key))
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
        let why = reason.clause(Pronouns::You);
        self.note(&reason.code().to_string(), format!("Refused: {why}."));
        self.concerns.clear();
        Refusal {
            reason,
            has_account: self.known,
            email: self.identity.email.clone(),
            contact: draft.config.settings.support_contact.clone(),
        }
    }

    fn note(&mut self, code: &str, message: impl Into<String>) {
        self.trace.push(Notice::new(code, message));
    }
}
