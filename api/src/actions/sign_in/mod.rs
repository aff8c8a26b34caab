//! An identity arrives: decide, apply, keep the cases up to date, and start a session.

mod guesses;
mod links;
mod log;
mod passwords;
mod second_factor;
mod sessions;
mod sign_ups;

use chrono::Utc;
use rules::{
    Draft, EmailKey, ErrorCode, LoginKey, MemberId, Notice, Problem,
    cases::Evidence,
    sign_in::{self, Decision, Identity, Mode, Outcome, Reason, Refusal},
};

pub use links::Invited;
pub use passwords::Wish;
pub use second_factor::{Enrolment, HalfSignIn};
pub use sessions::{ProviderSession, Vouching};
pub use sign_ups::SelfService;

use super::{Actions, Intent};
use crate::{
    Error, Result,
    journal::{Applied, Request},
    store::{Case, Proof, SpokenOf, Visit},
};
use sessions::NewSession;

const TRIES: usize = 3;

pub enum Admission {
    Admitted(NewSession),
    /// The password was right, and a second factor is to be shown or set up.
    HalfWay(Box<HalfSignIn>),
    /// With the reference of the case.
    Refused(Refusal, Option<String>),
}

pub struct Provisioned {
    pub applied: Applied<Decision>,
    /// The User, by their real Member ID, unless they are still to be created.
    pub member: Option<MemberId>,
    /// The case of a refusal.
    pub case: Option<Case>,
}

/// None for what can be no one's email.
fn typed_email(text: &str) -> Option<EmailKey> {
    EmailKey::new(text).filter(|key| !key.as_str().contains('\0'))
}

impl Actions {
    pub async fn sign_in(
        &self,
        identity: &Identity,
        vouching: &Vouching,
        visit: &Visit,
    ) -> Result<Admission> {
        for _ in 0..TRIES {
            if let Some(admission) = self.try_to_sign_in(identity, vouching, visit).await? {
                if let Admission::Refused(refusal, case) = &admission {
                    self.log_refused_identity(identity, visit, refusal, case.as_deref())
                        .await?;
                }
                return Ok(admission);
            }
        }
        Err(Problem::stale("Your account is being changed just now. Try again in a moment.").into())
    }

    /// None if the login was moved, or its User disabled, between the decision and the session.
    async fn try_to_sign_in(
        &self,
        identity: &Identity,
        vouching: &Vouching,
        visit: &Visit,
    ) -> Result<Option<Admission>> {
        let config = self.store.config();
        let provider = config.provider(&identity.provider)?;
        let login = provider.login_key(&identity.subject);
        let intent = Intent::of(format!("Sign-in with {}", provider.name));
        let provisioned = match self.provision(&intent, identity).await {
            Ok(provisioned) => provisioned,
            Err(outage) if outage.code() == ErrorCode::DatabaseUnavailable => {
                let refusal = Refusal::of_known_user(Reason::Outage, &config.settings);
                let cause = Notice::new(&refusal.code().to_string(), outage.to_string());
                let evidence = Evidence::of_failure(identity.checked()?, cause);
                let case = self.open_case(&login, &refusal, &evidence).await?;
                return Ok(Some(Admission::Refused(refusal, Some(case.reference))));
            }
            Err(error) => return Err(error),
        };

        if let Outcome::Refused(refusal) = provisioned.applied.answer.outcome {
            let reference = provisioned.case.map(|case| case.reference);
            return Ok(Some(Admission::Refused(refusal, reference)));
        }
        let Some(member) = provisioned.member else {
            return Err(Error::internal("a sign-in was admitted without a User"));
        };
        let session = self
            .start_session(member, &Proof::Login(login), vouching, visit)
            .await?;
        Ok(session.map(Admission::Admitted))
    }

    /// All of a sign-in but the session.
    pub(crate) async fn provision(
        &self,
        intent: &Intent,
        identity: &Identity,
    ) -> Result<Provisioned> {
        let identity = identity.checked()?;
        let rule = |draft: &mut Draft| sign_in::decide(draft, &identity, Mode::Real);
        let returning = |decision: &Decision| matches!(decision.outcome, Outcome::Returning(_));
        let request = Request {
            goes_around_databases: true,
            ..intent.request()?
        };
        let applied = self.journal.run(&request, &rule, returning).await?;
        let decision = &applied.answer;
        let member = decision
            .outcome
            .member()
            .map(|member| applied.keys.member(member))
            .filter(|member| !member.is_placeholder());
        if intent.options.dry_run {
            return Ok(Provisioned {
                applied,
                member,
                case: None,
            });
        }

        let login = self
            .store
            .config()
            .provider(&identity.provider)?
            .login_key(&identity.subject);
        if !decision.doubts.is_empty() {
            // A token says less than the directory does, so it ends no doubt of the directory's.
            let spoken_of = SpokenOf::These(&[]);
            self.store
                .registration()
                .raise_cases(&identity.provider, spoken_of, &decision.doubts, Utc::now())
                .await?;
        }
        let case = self.keep_case(&login, &identity, decision).await?;
        Ok(Provisioned {
            applied,
            member,
            case,
        })
    }

    /// Opens the case of a refusal, or closes that of someone who now gets in.
    async fn keep_case(
        &self,
        login: &LoginKey,
        identity: &Identity,
        decision: &Decision,
    ) -> Result<Option<Case>> {
        if let Some(refusal) = decision.outcome.refusal() {
            let evidence = Evidence::of(identity, decision);
            return Ok(Some(self.open_case(login, refusal, &evidence).await?));
        }
        self.store
            .registration()
            .close_refusal(login, "LaborLink", "They got in.", Utc::now())
            .await?;
        Ok(None)
    }

    async fn open_case(
        &self,
        login: &LoginKey,
        refusal: &Refusal,
        evidence: &Evidence,
    ) -> Result<Case> {
        let cause = Notice::new(&refusal.code().to_string(), refusal.sentence());
        self.store
            .registration()
            .record_refusal(login, &cause, evidence, Utc::now())
            .await
    }
}
