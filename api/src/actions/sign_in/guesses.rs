//! Throttling guesses at passwords and sign-up keys.

use std::net::IpAddr;

use chrono::{TimeDelta, Utc};
use rules::ErrorCode;

use crate::{Error, Result, actions::Actions};

const WINDOW: TimeDelta = TimeDelta::minutes(15);
const FOR_AN_ACCOUNT: i64 = 10;
/// A whole plant may share one address.
const FROM_AN_ADDRESS: i64 = 100;

/// It counts as wrong unless it is handed back as right.
pub struct Guess {
    account: Option<String>,
    address: String,
}

impl Actions {
    pub(crate) async fn guess(&self, account: Option<String>, from: IpAddr) -> Result<Guess> {
        let guess = Guess {
            account,
            address: format!("address:{from}"),
        };
        let registration = self.store.registration();
        let now = Utc::now();
        let keys = [
            (Some(&guess.address), FROM_AN_ADDRESS),
            (guess.account.as_ref(), FOR_AN_ACCOUNT),
        ];
        for (key, limit) in keys {
            if let Some(key) = key
                && registration.count_guess(key, now, now + WINDOW).await? > limit
            {
                let message = format!(
                    "There have been too many tries. Try again in {} minutes.",
                    WINDOW.num_minutes()
                );
                return Err(Error::new(ErrorCode::LimitExceeded, message));
            }
        }
        Ok(guess)
    }

    /// For a guess that was never judged. It must not clear the count, or outages would buy more
    /// tries.
    pub(crate) async fn withdraw(&self, guess: Guess) -> Result {
        for key in guess.account.iter().chain([&guess.address]) {
            self.store.registration().uncount_guess(key).await?;
        }
        Ok(())
    }

    pub(crate) async fn guessed_right(&self, guess: Guess) -> Result {
        let registration = self.store.registration();
        if let Some(account) = &guess.account {
            registration.forget_guesses(account).await?;
        }
        registration.uncount_guess(&guess.address).await
    }
}
