//! Records in memory, indexed by the questions that find them.

use std::{
    collections::{BTreeMap, BTreeSet},
    hash::{BuildHasher, BuildHasherDefault, DefaultHasher},
    sync::Arc,
};

use crate::{DatabaseKey, Diff, Labor, LaborKey, Link, Login, LoginKey, MemberId, Question, User};

/// What the facts hold many of, and find by key or by question.
pub(crate) trait Record: Clone + PartialEq {
    type Key: Ord + Clone;

    fn key(&self) -> Self::Key;

    /// The questions that this record is part of the answer to, besides the one for its own key.
    fn answers(&self) -> Vec<Question>;
}

impl Record for User {
    type Key = MemberId;

    fn key(&self) -> MemberId {
        self.member_id
    }

    fn answers(&self) -> Vec<Question> {
        let mut questions = vec![Question::UserByGuid(self.user_guid)];
        questions.extend(self.email_key().map(Question::UsersByEmail));
        if self.is_active_admin() {
            questions.push(Question::ActiveAdmins);
        }
        questions
    }
}

impl Record for Login {
    type Key = LoginKey;

    fn key(&self) -> LoginKey {
        self.key.clone()
    }

    fn answers(&self) -> Vec<Question> {
        vec![
            Question::User(self.member_id),
            Question::AnyLoginAt(self.key.provider.clone()),
        ]
    }
}

impl Record for Link {
    type Key = (MemberId, DatabaseKey);

    fn key(&self) -> Self::Key {
        (self.member_id, self.database.clone())
    }

    fn answers(&self) -> Vec<Question> {
        let mut questions = vec![
            Question::User(self.member_id),
            Question::AnyLinkInto(self.database.clone()),
        ];
        questions.extend(self.labor_key().map(Question::LinkTo));
        questions
    }
}

impl Record for Labor {
    type Key = LaborKey;

    fn key(&self) -> LaborKey {
        Labor::key(self)
    }

    fn answers(&self) -> Vec<Question> {
        let database = || self.database.clone();
        let mut questions = vec![Question::LaborById(database(), self.labor_id.folded())];
        if let Some(email) = self.email_key() {
            questions.push(Question::LaborsByEmail(database(), email));
        }
        if let Some(guid) = self.guid() {
            questions.push(Question::LaborsByGuid(database(), guid));
        }
        if let Some(member) = self.member_id {
            questions.push(Question::LaborsByMember(database(), MemberId(member)));
        }
        questions
    }
}

/// The records of one kind that have been loaded.
pub(crate) struct Table<T: Record> {
    rows: BTreeMap<T::Key, Arc<T>>,
    index: Index<T::Key>,
}

/// By a hash of the question, which is small and quick to compare. So what it finds has to be
/// checked, and then it does no harm that nothing is ever taken out.
struct Index<Key> {
    keys: Vec<Key>,
    /// A hash with a place in `keys`, since a key is large and a Labor answers four questions.
    entries: BTreeSet<(u32, u32)>,
}

/// Two questions are left out: nearly every record answers them, and they are seldom asked.
fn is_indexed(question: &Question) -> bool {
    !matches!(question, Question::AnyLoginAt(_) | Question::AnyLinkInto(_))
}

impl<Key: Clone> Index<Key> {
    fn new() -> Self {
        Self {
            keys: Vec::new(),
            entries: BTreeSet::new(),
        }
    }

    fn hash(question: &Question) -> u32 {
        BuildHasherDefault::<DefaultHasher>::default().hash_one(question) as u32
    }

    fn add(&mut self, key: &Key, mut questions: Vec<Question>) {
        questions.retain(is_indexed);
        if questions.is_empty() {
            return;
        }
        let place = self.keys.len() as u32;
        self.keys.push(key.clone());
        for question in &questions {
            self.entries.insert((Self::hash(question), place));
        }
    }

