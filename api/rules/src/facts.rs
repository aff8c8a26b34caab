//! The part of the world that has been loaded so far.

use std::collections::{BTreeMap, BTreeSet};

use uuid::Uuid;

use crate::{
    Config, DatabaseKey, EmailKey, Halt, Labor, LaborKey, Link, Login, LoginKey, MemberId, ProviderKey,
    Ruling, User, Work, table::Tables,
};

/// Something that a rule needs to have loaded.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Question {
    /// The User, their logins and links, and whether they have a password.
    User(MemberId),
    UserByGuid(Uuid),
    UsersByEmail(EmailKey),
    ActiveAdmins,
    Login(LoginKey),
    LinkTo(LaborKey),
    /// One such record is answer enough.
    AnyLoginAt(ProviderKey),
    AnyLinkInto(DatabaseKey),
    /// Answers all of the above at once.
    AllUsers,

    Labor(LaborKey),
    /// By [`LaborId::folded`](crate::LaborId::folded).
    LaborById(DatabaseKey, String),
    LaborsByEmail(DatabaseKey, EmailKey),
    /// Answers the three above at once.
    AllLabors(DatabaseKey),
    Work(LaborKey),
    AllWork(DatabaseKey),
}

impl Question {
    /// The entity database that has the answer, if the registration database does not.
    pub fn database(&self) -> Option<&DatabaseKey> {
        match self {
            Self::Labor(labor) | Self::Work(labor) => Some(&labor.database),
            Self::LaborById(database, _) | Self::LaborsByEmail(database, _) => Some(database),
            Self::AllLabors(database) | Self::AllWork(database) => Some(database),
            _ => None,
        }
    }

    /// The question that answers this one and all of its kind.
    pub fn widest(&self) -> Self {
        match (self, self.database().cloned()) {
            (Self::Work(_) | Self::AllWork(_), Some(database)) => Self::AllWork(database),
            (_, database) => database.map_or(Self::AllUsers, Self::AllLabors),
        }
    }
}

#[derive(Default)]
pub struct Facts {
    pub config: Config,
    pub(crate) tables: Tables,
    pub(crate) passwords: BTreeSet<MemberId>,
    pub(crate) work: BTreeMap<LaborKey, Vec<Work>>,
    answered: BTreeSet<Question>,
    down: BTreeSet<DatabaseKey>,
}

impl Facts {
    pub fn new(config: Config) -> Self {
        Self { config, ..Self::default() }
    }

    pub fn add_users(&mut self, users: impl IntoIterator<Item = User>) {
        users.into_iter().for_each(|user| self.tables.users.put(user));
    }

    pub fn add_logins(&mut self, logins: impl IntoIterator<Item = Login>) {
        logins.into_iter().for_each(|login| self.tables.logins.put(login));
    }

    pub fn add_links(&mut self, links: impl IntoIterator<Item = Link>) {
        links.into_iter().for_each(|link| self.tables.links.put(link));
    }

    pub fn add_labors(&mut self, labors: impl IntoIterator<Item = Labor>) {
        labors.into_iter().for_each(|labor| self.tables.labors.put(labor));
    }

    pub fn add_passwords(&mut self, members: impl IntoIterator<Item = MemberId>) {
        self.passwords.extend(members);
    }

    pub fn add_work(&mut self, labor: LaborKey, work: Vec<Work>) {
        self.work.insert(labor, work);
    }

    /// Says that every record which answers the question has been added.
    pub fn mark_answered(&mut self, question: Question) {
        self.answered.insert(question);
    }

    pub fn mark_down(&mut self, database: DatabaseKey) {
        self.down.insert(database);
    }

    /// Everything that the decision depended on.
    pub fn answered(&self) -> &BTreeSet<Question> {
        &self.answered
    }

    pub fn down(&self) -> &BTreeSet<DatabaseKey> {
        &self.down
    }

    pub(crate) fn need(&self, question: &Question) -> Ruling {
        if let Some(database) = question.database().filter(|database| self.down.contains(database)) {
            return Err(Halt::Unavailable(database.clone()));
        }
        let known = question.is_about_a_placeholder()
            || self.answered.contains(question)
            || self.answered.contains(&question.widest());
        if known { Ok(()) } else { Err(Halt::Need(question.clone())) }
    }
}
