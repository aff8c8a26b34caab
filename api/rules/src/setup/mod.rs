//! Rules that change what administrators set up.

pub mod applications;
pub mod databases;
mod ldap;
pub mod oidc;
pub mod providers;
pub mod settings;

use crate::{ErrorCode, Problem, input::Field};

const KEY: Field = Field("input.key", "key");

const NAME: Field = Field("input.name", "name");

fn name(text: Option<&str>) -> Result<String, Problem> {
    NAME.required(text.unwrap_or_default())
}

fn taken(what: &str, key: &str) -> Problem {
    Problem::new(
        ErrorCode::AlreadyExists,
        format!("There already is a {what} with the key “{key}”."),
    )
    .at(KEY.0)
}
