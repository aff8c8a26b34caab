//! All that a person has ever been called, and which records were theirs.
//!
//! It is read from the history in three rounds, each of which needs the one before it: their own
//! changes, then the labors and deleted Users that are theirs too, then who else goes by the same
//! name or email.

use std::collections::{BTreeMap, BTreeSet};

use super::{
    BLANK, NO_NAME,
    rows::{Row, linked_row},
};
use crate::{
    Edit, Labor, LaborId, Link, Login, LoginKey, MemberId, Settings, Step, User, search_text,
};

/// What is known of one person.
#[derive(Default)]
pub struct Dossier {
    settings: Settings,
    pub(super) members: BTreeSet<MemberId>,
    pub(super) guids: BTreeSet<uuid::Uuid>,
    pub(super) names: BTreeSet<String>,
    pub(super) emails: BTreeSet<String>,
    /// What a directory calls them, where that is no subject.
    pub(super) user_names: BTreeSet<String>,
    /// With each subject as its provider wrote it.
    pub(super) logins: BTreeMap<LoginKey, String>,
    /// Each with the states that it has been seen in.
    pub(super) rows: BTreeMap<Row, Vec<Labor>>,
    /// Rows that were someone else's at another time, each with the states that were theirs.
    pub(super) shared_rows: BTreeMap<Row, Vec<Labor>>,
    /// Any row that they were linked to, rightly or not.
    pub(super) once_linked: BTreeSet<Row>,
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
        if subject != BLANK {
            self.logins.insert(key, subject.to_owned());
        }
    }

    /// For what a directory calls them.
    pub fn add_user_name(&mut self, user_name: &str) {
        self.user_names.insert(user_name.to_owned());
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
                .any(|labor| self.seems_theirs(labor));
        for diff in diffs {
            if is_their_merge || diff.states().any(|labor| self.seems_theirs(labor)) {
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

    /// The other Users that seem to be theirs.
    pub fn doubles(&self) -> Vec<MemberId> {
        self.doubles.keys().copied().collect()
    }

    /// Ends the second round with those of its Users, links and logins that exist now. They are
    /// someone else's, since the person has none any more.
    pub fn leave_out(&mut self, users: &[User], holders: &[(Link, User)], logins: &[Login]) {
        for user in users {
            self.doubles.remove(&user.member_id);
        }
        for login in logins {
            self.logins.remove(&login.key);
        }

        for (member, deleted) in std::mem::take(&mut self.doubles) {
            self.members.insert(member);
            self.guids.insert(deleted.user_guid);
        }
        self.settle_rows(holders);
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
                for labor in diff.states().filter(|labor| !self.is_them(labor)) {
                    theirs.extend([&labor.name, labor.labor_id.as_str()]);
                    theirs.extend(labor.email.as_deref());
                }
            }
            _ => {}
        }
        self.others.extend(theirs.into_iter().map(search_text));
    }
}
