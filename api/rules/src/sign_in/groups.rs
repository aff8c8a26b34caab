//! Whether someone is in the group that an access rule names.

use uuid::Uuid;

use super::Identity;
use crate::{Draft, Provider, Question, Ruling};

/// A group as SCIM has sent it. Entra's tokens name a group by what its SCIM calls `externalId`.
#[derive(Clone, Debug, PartialEq)]
pub struct Group {
    /// Its `displayName`.
    pub name: String,
    /// The provider's own ID for it.
    pub external_id: Option<String>,
}

impl Group {
    /// The one or two names that a rule may call it by.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        std::iter::once(self.name.as_str()).chain(self.external_id.as_deref())
    }

    /// Whatever the ASCII case.
    pub fn is_called(&self, name: &str) -> bool {
        self.names().any(|own| own.eq_ignore_ascii_case(name))
    }
}

/// The groups that SCIM has sent under a name that one of the provider's rules has.
fn sent<'a>(draft: &Draft<'a>, provider: &Provider) -> Ruling<&'a [Group]> {
    draft.before.need(&Question::Groups(provider.key.clone()))?;
    let groups = draft.before.groups.get(&provider.key);
    Ok(groups.map_or(&[], Vec::as_slice))
}

/// Whether they are known to be in the group, under either of its names. With no group, everyone
/// is.
pub(crate) fn is_member(
    draft: &Draft,
    provider: &Provider,
    identity: &Identity,
    group: Option<&str>,
) -> Ruling<bool> {
    let Some(group) = group.filter(|group| !identity.lists(group)) else {
        return Ok(true);
    };
    let mut names = sent(draft, provider)?
        .iter()
        .filter(|known| known.is_called(group))
        .flat_map(Group::names);
    Ok(names.any(|name| identity.lists(name)))
}

/// `Welders`, of `CN=Welders,DC=corp`. None if it has an escape in it, or is no such name.
pub fn short_name(dn: &str) -> Option<String> {
    let (_, rest) = dn.split_once('=')?;
    let name = rest.split(',').next()?;
    (!name.contains('\\')).then(|| name.to_owned())
}

/// Whether SCIM has sent the group, under either name.
pub(super) fn is_sent(draft: &Draft, provider: &Provider, group: &str) -> Ruling<bool> {
    Ok(sent(draft, provider)?
        .iter()
        .any(|sent| sent.is_called(group)))
}

/// A list of object IDs says nothing of a group that a rule calls by its name, nor the other way
/// round.
pub(super) fn is_of_another_form(identity: &Identity, group: &str) -> bool {
    let is_id = |group: &str| Uuid::try_parse(group).is_ok();
    let listed = identity.groups.as_deref().unwrap_or_default();
    !listed.is_empty() && listed.iter().all(|own| is_id(own) != is_id(group))
}
