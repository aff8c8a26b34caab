//! Copying one row's cells to its Labor.

use crate::{
    Diff, Draft, Halt, Labor, LaborField, LaborId, Ruling,
    files::{Report, Row, cells::must_have_its_letters},
    input::Field,
    people::{fit, labors},
};

/// `old` is None for a new Labor, and `id` is what a problem calls that.
pub(super) fn copy_cells(
    draft: &Draft,
    report: &mut Report,
    row: &Row,
    id: &LaborId,
    old: Option<&Labor>,
    labor: &mut Labor,
) -> Ruling {
    let given = report
        .checked(row, "name", row.name_for(&labor.name))
        .flatten();
    if let Some(name) = given
        && differs(&name, Some(&labor.name))
    {
        let name = must_have_its_letters(&name, Some(&labor.name), true)
            .and_then(|()| Field::new("", "name").required(&name));
        if let Some(name) = report.checked(row, row.name_field(), name) {
            labor.name = name;
        }
    } else if old.is_none() {
        let message = format!("A new Labor needs a name, and {id} has none.");
        report.problem(row, "name", message);
    }

    let database = draft.config.database(&labor.database)?;
    for field in LaborField::DETAILS {
        let column = field.own_column().unwrap_or_default();
        if database.has(field)
            && let Some(text) = row.get(column)
            && differs(text, labor.detail(field))
        {
            let value = must_have_its_letters(text, labor.detail(field), false)
                .map_err(Halt::from)
                .and_then(|()| labors::detail(draft, &database.key, field, Some(text)));
            if let Some(value) = report.ruled(row, column, value)? {
                labor.set_detail(field, value);
            }
        }
    }

    if let Some(Some(active)) = report.checked(row, "active", row.is_active()) {
        labor.active = active;
    }

    if database.is_mapped() {
        let diff = Diff::new(old.cloned(), Some(labor.clone()));
        must_fit(draft, report, row, &diff)?;
    }
    Ok(())
}

/// The same value keeps what is there, as a blank does: another program may have stored anything.
fn differs(given: &str, old: Option<&str>) -> bool {
    old.is_none_or(|old| !old.split_whitespace().eq(given.split_whitespace()))
}

/// What the table cannot hold is a problem of its cell, not of the whole file.
fn must_fit(draft: &Draft, report: &mut Report, row: &Row, diff: &Diff<Labor>) -> Ruling {
    let problem = match fit::check_step(draft, diff) {
        Err(Halt::Problem(problem)) => problem,
        other => return other,
    };
    let column = LaborField::ALL
        .into_iter()
        .filter(|field| *field != LaborField::Key)
        .find(|field| problem.field.as_deref() == Some(fit::input_path(*field)))
        .and_then(LaborField::own_column);
    report.problem(row, column.unwrap_or("name"), problem.message);
    Ok(())
}
