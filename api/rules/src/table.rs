//! Records in memory, indexed by the questions that find them.

use std::collections::{BTreeMap, BTreeSet};

use crate::{DatabaseKey, Labor, LaborKey, Link, Login, LoginKey, MemberId, Question, User};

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
        vec![Question::User(self.member_id), Question::AnyLoginAt(self.key.provider.clone())]
    }
}

impl Record for Link {
    type Key = (MemberId, DatabaseKey);

    fn key(&self) -> Self::Key {
        (self.member_id, self.database.clone())
    }

    fn answers(&self) -> Vec<Question> {
        let mut questions =
            vec![Question::User(self.member_id), Question::AnyLinkInto(self.database.clone())];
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
        let mut questions = vec![Question::LaborById(self.database.clone(), self.labor_id.folded())];
        questions.extend(self.email_key().map(|email| Question::LaborsByEmail(self.database.clone(), email)));
        questions
    }
}

#[derive(Clone)]
pub(crate) struct Table<T: Record> {
    rows: BTreeMap<T::Key, T>,
    /// The key is an `Option` only so that `None` can start a range.
    index: BTreeSet<(Question, Option<T::Key>)>,
}

impl<T: Record> Default for Table<T> {
    fn default() -> Self {
        Self { rows: BTreeMap::new(), index: BTreeSet::new() }
    }
}

impl<T: Record> Table<T> {
    pub fn get(&self, key: &T::Key) -> Option<&T> {
        self.rows.get(key)
    }

    pub fn all(&self) -> impl Iterator<Item = &T> {
        self.rows.values()
    }

    pub fn answering(&self, question: Question) -> impl Iterator<Item = &T> {
        self.index
            .range((question.clone(), None)..)
            .take_while(move |(found, _)| *found == question)
            .filter_map(|(_, key)| self.rows.get(key.as_ref()?))
    }

    pub fn put(&mut self, row: T) {
        let key = row.key();
        self.remove(&key);
        self.index.extend(row.answers().into_iter().map(|question| (question, Some(key.clone()))));
        self.rows.insert(key, row);
    }

    pub fn remove(&mut self, key: &T::Key) {
        for question in self.rows.remove(key).iter().flat_map(Record::answers) {
            self.index.remove(&(question, Some(key.clone())));
        }
    }
}

#[derive(Clone, Default)]
pub(crate) struct Tables {
    pub users: Table<User>,
    pub logins: Table<Login>,
    pub links: Table<Link>,
    pub labors: Table<Labor>,
}
