//! Throttling guesses at passwords, codes and sign-up keys.

use std::net::IpAddr;

use chrono::{TimeDelta, Utc};
use rules::ErrorCode;

use crate::{Error, Result, actions::Actions, store::SignInAttempt};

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
        self.count(account, from).await?.map_err(|_| too_many())
    }

    /// The first try that is stopped is logged. The rest could fill the disk.
    pub(crate) async fn guess_to_sign_in(
        &self,
        account: String,
        attempt: &SignInAttempt,
    ) -> Result<Guess> {
        match self.count(Some(account), attempt.visit.address).await? {
            Ok(guess) => Ok(guess),
            Err(excess) => {
                if excess == 1 {
                    self.log_refusal(attempt, "TOO_MANY_TRIES").await?;
                }
                Err(too_many())
            }
        }
    }

    /// The guess, or by how many it is over a limit.
    async fn count(&self, account: Option<String>, from: IpAddr) -> Result<Result<Guess, i64>> {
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
            let Some(key) = key else { continue };
            let excess = registration.count_guess(key, now, now + WINDOW).await? - limit;
            if excess > 0 {
                return Ok(Err(excess));
            }
        }
        Ok(Ok(guess))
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

fn too_many() -> Error {
    let message = format!(
        "There have been too many tries. Try again in {} minutes.",
        WINDOW.num_minutes()
    );
    Error::new(ErrorCode::LimitExceeded, message)
}
