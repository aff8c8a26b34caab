//! The addresses that people may be sent to, with or without a code.

use url::Url;

use crate::{
    Problem,
    input::{Field, MAX_SUBJECT, is_secure},
};

/// Those that a browser runs or opens itself. Any other is an app's own.
const BROWSER_SCHEMES: [&str; 16] = [
    "about",
    "blob",
    "chrome",
    "content",
    "data",
    "file",
    "filesystem",
    "ftp",
    "intent",
    "javascript",
    "mailto",
    "tel",
    "vbscript",
    "view-source",
    "ws",
    "wss",
];

/// A blank is no value.
pub(super) fn checked(field: Field, text: Option<&str>) -> Result<Option<String>, Problem> {
    let Some(text) = field.optional_up_to(text, MAX_SUBJECT)? else {
        return Ok(None);
    };
    match fault(&text) {
        None => Ok(Some(text)),
        Some(fault) => {
            let Field { path, noun } = field;
            Err(Problem::invalid(format!("The {noun} “{text}” {fault}.")).at(path))
        }
    }
}

fn fault(text: &str) -> Option<&'static str> {
    const SCHEME: &str = "must start with https://, http:// on loopback, or an app's own scheme";
    let is_a_list = text.ends_with([',', ';'])
        || text.contains(char::is_whitespace)
        || text
            .split([',', ';'])
            .skip(1)
            .any(|rest| rest.contains(":/"));
    if text.contains('*') {
        return Some("has a wildcard, and would never match. List each address in full");
    }
    if is_a_list {
        return Some("has a comma, a semicolon or a space left in it. Give each address alone");
    }
    match Url::parse(text) {
        Ok(url) if url.fragment().is_some() => Some("cannot have a #"),
        Ok(url) if is_secure(&url) || is_an_apps_own(&url) => None,
        _ => Some(SCHEME),
    }
}

fn is_an_apps_own(url: &Url) -> bool {
    let scheme = url.scheme();
    // As in `localhost:3000/callback`.
    let is_a_host = url.cannot_be_a_base() && url.path().starts_with(|c: char| c.is_ascii_digit());
    let is_a_drive = scheme.len() == 1;
    // Also as it is mistyped.
    let is_http = scheme.contains(['h', 't']) && scheme.chars().all(|c| "htps".contains(c));
    !is_a_host && !is_a_drive && !is_http && !BROWSER_SCHEMES.contains(&scheme)
}
