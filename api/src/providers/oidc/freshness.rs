//! When a provider last saw someone prove who they are, and whether that is recent enough.

use chrono::{DateTime, TimeDelta, Utc};

use super::{Claims, ProviderSettings, verify::LEEWAY};
use crate::{
    providers::{Attempt, Fault, Prompt},
    store::Time,
};

/// None if it cannot be known.
///
/// `prompt` and `max_age` travel through the browser, where they can be taken out. So what the
/// provider says of the time is held against them.
pub fn authenticated_at(
    claims: &Claims,
    settings: &ProviderSettings,
    attempt: &Attempt,
) -> Result<Option<Time>, Fault> {
    let can_be_made_to_ask =
        !settings.oidc.cannot_ask && settings.defaults().prompts.contains(&Prompt::Login);
    let was_to_ask = can_be_made_to_ask && attempt.demands.prompt == Some(Prompt::Login);
    let now = Utc::now();
    let stated = claims.seconds("auth_time");
    let Some(stated) = stated.and_then(|seconds| DateTime::from_timestamp(seconds, 0)) else {
        return Ok(was_to_ask.then_some(now));
    };

    let max_age = if was_to_ask {
        Some(0)
    } else {
        attempt.demands.max_age.filter(|_| can_be_made_to_ask)
    };
    if let Some(seconds) = max_age
        && stated < attempt.begun_at() - TimeDelta::seconds(seconds.into()) - LEEWAY
    {
        let detail = format!(
            "its auth_time is {stated}. If it cannot be made to ask, say so under Shared devices"
        );
        return Err(Fault::NotAsked(detail));
    }
    Ok(Some(stated.min(now)))
}
