//! Saying, before anyone signs in, which Labor is whose in a provider's export of its users.

use std::collections::BTreeMap;

use super::{Report, Row, RowNote, Table, Tally, directory};
use crate::{
    Draft, ErrorCode, Kind, LaborKey, Problem, Provider, ProviderKey, Ruling, User,
    cases::{self, Resolution},
    count,
    likeness::{Agreement, agreement},
    people::{linking, logins},
    sign_in::{Identity, NAME_DIFFERS},
};

/// The person in this row has that Labor.
#[derive(Clone, Debug)]
pub struct Confirmation {
    /// As the spreadsheet numbers it.
    pub row: usize,
    /// In any database. The others follow by the access rules.
    pub labor: LaborKey,
}

/// Attaches each person's login ahead of time. `created` counts the new Users, `updated` those who
/// had the Labor and gain the login, and `unchanged` those who had both.
pub fn confirm(
    draft: &mut Draft,
    table: &Table,
    provider: &ProviderKey,
    matches: &[Confirmation],
) -> Ruling<Tally> {
    let provider = draft
        .config
        .provider(provider)
        .map_err(|problem| problem.at("provider"))?
        .clone();
    let mut report = Report::new(table);
    if table.columns.is_empty() {
        return Ok(report.finish(draft));
    }
    // What is wrong with the other rows is no reason to wait.
    let is_named = |row: usize| matches.iter().any(|each| each.row == row);
    report
        .tally
        .problems
        .retain(|problem| problem.row.is_none_or(is_named));
    if !table.has("subject") {
        let message = format!(
            "No column has the subjects that {} sends, so no login can be attached.",
            provider.name
        );
        report.tally.problems.push(RowNote::general(message));
        return Ok(report.finish(draft));
    }
    table.load_for_sign_ins(draft)?;

    let rows: BTreeMap<usize, &Row> = table.rows.iter().map(|row| (row.number, row)).collect();
    for Confirmation { row, labor } in matches {
        let Some(row) = rows.get(row) else {
            let note = RowNote::general("The file has no person in this row.");
            report.tally.problems.push(RowNote {
                row: Some(*row),
                ..note
            });
            continue;
        };
        let attached = identity(&provider, table, row)
            .and_then(|identity| attach(draft, &provider, &identity, labor));
        if let Some(Attached {
            had_user,
            had_login,
        }) = report.ruled(row, "subject", attached)?
        {
            report.count(had_user, !had_login);
        }
    }

    let logins = count(report.tally.created + report.tally.updated, "login");
    draft.summarize(
        Kind::ConfirmMatches,
        format!("Attach {logins} at {} ahead of time", provider.name),
    );
    Ok(report.finish(draft))
}

struct Attached {
    had_user: bool,
    had_login: bool,
}

fn identity(provider: &Provider, table: &Table, row: &Row) -> Ruling<Identity> {
    if row.is_active()? == Some(false) {
        return Err(Problem::invalid("This account is disabled.").into());
    }
    Ok(directory::identity(provider, table, row).checked()?)
}

/// Takes no Labor from anyone: its User gains the login, or it is refused.
fn attach(
    draft: &mut Draft,
    provider: &Provider,
    identity: &Identity,
    key: &LaborKey,
) -> Ruling<Attached> {
    let labor = draft.labor(key)?;
    let holder = linking::claimant(draft, &labor)?;
    let refuse = |code, message: String| Err(Problem::new(code, message).into());
    if let Some(login) = draft.login(&provider.login_key(&identity.subject))? {
        if holder.is_some_and(|holder| holder.member_id == login.member_id) {
            return Ok(Attached {
                had_user: true,
                had_login: true,
            });
        }
        let user = draft.user(login.member_id)?;
        let message = format!(
            "This login belongs to {} already, who has another Labor. Merge the two.",
            user.name
        );
        return refuse(ErrorCode::AlreadyExists, message);
    }

    let name = draft.name_labor(&labor);
    let resolution = match &holder {
        None => Resolution::Labors(vec![key.clone()]),
        Some(user) if user.role.is_some() => {
            return refuse(
                ErrorCode::Forbidden,
                format!("{name} belongs to a staff account. Add the login on their page."),
            );
        }
        Some(user) if logins::has_one_at(draft, user.member_id, &provider.key)? => {
            return refuse(
                ErrorCode::LaborAlreadyLinked,
                format!("{name} has someone else's login at {}.", provider.name),
            );
        }
        Some(user) => Resolution::User(user.member_id),
    };
    if !labor.active || holder.as_ref().is_some_and(|user| !user.active) {
        draft.warn(
            "REACTIVATED",
            format!("{name} is of someone who had left, and gives access again."),
        );
    }
    if agreement(identity.name.as_deref(), Some(&labor.name)) == Agreement::Unrelated {
        let who = identity.name.as_deref().unwrap_or_default();
        draft.warn(
            NAME_DIFFERS,
            format!("{who} gets {name}, whose name is unrelated."),
        );
    }
    let user = cases::with_login(draft, identity, &resolution)?;
    take_details(draft, user, identity)?;
    Ok(Attached {
        had_user: holder.is_some(),
        had_login: false,
    })
}

/// As their sign-in would. Done here, it is taken back with the login.
fn take_details(draft: &mut Draft, mut user: User, identity: &Identity) -> Ruling {
    user.name = identity.name.clone().unwrap_or(user.name);
    let is_own = draft.config.settings.personal_of(&identity.email).is_some();
    if !draft.has_password(user.member_id)? && (is_own || user.email.is_none()) {
        user.email = identity.email.clone().or(user.email);
    }
    draft.put_user(user);
    Ok(())
}
