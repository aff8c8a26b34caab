//! Asking for an account, and for a new password. Neither tells whether an email is known.

use std::net::IpAddr;

use rules::{DatabaseKey, Draft, Problem, setup::secrets, sign_in::sign_ups};

use super::{passwords, typed_email};
use crate::{
    Result,
    actions::{Actions, Intent},
    journal::BesidePlan,
    outbox::MailSettings,
    store::secrets::typed_code,
};

/// Which of the two the sign-in page offers.
#[derive(Clone, Copy)]
pub struct SelfService {
    pub sign_up: bool,
    pub password_reset: bool,
}

impl Actions {
    pub async fn self_service(&self) -> Result<SelfService> {
        let open_databases = self.store.registration().open_for_sign_up().await?;
        Ok(SelfService {
            sign_up: !open_databases.is_empty(),
            password_reset: MailSettings::load(&self.store)?.is_some(),
        })
    }

    /// Returns the key, which is not kept.
    pub(crate) async fn replace_sign_up_key(
        &self,
        intent: &Intent,
        database: &DatabaseKey,
    ) -> Result<String> {
        let key = typed_code()?;
        let beside = BesidePlan {
            new_secret: Some(key.clone()),
            ..BesidePlan::default()
        };
        let rule = |draft: &mut Draft| secrets::set_sign_up_key(draft, database, true);
        self.change_with(intent, beside, rule).await?;
        Ok(key)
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
        let registration = self.store.registration();
        let Some(database) = registration.database_of_sign_up_key(key).await? else {
            let message = "That sign-up key is not right. Ask for the current one.";
            return Err(Problem::invalid(message).at("key").into());
        };
        self.guessed_right(guess).await?;
        let beside = BesidePlan {
            password_hash: Some(passwords::hash(password).await?),
            ..BesidePlan::default()
        };
        let rule = |draft: &mut Draft| sign_ups::sign_up(draft, &database, name, email);
        self.change_with(&Intent::of("Sign-up form"), beside, rule)
            .await?;
        Ok(())
    }

    /// `next` is the path that the mailed link goes on to.
    pub async fn ask_for_password_reset(
        &self,
        email: &str,
        next: Option<String>,
        from: IpAddr,
    ) -> Result {
        self.store.refresh().await?;
        let Some(key) = typed_email(email) else {
            return Ok(());
        };
        self.guess(Some(format!("reset:{}", key.as_str())), from)
            .await?;
        if MailSettings::load(&self.store)?.is_some() {
            let beside = BesidePlan {
                mails_password_link: true,
                after_password_link: next,
                ..BesidePlan::default()
            };
            let rule = |draft: &mut Draft| rules::sign_in::passwords::reset(draft, &key);
            self.change_with(&Intent::of("Forgot-password form"), beside, rule)
                .await?;
        }
        Ok(())
    }
}
