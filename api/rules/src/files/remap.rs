//! From one provider to another, by a map of old subjects to new ones.

use std::collections::BTreeMap;

use super::{Report, Row, RowNote, Table, Tally};
use crate::{
    Draft, ErrorCode, Kind, Labor, LaborField, Login, LoginKey, MemberId, Notice, Problem,
    Provider, ProviderKey, Question, Ruling, Settings, User, count,
    input::Field,
    likeness::{Agreement, Person, agreement, likeness},
    people::{distinct, labors, logins, merge},
    planning::invariants,
};

struct Remap<'a> {
    report: Report<'a>,
    from: Provider,
    to: Provider,
    merge_duplicates: bool,
    /// The row that each old and each new login was named in.
    named: BTreeMap<LoginKey, usize>,
    merged: usize,
}

/// Gives each person in the file a login at `to`, beside their old one. `updated` counts the people
/// who are remapped, and `unchanged` those who already were.
pub fn remap(
    draft: &mut Draft,
    table: &Table,
    from: &ProviderKey,
    to: &ProviderKey,
    merge_duplicates: bool,
) -> Ruling<Tally> {
    let from = draft
        .config
        .provider(from)
        .map_err(|problem| problem.at("from"))?
        .clone();
    let to = draft
        .config
        .provider(to)
        .map_err(|problem| problem.at("to"))?
        .clone();
    if from.key == to.key {
        let message = "A remap goes from one provider to another.";
        return Err(Problem::invalid(message).at("to").into());
    }
    draft.before.need(&Question::AllUsers)?;

    let mut remap = Remap {
        report: Report::new(table),
        from,
        to,
        merge_duplicates,
        named: BTreeMap::new(),
        merged: 0,
    };
    for row in &table.rows {
        remap.row(draft, row)?;
    }
    let without_login = remap.report.tally.skipped.len();
    remap.skip_logins_without_a_row(draft)?;
    let without_row = remap.report.tally.skipped.len() - without_login;
    if remap.report.tally.problems.is_empty() {
        remap.warn_of_totals(draft, without_login, without_row);
    }

    let users = count(remap.report.tally.updated, "User");
    let summary = format!(
        "Remap {users} from {} to {}",
        remap.from.name, remap.to.name
    );
    draft.summarize(Kind::RemapLogins, summary);
    Ok(remap.report.finish(draft))
}

