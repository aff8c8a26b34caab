//! What one step does.

use std::{
    collections::{BTreeMap, BTreeSet},
    sync::Arc,
};

use serde::{Deserialize, Serialize};

use crate::{
    Application, Config, Database, DatabaseKey, Labor, Link, Login, MemberId, Party, Provider,
    Recipient, SecretName, Settings, Token, User, WorkMove,
    cases::CaseEdit,
    erasure::Erasure,
    people::{by_hand::Withholding, distinct::Distinction, withdrawal::Withdrawal},
};

/// What one step of a plan does.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub enum Edit {
    /// Creates, changes or deletes a User.
    User(Diff<User>),
    /// Adds a login, moves it to another User or removes it.
    Login(Diff<Login>),
    /// Makes a link, changes what it points at or removes it.
    Link(Diff<Link>),
    /// Creates, changes or deletes a row of a labor table. Writing a mark is a change too.
    Labor(Diff<Labor>),
    /// Changes the settings, so it has both states.
    Settings(Diff<Settings>),
    /// Adds, changes or deletes a provider, but not its secret.
    Provider(Diff<Provider>),
    /// Adds, changes or deletes the configuration of an entity database, but not its URL.
    Database(Diff<Database>),
    /// Adds, changes or deletes an application.
    Application(Diff<Application>),
    /// Adds, changes or removes a recipient of notifications, but not a webhook's signing secret.
    Recipient(Diff<Recipient>),
    /// Makes an API token, whose secret travels beside the plan, or revokes one.
    Token(Diff<Token>),
    /// Moves the rows of one work column from one Labor to another.
    Work(Box<WorkMove>),
    /// Notes that a row is left from an undone creation, or is in use again.
    Withdrawal(Box<Withdrawal>),
    /// Notes that two labors which look alike need no merge, or forgets that.
    Distinct(Box<Distinction>),
    /// Notes that a person has taken a database from a User, or forgets that.
    Withheld(Withholding),
    /// Closes a case, or opens it again.
    Case(Box<CaseEdit>),
    /// Wipes a User's password, and ends their sessions and password links. It cannot be undone.
    WipePassword(MemberId),
    /// The same, but sets a new password, whose hash travels beside the plan.
    SetPassword(MemberId),
    /// Makes a password link, and ends any earlier one. The new one travels beside the plan.
    PasswordLink(MemberId),
    /// Ends a User's password link, if it is still unused.
    EndPasswordLink(MemberId),
    /// Sets a secret, whose new value travels beside the plan. It cannot be undone.
    Secret(SecretName),
    /// Signs applications' tokens with a new key, which travels beside the plan.
    SigningKey,
    /// Ends a database's sign-up key. If it is open afterwards, the new one travels beside the plan.
    SignUpKey {
        /// Which one.
        database: DatabaseKey,
        /// Whether it takes sign-ups afterwards.
        open: bool,
    },
    /// Gives a User a second factor in place of any other, and ends their sessions. It travels
    /// beside the plan.
    SetSecondFactor(MemberId),
    /// Takes a User's second factor away, with its recovery codes. It cannot be undone.
    EndSecondFactor(MemberId),
    /// Takes a person out of everything else that is stored, once the other steps are written.
    Erasure(Box<Erasure>),
}

/// One record, on both sides of an edit. Its states are shared with the facts and the draft, since
/// a large file has half a million of them.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Diff<T> {
    /// None if the edit creates it.
    pub before: Option<Arc<T>>,
    /// None if the edit deletes it.
    pub after: Option<Arc<T>>,
}

impl<T> Diff<T> {
    /// From one state to another, even if they are the same.
    pub fn new(before: Option<T>, after: Option<T>) -> Self {
        Self {
            before: before.map(Arc::new),
            after: after.map(Arc::new),
        }
    }

    /// The state before, and the state after.
    pub fn sides(&self) -> (Option<&T>, Option<&T>) {
        (self.before.as_deref(), self.after.as_deref())
    }

    /// The states that exist: one or both.
    pub fn states(&self) -> impl DoubleEndedIterator<Item = &T> {
        self.before.iter().chain(&self.after).map(Arc::as_ref)
    }
}

impl<T: Clone + PartialEq> Diff<T> {
    pub(crate) fn between(before: Option<&T>, after: Option<&T>) -> Option<Self> {
        (before != after).then(|| Self::new(before.cloned(), after.cloned()))
    }

    /// The state after, to be changed in this diff alone.
    pub(crate) fn after_mut(&mut self) -> Option<&mut T> {
        self.after.as_mut().map(Arc::make_mut)
    }
}

impl Edit {
    pub(crate) fn between_configs(before: &Config, after: &Config) -> Vec<Self> {
        let settings = Diff::between(Some(&before.settings), Some(&after.settings));
        let databases = diffs(&before.databases, &after.databases);
        let providers = diffs(&before.providers, &after.providers);
        let applications = diffs(&before.applications, &after.applications);

        let mut edits = Vec::new();
        edits.extend(settings.map(Self::Settings));
        edits.extend(databases.into_iter().map(Self::Database));
        edits.extend(providers.into_iter().map(Self::Provider));
        edits.extend(applications.into_iter().map(Self::Application));
        edits
    }

    /// The entity database that this edit is made in, if not the registration database.
    pub fn database(&self) -> Option<&DatabaseKey> {
        match self {
            Self::Labor(diff) => diff.states().next().map(|labor| &labor.database),
            Self::Work(moved) => Some(&moved.from.database),
            Self::Withdrawal(withdrawal) => Some(&withdrawal.labor.database),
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
            | Self::EndPasswordLink(member)
            | Self::SetSecondFactor(member)
            | Self::EndSecondFactor(member) => vec![*member],
            Self::Erasure(erasure) => erasure.members.clone(),
            Self::Withheld(edit) => vec![edit.member_id],
            Self::Case(_)
            | Self::Distinct(_)
            | Self::Labor(_)
            | Self::Work(_)
            | Self::Withdrawal(_)
            | Self::Settings(_)
            | Self::Provider(_)
            | Self::Database(_)
            | Self::Application(_)
            | Self::Recipient(_)
            | Self::Token(_)
            | Self::SigningKey
            | Self::SignUpKey { .. }
            | Self::Secret(_) => Vec::new(),
        }
    }

    pub(crate) fn parties(&self) -> Vec<Party> {
        match self {
            Self::Link(diff) => diff
                .states()
                .flat_map(|link| {
                    let labor = link.labor_key().map(Party::Labor);
                    [Party::User(link.member_id)].into_iter().chain(labor)
                })
                .collect(),
            Self::Labor(diff) => diff
                .states()
                .map(|labor| Party::Labor(labor.key()))
                .collect(),
            Self::Withdrawal(withdrawal) => vec![Party::Labor(withdrawal.labor.clone())],
            Self::Distinct(edit) => edit.pair.keys().map(Party::Labor).into(),
            Self::Work(moved) => vec![
                Party::Labor(moved.from.clone()),
                Party::Labor(moved.to.clone()),
            ],
            _ => self.members().into_iter().map(Party::User).collect(),
        }
    }
}

/// One for each entry that was added, changed or removed, in key order.
fn diffs<K: Ord, T: Clone + PartialEq>(old: &BTreeMap<K, T>, new: &BTreeMap<K, T>) -> Vec<Diff<T>> {
    let keys: BTreeSet<&K> = old.keys().chain(new.keys()).collect();
    keys.into_iter()
        .filter_map(|key| Diff::between(old.get(key), new.get(key)))
        .collect()
}
