//! Records in memory, indexed by the questions that find them.

use std::{
    collections::{BTreeMap, BTreeSet},
    hash::{BuildHasher, BuildHasherDefault, DefaultHasher},
    sync::Arc,
};

use crate::{DatabaseKey, Diff, Labor, LaborKey, Link, Login, LoginKey, MemberId, Question, User};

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
        questions.extend(self.is_active_admin().then_some(Question::ActiveAdmins));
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
        let mut questions = vec![Question::LaborById(
            self.database.clone(),
            self.labor_id.folded(),
        )];
        questions.extend(
            self.email_key()
                .map(|email| Question::LaborsByEmail(self.database.clone(), email)),
        );
        questions.extend(
            self.guid()
                .map(|guid| Question::LaborsByGuid(self.database.clone(), guid)),
        );
        let by_member = |member| Question::LaborsByMember(self.database.clone(), MemberId(member));
        questions.extend(self.member_id.map(by_member));
        questions
    }
}

pub(crate) struct Table<T: Record> {
    /// Boxed, since the nodes of a tree that is filled in order stay half empty.
    rows: BTreeMap<T::Key, Box<T>>,
    index: Index<T::Key>,
}

/// By a hash of the question, which is small and quick to compare. So what it finds has to be checked, and then
/// it does no harm that nothing is ever taken out. The key is an `Option` only so that `None` can start a range.
struct Index<Key>(BTreeSet<(u64, Option<Key>)>);

/// Two questions are left out: nearly every record answers them, and they are seldom asked.
fn is_indexed(question: &Question) -> bool {
    !matches!(question, Question::AnyLoginAt(_) | Question::AnyLinkInto(_))
}

impl<Key: Ord + Clone> Index<Key> {
    fn hash(question: &Question) -> u64 {
        BuildHasherDefault::<DefaultHasher>::default().hash_one(question)
    }

    fn add(&mut self, key: &Key, questions: Vec<Question>) {
        self.0.extend(
            questions
                .iter()
                .filter(|question| is_indexed(question))
                .map(|question| (Self::hash(question), Some(key.clone()))),
        );
    }

    fn candidates(&self, question: &Question) -> impl Iterator<Item = &Key> + use<'_, Key> {
        let hash = Self::hash(question);
        let found = self
            .0
            .range((hash, None)..)
            .take_while(move |(found, _)| *found == hash);
        found.filter_map(|(_, key)| key.as_ref())
    }
}

impl<T: Record> Default for Table<T> {
    fn default() -> Self {
        Self {
            rows: BTreeMap::new(),
            index: Index(BTreeSet::new()),
        }
    }
}

impl<T: Record> Table<T> {
    pub fn get(&self, key: &T::Key) -> Option<&T> {
        self.rows.get(key).map(Box::as_ref)
    }

    pub fn put(&mut self, row: T) {
        self.index.add(&row.key(), row.answers());
        self.rows.insert(row.key(), Box::new(row));
    }
}

/// A table with edits laid over it, so that a draft costs what it changes, not what was loaded.
pub(crate) struct Edited<'a, T: Record> {
    before: &'a Table<T>,
    /// Shared with the plan, which for a large file halves what is copied.
    edits: BTreeMap<T::Key, Arc<Diff<T>>>,
    index: Index<T::Key>,
}

impl<'a, T: Record> Edited<'a, T> {
    pub fn new(before: &'a Table<T>) -> Self {
        Self {
            before,
            edits: BTreeMap::new(),
            index: Index(BTreeSet::new()),
        }
    }

    pub fn get(&self, key: &T::Key) -> Option<&T> {
        self.edits
            .get(key)
            .map_or_else(|| self.before.get(key), |diff| diff.after.as_ref())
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
        let keys: Vec<&T::Key> = match is_indexed(&question) {
            true => self
                .before
                .index
                .candidates(&question)
                .chain(self.index.candidates(&question))
                .collect(),
            false => self.before.rows.keys().chain(self.edits.keys()).collect(),
        };
        self.rows(keys.into_iter())
            .filter(move |row| row.answers().contains(&question))
    }

    pub fn put(&mut self, row: T) {
        let (key, mut answers) = (row.key(), row.answers());
        let indexed = self
            .before
            .get(&key)
            .map(Record::answers)
            .unwrap_or_default();
        answers.retain(|question| !indexed.contains(question));
        self.index.add(&key, answers);
        self.set(key, Some(row));
    }

    pub fn remove(&mut self, key: &T::Key) {
        self.set(key.clone(), None);
    }

    fn set(&mut self, key: T::Key, after: Option<T>) {
        match self.before.get(&key) {
            before if before == after.as_ref() => self.edits.remove(&key),
            before => self.edits.insert(
                key,
                Arc::new(Diff {
                    before: before.cloned(),
                    after,
                }),
            ),
        };
    }

    /// The records that are edited, before and after.
    pub fn updates(&self) -> Vec<(T, T)> {
        let updates = self
            .edits
            .values()
            .filter_map(|diff| diff.before.as_ref().zip(diff.after.as_ref()));
        updates
            .map(|(old, new)| (old.clone(), new.clone()))
            .collect()
    }

    pub fn diff(&self, key: &T::Key) -> Option<Arc<Diff<T>>> {
        self.edits.get(key).cloned()
    }
}

#[derive(Default)]
pub(crate) struct Tables {
    pub users: Table<User>,
    pub logins: Table<Login>,
    pub links: Table<Link>,
    pub labors: Table<Labor>,
}
