//! From an identity to one outcome, and the sentences that say why.
//!
//! Every refusal comes before the first edit, so a refusal changes nothing.

mod decision;
mod grant;
mod identity;
mod known;
mod labor_match;
mod migrate;
mod new_user;
mod one_more;

pub use decision::*;
pub use grant::grant;
pub use identity::{EmailStatus, Identity};
pub use known::admit_password_user;
pub(crate) use one_more::{Given, OneMore};

use crate::{
    DatabaseKey, Draft, EmailKey, Halt, Login, MemberId, Notice, Overrides, Party, Provider, Ruling,
    Switches,
    cases::{Concern, Evidence},
    code_of,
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
    let provider = draft.config.provider(&identity.provider).map_err(|p| p.at("identity.provider"))?.clone();
    let mut switches = draft.config.settings.switches.with(provider.overrides);
    if let Mode::Simulated(assumed) = mode {
        switches = switches.with(assumed);
    }
    let mut sign_in = SignIn::new(identity, provider, switches);
    let outcome = match sign_in.run(draft, mode) {
        Ok(outcome) => outcome,
        Err(Stop::Halt(halt)) => return Err(halt),
        Err(Stop::Refused(code, why)) => Outcome::Refused(sign_in.refusal(draft, code, &why)),
    };
    let SignIn { identity, provider, trace, mut parties, concerns, .. } = sign_in;
    parties.sort();
    parties.dedup();
    let sighting = |party: &Party| match party {
        Party::Labor(key) => Some((key.database.clone(), draft.sighting(key)?)),
        Party::User(_) => None,
    };
    let sightings = parties.iter().filter_map(sighting).collect();
    let causes = concerns.iter().map(|(cause, _)| cause.clone()).collect();
    let decision = Decision { outcome, trace, parties, sightings, concerns: causes };
    if matches!(mode, Mode::Real) {
        draft.concerns.extend(concerns.into_iter().map(|(cause, database)| Concern {
            login: provider.login_key(&identity.subject),
            cause,
            evidence: Evidence { database: Some(database), ..Evidence::of(&identity, &decision) },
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

enum Stop {
    /// With the clause that says why, in words for the person who is signing in.
    Refused(RefusalCode, String),
    Halt(Halt),
}

impl From<Halt> for Stop {
    fn from(halt: Halt) -> Self {
        Self::Halt(halt)
    }
}

type Verdict<T> = Result<T, Stop>;

fn refuse<T>(code: RefusalCode, why: impl Into<String>) -> Verdict<T> {
    Err(Stop::Refused(code, why.into()))
}

impl SignIn {
    fn new(identity: Identity, provider: Provider, switches: Switches) -> Self {
        let email = identity.trusted_email(&provider);
        let (trace, parties, concerns) = Default::default();
        Self { identity, provider, switches, email, known: false, trace, parties, concerns }
    }

    fn run(&mut self, draft: &mut Draft, mode: Mode) -> Verdict<Outcome> {
        let name = self.provider.name.clone();
        let login = draft.login(&self.provider.login_key(&self.identity.subject))?;
        self.known = login.is_some();
        self.parties.extend(login.as_ref().map(|login| Party::User(login.member_id)));
        match (self.provider.enabled, mode) {
            (true, _) => {}
            (false, Mode::Real) => {
                return refuse(
                    RefusalCode::ProviderDisabled,
                    format!("signing in with {name} is switched off"),
                );
            }
            (false, Mode::Simulated(_)) => {
                self.note("PROVIDER_ASSUMED_ON", format!("{name} is switched off. This treats it as on."));
            }
        }
        if let Some(login) = login {
            return self.returning(draft, login.member_id);
        }
        self.note("NEW_IDENTITY", format!("No User has this login at {name} yet."));
        self.check_domain()?;
        match self.migrate(draft)? {
            Some(outcome) => Ok(outcome),
            None => self.create_user(draft),
        }
    }

    fn check_domain(&mut self) -> Verdict<()> {
        if self.provider.allowed_domains.is_empty() {
            return Ok(());
        }
        let email = self.needed_email()?;
        let domain = email.address.rsplit_once('@').and_then(|(_, domain)| EmailKey::new(domain));
        if domain.is_none() || !self.provider.allowed_domains.iter().any(|ok| EmailKey::new(ok) == domain) {
            let why = format!("{} is not in a domain that may sign in here", email.address);
            return refuse(RefusalCode::DomainNotAllowed, why);
        }
        if self
            .identity
            .hosted_domain
            .as_ref()
            .is_some_and(|own| !self.provider.allowed_domains.iter().any(|ok| ok.eq_ignore_ascii_case(own)))
        {
            return refuse(
                RefusalCode::DomainNotAllowed,
                format!("{} is not an account that your company manages", email.address),
            );
        }
        self.note("DOMAIN_ALLOWED", format!("{} is in an allowed domain.", email.address));
        Ok(())
    }

    /// Going on without it would create the duplicate that matching is there to prevent.
    fn needed_email(&self) -> Verdict<TrustedEmail> {
        let provider = &self.provider.name;
        match (&self.email, &self.identity.email) {
            (Some(email), _) => Ok(email.clone()),
            (None, Some(address)) => refuse(
                RefusalCode::EmailNotVerified,
                format!("{provider} has not verified the email address {address}"),
            ),
            (None, None) => {
                refuse(RefusalCode::EmailMissing, format!("{provider} did not send your email address"))
            }
        }
    }

    fn has_login_here(&self, draft: &Draft, member: MemberId) -> Ruling<bool> {
        Ok(draft.logins_of(member)?.iter().any(|login| login.key.provider == self.provider.key))
    }

    fn add_login(&self, draft: &mut Draft, member_id: MemberId) {
        let subject = self.identity.subject.clone();
        draft.put_login(Login { key: self.provider.login_key(&subject), subject, member_id });
    }

    fn note(&mut self, code: &str, message: impl Into<String>) {
        self.trace.push(Notice::new(code, message));
    }

    fn refusal(&mut self, draft: &Draft, code: RefusalCode, why: &str) -> Refusal {
        self.note(&code_of(&code), format!("Refused: {why}."));
        self.concerns.clear();
        let opening =
            if self.known { "We could not sign you in" } else { "We could not set up your account" };
        let email = self.identity.email.as_ref().filter(|address| !why.contains(address.as_str()));
        let whose = email.map(|address| format!(" ({address})")).unwrap_or_default();
        let contact = draft.config.settings.support_contact.clone();
        Refusal { code, reason: format!("{opening}{whose}: {why}."), contact }
    }
}
