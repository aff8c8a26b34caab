//! All that a person has ever been called, and which records were theirs.
//!
//! It is read from the history in three rounds, each of which needs the one before it: their own
//! changes, then the labors and deleted Users that are theirs too, then who else goes by the same
//! name or email.

use std::collections::{BTreeMap, BTreeSet};

use super::NO_NAME;
use crate::{
    Edit, Labor, LaborId, LaborKey, Link, Login, LoginKey, MemberId, Settings, Step, User,
    search_text,
};

/// A row with who was in it: its key, and its folded Labor ID.
pub(super) type Row = (LaborKey, String);

pub(super) fn row_of(labor: &Labor) -> Row {
    (labor.key(), labor.proving_id().folded())
}

pub(super) fn linked_row(link: &Link) -> Option<Row> {
    Some((link.labor_key()?, link.labor_id()?.folded()))
}

/// What is known of one person.
#[derive(Default)]
pub struct Dossier {
    settings: Settings,
    pub(super) members: BTreeSet<MemberId>,
    pub(super) guids: BTreeSet<uuid::Uuid>,
    pub(super) names: BTreeSet<String>,
    pub(super) emails: BTreeSet<String>,
    /// With each subject as its provider wrote it.
    pub(super) logins: BTreeMap<LoginKey, String>,
    /// Each with the states that it has been seen in.
    pub(super) rows: BTreeMap<Row, Vec<Labor>>,
    /// Any row that they were linked to, rightly or not.
    once_linked: BTreeSet<Row>,
    pub(super) linked_ids: BTreeSet<LaborId>,
    /// Other Users who have had both their name and their email.
    doubles: BTreeMap<MemberId, User>,
    /// The names, emails and Labor IDs that others have, as they are searched for.
    pub(super) others: BTreeSet<String>,
}

impl Dossier {
    /// Empty, but for who it is about.
    pub fn of(members: &[MemberId], settings: &Settings) -> Self {
        Self {
            settings: settings.clone(),
            members: members.iter().copied().collect(),
            ..Self::default()
        }
    }

    /// The first round: a step of a change that they are in.
    pub fn read_own(&mut self, step: &Step) {
        let members = self.members.clone();
        match &step.edit {
            Edit::User(diff) => {
                for user in diff
                    .states()
                    .filter(|user| members.contains(&user.member_id))
                {
                    self.guids.insert(user.user_guid);
                    self.add_details(Some(&user.name), user.email.as_deref());
                }
            }
            Edit::Login(diff) => {
                for login in diff
                    .states()
                    .filter(|login| members.contains(&login.member_id))
                {
                    self.add_login(login.key.clone(), &login.subject);
                }
            }
            Edit::Link(diff) => {
                for link in diff
                    .states()
                    .filter(|link| members.contains(&link.member_id))
                {
                    self.once_linked.extend(linked_row(link));
                    self.linked_ids.extend(link.labor_id().cloned());
                }
            }
            Edit::Erasure(erasure) => {
                for labor in &erasure.labors {
                    self.add_labor(labor);
                }
            }
            _ => {}
        }
    }

    /// For what is known of them from outside the history.
    pub fn add_details(&mut self, name: Option<&str>, email: Option<&str>) {
        self.names
            .extend(name.filter(|name| *name != NO_NAME).map(str::to_owned));
        let personal = email.filter(|email| self.settings.personal(email).is_some());
        self.emails
            .extend(personal.map(|email| email.trim().to_owned()));
    }

    /// For a login that they have had, or have tried.
    pub fn add_login(&mut self, key: LoginKey, subject: &str) {
        self.logins.insert(key, subject.to_owned());
    }

    fn add_labor(&mut self, labor: &Labor) {
        self.rows
            .entry(row_of(labor))
            .or_default()
            .push(labor.clone());
    }

