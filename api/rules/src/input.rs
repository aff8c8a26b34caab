//! Checks on what people type. Each returns the value as it is stored.

use url::{Host, Url};

pub use crate::model::email::trim;
use crate::{ErrorCode, LaborId, Problem, model::email::is_invisible};

/// The most characters in any text that has no limit of its own.
pub const MAX_TEXT: usize = 255;
/// The most characters in an email address.
pub const MAX_EMAIL: usize = 320;
/// The most characters in a subject, and in other long values such as URLs.
pub const MAX_SUBJECT: usize = 1024;
/// The most characters in a Labor ID.
pub const MAX_LABOR_ID: usize = 100;
const MAX_KEY: usize = 40;
const MAX_PREFIX: usize = 20;

/// One field of an update: left out keeps the value, and null clears it.
pub type Patch<T> = Option<Option<T>>;

/// An input, as an error names it.
#[derive(Clone, Copy)]
pub struct Field<'a> {
    /// Where it is in the request, such as `input.laborId`.
    pub path: &'a str,
    /// What a sentence calls it, such as "Labor ID".
    pub noun: &'a str,
}

impl<'a> Field<'a> {
    /// From its path and its noun.
    pub const fn new(path: &'a str, noun: &'a str) -> Self {
        Self { path, noun }
    }

    fn invalid(self, fault: &str) -> Problem {
        let Self { path, noun } = self;
        Problem::invalid(format!("The {noun} {fault}.")).at(path)
    }

    fn check_text(self, text: &str, limit: usize) -> Result<(), Problem> {
        let length = text.chars().count();
        if length > limit {
            let Self { path, noun } = self;
            let message = format!("The {noun} has {length} characters, and the limit is {limit}.");
            return Err(Problem::new(ErrorCode::LimitExceeded, message).at(path));
        }
        if text.chars().any(char::is_control) {
            return Err(self.invalid("has a line break or another control character in it"));
        }
        Ok(())
    }

    /// One line of at most `limit` characters, trimmed. A blank is no value.
    pub fn optional_up_to(
        self,
        text: Option<&str>,
        limit: usize,
    ) -> Result<Option<String>, Problem> {
        let Some(text) = text.map(trim).filter(|text| !text.is_empty()) else {
            return Ok(None);
        };
        self.check_text(text, limit)?;
        Ok(Some(text.to_owned()))
    }

    /// One line of at most [`MAX_TEXT`] characters, trimmed. A blank is no value.
    pub fn optional(self, text: Option<&str>) -> Result<Option<String>, Problem> {
        self.optional_up_to(text, MAX_TEXT)
    }

    /// As [`Self::optional`], but a blank is refused.
    pub fn required(self, text: &str) -> Result<String, Problem> {
        self.present(self.optional(Some(text))?)
    }

    /// Refuses None, saying that the input cannot be empty.
    pub fn present<T>(self, value: Option<T>) -> Result<T, Problem> {
        value.ok_or_else(|| self.invalid("cannot be empty"))
    }

    /// One line of at most [`MAX_LABOR_ID`] characters, trimmed. A blank is no value.
    pub fn labor_id(self, text: Option<&str>) -> Result<Option<LaborId>, Problem> {
        Ok(self.optional_up_to(text, MAX_LABOR_ID)?.map(LaborId::from))
    }

    /// What goes before a Labor ID. A blank is no value.
    pub fn labor_id_prefix(self, text: Option<&str>) -> Result<Option<String>, Problem> {
        self.optional_up_to(text, MAX_PREFIX)
    }

    /// Not trimmed: subjects are equal byte for byte.
    pub fn subject(self, text: &str) -> Result<String, Problem> {
        self.check_text(text, MAX_SUBJECT)?;
        let is_blank = text.trim().is_empty();
        self.present((!is_blank).then(|| text.to_owned()))
    }

    /// One bare address, trimmed and in the case that was typed. A blank is no value.
    pub fn email(self, text: Option<&str>) -> Result<Option<String>, Problem> {
        let Some(address) = self.optional_up_to(text, MAX_EMAIL)? else {
            return Ok(None);
        };
        let is_stray = |c: char| c.is_whitespace() || is_invisible(c) || "<>,;".contains(c);
        let fault = match address.split_once('@') {
            None => "has no @ and no domain",
            Some(("", _)) => "has nothing before the @",
            Some((_, "")) => "has no domain after the @",
            Some((_, domain)) if domain.contains('@') => "has more than one @",
            _ if address.chars().any(is_stray) => "must be one address, with no spaces or brackets",
            _ => return Ok(Some(address)),
        };
        Err(self.invalid(&format!("“{address}” {fault}")))
    }

    /// Keys appear in URLs and file names, so they are kept plain.
    pub fn key(self, text: &str) -> Result<String, Problem> {
        self.check_text(text, MAX_KEY)?;
        let is_plain = |c: char| c.is_ascii_lowercase() || c.is_ascii_digit();
        if text.starts_with(is_plain) && text.chars().all(|c| is_plain(c) || c == '-' || c == '_') {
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
    let is_loopback = match url.host() {
        Some(Host::Domain(name)) => name == "localhost",
        Some(Host::Ipv4(address)) => address.is_loopback(),
        Some(Host::Ipv6(address)) => address.is_loopback(),
        None => false,
    };
    url.scheme() == "https" || (url.scheme() == "http" && is_loopback)
}
