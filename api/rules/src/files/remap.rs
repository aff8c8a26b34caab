//! From one provider to another, by a map of old subjects to new ones.

use std::collections::BTreeMap;

use super::{Pass, Row, RowNote, Table, Tally};
use crate::{
    Draft, ErrorCode, Kind, Labor, LaborField, Login, LoginKey, MemberId, Problem, Provider,
    ProviderKey, Question, Ruling, User, count,
    input::Field,
    people::{labors, merge},
    planning::invariants,
};

struct Remap<'a> {
    pass: Pass<'a>,
    from: Provider,
    to: Provider,
    merge_duplicates: bool,
    /// The row that each old and each new login was named in.
    named: BTreeMap<LoginKey, usize>,
    merged: usize,
}

/// `updated` counts the people who are remapped, and `unchanged` those who already were.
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
        return Err(
            Problem::invalid("A remap goes from one provider to another.")
                .at("to")
                .into(),
        );
    }
    draft.before.need(&Question::AllUsers)?;
    let mut remap = Remap {
        pass: Pass::new(table),
        from,
        to,
        merge_duplicates,
        named: BTreeMap::new(),
        merged: 0,
    };
    for row in &table.rows {
        remap.row(draft, row)?;
    }
    let Remap {
        mut pass,
        from,
        to,
        named,
        merged,
        ..
    } = remap;

    let without_login = pass.tally.skipped.len();
    for login in draft.logins(Question::AnyLoginAt(from.key.clone()))? {
        if !named.contains_key(&login.key) {
            let user = draft.user(login.member_id)?;
            let message = format!(
                "No row covers the login {} of {} (member {}).",
                login.subject, user.name, user.member_id
            );
            pass.tally.skipped.push(RowNote::general(message));
        }
    }
    let without_row = pass.tally.skipped.len() - without_login;
    for (code, number, message) in [
        (
            "ROWS_WITHOUT_LOGIN",
            without_login,
            format!(
                "{} with no login at {}: left out.",
                count(without_login, "row"),
                from.name
            ),
        ),
        (
            "LOGINS_WITHOUT_ROW",
            without_row,
            format!(
                "{} at {} with no row: not remapped.",
                count(without_row, "login"),
                from.name
            ),
        ),
        (
            "DUPLICATES_MERGED",
            merged,
            format!(
                "{} merged into the original, work and all.",
                count(merged, "duplicate User")
            ),
        ),
    ] {
        if number > 0 && pass.tally.problems.is_empty() {
            draft.warn_first(&[crate::Notice::new(code, message)]);
        }
    }
    draft.summarize(
        Kind::RemapLogins,
        format!(
            "Remap {} from {} to {}",
            count(pass.tally.updated, "User"),
            from.name,
            to.name
        ),
    );
    Ok(pass.finish(draft))
}

impl Remap<'_> {
    fn row(&mut self, draft: &mut Draft, row: &Row) -> Ruling {
        let Some(old) = row.get("old_subject") else {
            // A directory's export has people who were never at the old provider.
            self.pass.tally.skipped.push(self.pass.table.note(
                row.number,
                "old_subject",
                "This row has no old subject.",
            ));
            return Ok(());
        };
        let old_key = self.from.login_key(old);
        if !self.first_time(row, "old_subject", &old_key) {
            return Ok(());
        }
        let Some(Login { member_id, .. }) = draft.login(&old_key)? else {
            let message = format!("No one has the login {old} at {}.", self.from.name);
            self.pass
                .tally
                .skipped
                .push(self.pass.table.note(row.number, "old_subject", message));
            return Ok(());
        };
        let subject = Field("", "new subject").subject(row.get("new_subject").unwrap_or_default());
        let subject = self.pass.checked(row, "new_subject", subject);
        let email = self.pass.checked(
            row,
            "new_email",
            Field("", "new email").email(row.get("new_email")),
        );
        let (Some(subject), Some(email)) = (subject, email) else {
            return Ok(());
        };
        let key = self.to.login_key(&subject);
        if !self.first_time(row, "new_subject", &key) {
            return Ok(());
        }
        let added = self.add_login(
            draft,
            Login {
                key,
                subject,
                member_id,
            },
        );
        let Some(added) = self.pass.ruled(row, "new_subject", added)? else {
            return Ok(());
        };
        let renamed = email.map_or(Ok(false), |email| change_email(draft, member_id, &email));
        let renamed = self
            .pass
            .ruled(row, "new_email", renamed)?
            .unwrap_or_default();
        self.pass.count(true, added || renamed);
        Ok(())
    }

    fn first_time(&mut self, row: &Row, field: &str, key: &LoginKey) -> bool {
        let first = *self.named.entry(key.clone()).or_insert(row.number);
        if first != row.number {
            self.pass
                .problem(row, field, format!("This subject is in row {first} too."));
        }
        first == row.number
    }

    /// False if they have it already.
    fn add_login(&mut self, draft: &mut Draft, login: Login) -> Ruling<bool> {
        let user = draft.user(login.member_id)?;
        let other = match draft.login(&login.key)? {
            Some(known) if known.member_id == user.member_id => return Ok(false),
            Some(known) => draft.user(known.member_id)?,
            None => {
                if let Some(other) = draft
                    .logins_of(user.member_id)?
                    .iter()
                    .find(|other| other.key.provider == self.to.key)
                {
                    draft.warn(
                        "SECOND_LOGIN",
                        format!(
                            "{} also has the login {} at {}.",
                            user.name, other.subject, self.to.name
                        ),
                    );
                }
                draft.put_login(login);
                return Ok(true);
            }
        };
        let whose = format!(
            "The new subject belongs to {} (member {})",
            other.name, other.member_id
        );
        let refuse = |why: String| {
            Err(Problem::new(ErrorCode::AlreadyExists, format!("{whose}, {why}")).into())
        };
        if draft
            .logins_of(other.member_id)?
            .iter()
            .any(|own| own.key.provider == self.from.key)
        {
            return refuse(format!(
                "who has a login of their own at {}. Check this row.",
                self.from.name
            ));
        }
        if !self.merge_duplicates {
            return refuse(format!(
                "a duplicate of {} (member {}) who signed in too early. Merge duplicates to mend it.",
                user.name, user.member_id
            ));
        }
        merge::users(draft, user.member_id, other.member_id, &[])?;
        self.merged += 1;
        Ok(true)
    }
}

/// On the User and on their labors. False if it was there already.
fn change_email(draft: &mut Draft, member: MemberId, address: &str) -> Ruling<bool> {
    let (old, email) = (draft.user(member)?, Some(address.to_owned()));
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
        } else if let Some(labor) = draft
            .linked_labor(&link)?
            .filter(|labor| labor.email != email)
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
