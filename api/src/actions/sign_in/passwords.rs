//! Local Users: the set-up link, invitations, and signing in with a password.

use std::net::IpAddr;

use argon2::{
    Argon2,
    password_hash::{PasswordHasher, PasswordVerifier, phc::PasswordHash},
};
use chrono::Utc;
use rules::{
    Draft, EmailKey, ErrorCode, MemberId, Problem, User,
    people::users,
    sign_in::{Identity, Outcome, decide_for_password, password_login, passwords},
};
use tokio::sync::Semaphore;

use super::{Vouching, typed_email};
use crate::{
    Error, Result,
    actions::{Actions, Admission, Intent},
    journal::{BesidePlan, dead_link},
    outbox::MailSettings,
    store::{Change, Proof, TICKET_LIFE, TicketPurpose, Time, secrets::random_token},
};

const PASSWORD_LENGTH: std::ops::RangeInclusive<usize> = 12..=255;

/// Each hash takes 19 MB and a core, so a flood of guesses has to queue.
static HASHING: Semaphore = Semaphore::const_new(2);

pub struct Invited {
    /// The link's path, after the public URL.
    pub path: String,
    pub expires_at: Time,
    pub mailed: bool,
    pub change: Option<Change>,
}

impl Actions {
    /// The path of a link that makes the first administrator, while there is none.
    pub async fn set_up_link(&self) -> Result<Option<String>> {
        if self.has_active_admin().await? {
            return Ok(None);
        }
        let locked = self.store.registration().lock().await?;
        let token = random_token()?;
        locked
            .issue_ticket(TicketPurpose::SetUp, &token, None, Utc::now() + TICKET_LIFE)
            .await?;
        locked.commit().await?;
        Ok(Some(format!("/set-up/{token}")))
    }

    pub async fn check_set_up_link(&self, token: &str) -> Result {
        let registration = self.store.registration();
        let ticket = registration
            .ticket(TicketPurpose::SetUp, token, Utc::now())
            .await?;
        let has_admin = self.has_active_admin().await?;
        if ticket.is_none() || has_admin {
            return Err(dead_link());
        }
        Ok(())
    }

    async fn has_active_admin(&self) -> Result<bool> {
        let admins = self.store.registration().admins().await?;
        Ok(admins.iter().any(|admin| admin.record.active))
    }

    pub async fn set_up(
        &self,
        token: &str,
        name: &str,
        email: &str,
        password: &str,
    ) -> Result<Admission> {
        self.check_set_up_link(token).await?;
        let hash = hash(password).await?;
        let intent = Intent::of("Set-up link");
        let beside = redeeming(token, &hash);
        let rule = |draft: &mut Draft| users::first_admin(draft, email, name);
        let applied = self.change_with(&intent, beside, rule).await?;
        let member = applied.keys.member(applied.answer);
        self.admit_with_password(member, hash).await
    }

    /// A link with which the User chooses a password.
    pub(crate) async fn invite(&self, intent: &Intent, member: MemberId) -> Result<Invited> {
        let token = random_token()?;
        let expires_at = Utc::now() + TICKET_LIFE;
        let mailed = MailSettings::load(&self.store)?.is_some();
        let beside = BesidePlan {
            password_link: Some((token.clone(), expires_at)),
            mails_password_link: mailed,
            ..BesidePlan::default()
        };
        let rule = |draft: &mut Draft| passwords::make_link(draft, member);
        let applied = self.change_with(intent, beside, rule).await?;
        Ok(Invited {
            path: format!("/invitation/{token}"),
            expires_at,
            mailed,
            change: applied.change,
        })
    }

    pub async fn invited_user(&self, token: &str) -> Result<User> {
        let registration = self.store.registration();
        let member = registration
            .ticket(TicketPurpose::Invitation, token, Utc::now())
            .await?
            .flatten();
        let user = registration.user(member.ok_or_else(dead_link)?).await?;
        user.map(|user| user.record).ok_or_else(dead_link)
    }

    pub async fn accept_invitation(&self, token: &str, password: &str) -> Result<Admission> {
        let user = self.invited_user(token).await?;
        let member = user.member_id;
        let hash = hash(password).await?;
        // Whoever has the link may be anyone, so the history does not say that it was the User.
        let intent = Intent::of("Password link");
        let beside = redeeming(token, &hash);
        let rule = |draft: &mut Draft| passwords::set(draft, member);
        self.change_with(&intent, beside, rule).await?;
        if let Some(email) = user.email_key() {
            self.store
                .registration()
                .forget_guesses(&account_key(&email))
                .await?;
        }
        self.admit_with_password(member, hash).await
    }

    pub async fn password_sign_in(
        &self,
        email: &str,
        password: &str,
        from: IpAddr,
    ) -> Result<Admission> {
        let email = typed_email(email).ok_or_else(wrong_credentials)?;
        let guess = self.guess(Some(account_key(&email)), from).await?;
        let stored = self.store.registration().password(&email).await?;
        let matches = verify(password, stored.as_ref().map(|(_, hash)| hash.clone())).await?;
        let (member, hash) = stored.filter(|_| matches).ok_or_else(wrong_credentials)?;
        self.guessed_right(guess).await?;
        self.admit_with_password(member, hash).await
    }

    async fn admit_with_password(&self, member: MemberId, hash: String) -> Result<Admission> {
        let rule = |draft: &mut Draft| decide_for_password(draft, member);
        let (decision, _) = self.journal.ask(rule).await?;
        let user = self.store.registration().user(member).await?;
        let identity = Identity::of_password(&user.ok_or_else(wrong_credentials)?.record);
        let login = password_login(member);
        let case = self.keep_case(&login, &identity, &decision).await?;
        if let Outcome::Refused(refusal) = decision.outcome {
            return Ok(Admission::Refused(refusal, case.map(|case| case.reference)));
        }

        let vouching = Vouching {
            authenticated_at: Some(Utc::now()),
            token: None,
        };
        let session = self
            .start_session(member, &Proof::Password(hash), &vouching)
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

fn redeeming(token: &str, hash: &str) -> BesidePlan {
    BesidePlan {
        spent_token: Some(token.to_owned()),
        password_hash: Some(hash.to_owned()),
        ..BesidePlan::default()
    }
}

fn account_key(email: &EmailKey) -> String {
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
