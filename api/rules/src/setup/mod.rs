//! Rules that change what administrators set up.

pub mod applications;
pub mod databases;
pub mod following;
mod ldap;
pub mod oidc;
pub mod providers;
pub mod recipients;
mod redirect_uris;
pub mod retiring;
pub mod secrets;
pub mod settings;
pub mod tokens;

use crate::{Draft, ErrorCode, Problem, Question, Ruling, input::Field};

const KEY_PATH: &str = "input.key";
const KEY: Field = Field::new(KEY_PATH, "key");

const NAME: Field = Field::new("input.name", "name");
const ENABLED: Field = Field::new("input.enabled", "status");

fn checked_name(text: Option<&str>) -> Result<String, Problem> {
    NAME.required(text.unwrap_or_default())
}

fn key_is_taken(what: &str, key: &str) -> Problem {
    let message = format!("There already is a {what} with the key “{key}”.");
    Problem::new(ErrorCode::AlreadyExists, message).at(KEY_PATH)
}

/// Above the newest change's too, so that the number of one that was removed is not given again.
fn next_number(draft: &Draft, taken: Option<&i64>) -> Ruling<i64> {
    draft.before.need(&Question::LastChange)?;
    Ok(draft
        .before
        .last_change
        .max(taken.copied().unwrap_or_default())
        + 1)
}

fn domain(text: &str, path: &str) -> Result<String, Problem> {
    let text = text.trim().trim_start_matches('@');
    let domain = Field::new(path, "domain").required(text)?;
    let is_allowed = |c: char| c.is_alphanumeric() || c == '.' || c == '-';
    if domain.chars().all(is_allowed) {
        return Ok(domain.to_lowercase());
    }
    let message = format!("“{domain}” is not a domain. Write it like example.com.");
    Err(Problem::invalid(message).at(path))
}
