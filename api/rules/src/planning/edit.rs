//! What one step does.

use std::{
    collections::{BTreeMap, BTreeSet},
    sync::Arc,
};

use serde::{Deserialize, Serialize};
use sha2::Digest;

use crate::{
    Application, Config, Database, DatabaseKey, Labor, Link, Login, MemberId, Party, Provider,
    SecretName, Settings, User, WorkMove, cases::CaseEdit, people::withdrawal::Withdrawal,
};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub enum Edit {
    User(Arc<Diff<User>>),
    Login(Arc<Diff<Login>>),
    Link(Arc<Diff<Link>>),
    Labor(Arc<Diff<Labor>>),
    Settings(Arc<Diff<Settings>>),
    Provider(Arc<Diff<Provider>>),
    Database(Arc<Diff<Database>>),
    Application(Arc<Diff<Application>>),
    Work(Box<WorkMove>),
    Withdrawal(Withdrawal),
    Case(Box<CaseEdit>),
    /// Also ends the User's sessions and password links. It cannot be undone.
    WipePassword(MemberId),
    /// The same, and the new password's hash travels beside the plan.
    SetPassword(MemberId),
    /// Ends any earlier link. The new one travels beside the plan.
    PasswordLink(MemberId),
    EndPasswordLink(MemberId),
    /// The new value travels beside the plan. It cannot be undone.
    Secret(SecretName),
}

/// `None` before is a creation, and `None` after a deletion.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Diff<T> {
    pub before: Option<T>,
    pub after: Option<T>,
}

impl<T: Clone + PartialEq> Diff<T> {
    pub(crate) fn between(before: Option<&T>, after: Option<&T>) -> Option<Arc<Self>> {
        (before != after).then(|| {
            Arc::new(Self {
                before: before.cloned(),
                after: after.cloned(),
            })
        })
    }

    pub fn reversed(&self) -> Self {
        Self {
            before: self.after.clone(),
            after: self.before.clone(),
        }
    }

    /// The states that exist: one or both.
    pub fn states(&self) -> impl Iterator<Item = &T> {
        self.before.iter().chain(&self.after)
    }
}

impl Edit {
    pub(crate) fn between_configs(before: &Config, after: &Config) -> Vec<Self> {
        fn diffs<K: Ord, T: Clone + PartialEq>(
            old: &BTreeMap<K, T>,
            new: &BTreeMap<K, T>,
        ) -> Vec<Arc<Diff<T>>> {
            let keys: BTreeSet<&K> = old.keys().chain(new.keys()).collect();
            keys.into_iter()
                .filter_map(|key| Diff::between(old.get(key), new.get(key)))
                .collect()
        }
        let settings =
            Diff::between(Some(&before.settings), Some(&after.settings)).map(Self::Settings);
        let databases = diffs(&before.databases, &after.databases)
            .into_iter()
            .map(Self::Database);
        let providers = diffs(&before.providers, &after.providers)
            .into_iter()
            .map(Self::Provider);
        let applications = diffs(&before.applications, &after.applications)
            .into_iter()
            .map(Self::Application);
        settings
            .into_iter()
            .chain(databases)
            .chain(providers)
            .chain(applications)
            .collect()
    }

    /// The entity database that this edit is made in, if not the registration database.
    pub fn database(&self) -> Option<&DatabaseKey> {
        match self {
            Self::Labor(diff) => diff.states().next().map(|labor| &labor.database),
            Self::Work(moved) => Some(&moved.from.database),
            Self::Withdrawal(noted) => Some(&noted.labor.database),
            _ => None,
        }
    }

    /// The Users whose own record, login, link or password it changes.
    pub(crate) fn members(&self) -> Vec<MemberId> {
        match self {
            Self::User(diff) => diff.states().map(|user| user.member_id).collect(),
            Self::Login(diff) => diff.states().map(|login| login.member_id).collect(),
            Self::Link(diff) => diff.states().map(|link| link.member_id).collect(),
            Self::WipePassword(member)
            | Self::SetPassword(member)
            | Self::PasswordLink(member)
            | Self::EndPasswordLink(member) => vec![*member],
            Self::Case(_)
            | Self::Labor(_)
            | Self::Work(_)
            | Self::Withdrawal(_)
            | Self::Settings(_)
            | Self::Provider(_)
            | Self::Database(_)
            | Self::Application(_)
            | Self::Secret(_) => Vec::new(),
        }
    }

    pub(crate) fn parties(&self) -> Vec<Party> {
        match self {
            Self::Link(diff) => (diff.states())
                .flat_map(|link| {
                    [
                        Some(Party::User(link.member_id)),
                        link.labor_key().map(Party::Labor),
                    ]
                })
                .flatten()
                .collect(),
            Self::Labor(diff) => diff
                .states()
                .map(|labor| Party::Labor(labor.key()))
                .collect(),
            Self::Withdrawal(noted) => vec![Party::Labor(noted.labor.clone())],
            Self::Work(moved) => vec![
                Party::Labor(moved.from.clone()),
                Party::Labor(moved.to.clone()),
            ],
            _ => self.members().into_iter().map(Party::User).collect(),
        }
    }
}