impl Remap<'_> {
    fn row(&mut self, draft: &mut Draft, row: &Row) -> Ruling {
        let Some(old) = row.get("old_subject") else {
            // The new provider's export has people who were never at the old one.
            let message = "This row has no old subject.";
            self.report.skip(row, "old_subject", message);
            return Ok(());
        };
        let (old_key, _) = logins::resolve(draft, &self.from, old)?;
        if !self.first_time(row, "old_subject", &old_key) {
            return Ok(());
        }
        let Some(Login { member_id, .. }) = draft.login(&old_key)? else {
            let message = format!("No one has the login {old} at {}.", self.from.name);
            self.report.skip(row, "old_subject", message);
            return Ok(());
        };

        let subject =
            Field::new("", "new subject").subject(row.get("new_subject").unwrap_or_default());
        let subject = self.report.checked(row, "new_subject", subject);
        let email = Field::new("", "new email").email(row.get("new_email"));
        let email = self.report.checked(row, "new_email", email);
        let (Some(subject), Some(email)) = (subject, email) else {
            return Ok(());
        };
        let subject = self.to.as_sent(&subject);
        let key = self.to.login_key(&subject);
        if !self.first_time(row, "new_subject", &key) {
            return Ok(());
        }

        let login = Login {
            key,
            subject,
            member_id,
        };
        let added = self.add_login(draft, login);
        let Some(mut changed) = self.report.ruled(row, "new_subject", added)? else {
            return Ok(());
        };
        if let Some(email) = email {
            let email_changed = change_email(draft, member_id, &email);
            changed |= self
                .report
                .ruled(row, "new_email", email_changed)?
                .unwrap_or_default();
        }
        self.report.count(true, changed);
        Ok(())
    }

    /// False if an earlier row named this login, which is then a problem.
    fn first_time(&mut self, row: &Row, field: &str, key: &LoginKey) -> bool {
        let first = *self.named.entry(key.clone()).or_insert(row.number);
        if first != row.number {
            let message = format!("This subject is in row {first} too.");
            self.report.problem(row, field, message);
        }
        first == row.number
    }

    /// False if they have it already.
    fn add_login(&mut self, draft: &mut Draft, login: Login) -> Ruling<bool> {
        let user = draft.user(login.member_id)?;
        match draft.login(&login.key)? {
            Some(known) if known.member_id == user.member_id => return Ok(false),
            Some(known) => {
                let other = draft.user(known.member_id)?;
                self.merge_duplicate(draft, &user, &other)?;
            }
            None => {
                let own = draft.logins_of(user.member_id)?;
                if let Some(other) = own.iter().find(|other| other.key.provider == self.to.key) {
                    let message = format!(
                        "{} also has the login {} at {}.",
                        user.name, other.subject, self.to.name
                    );
                    draft.warn("SECOND_LOGIN", message);
                }
                draft.put_login(login);
            }
        }
        Ok(true)
    }

    /// `other` has the login that `user` is to get.
    fn merge_duplicate(&mut self, draft: &mut Draft, user: &User, other: &User) -> Ruling {
        let whose = format!(
            "The new subject belongs to {} (member {})",
            other.name, other.member_id
        );
        let refuse = |why: String| {
            Err(Problem::new(ErrorCode::AlreadyExists, format!("{whose}, {why}")).into())
        };
        if logins::has_one_at(draft, other.member_id, &self.from.key)? {
            return refuse(format!(
                "who has a login of their own at {}. Check this row.",
                self.from.name
            ));
        }
        if !may_be_one(&draft.config.settings, user, other) {
            return refuse(format!(
                "who does not look like {} (member {}). Check this row.",
                user.name, user.member_id
            ));
        }
        if distinct::are_noted(draft, user.member_id, other.member_id)? {
            return refuse(format!(
                "who is noted as not the same as {} (member {}). Check this row.",
                user.name, user.member_id
            ));
        }
        if !self.merge_duplicates {
            return refuse(format!(
                "a duplicate of {} (member {}) who signed in too early. Merge duplicates to mend \
                 it.",
                user.name, user.member_id
            ));
        }
        merge::users(draft, user.member_id, other.member_id, &[])?;
        self.merged += 1;
        Ok(())
    }

    fn skip_logins_without_a_row(&mut self, draft: &Draft) -> Ruling {
        for login in draft.logins(Question::AnyLoginAt(self.from.key.clone()))? {
            if !self.named.contains_key(&login.key) {
                let user = draft.user(login.member_id)?;
                let message = format!(
                    "No row covers the login {} of {} (member {}).",
                    login.subject, user.name, user.member_id
                );
                self.report.tally.skipped.push(RowNote::general(message));
            }
        }
        Ok(())
    }

    fn warn_of_totals(&self, draft: &mut Draft, without_login: usize, without_row: usize) {
        let from = &self.from.name;
        if without_login > 0 {
            let rows = count(without_login, "row");
            let message = format!("{rows} with no login at {from}: left out.");
            draft.warn_first(&[Notice::new("ROWS_WITHOUT_LOGIN", message)]);
        }
        if without_row > 0 {
            let logins = count(without_row, "login");
            let message = format!("{logins} at {from} with no row: not remapped.");
            draft.warn_first(&[Notice::new("LOGINS_WITHOUT_ROW", message)]);
        }
        if self.merged > 0 {
            let users = count(self.merged, "duplicate User");
            let message = format!("{users} merged into the original, work and all.");
            draft.warn_first(&[Notice::new("DUPLICATES_MERGED", message)]);
        }
    }
}

/// A merge on a row that has slipped would give one person another's work, and Maria is one typo
/// from Mario.
fn may_be_one(settings: &Settings, a: &User, b: &User) -> bool {
    let email = settings.personal_of(&a.email);
    let person = |user: &User| Person::new(Some(&user.name), user.email.as_deref(), settings);
    (email.is_some() && email == b.email_key())
        || likeness(&person(a), &person(b)).is_some_and(|alike| alike.has_more_than_names())
        || matches!(
            agreement(Some(&a.name), Some(&b.name)),
            Agreement::Whole | Agreement::Unknown
        )
}

/// On the User and on their labors. False if it was there already.
fn change_email(draft: &mut Draft, member: MemberId, address: &str) -> Ruling<bool> {
    let old = draft.user(member)?;
    let email = Some(address.to_owned());
    let mut changed = old.email != email;
    if changed {
        let user = User {
            email: email.clone(),
            ..old
        };
        draft.put_user(user.clone());
        invariants::password_stays_findable(draft, &user)?;
    }

    for link in draft.links_of(member)? {
        let database = draft.config.database(&link.database)?;
        if !database.may_edit() || !database.has(LaborField::Email) {
            let message = format!(
                "Emails in {} stay as they are: LaborLink cannot write them.",
                database.name
            );
            draft.warn_once("LABOR_EMAILS_KEPT", message);
        } else if let Some(labor) = draft.linked_labor(&link)?
            && labor.email != email
        {
            let labor = Labor {
                email: email.clone(),
                ..labor
            };
            draft.put_labor(labor.clone());
            labors::warn_of_shared_email(draft, &labor)?;
            changed = true;
        }
    }
    Ok(changed)
}
