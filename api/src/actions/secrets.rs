//! Secrets as they are typed. They travel beside a plan, never in it.

use rules::input::{Field, Patch};

use crate::Result;

const MAX_SECRET: usize = 4096;

/// Left out keeps the secret, and null or a blank removes it.
pub type NewSecret = Patch<String>;

pub(super) fn checked(secret: NewSecret, field: Field) -> Result<NewSecret> {
    let Some(text) = secret else {
        return Ok(None);
    };
    Ok(Some(field.optional_up_to(text.as_deref(), MAX_SECRET)?))
}
