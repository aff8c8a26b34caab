//! What a row's cells say, where that takes more than one cell's text.

use super::Row;
use crate::{LaborId, Problem, input::Field, search_text};

/// Whether a status word means active. None for any that is not certain, such as "On leave", or the
/// "T" that could be true or terminated.
pub fn status(text: &str) -> Option<bool> {
    let word: String = search_text(text).matches(char::is_alphanumeric).collect();
    match word.as_str() {
        "active" | "enabled" | "true" | "employed" | "current" | "aktiv" | "actif" | "activo"
        | "staged" | "provisioned" | "recovery" | "lockedout" | "passwordexpired" => Some(true),
        "inactive" | "disabled" | "false" | "terminated" | "left" | "leaver" | "resigned"
        | "retired" | "former" | "separated" | "deceased" | "inaktiv" | "ausgetreten"
        | "ausgeschieden" | "inactif" | "inactivo" | "suspended" | "archived" | "deactivated"
        | "deprovisioned" | "deleted" => Some(false),
        _ => None,
    }
}

/// Refuses a value in which a save has turned letters into `?`. `old` is what it would replace.
pub(super) fn must_have_its_letters(
    text: &str,
    old: Option<&str>,
    is_name: bool,
) -> Result<(), Problem> {
    let is_lost = |(before, after): (&str, &str)| {
        after.starts_with(|c: char| c.is_alphabetic() || c == '?')
            || (is_name && before.ends_with(char::is_alphabetic))
            || old.is_some_and(|old| !old.is_ascii())
    };
    if !text
        .match_indices('?')
        .any(|(at, _)| is_lost((&text[..at], &text[at + 1..])))
    {
        return Ok(());
    }
    Err(Problem::invalid(format!(
        "“{text}” has lost letters to “?” in a save. Export it again as UTF-8, or correct it."
    )))
}

impl Row {
    /// From one column, or from two.
    pub(super) fn name(&self) -> Option<String> {
        if let Some(name) = self.get("name") {
            return Some(name.to_owned());
        }
        match (self.get("first_name"), self.get("last_name")) {
            (Some(first), Some(last)) => Some(format!("{first} {last}")),
            (first, last) => first.or(last).map(str::to_owned),
        }
    }

    /// The name for a record that is called `old`. Half a name keeps the one that has that half.
    pub(super) fn name_for(&self, old: &str) -> Result<Option<String>, Problem> {
        let Some(name) = self.name() else {
            return Ok(None);
        };
        let is_half = self.get("name").is_none()
            && self.get("first_name").zip(self.get("last_name")).is_none();
        if !is_half || !old.contains(' ') {
            return Ok(Some(name));
        }
        if search_text(old).contains(&search_text(&name)) {
            return Ok(None);
        }
        Err(Problem::invalid(format!(
            "“{name}” is half a name, and would replace “{old}”. Give both parts."
        )))
    }

    /// The field that a problem with the name is in.
    pub(super) fn name_field(&self) -> &'static str {
        let is_damaged = |field: &&str| self.get(field).is_some_and(|text| text.contains('?'));
        ["name", "first_name", "last_name"]
            .into_iter()
            .find(is_damaged)
            .unwrap_or("name")
    }

    /// With the prefix, if there is one. None if the cell is blank.
    pub(super) fn labor_id(&self, prefix: Option<&str>) -> Result<Option<LaborId>, Problem> {
        let id = self
            .get("labor_id")
            .map(|id| LaborId::from(id).with_prefix(prefix));
        Field::new("", "Labor ID").labor_id(id.as_ref().map(LaborId::as_str))
    }

    /// By whichever column says so. None if none does.
    pub(super) fn is_active(&self) -> Result<Option<bool>, Problem> {
        if self.flag("blocked")? == Some(true) {
            return Ok(Some(false));
        }
        match (self.flag("active")?, self.get("status").and_then(status)) {
            (Some(flag), Some(status)) if flag != status => Err(Problem::invalid(
                "This and the status disagree. Correct one, or leave its column out.",
            )),
            (flag, status) => Ok(flag.or(status)),
        }
    }

    /// True or false, in any of the usual spellings. None if the cell is blank.
    fn flag(&self, field: &str) -> Result<Option<bool>, Problem> {
        let Some(text) = self.get(field) else {
            return Ok(None);
        };
        let flag = match search_text(text.strip_suffix(".0").unwrap_or(text)).as_str() {
            "1" | "-1" | "t" | "yes" | "y" | "x" | "wahr" | "vrai" | "verdadero" | "ja" => {
                Some(true)
            }
            "0" | "f" | "no" | "n" | "falsch" | "faux" | "falso" | "nein" => Some(false),
            word => status(word),
        };
        let neither = || {
            Problem::invalid(format!(
                "“{text}” is neither true nor false. Write one of those."
            ))
        };
        flag.map(Some).ok_or_else(neither)
    }
}
