//! Making and revoking API tokens. A secret travels beside the plan.

use std::collections::BTreeMap;

use chrono::{Datelike, SubsecRound};

use super::next_number;
use crate::{Diff, Draft, Edit, Kind, Problem, Question, Role, Ruling, Time, Token, input::Field};

/// An API token to make, as it was typed.
#[derive(Clone, Debug)]
pub struct NewToken {
    /// What the history will call it.
    pub name: String,
    /// What it may do.
    pub role: Role,
    /// None if it is not to expire.
    pub expires_at: Option<Time>,
}

/// Returns its number.
pub fn create(draft: &mut Draft, new: &NewToken) -> Ruling<i64> {
    let name = Field::new("name", "name").required(&new.name)?;
    let expires_at = new.expires_at.map(|end| end.trunc_subsecs(0));
    if expires_at.is_some_and(|end| end <= draft.before.now || end.year() > 9999) {
        let message = "A token has to expire in the future, and before the year 10000.";
        return Err(Problem::invalid(message).at("expiresAt").into());
    }

    let token = Token {
        id: next_number(draft, all(draft)?.keys().last())?,
        name,
        role: new.role,
        expires_at,
        revoked: false,
    };
    push(draft, None, &token);
    draft.summarize(
        Kind::CreateApiToken,
        format!("Make the API token {}", token.name),
    );
    Ok(token.id)
}

/// Does nothing if it is revoked already.
pub fn revoke(draft: &mut Draft, id: i64) -> Ruling {
    let missing = || Problem::not_found("There is no such API token.").at("id");
    let old = all(draft)?.get(&id).ok_or_else(missing)?;
    let new = Token {
        revoked: true,
        ..old.clone()
    };
    push(draft, Some(old), &new);
    draft.summarize(
        Kind::RevokeApiToken,
        format!("Revoke the API token {}", old.name),
    );
    Ok(())
}

/// For an undo. A token is revoked because it may have leaked, so none comes back.
pub(crate) fn take_back(draft: &mut Draft, diff: &Diff<Token>) -> Ruling {
    match diff.sides() {
        (None, Some(made)) => revoke(draft, made.id),
        _ => Err(
            Problem::stale("A token that was revoked does not come back. Make a new one.").into(),
        ),
    }
}

fn all<'a>(draft: &Draft<'a>) -> Ruling<&'a BTreeMap<i64, Token>> {
    draft.before.need(&Question::Tokens)?;
    Ok(&draft.before.tokens)
}

fn push(draft: &mut Draft, old: Option<&Token>, new: &Token) {
    if let Some(diff) = Diff::between(old, Some(new)) {
        draft.push(Edit::Token(diff));
    }
}
