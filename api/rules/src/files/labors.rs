//! Labors from a spreadsheet, into one database or several.

use std::collections::{BTreeMap, BTreeSet};

use super::{Pass, Row, Table, Tally, without_zeros};
use crate::{
    Database, DatabaseKey, Diff, Draft, EmailKey, Halt, Kind, Labor, LaborField, LaborId, LaborKey,
    Problem, Ruling, count,
    input::Field,
    people::{fit, labor_ids, labors},
    words::list,
};

/// The fields that a file of this database's labors has, each with its column.
pub fn columns(database: &Database) -> Vec<(LaborField, &'static str)> {
    let optional = LaborField::DETAILS
        .into_iter()
        .chain([LaborField::Active])
        .filter(|field| database.has(*field));
    let fields = [LaborField::LaborId, LaborField::Name]
        .into_iter()
        .chain(optional);
    fields
        .filter_map(|field| Some((field, field.own_column()?)))
        .collect()
}

pub fn exported(labor: &Labor, field: LaborField) -> Option<String> {
    match field {
        LaborField::LaborId => Some(labor.labor_id.to_string()),
        LaborField::Name => Some(labor.name.clone()),
        LaborField::Active => Some(labor.active.to_string()),
        _ => labor.detail(field).map(str::to_owned),
    }
}

struct Import<'a> {
    pass: Pass<'a>,
    databases: Vec<&'a DatabaseKey>,
    /// The row that each Labor was named in.
    named: BTreeMap<LaborKey, usize>,
    /// `417` → `00417`, for the IDs in the databases that start with a zero and are not in the file.
    padded: Option<BTreeMap<(DatabaseKey, String), LaborId>>,
    /// Where an email is new, or its Labor newly active.
    emails: BTreeSet<(DatabaseKey, EmailKey)>,
}

pub fn import(draft: &mut Draft, table: &Table, databases: &[DatabaseKey]) -> Ruling<Tally> {
    let databases: Vec<&DatabaseKey> = databases
        .iter()
        .collect::<BTreeSet<_>>()
        .into_iter()
        .collect();
    if databases.is_empty() {
        return Err(Problem::invalid("Name at least one database.")
            .at("databases")
            .into());
    }
    for database in &databases {
        let database = draft
            .config
            .database(database)
            .map_err(|problem| problem.at("databases"))?
            .clone();
        if !database.may_edit() {
            return Err(database
                .forbids("create or edit labors")
                .at("databases")
                .into());
        }
        for field in LaborField::DETAILS
            .into_iter()
            .filter(|field| !database.has(*field))
        {
            if field.own_column().is_some_and(|column| table.has(column)) {
                let (name, noun) = (&database.name, field.noun());
                draft.warn(
                    "COLUMN_NOT_MAPPED",
                    format!("{name} has no column for the {noun}, so it is left out."),
                );
            }
        }
    }
    table.load_whole_tables(draft, databases.iter().copied())?;
    let mut import = Import {
        pass: Pass::new(table),
        databases,
        named: BTreeMap::new(),
        padded: None,
        emails: BTreeSet::new(),
    };
    // Rows with an ID go first, so that no ID is made up which a later row brings.
    let mut ids = BTreeMap::new();
    for (row, text) in table
        .rows
        .iter()
        .filter_map(|row| Some((row, row.get("labor_id")?)))
    {
        let Some(Some(id)) =
            import
                .pass
                .checked(row, "labor_id", Field("", "Labor ID").labor_id(Some(text)))
        else {
            continue;
        };
        match ids.get(&id.folded()) {
            Some(first) => import.pass.problem(
                row,
                "labor_id",
                format!("The Labor ID {id} is in row {first} too."),
            ),
            None => {
                ids.insert(id.folded(), row.number);
                import.by_id(draft, row, &id)?;
            }
        }
    }
    for row in table
        .rows
        .iter()
        .filter(|row| row.get("labor_id").is_none())
    {
        import.by_email(draft, row)?;
    }
    for (database, email) in &import.emails {
        let active = draft
            .labors_by_email(database, email)?
            .into_iter()
            .rfind(|labor| labor.active);
        active.map_or(Ok(()), |labor| labors::warn_of_shared_email(draft, &labor))?;
    }
    let names = list(
        import
            .databases
            .iter()
            .map(|key| draft.config.database_name(key)),
    );
    draft.summarize(
        Kind::ImportLabors,
        format!(
            "Import {} of labors into {names}",
            count(table.rows.len(), "row")
        ),
    );
    Ok(import.pass.finish(draft))
}

