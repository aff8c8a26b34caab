//! Local Users: the set-up link, invitations, and signing in with a password.

use std::net::IpAddr;

use argon2::{
    Argon2,
    password_hash::{PasswordHasher, PasswordVerifier, phc::PasswordHash},
};
use chrono::Utc;
use rules::{EmailKey, ErrorCode, MemberId, Problem, Role, User, sign_in::admit_password_user, users};
use tokio::sync::Semaphore;

use super::{Actions, Entry, Intent};
use crate::{
    Error, Result,
    outbox::MailSettings,
    store::{LINK_LIFE, Registration, TicketPurpose, Time},
};

const PASSWORD_LENGTH: std::ops::RangeInclusive<usize> = 12..=255;

/// Each hash takes 19 MB and a core, so a flood of guesses has to queue.
static HASHING: Semaphore = Semaphore::const_new(2);

pub struct Invited {
    /// The link's path, after the public URL.
    pub path: String,
    pub expires_at: Time,
    pub mailed: bool,
}

impl Actions {
    /// The path of a link that makes the first administrator, while there is none.
    pub async fn set_up_link(&self) -> Result<Option<String>> {
        let registration = self.store.registration();
        if registration.admins().await?.iter().any(|admin| admin.record.active) {
            return Ok(None);
        }
        let token = registration.issue_ticket(TicketPurpose::SetUp, None, Utc::now() + LINK_LIFE).await?;
        Ok(Some(format!("/set-up/{token}")))
    }

    pub async fn check_set_up_link(&self, token: &str) -> Result {
        let registration = self.store.registration();
        let good = registration.ticket(TicketPurpose::SetUp, token, Utc::now()).await?.is_some();
        let needed = !registration.admins().await?.iter().any(|admin| admin.record.active);
        if good && needed { Ok(()) } else { Err(dead_link()) }
    }

    pub async fn set_up(&self, token: &str, name: &str, email: &str, password: &str) -> Result<Entry> {
        self.check_set_up_link(token).await?;
        let hash = hash(password).await?;
        let applied =
            self.change(&Intent::of("Set-up link"), |draft| users::first_admin(draft, email, name)).await?;
        self.redeem(token, applied.keys.member(applied.answer), hash).await
    }

    /// A link with which the User chooses a password.
    pub(crate) async fn invite(&self, intent: &Intent, member: MemberId) -> Result<Invited> {
        // Under the lock, so that the User cannot gain a role between the check and the ticket.
        let locked = self.store.registration().lock().await?;
        let (user, _) = may_have_a_password(&locked, member).await?;
        if user.role.is_some() && intent.role < Role::Admin {
            return Err(Error::new(
                ErrorCode::Forbidden,
                "Only an administrator can invite someone with a role.",
            ));
        }
        let expires_at = Utc::now() + LINK_LIFE;
        let token = locked.issue_ticket(TicketPurpose::Invitation, Some(member), expires_at).await?;
        let mailed = MailSettings::load(&self.store)?.is_some();
        if let Some(address) = user.email.filter(|_| mailed) {
            locked.mail_password_link(member, address).await?;
        }
        locked.commit().await?;
        tracing::info!(%member, by = intent.actor.name, "an invitation was made");
        Ok(Invited { path: format!("/invitation/{token}"), expires_at, mailed })
    }

    pub async fn invited_user(&self, token: &str) -> Result<User> {
        let registration = self.store.registration();
        let member = registration.ticket(TicketPurpose::Invitation, token, Utc::now()).await?.flatten();
        let user = registration.user(member.ok_or_else(dead_link)?).await?;
        user.map(|user| user.record).ok_or_else(dead_link)
    }

    pub async fn accept_invitation(&self, token: &str, password: &str) -> Result<Entry> {
        let member = self.invited_user(token).await?.member_id;
        self.redeem(token, member, hash(password).await?).await
    }

