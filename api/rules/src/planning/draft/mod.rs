//! The world as it would be, while a rule edits it.

mod look_alikes;
mod read;
mod write;

use std::{cell::RefCell, collections::BTreeMap};

use super::records::Edited;
use crate::{
    Config, DatabaseKey, Edit, Facts, Kind, Labor, LaborId, LaborKey, Link, Login, LoginKey,
    MemberId, Notice, User, cases::Concern,
};

/// The key of a record that a rule has put or removed.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
enum Touched {
    User(MemberId),
    Login(LoginKey),
    Link((MemberId, DatabaseKey)),
    Labor(LaborKey),
}

/// The facts, with a rule's edits so far. [`decide`](crate::decide) makes one for each run.
pub struct Draft<'a> {
    pub(crate) before: &'a Facts,
    pub(crate) config: Config,
    users: Edited<'a, User>,
    logins: Edited<'a, Login>,
    links: Edited<'a, Link>,
    labors: Edited<'a, Labor>,
    /// In the order of first touch, which is the order in which a person reads the steps.
    touched: Vec<Touched>,
    /// The ID that each row is withdrawn as, or None for one that is in use again.
    withdrawals: BTreeMap<LaborKey, Option<LaborId>>,
    other_edits: Vec<Edit>,
    newcomers: RefCell<look_alikes::Newcomers>,
    /// How many have been given out.
    placeholders: i64,
    pub(crate) kind: Kind,
    pub(crate) summary: String,
    pub(crate) warnings: Vec<Notice>,
    pub(crate) concerns: Vec<Concern>,
    pub(crate) retired: Vec<LaborKey>,
}

impl<'a> Draft<'a> {
    pub(crate) fn new(before: &'a Facts) -> Self {
        Self {
            before,
            config: before.config.clone(),
            users: Edited::new(&before.tables.users),
            logins: Edited::new(&before.tables.logins),
            links: Edited::new(&before.tables.links),
            labors: Edited::new(&before.tables.labors),
            touched: Vec::new(),
            withdrawals: BTreeMap::new(),
            other_edits: Vec::new(),
            newcomers: RefCell::default(),
            placeholders: 0,
            kind: Kind::default(),
            concerns: Vec::new(),
            retired: Vec::new(),
            summary: String::new(),
            warnings: Vec::new(),
        }
    }

    /// Nothing may be read afterwards.
    pub(super) fn forget_records(&mut self) {
        let tables = &self.before.tables;
        self.users = Edited::new(&tables.users);
        self.logins = Edited::new(&tables.logins);
        self.links = Edited::new(&tables.links);
        self.labors = Edited::new(&tables.labors);
    }
}