    /// The second round: any steps of one change, the newest change first. All the labors of a
    /// merge are one person's.
    pub fn read_any(&mut self, steps: &[Step], is_merge: bool) {
        let mut diffs = Vec::new();
        for step in steps.iter().filter(|step| !step.is_erased) {
            match &step.edit {
                Edit::Labor(diff) => diffs.push(diff),
                Edit::User(diff) => diff.states().for_each(|user| self.note_if_double(user)),
                _ => {}
            }
        }

        let is_their_merge = is_merge
            && diffs
                .iter()
                .flat_map(|diff| diff.states())
                .any(|labor| self.is_them(labor));
        for diff in diffs {
            if is_their_merge || diff.states().any(|labor| self.is_them(labor)) {
                diff.states().for_each(|labor| self.add_labor(labor));
            }
        }
    }

    fn note_if_double(&mut self, user: &User) {
        if !self.members.contains(&user.member_id)
            && self.has_email(user.email.as_deref())
            && self.has_name(&user.name)
        {
            self.doubles.insert(user.member_id, user.clone());
        }
    }

    /// A name, an email or an ID alone may be someone else's too. Two of them are not.
    fn is_them(&self, labor: &Labor) -> bool {
        let row = row_of(labor);
        let has_id = self.once_linked.iter().any(|(_, id)| *id == row.1);
        let has_email = self.has_email(labor.email.as_deref());
        self.rows.contains_key(&row)
            || (has_id && has_email)
            || ((has_id || has_email) && self.has_name(&labor.name))
    }

    /// Whether they have had this name.
    pub fn has_name(&self, name: &str) -> bool {
        let name = search_text(name);
        self.names.iter().any(|own| search_text(own) == name)
    }

    /// Whether they have had this email.
    pub fn has_email(&self, email: Option<&str>) -> bool {
        email.is_some_and(|email| {
            let email = email.trim().to_lowercase();
            self.emails.iter().any(|own| own.to_lowercase() == email)
        })
    }

    /// Their Users.
    pub fn members(&self) -> Vec<MemberId> {
        self.members.iter().copied().collect()
    }

    /// Their logins, as far as they are known.
    pub fn logins(&self) -> Vec<LoginKey> {
        self.logins.keys().cloned().collect()
    }

    /// Their emails, as they were written.
    pub fn emails(&self) -> impl Iterator<Item = &str> {
        self.emails.iter().map(String::as_str)
    }

    /// The rows that seem to be theirs.
    pub fn labors(&self) -> Vec<LaborKey> {
        self.rows.keys().map(|(key, _)| key.clone()).collect()
    }

    /// The other Users that seem to be theirs.
    pub fn doubles(&self) -> Vec<MemberId> {
        self.doubles.keys().copied().collect()
    }

    /// Ends the second round with those of its Users, links and logins that exist now. They are
    /// someone else's, since the person has none any more.
    pub fn leave_out(&mut self, users: &[User], links: &[Link], logins: &[Login]) {
        for user in users {
            self.doubles.remove(&user.member_id);
        }
        for row in links.iter().filter_map(linked_row) {
            self.rows.remove(&row);
        }
        for login in logins {
            self.logins.remove(&login.key);
        }

        for (member, deleted) in std::mem::take(&mut self.doubles) {
            self.members.insert(member);
            self.guids.insert(deleted.user_guid);
        }
        for labor in self.rows.values().flatten().cloned().collect::<Vec<_>>() {
            self.add_details(Some(&labor.name), labor.email.as_deref());
        }
    }

    /// The third round: any step.
    pub fn read_others(&mut self, step: &Step) {
        let mut theirs: Vec<&str> = Vec::new();
        match &step.edit {
            Edit::User(diff) => {
                for user in diff
                    .states()
                    .filter(|user| !self.members.contains(&user.member_id))
                {
                    theirs.push(&user.name);
                    theirs.extend(user.email.as_deref());
                }
            }
            Edit::Labor(diff) => {
                for labor in diff
                    .states()
                    .filter(|labor| !self.rows.contains_key(&row_of(labor)))
                {
                    theirs.extend([&labor.name, labor.labor_id.as_str()]);
                    theirs.extend(labor.email.as_deref());
                }
            }
            _ => {}
        }
        self.others.extend(theirs.into_iter().map(search_text));
    }
}
