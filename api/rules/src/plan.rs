//! A change as a list of steps, each with the state before and after.

use std::{
    collections::{BTreeMap, BTreeSet},
    sync::Arc,
};

use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

use crate::{
    Config, Database, DatabaseKey, Kind, Labor, LaborKey, Link, Login, MemberId, Provider, Role, SecretName,
    Settings, Sighting, User, WorkMove,
    applications::Application,
    cases::{CaseEdit, Concern},
    withdrawal::Withdrawal,
};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Plan {
    /// Stored in a column of its own.
    #[serde(skip)]
    pub kind: Kind,
    pub summary: String,
    /// Equal for two plans with the same edits. It is taken before new records get their keys.
    pub fingerprint: String,
    pub warnings: Vec<Notice>,
    /// The least role that may apply this plan, or undo it.
    pub role: Role,
    /// The cases to open when it is done. They are stored only until then.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub concerns: Vec<Concern>,
    /// The labors that a merge is to leave without work.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub retired: Vec<LaborKey>,
    /// The highest Member ID in any mapped table, if the plan numbers a User.
    #[serde(skip)]
    pub highest_member_id: i64,
    /// Stored apart from the rest, since there can be very many.
    #[serde(skip)]
    pub steps: Vec<Step>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Notice {
    pub code: String,
    pub message: String,
}

impl Notice {
    pub fn new(code: &str, message: impl Into<String>) -> Self {
        Self { code: code.to_owned(), message: message.into() }
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Step {
    pub description: String,
    pub edit: Edit,
    /// Whose Labor it edits, in a mapped table. There the Member ID column may be missing, or a stranger's.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub linked: Option<Vec<MemberId>>,
    /// For a move of work: whose it was, and whose it becomes.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub ends: Vec<Sighting>,
}

impl Step {
    /// The Users whose Labor it edits.
    pub fn holders(&self) -> Vec<MemberId> {
        match (&self.linked, &self.edit) {
            (Some(linked), _) => linked.clone(),
            (None, Edit::Labor(diff)) => {
                diff.states().filter_map(|labor| labor.member_id).map(MemberId).collect()
            }
            _ => Vec::new(),
        }
    }
}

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
        (before != after).then(|| Arc::new(Self { before: before.cloned(), after: after.cloned() }))
    }

    pub fn reversed(&self) -> Self {
        Self { before: self.after.clone(), after: self.before.clone() }
    }

    /// The states that exist: one or both.
    pub fn states(&self) -> impl Iterator<Item = &T> {
        self.before.iter().chain(&self.after)
    }
}

/// Someone whose history a change appears in.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub enum Party {
    User(MemberId),
    Labor(LaborKey),
}

impl Edit {
    pub(crate) fn between_configs(before: &Config, after: &Config) -> Vec<Self> {
        fn diffs<K: Ord, T: Clone + PartialEq>(
            old: &BTreeMap<K, T>,
            new: &BTreeMap<K, T>,
        ) -> Vec<Arc<Diff<T>>> {
            let keys: BTreeSet<&K> = old.keys().chain(new.keys()).collect();
            keys.into_iter().filter_map(|key| Diff::between(old.get(key), new.get(key))).collect()
        }
        let settings = Diff::between(Some(&before.settings), Some(&after.settings)).map(Self::Settings);
        let databases = diffs(&before.databases, &after.databases).into_iter().map(Self::Database);
        let providers = diffs(&before.providers, &after.providers).into_iter().map(Self::Provider);
        let applications =
            diffs(&before.applications, &after.applications).into_iter().map(Self::Application);
        settings.into_iter().chain(databases).chain(providers).chain(applications).collect()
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
                .flat_map(|link| [Some(Party::User(link.member_id)), link.labor_key().map(Party::Labor)])
                .flatten()
                .collect(),
            Self::Labor(diff) => diff.states().map(|labor| Party::Labor(labor.key())).collect(),
            Self::Withdrawal(noted) => vec![Party::Labor(noted.labor.clone())],
            Self::Work(moved) => vec![Party::Labor(moved.from.clone()), Party::Labor(moved.to.clone())],
            _ => self.members().into_iter().map(Party::User).collect(),
        }
    }
}

impl Plan {
    pub(crate) fn new(
        kind: Kind,
        summary: String,
        steps: Vec<Step>,
        warnings: Vec<Notice>,
        role: Role,
    ) -> Self {
        let mut digest = Sha256::new();
        for step in &steps {
            digest.update(serde_json::to_vec(&step.edit).unwrap_or_default());
        }
        let fingerprint = digest.finalize().iter().take(16).map(|byte| format!("{byte:02x}")).collect();
        let summary = if steps.is_empty() { "Nothing to change".to_owned() } else { summary };
        Self {
            kind,
            summary,
            fingerprint,
            warnings,
            role,
            concerns: Vec::new(),
            retired: Vec::new(),
            highest_member_id: 0,
            steps,
        }
    }

    pub fn is_empty(&self) -> bool {
        self.steps.is_empty()
    }

    pub fn edits(&self) -> impl Iterator<Item = &Edit> {
        self.steps.iter().map(|step| &step.edit)
    }

    /// The entity databases that it writes to, in key order.
    pub fn databases(&self) -> BTreeSet<DatabaseKey> {
        self.edits().filter_map(Edit::database).cloned().collect()
    }

    pub fn parties(&self) -> BTreeSet<Party> {
        let holders = self.steps.iter().flat_map(Step::holders).map(Party::User);
        self.edits().flat_map(Edit::parties).chain(holders).collect()
    }

    pub fn edits_in(&self, database: &DatabaseKey) -> Vec<&Edit> {
        self.edits().filter(|edit| edit.database() == Some(database)).collect()
    }
}
