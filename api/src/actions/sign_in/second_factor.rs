//! Between the right password and a session: showing a second factor, or setting one up.

use chrono::{TimeDelta, Utc};
use rules::{
    Draft, ErrorCode, MemberId, Problem, Role, User,
    sign_in::second_factor::{self, Demand},
};
use serde::{Deserialize, Serialize};
use totp_rs::{Builder, Secret, Totp};

use super::passwords::{Verdict, Wish};
use crate::{
    Error, Result,
    actions::{Actions, Admission, Intent, Options},
    journal::BesidePlan,
    store::{
        Actor, NewSecondFactor, SignInAttempt, Time, Visit,
        secrets::{digest, random_bytes, random_token, typed_code},
    },
};

/// Time enough to install an app.
const HALF_WAY_FOR: TimeDelta = TimeDelta::minutes(15);
const RECOVERY_CODES: usize = 10;
const ISSUER: &str = "LaborLink";

/// The browser carries it, sealed. Nothing is stored until a code is right.
#[derive(Clone, Serialize, Deserialize)]
pub struct HalfSignIn {
    member: MemberId,
    /// Of the password that was given.
    hash: String,
    /// Tells a second tap from another sign-in with the same code.
    attempt: String,
    until: Time,
    wish: Wish,
    /// None while a code is asked for.
    pub enrolment: Option<Enrolment>,
}

/// A second factor that is offered.
#[derive(Clone, Serialize, Deserialize)]
pub struct Enrolment {
    /// In base 32.
    pub secret: String,
    pub recovery_codes: Vec<String>,
    pub is_required: bool,
    /// How many recovery codes are left, if they have just used one.
    pub codes_left: Option<usize>,
    /// A digest of the secret that they have shown, and may therefore replace.
    shown: Option<String>,
}

impl Enrolment {
    fn new() -> Result<Self> {
        Ok(Self {
            secret: Secret::new_stack(random_bytes()?).to_base32(),
            recovery_codes: (0..RECOVERY_CODES)
                .map(|_| typed_code())
                .collect::<Result<_>>()?,
            is_required: false,
            codes_left: None,
            shown: None,
        })
    }

    /// What an authenticator app reads from the QR code.
    pub fn url(&self, user: &User) -> Result<String> {
        let account = user.email.as_deref().unwrap_or(&user.name);
        totp(&self.secret, account)?
            .to_url()
            .map_err(Error::internal)
    }
}

/// Six digits every 30 seconds, with one step's allowance for a clock that is off.
fn totp(secret: &str, account: &str) -> Result<Totp> {
    Builder::new()
        .with_secret(Secret::try_from_base32(secret).map_err(Error::internal)?)
        .with_skew(1)
        .with_issuer(Some(ISSUER))
        // A colon parts the issuer from the account.
        .with_account_name(account.replace(':', " "))
        .build()
        .map_err(Error::internal)
}

/// The time step that this is the code of, if it is one for about now.
fn time_step(secret: &str, typed: &str) -> Result<Option<i64>> {
    let code: String = typed.split_whitespace().collect();
    let step = totp(secret, ISSUER)?.check(&code, Utc::now().timestamp().unsigned_abs());
    Ok(step.map(u64::cast_signed))
}

fn guess_key(member: MemberId) -> String {
    format!("second-factor:{member}")
}

fn start_over() -> Error {
    Problem::stale("That took too long, or your account has changed meanwhile. Sign in again.")
        .into()
}

fn wrong_code(message: &str) -> Error {
    Error::new(ErrorCode::Unauthenticated, message).at("code")
}

impl Actions {
    pub(super) fn stop_half_way(
        member: MemberId,
        hash: String,
        demand: Demand,
        wish: Wish,
    ) -> Result<Admission> {
        let enrolment = match demand {
            Demand::Code => None,
            _ => Some(Enrolment {
                is_required: demand == Demand::Enrolment,
                ..Enrolment::new()?
            }),
        };
        Ok(Admission::HalfWay(Box::new(HalfSignIn {
            member,
            hash,
            attempt: random_token()?,
            until: Utc::now() + HALF_WAY_FOR,
            wish,
            enrolment,
        })))
    }

    /// Fails with `STALE` if it has expired, or its password has ended.
    pub async fn half_way_user(&self, half: &HalfSignIn) -> Result<User> {
        let registration = self.store.registration();
        let user = registration
            .user(half.member)
            .await?
            .ok_or_else(start_over)?
            .record;
        let password = registration
            .password(&user.email_key().ok_or_else(start_over)?)
            .await?;
        let stands = password.is_some_and(|(_, hash)| hash == half.hash);
        if !stands || half.until < Utc::now() {
            return Err(start_over());
        }
        Ok(user)
    }

    async fn secret_of(&self, member: MemberId) -> Result<Option<String>> {
        let registration = self.store.registration();
        registration
            .second_factor_secret(member, self.store.sealer())
            .await
    }

