//! What a Labor's table can hold, and what LaborLink's rights there allow.

use crate::{
    Database, DatabaseKey, Diff, Draft, ErrorCode, Labor, LaborField, Problem, Rights, Ruling,
    model::table_map::names::Parts, words::list,
};

/// The most labels of a lookup that a message lists.
const MAX_LABELS_LISTED: usize = 8;

impl Database {
    /// The problem with a value for a field that its table has no column for.
    pub(crate) fn lacks(&self, field: LaborField) -> Problem {
        let consequence = match field {
            LaborField::Active => "so its labors cannot be deactivated",
            LaborField::LaborId => "so a row's key serves, and the database chooses that",
            _ => "so leave that out",
        };
        let noun = field.noun();
        let message = format!("{} has no column for the {noun}, {consequence}.", self.name);
        invalid(self, field, message)
    }
}

/// The input that gives this field.
pub(crate) fn input_path(field: LaborField) -> &'static str {
    match field {
        LaborField::LaborId => "input.laborId",
        LaborField::Email => "input.email",
        LaborField::Phone => "input.phone",
        LaborField::JobTitle => "input.jobTitle",
        LaborField::Craft => "input.craft",
        LaborField::RepairCenter => "input.repairCenter",
        LaborField::Active => "input.active",
        _ => "input.name",
    }
}

fn invalid(database: &Database, field: LaborField, message: String) -> Problem {
    Problem::invalid(message)
        .at(input_path(field))
        .by(&database.key)
}

/// Why no Labor can be created in this database, if none can.
pub(crate) fn against_creating(draft: &Draft, key: &DatabaseKey) -> Ruling<Option<Problem>> {
    let database = draft.config.database(key)?;
    if !database.may_edit() {
        return Ok(Some(database.forbids("create labors")));
    }
    if database.is_mapped() && !draft.table(key)?.assigns_keys {
        let message = format!(
            "{} does not assign keys to new rows, so labors are created in the maintenance system \
             itself.",
            database.name
        );
        return Ok(Some(Problem::invalid(message).by(key)));
    }
    Ok(None)
}

/// The value as the table takes it: for a lookup, the label as that spells it.
pub(crate) fn detail(
    draft: &Draft,
    key: &DatabaseKey,
    field: LaborField,
    value: Option<String>,
) -> Ruling<Option<String>> {
    let database = draft.config.database(key)?;
    let Some(value) = value else { return Ok(None) };
    if !database.has(field) {
        return Err(database.lacks(field).into());
    }
    if !database.is_mapped() {
        return Ok(Some(value));
    }
    let Some(labels) = draft.table(key)?.labels.get(&field) else {
        must_hold(draft, database, field, &value)?;
        return Ok(Some(value));
    };

    let exact = labels.iter().find(|label| **label == value);
    let in_any_case = |label: &&String| label.to_lowercase() == value.to_lowercase();
    if let Some(label) = exact.or_else(|| labels.iter().find(in_any_case)) {
        return Ok(Some(label.clone()));
    }

    let choices = match labels.len() {
        1..=MAX_LABELS_LISTED => format!("It has {}.", list(labels)),
        _ => "Pick one from its list, or add it in the maintenance system first.".to_owned(),
    };
    let noun = field.noun();
    let message = format!("{} has no {noun} “{value}”. {choices}", database.name);
    Err(invalid(database, field, message).into())
}

/// Whether the field's column has room for the value, and all its letters.
fn must_hold(draft: &Draft, database: &Database, field: LaborField, value: &str) -> Ruling {
    let table = draft.table(&database.key)?;
    let noun = field.noun();
    let name = &database.name;
    let length = value.chars().count();
    if let Some(limit) = table.lengths.get(&field)
        && length > *limit
    {
        let message =
            format!("The {noun} has {length} characters, and its column in {name} takes {limit}.");
        return Err(invalid(database, field, message).into());
    }
    if let Some(letter) = table.letter_lacking(field, value) {
        let message = format!(
            "The {noun} has “{letter}”, which its column in {name} cannot hold. Spell it without."
        );
        return Err(invalid(database, field, message).into());
    }
    Ok(())
}

