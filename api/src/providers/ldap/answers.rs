//! What a directory's result codes mean.

use ldap3::{LdapError, LdapResult};

use crate::providers::Fault;

const INVALID_CREDENTIALS: u32 = 49;
const BUSY: u32 = 51;
const UNAVAILABLE: u32 = 52;

impl From<LdapError> for Fault {
    fn from(cause: LdapError) -> Self {
        Self::Unreachable(cause.to_string())
    }
}

/// A controller that is starting or stopping takes connections, and answers this to everything.
pub fn must_be_serving(result: &LdapResult) -> Result<(), Fault> {
    match result.rc {
        BUSY | UNAVAILABLE => Err(Fault::Unreachable(result.to_string())),
        _ => Ok(()),
    }
}

/// Active Directory says in the text why it refused a person.
pub fn check_bind(bind: &LdapResult) -> Result<(), Fault> {
    must_be_serving(bind)?;
    let says = |codes: &[&str]| {
        codes
            .iter()
            .any(|code| bind.text.contains(&format!("data {code}")))
    };
    match bind.rc {
        0 => Ok(()),
        INVALID_CREDENTIALS if says(&["530"]) => Err(Fault::OutsideHours),
        INVALID_CREDENTIALS if says(&["531"]) => Err(Fault::OtherComputer),
        INVALID_CREDENTIALS if says(&["533", "701"]) => Err(Fault::AccountDisabled),
        INVALID_CREDENTIALS if says(&["775"]) => Err(Fault::AccountLocked),
        INVALID_CREDENTIALS if says(&["532", "773"]) => Err(Fault::PasswordExpired),
        INVALID_CREDENTIALS => Err(Fault::WrongPassword),
        _ => Err(Fault::Reported(bind.to_string())),
    }
}
