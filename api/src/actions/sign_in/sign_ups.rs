//! Asking for an account, and for a new password. Neither tells whether an email is known.

use std::net::IpAddr;

use rules::{Draft, EmailKey, Problem, sign_in::sign_ups};

use super::passwords;
use crate::{
    Result,
    actions::{Actions, Intent},
    journal::Beside,
    outbox::MailSettings,
};

/// Which of the two the sign-in page offers.
#[derive(Clone, Copy)]
pub struct SelfService {
    pub sign_up: bool,
    pub password_reset: bool,
}

impl Actions {
    pub async fn self_service(&self) -> Result<SelfService> {
        let sign_up = !self
            .store
            .registration()
            .open_for_sign_up()
            .await?
            .is_empty();
        Ok(SelfService {
            sign_up,
            password_reset: MailSettings::load(&self.store)?.is_some(),
        })
    }

    pub async fn sign_up(
        &self,
        key: &str,
        name: &str,
        email: &str,
        password: &str,
        from: IpAddr,
    ) -> Result {
        let guess = self.guess(None, from).await?;
        let database = self
            .store
            .registration()
            .database_of_sign_up_key(key)
            .await?;
        let database = database.ok_or_else(|| {
            Problem::invalid("That sign-up key is not right. Ask for the current one.").at("key")
        })?;
        self.guessed_right(guess).await?;
        let beside = Beside {
            password_hash: Some(passwords::hash(password).await?),
            ..Beside::default()
        };
        let rule = |draft: &mut Draft| sign_ups::sign_up(draft, &database, name, email);
        self.change_with(&Intent::of("Sign-up form"), beside, rule)
            .await
            .map(drop)
    }

    pub async fn ask_for_password_reset(&self, email: &str, from: IpAddr) -> Result {
        self.store.refresh().await?;
        let Some(key) = EmailKey::new(email).filter(|key| !key.as_str().contains('\0')) else {
            return Ok(());
        };
        self.guess(Some(format!("reset:{}", key.as_str())), from)
            .await?;
        if MailSettings::load(&self.store)?.is_some() {
            let beside = Beside {
                mails_link: true,
                ..Beside::default()
            };
            let rule = |draft: &mut Draft| rules::sign_in::passwords::reset(draft, &key);
            self.change_with(&Intent::of("Forgot-password form"), beside, rule)
                .await?;
        }
        Ok(())
    }
}
