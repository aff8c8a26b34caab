//! Labors from a spreadsheet, into one database or several.

use std::collections::BTreeMap;

use super::{
    row::copy_cells,
    warnings::{Warnings, is_unrelated},
    zeros::PaddedIds,
};
use crate::{
    DatabaseKey, Draft, Kind, Labor, LaborField, LaborId, LaborKey, Problem, Ruling, count,
    files::{Report, Row, Table, Tally},
    input::Field,
    people::{labor_ids, labors},
    words::list,
};

/// For a file from a company that counts with the same numbers.
#[derive(Clone, Debug, Default)]
pub struct ImportOptions {
    /// Put before each Labor ID in the file.
    pub labor_id_prefix: Option<String>,
    /// Whether a row that would change a Labor on file is left out.
    pub create_only: bool,
}

struct Import<'a> {
    report: Report<'a>,
    databases: Vec<&'a DatabaseKey>,
    /// The row that each Labor was named in.
    named: BTreeMap<LaborKey, usize>,
    prefix: Option<String>,
    create_only: bool,
    padded: PaddedIds,
    warnings: Warnings,
}

/// Updates or creates each row's Labor in each database. A blank cell keeps what is there.
pub fn import(
    draft: &mut Draft,
    table: &Table,
    databases: &[DatabaseKey],
    options: &ImportOptions,
) -> Ruling<Tally> {
    let prefix = Field::new("laborIdPrefix", "prefix")
        .labor_id_prefix(options.labor_id_prefix.as_deref())?;
    let mut databases: Vec<&DatabaseKey> = databases.iter().collect();
    databases.sort();
    databases.dedup();
    if databases.is_empty() {
        let message = "Name at least one database.";
        return Err(Problem::invalid(message).at("databases").into());
    }
    for database in &databases {
        check_database(draft, table, database)?;
    }
    table.load_whole_tables(draft, databases.iter().copied())?;

    let mut import = Import {
        report: Report::new(table),
        databases,
        named: BTreeMap::new(),
        prefix,
        create_only: options.create_only,
        padded: PaddedIds::default(),
        warnings: Warnings::default(),
    };
    // Rows with an ID go first, so that no ID is made up which a later row brings.
    import.rows_with_an_id(draft)?;
    for row in &table.rows {
        if row.get("labor_id").is_none() {
            import.by_email(draft, row)?;
        }
    }

    import.warnings.give(draft)?;

    let names = import
        .databases
        .iter()
        .map(|key| draft.config.database_name(key));
    let rows = count(table.rows.len(), "row");
    let summary = format!("Import {rows} of labors into {}", list(names));
    draft.summarize(Kind::ImportLabors, summary);
    Ok(import.report.finish(draft))
}

/// Refuses one that LaborLink may not edit, and warns of the file's columns that it lacks.
fn check_database(draft: &mut Draft, table: &Table, key: &DatabaseKey) -> Ruling {
    let database = draft
        .config
        .database(key)
        .map_err(|problem| problem.at("databases"))?
        .clone();
    if !database.may_edit() {
        let problem = database.forbids("create or edit labors");
        return Err(problem.at("databases").into());
    }
    for field in LaborField::DETAILS {
        let is_in_file = field.own_column().is_some_and(|column| table.has(column));
        if is_in_file && !database.has(field) {
            let name = &database.name;
            let noun = field.noun();
            let message = format!("{name} has no column for the {noun}, so it is left out.");
            draft.warn("COLUMN_NOT_MAPPED", message);
        }
    }
    Ok(())
}

