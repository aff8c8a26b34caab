//! Signing in with a password.

use argon2::{
    Argon2,
    password_hash::{PasswordHasher, PasswordVerifier, phc::PasswordHash},
};
use chrono::Utc;
use rules::{
    Draft, EmailKey, ErrorCode, MemberId, Problem,
    sign_in::{
        Identity, Outcome, Reason, Refusal, decide_for_password, password_login,
        second_factor::{self, Demand},
    },
};
use serde::{Deserialize, Serialize};
use tokio::sync::Semaphore;

use super::{Vouching, typed_email};
use crate::{
    Error, Result,
    actions::{Actions, Admission},
    store::{Proof, SignInAttempt, Visit},
};

const PASSWORD_LENGTH: std::ops::RangeInclusive<usize> = 12..=255;

/// Each hash takes 19 MB and a core, so a flood of guesses has to queue.
static HASHING: Semaphore = Semaphore::const_new(2);

/// What someone gives their password for.
#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
pub enum Wish {
    SignIn,
    /// To set up a second factor, or a new one.
    Enrol,
}

/// What the rules make of someone who has given the right password.
pub(super) enum Verdict {
    Refused(Admission),
    Asked(Demand),
}

impl Actions {
    pub async fn password_sign_in(
        &self,
        email: &str,
        password: &str,
        visit: &Visit,
        wish: Wish,
    ) -> Result<Admission> {
        let email = typed_email(email).ok_or_else(wrong_credentials)?;
        let stored = self.store.registration().password(&email).await?;
        let attempt = self
            .attempt_by(stored.as_ref().map(|(member, _)| *member), visit)
            .await?;
        let guess = self.guess_to_sign_in(account_key(&email), &attempt).await?;

        let matches = verify(password, stored.as_ref().map(|(_, hash)| hash.clone())).await?;
        let Some((member, hash)) = stored.filter(|_| matches) else {
            self.log_refusal(&attempt, "WRONG_PASSWORD").await?;
            return Err(wrong_credentials());
        };
        self.guessed_right(guess).await?;
        self.admit_with_password(member, hash, visit, wish).await
    }

    /// Every way to a password's session leads through here, so none passes a second factor by.
    pub(super) async fn admit_with_password(
        &self,
        member: MemberId,
        hash: String,
        visit: &Visit,
        wish: Wish,
    ) -> Result<Admission> {
        match self.judge(member, visit).await? {
            Verdict::Refused(refusal) => Ok(refusal),
            Verdict::Asked(Demand::Nothing) if wish == Wish::SignIn => {
                self.start_password_session(member, hash, visit).await
            }
            Verdict::Asked(demand) => Self::stop_half_way(member, hash, demand, wish),
        }
    }

    /// A refusal is logged.
    pub(super) async fn judge(&self, member: MemberId, visit: &Visit) -> Result<Verdict> {
        let registration = self.store.registration();
        let is_rescued = registration.is_rescued(member, Utc::now()).await?;
        let rule = |draft: &mut Draft| {
            let decision = decide_for_password(draft, member)?;
            Ok((decision, second_factor::demand(draft, member, is_rescued)?))
        };
        let ((decision, demand), _) = self.journal.ask(rule).await?;

        let user = registration
            .user(member)
            .await?
            .ok_or_else(wrong_credentials)?
            .record;
        let identity = Identity::of_password(&user);
        let case = self
            .keep_case(&password_login(member), &identity, &decision)
            .await?;
        let refusal = match decision.outcome {
            Outcome::Refused(refusal) => refusal,
            // Support has nothing to decide, so there is no case.
            _ if demand == Demand::SingleSignOn => {
                Refusal::of_known_user(Reason::SingleSignOnRequired, &self.store.config().settings)
            }
            _ => return Ok(Verdict::Asked(demand)),
        };

        let reference = case.map(|case| case.reference);
        let code = refusal.code().to_string();
        registration
            .log_refusal(
                &SignInAttempt::of(&user, visit),
                &code,
                reference.as_deref(),
            )
            .await?;
        Ok(Verdict::Refused(Admission::Refused(refusal, reference)))
    }

    pub(super) async fn start_password_session(
        &self,
        member: MemberId,
        hash: String,
        visit: &Visit,
    ) -> Result<Admission> {
        let vouching = Vouching {
            authenticated_at: Some(Utc::now()),
            token: None,
        };
        let session = self
            .start_session(member, &Proof::Password(hash), &vouching, visit)
            .await?;
        session
            .map(Admission::Admitted)
            .ok_or_else(wrong_credentials)
    }
}

fn wrong_credentials() -> Error {
    Error::new(
        ErrorCode::Unauthenticated,
        "That email and password do not match.",
    )
}

pub(super) fn account_key(email: &EmailKey) -> String {
    format!("account:{}", email.as_str())
}

pub(super) async fn hash(password: &str) -> Result<String> {
    if !PASSWORD_LENGTH.contains(&password.chars().count()) {
        let (least, most) = PASSWORD_LENGTH.into_inner();
        let message = format!("A password has {least} to {most} characters.");
        return Err(Problem::invalid(message).at("password").into());
    }
    let password = password.to_owned();
    let hashed = in_turn(move || {
        Argon2::default()
            .hash_password(password.as_bytes())
            .map(|hash| hash.to_string())
    });
    hashed.await?.map_err(Error::internal)
}

/// Takes as long for an unknown email, so the time does not tell who has an account.
async fn verify(password: &str, stored: Option<String>) -> Result<bool> {
    let password = password.to_owned();
    let check = move || {
        let argon2 = Argon2::default();
        if let Some(Ok(hash)) = stored.as_deref().map(PasswordHash::new) {
            return argon2.verify_password(password.as_bytes(), &hash).is_ok();
        }
        let _ = std::hint::black_box(argon2.hash_password(password.as_bytes()));
        false
    };
    in_turn(check).await
}

async fn in_turn<T: Send + 'static>(work: impl FnOnce() -> T + Send + 'static) -> Result<T> {
    let turn = HASHING.acquire().await.map_err(Error::internal)?;
    let working = tokio::task::spawn_blocking(move || {
        let _turn = turn;
        work()
    });
    working.await.map_err(Error::internal)
}
