//! Choosing an ID for a Labor that is given none.

use super::{fit, labors::with_id};
use crate::{DatabaseKey, Draft, Labor, LaborField, LaborId, Problem, Ruling, words::search_text};

const MAX_STEM: usize = 40;

/// An ID that fits and is free in all these databases: from the email or name, or the next number.
pub(crate) fn free_id(
    draft: &Draft,
    databases: &[&DatabaseKey],
    email: Option<&str>,
    name: &str,
) -> Ruling<LaborId> {
    let mailbox = email
        .filter(|email| draft.config.settings.personal(email).is_some())
        .and_then(|email| email.split('@').next());
    let stem = mailbox
        .and_then(stem)
        .or_else(|| stem(name))
        .unwrap_or_else(|| "LABOR".to_owned());

    let mut max_length = usize::MAX;
    let mut highest = None;
    for database in databases {
        let table = draft.table(database)?;
        if let Some(limit) = table.lengths.get(&LaborField::LaborId) {
            max_length = max_length.min(*limit);
        }
        highest = highest.max(table.highest_labor_id);
    }

    for number in 1_i64.. {
        let suffix = if number == 1 {
            String::new()
        } else {
            number.to_string()
        };
        let Some(stem_length) = max_length.checked_sub(suffix.len()) else {
            break;
        };
        let id = match highest {
            Some(highest) => LaborId::from(highest.saturating_add(number).to_string()),
            None => {
                let stem = stem[..stem_length.min(stem.len())].trim_end_matches('.');
                LaborId::from(format!("{stem}{suffix}"))
            }
        };
        if is_free(draft, databases, &id, name)? {
            return Ok(id);
        }
    }
    let problem = Problem::invalid("No Labor ID that fits its column is free. Type one.");
    Err(problem.at(fit::input_path(LaborField::LaborId)).into())
}

/// Whether someone with this name would get nothing of anyone else's with the ID: no row that was
/// withdrawn, with whatever the system has put on it since, and no work of someone long gone.
fn is_free(draft: &Draft, databases: &[&DatabaseKey], id: &LaborId, name: &str) -> Ruling<bool> {
    for database in databases {
        let is_anothers = |row: &Labor| search_text(&row.name) != search_text(name);
        if !with_id(draft, database, id)?.is_empty()
            || draft.labors_by_id(database, id)?.iter().any(is_anothers)
            || draft.is_on_another_row(database, id)?
            || draft.is_in_work(database, id)?
        {
            return Ok(false);
        }
    }
    Ok(true)
}

/// Whether the ID that someone has in one database can be theirs in these too.
pub(crate) fn suits(
    draft: &Draft,
    databases: &[&DatabaseKey],
    id: &LaborId,
    name: &str,
) -> Ruling<bool> {
    for database in databases {
        let table = draft.table(database)?;
        let limit = table.lengths.get(&LaborField::LaborId);
        let too_long = limit.is_some_and(|limit| id.as_str().chars().count() > *limit);
        let lacking = table.letter_lacking(LaborField::LaborId, id.as_str());
        if too_long || lacking.is_some() || table.highest_labor_id.is_some() {
            return Ok(false);
        }
    }
    is_free(draft, databases, id, name)
}

/// The text's words in ASCII capitals, joined by dots. None if it has no letter or digit.
pub(crate) fn stem(text: &str) -> Option<String> {
    let plain = deunicode::deunicode(text)
        .replace('\'', "")
        .to_ascii_uppercase();
    let words: Vec<&str> = plain
        .split(|c: char| !c.is_ascii_alphanumeric())
        .filter(|word| !word.is_empty())
        .collect();
    let stem: String = words.join(".").chars().take(MAX_STEM).collect();
    (!stem.is_empty()).then(|| stem.trim_end_matches('.').to_owned())
}

#[cfg(test)]
mod tests {
    use super::stem;

    #[test]
    fn a_made_up_id_is_plain_ascii() {
        assert_eq!(
            stem("José O'Neil-Núñez").as_deref(),
            Some("JOSE.ONEIL.NUNEZ")
        );
        assert_eq!(stem("=+@"), None);
    }
}
