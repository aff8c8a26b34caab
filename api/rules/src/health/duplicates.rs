//! Records that share an email, an ID or a GUID.

use std::collections::{BTreeMap, BTreeSet};

use uuid::Uuid;

use crate::{Draft, Labor, Ruling, Settings, User, if_reachable};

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
    let settings = &draft.config.settings;
    let mut emails = BTreeSet::new();
    for key in draft.config.databases.keys() {
        let labors = if_reachable(draft.all_labors(key))?.unwrap_or_default();
        let shared = labors_sharing_an_email(&labors, settings);
        emails.extend(shared.iter().map(|sharing| sharing[0].email_key()));
    }

    Ok(Ambiguity {
        among_users: users_sharing_an_email(&users, settings).len(),
        among_labors: emails.len(),
    })
}

pub(super) fn repeating_an_id(labors: &[Labor]) -> Vec<Vec<&Labor>> {
    let id = |labor: &Labor| Some(labor.labor_id.folded()).filter(|id| !id.is_empty());
    several(grouped(labors.iter(), id))
}

pub(super) fn sole_rows_by_guid(labors: &[Labor]) -> BTreeMap<Uuid, &Labor> {
    grouped(labors.iter(), Labor::guid)
        .into_iter()
        .filter(|(_, rows)| rows.len() == 1)
        .map(|(guid, rows)| (guid, rows[0]))
        .collect()
}

/// Active ones. A shared mailbox matches no one, so it is in no one's way.
pub(super) fn labors_sharing_an_email<'a>(
    labors: &'a [Labor],
    settings: &Settings,
) -> Vec<Vec<&'a Labor>> {
    let active = labors.iter().filter(|labor| labor.active);
    several(grouped(active, |labor| settings.personal_of(&labor.email)))
}

/// The same for Users.
pub(super) fn users_sharing_an_email<'a>(
    users: &'a [User],
    settings: &Settings,
) -> Vec<Vec<&'a User>> {
    let active = users.iter().filter(|user| user.active);
    several(grouped(active, |user| settings.personal_of(&user.email)))
}

fn several<K, T>(groups: BTreeMap<K, Vec<T>>) -> Vec<Vec<T>> {
    groups
        .into_values()
        .filter(|group| group.len() > 1)
        .collect()
}

fn grouped<'a, T, K: Ord>(
    records: impl Iterator<Item = &'a T>,
    key: impl Fn(&T) -> Option<K>,
) -> BTreeMap<K, Vec<&'a T>> {
    let mut groups = BTreeMap::<K, Vec<&T>>::new();
    for record in records {
        if let Some(key) = key(record) {
            groups.entry(key).or_default().push(record);
        }
    }
    groups
}