impl Import<'_> {
    fn rows_with_an_id(&mut self, draft: &mut Draft) -> Ruling {
        let table = self.report.table;
        let mut first_rows = BTreeMap::new();
        for row in &table.rows {
            let id = row.labor_id(self.prefix.as_deref());
            let Some(Some(id)) = self.report.checked(row, "labor_id", id) else {
                continue;
            };
            if let Some(first) = first_rows.get(&id.folded()) {
                let message = format!("The Labor ID {id} is in row {first} too.");
                self.report.problem(row, "labor_id", message);
                continue;
            }
            first_rows.insert(id.folded(), row.number);
            self.by_id(draft, row, &id)?;
        }
        Ok(())
    }

    fn by_id(&mut self, draft: &mut Draft, row: &Row, id: &LaborId) -> Ruling {
        for key in self.databases.clone() {
            let database = draft.config.database(key)?;
            let name = &database.name;
            let mut found = labors::with_id(draft, key, id)?;
            let fault = if found.len() > 1 {
                format!("Several labors in {name} have the ID {id}.")
            } else if found.is_empty() && !database.has(LaborField::LaborId) {
                format!("There is no Labor {id} in {name}. For a new one, leave the ID blank.")
            } else if found.is_empty()
                && let Some(whole) =
                    self.padded
                        .find(draft, self.report.table, key, self.prefix.as_deref(), row)?
            {
                format!(
                    "There is no Labor {id}, but there is {whole}: the spreadsheet has probably \
                     dropped the zeros. Format the column as text. If they are two people, put \
                     both in the file."
                )
            } else {
                self.put(draft, row, key, found.pop(), id)?;
                continue;
            };
            self.report.problem(row, "labor_id", fault);
        }
        Ok(())
    }

    fn by_email(&mut self, draft: &mut Draft, row: &Row) -> Ruling {
        let address = row.get("email");
        let (Some(address), Some(email)) = (
            address,
            address.and_then(|text| draft.config.settings.personal(text)),
        ) else {
            let message = match address {
                Some(_) => {
                    "This row has a shared mailbox, which matches no one. Give it a Labor ID."
                }
                None => "This row has neither a Labor ID nor an email, so it cannot be matched.",
            };
            self.report.problem(row, "labor_id", message);
            return Ok(());
        };

        let mut found = Vec::new();
        let mut lacking = Vec::new();
        for database in self.databases.clone() {
            let name = draft.config.database_name(database);
            if !draft.config.database(database)?.has(LaborField::Email) {
                let message =
                    format!("{name} has no column for the email, so this row needs a Labor ID.");
                self.report.problem(row, "labor_id", message);
                return Ok(());
            }

            let mut labors = draft.labors_by_email(database, &email)?;
            if labors.len() > 1 {
                let several = labors.len();
                let message = format!(
                    "{several} labors in {name} have the email {address}. Give this row a Labor ID."
                );
                self.report.problem(row, "email", message);
                return Ok(());
            }
            let Some(labor) = labors.pop() else {
                lacking.push(database);
                continue;
            };
            if let Some(other) = self.named.get(&labor.key()) {
                let message = format!(
                    "{address} is the email of the Labor in row {other}. Give this row its own \
                     Labor ID."
                );
                self.report.problem(row, "email", message);
                return Ok(());
            }
            found.push(labor);
        }

        if !lacking.is_empty() {
            let elsewhere = found.first().map(|labor| &labor.labor_id);
            let id = new_id(draft, &lacking, elsewhere, address, row)?;
            for database in lacking {
                self.put(draft, row, database, None, &id)?;
            }
        }
        for labor in found {
            let database = labor.database.clone();
            let id = labor.labor_id.clone();
            self.put(draft, row, &database, Some(labor), &id)?;
        }
        Ok(())
    }

    /// Updates `old` from the row, or creates a Labor with this ID.
    fn put(
        &mut self,
        draft: &mut Draft,
        row: &Row,
        database: &DatabaseKey,
        old: Option<Labor>,
        id: &LaborId,
    ) -> Ruling {
        let old = old.as_ref();
        let labor = match old {
            Some(old) => Ok(old.clone()),
            None => labors::add(draft, database, id.clone(), String::new(), None),
        };
        let Some(mut labor) = self.report.ruled(row, "labor_id", labor)? else {
            return Ok(());
        };
        copy_cells(draft, &mut self.report, row, id, old, &mut labor)?;

        self.named.insert(labor.key(), row.number);
        if let Some(old) = old.filter(|old| self.create_only && **old != labor) {
            let whose = if is_unrelated(old, &labor) {
                ", and seems to be someone else"
            } else {
                ""
            };
            let message = format!("{} is there already{whose}.", draft.name_labor(old));
            self.report.skip(row, "labor_id", message);
            return Ok(());
        }

        self.warnings.note(draft, row.number, old, &labor)?;
        self.report.count(old.is_some(), old != Some(&labor));
        draft.put_labor(labor);
        Ok(())
    }
}

/// The same in each database: the one that the person has elsewhere if it is free, or else a
/// made-up one.
fn new_id(
    draft: &Draft,
    databases: &[&DatabaseKey],
    elsewhere: Option<&LaborId>,
    email: &str,
    row: &Row,
) -> Ruling<LaborId> {
    let name = row.name().unwrap_or_default();
    match elsewhere {
        Some(id) if labor_ids::suits(draft, databases, id, &name)? => Ok(id.clone()),
        _ => labor_ids::free_id(draft, databases, Some(email), &name),
    }
}