    fn candidates(&self, question: &Question) -> impl Iterator<Item = &Key> + use<'_, Key> {
        let hash = Self::hash(question);
        self.entries
            .range((hash, 0)..=(hash, u32::MAX))
            .filter_map(|(_, place)| self.keys.get(*place as usize))
    }
}

impl<T: Record> Default for Table<T> {
    fn default() -> Self {
        Self {
            rows: BTreeMap::new(),
            index: Index::new(),
        }
    }
}

impl<T: Record> Table<T> {
    pub fn get(&self, key: &T::Key) -> Option<&T> {
        self.rows.get(key).map(Arc::as_ref)
    }

    pub fn all(&self) -> impl Iterator<Item = &T> {
        self.rows.values().map(Arc::as_ref)
    }

    pub fn put(&mut self, row: T) {
        self.index.add(&row.key(), row.answers());
        self.rows.insert(row.key(), Arc::new(row));
    }
}

/// A table with edits laid over it, so that a draft costs what it changes, not what was loaded.
pub(crate) struct Edited<'a, T: Record> {
    before: &'a Table<T>,
    /// The new state of each record that differs, or None for one that is removed.
    edits: BTreeMap<T::Key, Option<Arc<T>>>,
    index: Index<T::Key>,
}

impl<'a, T: Record> Edited<'a, T> {
    pub fn new(before: &'a Table<T>) -> Self {
        Self {
            before,
            edits: BTreeMap::new(),
            index: Index::new(),
        }
    }

    pub fn get(&self, key: &T::Key) -> Option<&T> {
        match self.edits.get(key) {
            Some(after) => after.as_deref(),
            None => self.before.get(key),
        }
    }

    /// In the order of their keys, and each once.
    fn rows<'b>(&'b self, keys: impl Iterator<Item = &'b T::Key>) -> impl Iterator<Item = &'b T> {
        keys.collect::<BTreeSet<_>>()
            .into_iter()
            .filter_map(|key| self.get(key))
    }

    pub fn all(&self) -> impl Iterator<Item = &T> {
        self.rows(self.before.rows.keys().chain(self.edits.keys()))
    }

    pub fn answering(&self, question: Question) -> impl Iterator<Item = &T> {
        let keys: Vec<&T::Key> = if is_indexed(&question) {
            let loaded = self.before.index.candidates(&question);
            loaded.chain(self.index.candidates(&question)).collect()
        } else {
            self.before.rows.keys().chain(self.edits.keys()).collect()
        };
        self.rows(keys.into_iter())
            .filter(move |row| row.answers().contains(&question))
    }

    pub fn put(&mut self, row: T) {
        let key = row.key();
        let mut answers = row.answers();
        if let Some(loaded) = self.before.get(&key) {
            let indexed = loaded.answers();
            answers.retain(|question| !indexed.contains(question));
        }
        self.index.add(&key, answers);
        self.set(key, Some(row));
    }

    pub fn remove(&mut self, key: &T::Key) {
        self.set(key.clone(), None);
    }

    fn set(&mut self, key: T::Key, after: Option<T>) {
        if self.before.get(&key) == after.as_ref() {
            self.edits.remove(&key);
        } else {
            self.edits.insert(key, after.map(Arc::new));
        }
    }

    /// The records that are edited in such a way, before and after.
    pub fn updates(&self, is_wanted: fn(&T, &T) -> bool) -> Vec<(T, T)> {
        self.edits
            .iter()
            .filter_map(|(key, after)| self.before.get(key).zip(after.as_deref()))
            .filter(|(old, new)| is_wanted(old, new))
            .map(|(old, new)| (old.clone(), new.clone()))
            .collect()
    }

    pub fn diff(&self, key: &T::Key) -> Option<Diff<T>> {
        Some(Diff {
            before: self.before.rows.get(key).cloned(),
            after: self.edits.get(key)?.clone(),
        })
    }
}

#[derive(Default)]
pub(crate) struct Tables {
    pub users: Table<User>,
    pub logins: Table<Login>,
    pub links: Table<Link>,
    pub labors: Table<Labor>,
}
