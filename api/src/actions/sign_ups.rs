//! Asking for an account, and for a new password. Neither tells whether an email is known.

use std::net::IpAddr;

use rules::{EmailKey, Problem, sign_ups};

use super::{Actions, Intent, passwords};
use crate::{Result, outbox::MailSettings};

/// Which of the two the sign-in page offers.
#[derive(Clone, Copy)]
pub struct SelfService {
    pub sign_up: bool,
    pub password_reset: bool,
}

impl Actions {
    pub async fn self_service(&self) -> Result<SelfService> {
        let sign_up = !self.store.registration().open_for_sign_up().await?.is_empty();
        Ok(SelfService { sign_up, password_reset: MailSettings::load(&self.store)?.is_some() })
    }

    pub async fn sign_up(&self, key: &str, name: &str, email: &str, password: &str, from: IpAddr) -> Result {
        let guess = self.guess(None, from).await?;
        let database = self.store.registration().database_of_sign_up_key(key).await?;
        let database = database.ok_or_else(|| {
            Problem::invalid("That sign-up key is not right. Ask for the current one.").at("key")
        })?;
        self.guessed_right(guess).await?;
        let hash = passwords::hash(password).await?;
        let applied = self
            .change(&Intent::of("Sign-up form"), |draft| sign_ups::sign_up(draft, &database, name, email))
            .await?;
        match applied.answer {
            Some(member) => self.set_password(None, applied.keys.member(member), hash).await,
            None => Ok(()),
        }
    }

    /// Only for someone who has a password: a mailbox must not become a way around single sign-on.
    pub async fn ask_for_password_reset(&self, email: &str, from: IpAddr) -> Result {
        self.store.refresh().await?;
        let Some(key) = EmailKey::new(email).filter(|key| !key.as_str().contains('\0')) else {
            return Ok(());
        };
        self.guess(Some(format!("reset:{}", key.as_str())), from).await?;
        let registration = self.store.registration();
        if MailSettings::load(&self.store)?.is_some()
            && let Some((member, _)) = registration.password(&key).await?
            && let Some(address) = registration.user(member).await?.and_then(|user| user.record.email)
        {
            registration.mail_password_link(member, address).await?;
        }
        Ok(())
    }
}
