//! Checks on what people type. Each returns the value as it is stored.

pub use crate::model::email::trim;
use url::{Host, Url};

use crate::{ErrorCode, LaborId, Problem, model::email};

pub const MAX_TEXT: usize = 255;
pub const MAX_EMAIL: usize = 320;
pub const MAX_SUBJECT: usize = 1024;
pub const MAX_LABOR_ID: usize = 100;
const MAX_KEY: usize = 40;

/// One field of an update: left out keeps the value, and null clears it.
pub type Patch<T> = Option<Option<T>>;

/// An input, by its path and by what a sentence calls it.
#[derive(Clone, Copy)]
pub struct Field<'a>(pub &'a str, pub &'a str);

impl Field<'_> {
    fn invalid(self, what: &str) -> Problem {
        Problem::invalid(format!("The {} {what}.", self.1)).at(self.0)
    }

    fn bounded(self, text: &str, limit: usize) -> Result<(), Problem> {
        let length = text.chars().count();
        if length > limit {
            let message = format!(
                "The {} has {length} characters, and the limit is {limit}.",
                self.1
            );
            return Err(Problem::new(ErrorCode::LimitExceeded, message).at(self.0));
        }
        if text.chars().any(char::is_control) {
            return Err(self.invalid("has a line break or another control character in it"));
        }
        Ok(())
    }

    /// Trimmed. A blank is no value.
    pub fn optional_up_to(
        self,
        text: Option<&str>,
        limit: usize,
    ) -> Result<Option<String>, Problem> {
        let Some(text) = text.map(email::trim).filter(|text| !text.is_empty()) else {
            return Ok(None);
        };
        self.bounded(text, limit)?;
        Ok(Some(text.to_owned()))
    }

    pub fn optional(self, text: Option<&str>) -> Result<Option<String>, Problem> {
        self.optional_up_to(text, MAX_TEXT)
    }

    pub fn required(self, text: &str) -> Result<String, Problem> {
        self.present(self.optional(Some(text))?)
    }

    pub fn present<T>(self, value: Option<T>) -> Result<T, Problem> {
        value.ok_or_else(|| self.invalid("cannot be empty"))
    }

    pub fn labor_id(self, text: Option<&str>) -> Result<Option<LaborId>, Problem> {
        Ok(self.optional_up_to(text, MAX_LABOR_ID)?.map(LaborId::from))
    }

    /// Not trimmed: subjects are equal byte for byte.
    pub fn subject(self, text: &str) -> Result<String, Problem> {
        self.bounded(text, MAX_SUBJECT)?;
        self.present((!text.trim().is_empty()).then(|| text.to_owned()))
    }

    pub fn email(self, text: Option<&str>) -> Result<Option<String>, Problem> {
        let Some(address) = self.optional_up_to(text, MAX_EMAIL)? else {
            return Ok(None);
        };
        let foreign = |c: char| c.is_whitespace() || email::is_invisible(c) || "<>,;".contains(c);
        let fault = match address.split_once('@') {
            None => "has no @ and no domain",
            Some(("", _)) => "has nothing before the @",
            Some((_, "")) => "has no domain after the @",
            Some((_, domain)) if domain.contains('@') => "has more than one @",
            _ if address.chars().any(foreign) => "must be one address, with no spaces or brackets",
            _ => return Ok(Some(address)),
        };
        Err(self.invalid(&format!("“{address}” {fault}")))
    }

    /// Keys appear in URLs and file names, so they are kept plain.
    pub fn key(self, text: &str) -> Result<String, Problem> {
        self.bounded(text, MAX_KEY)?;
        let plain = |c: char| c.is_ascii_lowercase() || c.is_ascii_digit();
        if text.starts_with(plain) && text.chars().all(|c| plain(c) || c == '-' || c == '_') {
            return Ok(text.to_owned());
        }
        Err(self.invalid(
            "must start with a lower-case letter or a digit, and have only those, - and _",
        ))
    }
}

/// Sets `target` to the checked value, if the update names the field.
pub(crate) fn patch<T>(
    target: &mut T,
    given: &Patch<String>,
    check: impl FnOnce(Option<&str>) -> Result<T, Problem>,
) -> Result<(), Problem> {
    if let Some(text) = given {
        *target = check(text.as_deref())?;
    }
    Ok(())
}

/// Sets `target`, which cannot be null, if the update names the field.
pub(crate) fn patch_required<T: Clone>(
    target: &mut T,
    given: &Patch<T>,
    field: Field,
) -> Result<(), Problem> {
    if let Some(value) = given {
        *target = field.present(value.clone())?;
    }
    Ok(())
}

/// https, or http that never leaves the machine.
pub fn is_secure(url: &Url) -> bool {
    let loopback = match url.host() {
        Some(Host::Domain(name)) => name == "localhost",
        Some(Host::Ipv4(address)) => address.is_loopback(),
        Some(Host::Ipv6(address)) => address.is_loopback(),
        None => false,
    };
    url.scheme() == "https" || url.scheme() == "http" && loopback
}
