//! Records that share an email, an ID or a GUID.

use std::collections::{BTreeMap, BTreeSet};

use uuid::Uuid;

use crate::{Draft, EmailKey, Labor, Ruling, User, if_reachable};

/// How many emails each match switch would find more than once.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Ambiguity {
    /// Those that several active Users have.
    pub among_users: usize,
    /// Those that several active labors of one database have.
    pub among_labors: usize,
}

/// Counts them even for a switch that is off. A database that is down is left out.
pub fn ambiguity(draft: &mut Draft) -> Ruling<Ambiguity> {
    let users = draft.all_users()?;
    let mut emails = BTreeSet::new();
    for key in draft.config.databases.keys() {
        let labors = if_reachable(draft.all_labors(key))?.unwrap_or_default();
        let shared = sharing_an_email(labors.iter().filter(|labor| labor.active), Labor::email_key);
        emails.extend(shared.iter().map(|sharing| sharing[0].email_key()));
    }
    let active_users = users.iter().filter(|user| user.active);
    Ok(Ambiguity {
        among_users: sharing_an_email(active_users, User::email_key).len(),
        among_labors: emails.len(),
    })
}

pub(super) fn repeating_an_id(labors: &[Labor]) -> Vec<Vec<&Labor>> {
    let id = |labor: &Labor| Some(labor.labor_id.folded()).filter(|id| !id.is_empty());
    grouped(labors.iter(), id)
        .into_values()
        .filter(|repeating| repeating.len() > 1)
        .collect()
}

pub(super) fn sole_rows_by_guid(labors: &[Labor]) -> BTreeMap<Uuid, &Labor> {
    grouped(labors.iter(), Labor::guid)
        .into_iter()
        .filter(|(_, rows)| rows.len() == 1)
        .map(|(guid, rows)| (guid, rows[0]))
        .collect()
}

pub(super) fn sharing_an_email<'a, T>(
    records: impl Iterator<Item = &'a T>,
    email: fn(&T) -> Option<EmailKey>,
) -> Vec<Vec<&'a T>> {
    grouped(records, email)
        .into_values()
        .filter(|sharing| sharing.len() > 1)
        .collect()
}

fn grouped<'a, T, K: Ord>(
    records: impl Iterator<Item = &'a T>,
    key: fn(&T) -> Option<K>,
) -> BTreeMap<K, Vec<&'a T>> {
    let mut groups = BTreeMap::<K, Vec<&T>>::new();
    for record in records {
        if let Some(key) = key(record) {
            groups.entry(key).or_default().push(record);
        }
    }
    groups
}