impl Import<'_> {
    fn by_id(&mut self, draft: &mut Draft, row: &Row, id: &LaborId) -> Ruling {
        for database in self.databases.clone() {
            let (place, mut others) = (
                draft.config.database(database)?,
                labors::with_id(draft, database, id)?,
            );
            let (name, found) = (&place.name, others.pop());
            if !others.is_empty() {
                self.pass.problem(
                    row,
                    "labor_id",
                    format!("Several labors in {name} have the ID {id}."),
                );
                continue;
            }
            if found.is_none() && !place.has(LaborField::LaborId) {
                let message =
                    format!("There is no Labor {id} in {name}. For a new one, leave the ID blank.");
                self.pass.problem(row, "labor_id", message);
                continue;
            }
            if found.is_none()
                && let Some(whole) = self.with_its_zeros(draft, database, id)?
            {
                let message = format!(
                    "There is no Labor {id}, but there is {whole}: the spreadsheet has probably dropped the zeros. \
                     Format the column as text. If they are two people, put both in the file."
                );
                self.pass.problem(row, "labor_id", message);
                continue;
            }
            self.put(draft, row, database, found, id)?;
        }
        Ok(())
    }

    fn with_its_zeros(
        &mut self,
        draft: &Draft,
        database: &DatabaseKey,
        id: &LaborId,
    ) -> Ruling<Option<LaborId>> {
        if without_zeros(id.as_str()) != Some(id.as_str()) {
            return Ok(None);
        }
        if self.padded.is_none() {
            let in_file: BTreeSet<&str> = self
                .pass
                .table
                .rows
                .iter()
                .filter_map(|row| row.get("labor_id"))
                .collect();
            let mut padded = BTreeMap::new();
            for database in &self.databases {
                for Labor { labor_id, .. } in draft.all_labors(database)? {
                    if let Some(short) = without_zeros(labor_id.as_str())
                        .filter(|_| !in_file.contains(labor_id.as_str()))
                    {
                        padded.insert(((*database).clone(), short.to_owned()), labor_id.clone());
                    }
                }
            }
            self.padded = Some(padded);
        }
        Ok(self
            .padded
            .as_ref()
            .and_then(|padded| padded.get(&(database.clone(), id.to_string())))
            .cloned())
    }

    fn by_email(&mut self, draft: &mut Draft, row: &Row) -> Ruling {
        let Some((address, email)) = row
            .get("email")
            .and_then(|address| Some((address, EmailKey::new(address)?)))
        else {
            self.pass.problem(
                row,
                "labor_id",
                "This row has neither a Labor ID nor an email, so it cannot be matched.",
            );
            return Ok(());
        };
        let (mut found, mut lacking) = (Vec::new(), Vec::new());
        for database in self.databases.clone() {
            let name = draft.config.database_name(database);
            if !draft.config.database(database)?.has(LaborField::Email) {
                let message =
                    format!("{name} has no column for the email, so this row needs a Labor ID.");
                self.pass.problem(row, "labor_id", message);
                return Ok(());
            }
            let mut labors = draft.labors_by_email(database, &email)?;
            let fault = match (labors.len(), labors.pop()) {
                (_, None) => {
                    lacking.push(database);
                    continue;
                }
                (1, Some(labor)) => match self.named.get(&labor.key()) {
                    Some(other) => format!(
                        "{address} is the email of the Labor in row {other}. Give this row its own Labor ID."
                    ),
                    None => {
                        found.push(labor);
                        continue;
                    }
                },
                (several, _) => {
                    format!(
                        "{several} labors in {name} have the email {address}. Give this row a Labor ID."
                    )
                }
            };
            self.pass.problem(row, "email", fault);
            return Ok(());
        }
        if !lacking.is_empty() {
            let id = new_id(
                draft,
                &lacking,
                found.first().map(|labor| &labor.labor_id),
                address,
                row,
            )?;
            lacking
                .into_iter()
                .try_for_each(|database| self.put(draft, row, database, None, &id))?;
        }
        found.into_iter().try_for_each(|labor| {
            self.put(
                draft,
                row,
                &labor.database.clone(),
                Some(labor.clone()),
                &labor.labor_id,
            )
        })
    }

    fn put(
        &mut self,
        draft: &mut Draft,
        row: &Row,
        database: &DatabaseKey,
        old: Option<Labor>,
        id: &LaborId,
    ) -> Ruling {
        let name = row.name();
        let labor = old.clone().map_or_else(
            || labors::add(draft, database, id.clone(), String::new(), None),
            Ok,
        );
        let Some(mut labor) = self.pass.ruled(row, "labor_id", labor)? else {
            return Ok(());
        };
        // A blank keeps what is there, and so does the same value: another program may have stored anything.
        let differs = |given: &&str, old: Option<&str>| {
            old.is_none_or(|old| !old.split_whitespace().eq(given.split_whitespace()))
        };
        match name
            .as_deref()
            .filter(|name| differs(name, Some(&labor.name)))
        {
            Some(name) => {
                labor.name = self
                    .pass
                    .checked(row, "name", Field("", "name").required(name))
                    .unwrap_or_default()
            }
            None if old.is_none() => self.pass.problem(
                row,
                "name",
                format!("A new Labor needs a name, and {id} has none."),
            ),
            None => {}
        }
        let place = draft.config.database(database)?;
        for field in LaborField::DETAILS
            .into_iter()
            .filter(|field| place.has(*field))
        {
            let column = field.own_column().unwrap_or_default();
            if let Some(text) = row
                .get(column)
                .filter(|text| differs(text, labor.detail(field)))
                && let Some(value) = self.pass.ruled(
                    row,
                    column,
                    labors::detail(draft, database, field, Some(text)),
                )?
            {
                labor.set_detail(field, value);
            }
        }
        labor.active = self
            .pass
            .checked(row, "active", row.flag("active"))
            .flatten()
            .unwrap_or(labor.active);
        if place.is_mapped() {
            self.must_fit(
                draft,
                row,
                &Diff {
                    before: old.clone(),
                    after: Some(labor.clone()),
                },
            )?;
        }

        if old
            .as_ref()
            .is_none_or(|old| (old.email_key(), old.active) != (labor.email_key(), labor.active))
        {
            self.emails
                .extend(labor.email_key().map(|email| (database.clone(), email)));
        }
        if let Some(old) = old.as_ref().filter(|old| old.active && !labor.active)
            && let Some(user) = draft.holder(old)?
        {
            draft.warn(
                "ACCESS_ENDS",
                format!(
                    "{} will have no active Labor in {}.",
                    user.name,
                    draft.config.database_name(database)
                ),
            );
        }
        self.named.insert(labor.key(), row.number);
        self.pass.count(old.is_some(), old.as_ref() != Some(&labor));
        draft.put_labor(labor);
        Ok(())
    }

    /// What the table cannot hold is a problem of its cell, not of the whole file.
    fn must_fit(&mut self, draft: &Draft, row: &Row, diff: &Diff<Labor>) -> Ruling {
        match fit::step(draft, diff) {
            Err(Halt::Problem(problem)) => {
                let mut fields = LaborField::ALL.into_iter().skip(1);
                let field =
                    fields.find(|field| problem.field.as_deref() == Some(fit::input_path(*field)));
                self.pass.problem(
                    row,
                    field.and_then(LaborField::own_column).unwrap_or("name"),
                    problem.message,
                );
                Ok(())
            }
            other => other,
        }
    }
}

/// The same in each database: the one that the person has elsewhere if it is free, or else a made-up one.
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