    /// From their app, or a recovery code. After the latter they are offered a new second factor.
    pub async fn show_code(
        &self,
        half: &HalfSignIn,
        typed: &str,
        visit: &Visit,
    ) -> Result<Admission> {
        let attempt = SignInAttempt::of(&self.half_way_user(half).await?, visit);
        let secret = self.secret_of(half.member).await?.ok_or_else(start_over)?;
        // Apart from the password's count, which the right password clears.
        let guess = self
            .guess_to_sign_in(guess_key(half.member), &attempt)
            .await?;

        let registration = self.store.registration();
        let step = time_step(&secret, typed)?;
        let is_right = match step {
            Some(step) => {
                registration
                    .use_time_step(half.member, step, &half.attempt)
                    .await?
            }
            None => {
                registration
                    .use_recovery_code(half.member, typed, &half.attempt)
                    .await?
            }
        };
        if !is_right {
            self.log_refusal(&attempt, "WRONG_CODE").await?;
            return Err(wrong_code(match step {
                Some(_) => "That code has been used. Wait for the next one.",
                None => "That code is not right, or has been used.",
            }));
        }
        self.guessed_right(guess).await?;

        let codes_left = match step {
            Some(_) if half.wish == Wish::SignIn => return self.finish(half, visit).await,
            Some(_) => None,
            None => Some(registration.recovery_codes_left(half.member).await?),
        };
        let enrolment = Enrolment {
            codes_left,
            shown: Some(digest(&secret)),
            ..Enrolment::new()?
        };
        Ok(Admission::HalfWay(Box::new(HalfSignIn {
            enrolment: Some(enrolment),
            until: Utc::now() + HALF_WAY_FOR,
            ..half.clone()
        })))
    }

    /// With a code that shows the offered secret to be in their app.
    pub async fn enrol(&self, half: &HalfSignIn, typed: &str, visit: &Visit) -> Result<Admission> {
        let user = self.half_way_user(half).await?;
        let offered = half.enrolment.as_ref().ok_or_else(start_over)?;
        let Some(step) = time_step(&offered.secret, typed)? else {
            return Err(wrong_code(
                "That code is not right. Check that your phone's clock is, and try the next.",
            ));
        };

        let stored = self.secret_of(half.member).await?;
        let is_second_tap = stored.as_ref() == Some(&offered.secret);
        if !is_second_tap {
            if stored.as_deref().map(digest) != offered.shown {
                return Err(start_over());
            }
            self.store_second_factor(&user, half, offered, step).await?;
            // The guesses were at another secret.
            self.store
                .registration()
                .forget_guesses(&guess_key(half.member))
                .await?;
        }
        self.finish(half, visit).await
    }

    async fn store_second_factor(
        &self,
        user: &User,
        half: &HalfSignIn,
        offered: &Enrolment,
        step: i64,
    ) -> Result {
        let intent = Intent {
            actor: Actor::of(user),
            role: Role::Admin,
            options: Options {
                request_id: Some(digest(&offered.secret)),
                ..Options::default()
            },
        };
        let beside = BesidePlan {
            second_factor: Some(NewSecondFactor {
                secret: offered.secret.clone(),
                recovery_codes: offered.recovery_codes.clone(),
                step,
                attempt: half.attempt.clone(),
            }),
            ..BesidePlan::default()
        };
        let rule = |draft: &mut Draft| second_factor::set(draft, user.member_id);
        match self.change_with(&intent, beside, rule).await {
            Ok(_) => Ok(()),
            Err(repeat) if repeat.code() == ErrorCode::AlreadyExists => {
                // Two taps at once, unless it has been removed since the first.
                let stands =
                    self.secret_of(user.member_id).await?.as_ref() == Some(&offered.secret);
                stands.then_some(()).ok_or_else(start_over)
            }
            Err(error) => Err(error),
        }
    }

    /// Goes on with the second factor that they have, or with none if none is required.
    pub async fn decline_enrolment(&self, half: &HalfSignIn, visit: &Visit) -> Result<Admission> {
        self.half_way_user(half).await?;
        let offered = half.enrolment.as_ref().ok_or_else(start_over)?;
        if self.secret_of(half.member).await?.as_deref().map(digest) != offered.shown {
            return Err(start_over());
        }
        self.finish(half, visit).await
    }

    /// For someone who has shown the second factor that they have. Minutes have passed since the
    /// password, so they are judged again.
    async fn finish(&self, half: &HalfSignIn, visit: &Visit) -> Result<Admission> {
        match self.judge(half.member, visit).await? {
            Verdict::Refused(refusal) => Ok(refusal),
            Verdict::Asked(Demand::Enrolment) => Err(start_over()),
            Verdict::Asked(_) => {
                self.start_password_session(half.member, half.hash.clone(), visit)
                    .await
            }
        }
    }
}
