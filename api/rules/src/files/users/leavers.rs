//! A file of Users with no Member IDs: who has left, and who is back, by their emails.

use std::collections::BTreeMap;

use crate::{
    DatabaseKey, Draft, Kind, MemberId, Problem, Ruling, User, count,
    files::{Report, Row, RowNote, Table, Tally},
    input::Field,
    people::offboarding,
};

/// These say who is who, which an email alone cannot.
const NEED_A_MEMBER_ID: [&str; 4] = ["user_guid", "database", "provider", "subject"];

/// Offboards each User whose row says that they are not active, and takes back each whose row says
/// that they are. No one is created, and nothing else of a User is changed.
pub(super) fn import(draft: &mut Draft, table: &Table) -> Ruling<Tally> {
    let mut report = Report::new(table);
    if let Some(field) = NEED_A_MEMBER_ID.into_iter().find(|field| table.has(field)) {
        let message = format!("No column is headed member_id, which a file with {field} needs.");
        report.tally.problems.push(RowNote::general(message));
        return Ok(report.finish(draft));
    }
    table.load_for_sign_ins(draft)?;

    let mut wanted = BTreeMap::<MemberId, (&Row, bool)>::new();
    for row in &table.rows {
        let Some(Some(active)) = report.checked(row, "active", row.is_active()) else {
            report.skip(row, "active", "This does not say whether they have left.");
            continue;
        };
        let found = user_of(draft, row);
        match report.ruled(row, "email", found)? {
            None => {}
            Some(Err(why)) => report.skip(row, "email", why),
            Some(Ok(user)) => {
                let (first, said) = *wanted.entry(user.member_id).or_insert((row, active));
                if said != active {
                    let message = format!(
                        "Row {} has the same email, and says otherwise.",
                        first.number
                    );
                    report.problem(row, "active", message);
                }
            }
        }
    }

    let leavers = wanted.iter().filter(|(_, (_, active))| !active);
    let leavers: Vec<MemberId> = leavers.map(|(member, _)| *member).collect();
    offboarding::load_work(draft, &leavers)?;
    for (member, (row, active)) in wanted {
        let user = draft.user(member)?;
        let set = set_status(draft, &user, active);
        let is_changed = report.ruled(row, "active", set)?;
        report.count(true, is_changed == Some(true));
    }

    let users = count(report.tally.updated, "User");
    draft.summarize(Kind::ImportUsers, format!("Import the status of {users}"));
    Ok(report.finish(draft))
}

/// Or else why the row is left out.
fn user_of(draft: &Draft, row: &Row) -> Ruling<Result<User, String>> {
    let field = Field::new("", "email");
    let address = field.present(field.email(row.get("email"))?)?;
    let Some(email) = draft.config.settings.personal(&address) else {
        return Ok(Err(format!(
            "{address} is a shared mailbox, and names no one."
        )));
    };

    let mut users = draft.users_by_email(&email)?;
    if users.iter().any(|user| user.active) {
        users.retain(|user| user.active);
    }
    // Such as the duplicate that a merge has left.
    let mut in_use = Vec::new();
    for user in users {
        if user.role.is_some() || !draft.links_of(user.member_id)?.is_empty() {
            in_use.push(user);
        }
    }

    Ok(match <[User; 1]>::try_from(in_use) {
        Ok([user]) if user.role.is_none() => Ok(user),
        Ok([user]) => Err(format!("{} is staff. Decide on their page.", user.name)),
        Err(none) if none.is_empty() => Err(format!("No User has the email {address}.")),
        Err(many) => Err(format!(
            "{} Users share the email {address}. Decide on their pages.",
            many.len()
        )),
    })
}

/// Returns whether that changes anything.
fn set_status(draft: &mut Draft, user: &User, active: bool) -> Ruling<bool> {
    match (user.active, active) {
        (true, true) => return Ok(false),
        (false, false) => return offboarding::finish(draft, user),
        (true, false) => offboarding::leave(draft, user, None)?,
        (false, true) => take_back(draft, user)?,
    }
    Ok(true)
}

fn take_back(draft: &mut Draft, user: &User) -> Ruling {
    let links = draft.links_of(user.member_id)?;
    let databases: Vec<DatabaseKey> = links.into_iter().map(|link| link.database).collect();
    if !offboarding::reinstate(draft, user, &databases)? {
        return Err(Problem::invalid("One of their databases cannot be used just now.").into());
    }
    draft.warn(
        "REACTIVATED",
        format!("{} had left, and gets access again.", user.name),
    );
    Ok(())
}
