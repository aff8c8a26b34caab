//! Setting how closely a provider's directory is followed.

use std::ops::RangeInclusive;

use crate::{
    Draft, Edit, Following, Kind, Problem, Provider, ProviderKey, Ruling, SecretName, input::Patch,
};

/// Up to a week.
const MINUTES: RangeInclusive<i32> = 1..=7 * 24 * 60;
/// Active Directory hands out no more at a time.
const PAGE_SIZES: RangeInclusive<i32> = 1..=1000;

/// An edit of [`Following`], as it was typed. A switch that is cleared is off.
#[derive(Clone, Debug, Default)]
pub struct FollowingFields {
    /// See [`Following::follow_groups`].
    pub follow_groups: Patch<bool>,
    /// See [`Following::copy_to_labor`].
    pub copy_to_labor: Patch<bool>,
    /// See [`Following::create_from_directory`].
    pub create_from_directory: Patch<bool>,
    /// Only a provider that is reached by LDAP can have a schedule.
    pub sync_minutes: Patch<i32>,
    /// Cleared: the usual number.
    pub sync_page_size: Patch<i32>,
}

pub(super) fn edited(
    draft: &mut Draft,
    provider: &Provider,
    fields: &FollowingFields,
) -> Result<Following, Problem> {
    let old = &provider.following;
    let switch = |given: Patch<bool>, old| given.map_or(old, Option::unwrap_or_default);
    let mut new = Following {
        follow_groups: switch(fields.follow_groups, old.follow_groups),
        copy_to_labor: switch(fields.copy_to_labor, old.copy_to_labor),
        create_from_directory: switch(fields.create_from_directory, old.create_from_directory),
        ..old.clone()
    };
    if let Some(given) = fields.sync_minutes {
        let minutes = |number| {
            within(
                number,
                MINUTES,
                "minutes between syncs",
                "input.syncMinutes",
            )
        };
        new.sync_minutes = given.map(minutes).transpose()?;
    }
    if let Some(given) = fields.sync_page_size {
        let size = |number| within(number, PAGE_SIZES, "page size", "input.syncPageSize");
        new.sync_page_size = given.map(size).transpose()?;
    }

    if provider.protocol.ldap().is_none() {
        if fields.sync_minutes.flatten().is_some() {
            let message = "Only a directory that is reached by LDAP can be read on a schedule.";
            return Err(Problem::invalid(message).at("input.syncMinutes"));
        }
        new.sync_minutes = None;
    }
    if old.follow_groups && !new.follow_groups {
        let message = "Access that is suspended stays so, until support gives it back.";
        draft.warn("SUSPENSIONS_STAY", message);
    }
    Ok(new)
}

fn within(number: i32, range: RangeInclusive<i32>, noun: &str, path: &str) -> Result<u32, Problem> {
    if range.contains(&number) {
        return Ok(number.unsigned_abs());
    }
    let (least, most) = range.into_inner();
    Err(Problem::invalid(format!("The {noun} must be from {least} to {most}.")).at(path))
}

/// Lets the provider send SCIM requests, with a new token that travels beside the plan. With
/// `is_on` false, ends its token. What it has sent is kept either way.
pub fn set_scim_token(draft: &mut Draft, key: &ProviderKey, is_on: bool) -> Ruling<ProviderKey> {
    let provider = draft.config.provider(key);
    let mut provider = provider.map_err(|problem| problem.at("provider"))?.clone();
    if is_on || provider.following.scim {
        draft.push(Edit::Secret(SecretName::ScimToken(key.clone())));
    }
    provider.following.scim = is_on;

    let verb = if is_on { "Make a" } else { "End the" };
    let summary = format!("{verb} SCIM token for {}", provider.name);
    draft.summarize(Kind::UpdateProvider, summary);
    draft.config.providers.insert(key.clone(), provider);
    Ok(key.clone())
}