    async fn redeem(&self, token: &str, member: MemberId, hash: String) -> Result<Entry> {
        self.set_password(Some(token), member, hash).await?;
        self.admit_with_password(member).await
    }

    pub(super) async fn set_password(&self, ticket: Option<&str>, member: MemberId, hash: String) -> Result {
        let locked = self.store.registration().lock().await?;
        let (_, email) = may_have_a_password(&locked, member).await?;
        if let Some(token) = ticket
            && !locked.use_ticket(token).await?
        {
            return Err(dead_link());
        }
        locked.set_password(member, &email, hash).await?;
        locked.forget_guesses(&account_key(&email)).await?;
        locked.commit().await
    }

    pub async fn password_sign_in(&self, email: &str, password: &str, from: IpAddr) -> Result<Entry> {
        let wrong = || Error::new(ErrorCode::Unauthenticated, "That email and password do not match.");
        let email = EmailKey::new(email).filter(|email| !email.as_str().contains('\0')).ok_or_else(wrong)?;
        let guess = self.guess(Some(account_key(&email)), from).await?;
        let (member, stored) = self.store.registration().password(&email).await?.unzip();
        let matches = verify(password, stored).await?;
        let member = member.filter(|_| matches).ok_or_else(wrong)?;
        self.guessed_right(guess).await?;
        self.admit_with_password(member).await
    }

    async fn admit_with_password(&self, member: MemberId) -> Result<Entry> {
        match self.journal.ask(|draft| admit_password_user(draft, member)).await?.0 {
            Ok(()) => self.admit(member, None).await,
            Err(refusal) => Ok(Entry::Refused(refusal, None)),
        }
    }
}

fn account_key(email: &EmailKey) -> String {
    format!("account:{}", email.as_str())
}

fn dead_link() -> Error {
    Problem::not_found("This link has been used, or has expired. Ask for a new one.").into()
}

async fn may_have_a_password(locked: &Registration, member: MemberId) -> Result<(User, EmailKey)> {
    let user = locked
        .user(member)
        .await?
        .ok_or_else(|| Problem::not_found("That User does not exist any more."))?
        .record;
    let refuse =
        |why: &str| Err(Problem::invalid(format!("{} cannot have a password: {why}.", user.name)).into());
    let Some(email) = user.email_key() else { return refuse("they have no email to sign in with") };
    if !user.active {
        return refuse("they are disabled");
    }
    if locked.password(&email).await?.is_some_and(|(owner, _)| owner != member) {
        return refuse("another User already has one under this email");
    }
    Ok((user, email))
}

pub(super) async fn hash(password: &str) -> Result<String> {
    if !PASSWORD_LENGTH.contains(&password.chars().count()) {
        let (least, most) = PASSWORD_LENGTH.into_inner();
        return Err(Problem::invalid(format!("A password has {least} to {most} characters."))
            .at("password")
            .into());
    }
    let password = password.to_owned();
    let hashed =
        in_turn(move || Argon2::default().hash_password(password.as_bytes()).map(|hash| hash.to_string()));
    hashed.await?.map_err(Error::internal)
}

/// Takes as long for an unknown email, so the time does not tell who has an account.
async fn verify(password: &str, stored: Option<String>) -> Result<bool> {
    let password = password.to_owned();
    in_turn(move || match stored.as_deref().map(PasswordHash::new) {
        Some(Ok(hash)) => Argon2::default().verify_password(password.as_bytes(), &hash).is_ok(),
        _ => std::hint::black_box(Argon2::default().hash_password(password.as_bytes())).is_ok_and(|_| false),
    })
    .await
}

async fn in_turn<T: Send + 'static>(work: impl FnOnce() -> T + Send + 'static) -> Result<T> {
    let turn = HASHING.acquire().await.map_err(Error::internal)?;
    let working = tokio::task::spawn_blocking(move || {
        let _turn = turn;
        work()
    });
    working.await.map_err(Error::internal)
}
