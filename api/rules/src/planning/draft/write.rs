//! Editing a draft. A record is read before it is written, so its state before is always known.

use std::collections::BTreeSet;

use uuid::Uuid;

use super::{Draft, Touched};
use crate::{
    DatabaseKey, Edit, Kind, Labor, LaborKey, Link, Login, MemberId, Notice, User,
    people::withdrawal::Withdrawal,
    planning::{placeholders, records::Record},
};

const MAX_WARNINGS: usize = 200;

impl Draft<'_> {
    pub(crate) fn summarize(&mut self, kind: Kind, summary: impl Into<String>) {
        self.kind = kind;
        self.summary = summary.into();
    }

    pub(crate) fn warn(&mut self, code: &str, message: impl Into<String>) {
        match self.warnings.len() {
            ..MAX_WARNINGS => self.warnings.push(Notice::new(code, message)),
            MAX_WARNINGS => {
                let message = "There are more warnings like these.";
                self.warnings.push(Notice::new("MORE_WARNINGS", message));
            }
            _ => {}
        }
    }

    /// Whether more would be dropped.
    pub(crate) fn has_most_warnings(&self) -> bool {
        self.warnings.len() > MAX_WARNINGS
    }

    pub(crate) fn warn_once(&mut self, code: &str, message: String) {
        let is_given = self.warnings.iter().any(|given| given.message == message);
        if !is_given {
            self.warn_first(&[Notice::new(code, message)]);
        }
    }

    /// For warnings about the whole plan, which must not be lost among those about single records.
    pub(crate) fn warn_first(&mut self, warnings: &[Notice]) {
        self.warnings.splice(..0, warnings.iter().cloned());
    }

    /// Leaves the plan without steps. Nothing may be read afterwards.
    pub(crate) fn discard(&mut self) {
        self.touched.clear();
        self.withdrawals.clear();
        self.other_edits.clear();
    }

    /// A User with the keys that they bring, if any. They are not in the draft until they are put.
    pub(crate) fn new_user(&mut self, member_id: Option<MemberId>, guid: Option<Uuid>) -> User {
        self.placeholders += 1;
        let (placeholder_member, placeholder_guid) = placeholders::user(self.placeholders);
        User {
            member_id: member_id.unwrap_or(placeholder_member),
            user_guid: guid.unwrap_or(placeholder_guid),
            name: String::new(),
            email: None,
            active: true,
            role: None,
            moved_to: None,
            ends_at: None,
            departure: None,
            is_erased: false,
        }
    }

    pub(crate) fn create_user(&mut self, name: String, email: Option<String>) -> User {
        let user = User {
            name,
            email,
            ..self.new_user(None, None)
        };
        self.put_user(user.clone());
        user
    }

    pub(crate) fn new_labor_key(&mut self, database: &DatabaseKey) -> LaborKey {
        self.placeholders += 1;
        LaborKey::placeholder(database.clone(), self.placeholders)
    }

    pub(crate) fn set_withdrawn(&mut self, labor: &Labor, withdrawn: bool) {
        let withdrawn_as = withdrawn.then(|| labor.labor_id.clone());
        self.withdrawals.insert(labor.key(), withdrawn_as);
    }

    pub(crate) fn put_user(&mut self, user: User) {
        self.touched.push(Touched::User(user.key()));
        self.users.put(user);
    }

    pub(crate) fn put_login(&mut self, login: Login) {
        self.touched.push(Touched::Login(login.key()));
        self.logins.put(login);
    }

    pub(crate) fn put_link(&mut self, link: Link) {
        self.touched.push(Touched::Link(link.key()));
        self.links.put(link);
    }

    pub(crate) fn put_labor(&mut self, labor: Labor) {
        self.touched.push(Touched::Labor(labor.key()));
        self.labors.put(labor);
    }

    pub(crate) fn remove_user(&mut self, user: &User) {
        self.touched.push(Touched::User(user.key()));
        self.users.remove(&user.key());
    }

    pub(crate) fn remove_login(&mut self, login: &Login) {
        self.touched.push(Touched::Login(login.key()));
        self.logins.remove(&login.key);
    }

    pub(crate) fn remove_link(&mut self, link: &Link) {
        self.touched.push(Touched::Link(link.key()));
        self.links.remove(&link.key());
    }

    pub(crate) fn remove_labor(&mut self, labor: &Labor) {
        self.touched.push(Touched::Labor(labor.key()));
        self.labors.remove(&labor.key());
    }

    /// For edits that are not the new state of a record.
    pub(crate) fn push(&mut self, edit: Edit) {
        self.other_edits.push(edit);
    }

    /// One edit for each record that ends up different, however often it was touched.
    pub(crate) fn edits(&self) -> Vec<Edit> {
        let mut edits = Edit::between_configs(&self.before.config, &self.config);
        let mut seen = BTreeSet::new();
        for touched in &self.touched {
            if seen.insert(touched) {
                edits.extend(self.edit_of(touched));
            }
        }
        for (labor, withdrawn_as) in &self.withdrawals {
            edits.push(Edit::Withdrawal(Box::new(Withdrawal {
                labor: labor.clone(),
                withdrawn_as: withdrawn_as.clone(),
            })));
        }
        edits.extend(self.other_edits.iter().cloned());
        edits
    }

    /// The same for the last time, which frees what keeps them in order.
    pub(in crate::planning) fn final_edits(&mut self) -> Vec<Edit> {
        let mut edits = self.edits();
        edits.shrink_to_fit();
        self.touched = Vec::new();
        edits
    }

    /// None if the record ends up as it was.
    fn edit_of(&self, touched: &Touched) -> Option<Edit> {
        match touched {
            Touched::User(key) => self.users.diff(key).map(Edit::User),
            Touched::Login(key) => self.logins.diff(key).map(Edit::Login),
            Touched::Link(key) => self.links.diff(key).map(Edit::Link),
            Touched::Labor(key) => self.labors.diff(key).map(Edit::Labor),
        }
    }
}