/// The name in letters that the table's columns have, so that no one is kept out by their name.
pub(crate) fn spelled(draft: &Draft, key: &DatabaseKey, name: &str) -> Ruling<String> {
    let table = draft.table(key)?;
    let code_pages = LaborField::NAMES
        .iter()
        .filter_map(|field| table.code_pages.get(field));
    Ok(code_pages.fold(name.to_owned(), |name, page| page.respelled(&name)))
}

/// Whether the table can hold what is new in `labor`. LaborLink's own takes any valid input.
pub(crate) fn values(draft: &Draft, old: Option<&Labor>, labor: &Labor) -> Ruling {
    let database = draft.config.database(&labor.database)?;
    if !database.is_mapped() {
        return Ok(());
    }
    if old.is_none_or(|old| old.name != labor.name) {
        let parts = Parts::of(&labor.name, None);
        for field in LaborField::NAMES {
            let value = parts.value(field, |other| database.has(other));
            must_hold(draft, database, field, &value)?;
        }
    }
    if old.is_none_or(|old| old.labor_id != labor.labor_id) {
        labor_id(draft, database, old, labor)?;
    }
    for field in LaborField::DETAILS {
        if old.is_none_or(|old| old.detail(field) != labor.detail(field)) {
            let value = labor.detail(field).map(str::to_owned);
            detail(draft, &labor.database, field, value)?;
        }
    }
    if !labor.active && !database.has(LaborField::Active) {
        return Err(database.lacks(LaborField::Active).into());
    }
    Ok(())
}

fn labor_id(draft: &Draft, database: &Database, old: Option<&Labor>, labor: &Labor) -> Ruling {
    let id = &labor.labor_id;
    let name = &database.name;
    if !database.has(LaborField::LaborId) {
        return match old {
            Some(_) => Err(database.lacks(LaborField::LaborId).into()),
            None => Ok(()),
        };
    }
    must_hold(draft, database, LaborField::LaborId, id.as_str())?;

    let table = draft.table(&database.key)?;
    let is_number = id
        .as_str()
        .parse::<i64>()
        .is_ok_and(|number| number.to_string() == id.as_str());
    if table.highest_labor_id.is_some() && !is_number {
        let message = format!(
            "Labor IDs in {name} are whole numbers with no leading zeros, and {id} is not."
        );
        return Err(invalid(database, LaborField::LaborId, message).into());
    }
    if table.ids_are_unique && draft.is_on_another_row(&database.key, id)? {
        let message = format!("The ID {id} is taken in {name}, by a row that is no Labor.");
        let taken = Problem::new(ErrorCode::AlreadyExists, message);
        return Err(taken
            .at(input_path(LaborField::LaborId))
            .by(&database.key)
            .into());
    }
    Ok(())
}

/// Whether the rights allow this step, and the table can hold it.
pub(crate) fn check_step(draft: &Draft, diff: &Diff<Labor>) -> Ruling {
    let Some(labor) = diff.states().next() else {
        return Ok(());
    };
    let database = draft.config.database(&labor.database)?;
    let refusal = match diff.sides() {
        (None, _) => against_creating(draft, &database.key)?,
        (_, None) if database.is_mapped() => {
            let message = format!(
                "LaborLink deletes no row in {}. Deactivate the Labor instead.",
                database.name
            );
            Some(Problem::new(ErrorCode::Forbidden, message))
        }
        _ if database.may_edit() => None,
        (_, None) => Some(database.forbids("delete labors")),
        (Some(old), Some(new)) if old.clone().unmarked() != new.clone().unmarked() => {
            Some(database.forbids("edit labors"))
        }
        _ if database.rights == Rights::Read => {
            Some(database.forbids("write a GUID or a Member ID"))
        }
        _ => None,
    };
    match (refusal, &diff.after) {
        (Some(refusal), _) => Err(refusal.into()),
        (None, Some(new)) => values(draft, diff.before.as_deref(), new),
        (None, None) => Ok(()),
    }
}
