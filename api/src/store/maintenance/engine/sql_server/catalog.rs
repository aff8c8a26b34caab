//! Putting the catalog's rows together.

use std::collections::{BTreeMap, BTreeSet};

use super::{
    super::{Cause, Column, EngineResult, Fault, ListedTable, Reference, Table, TableName, Target},
    column,
    record::Record,
    session::Session,
    statements::{MAX_PARAMETERS, catalog, script},
};

/// The schema that a name with none is looked for in, after the user's own.
const FALLBACK_SCHEMA: &str = "dbo";

/// By their table's ID, and their own.
type Columns = BTreeMap<(i64, i64), Column>;

/// Whom a session is connected as, and to what.
pub struct User {
    pub name: String,
    pub database: String,
}

impl User {
    /// Refuses one from whom the catalog hides tables: a merge would leave their work behind.
    pub async fn of(session: &Session) -> EngineResult<Self> {
        let record = session.run(catalog::user()).await?.pop();
        let mut record = record.ok_or_else(Fault::timed_out)?;
        let user = Self {
            name: record.text(),
            database: record.text(),
        };
        if record.flag() {
            Ok(user)
        } else {
            Err(user.cannot_see())
        }
    }

    fn cannot_see(&self) -> Fault {
        let message = format!(
            "Its catalog hides tables from LaborLink's login, so work could be missed. Have the \
             owner of {} run “{};”, and take back any DENY of that. It shows no row.",
            self.database,
            script::grant_of_sight(&self.name)
        );
        Fault::new(Cause::Unusable, message)
    }
}

pub async fn tables(session: &Session) -> EngineResult<Vec<ListedTable>> {
    User::of(session).await?;
    let records = session.run(catalog::all_columns()).await?;
    let columns = records
        .into_iter()
        .map(|mut record| (table_name(&mut record), record.text()));
    Ok(ListedTable::from_columns(columns))
}

fn table_name(record: &mut Record) -> TableName {
    TableName {
        schema: record.optional(),
        name: record.text(),
    }
}

pub async fn references(session: &Session, table: &Table) -> EngineResult<Vec<Reference>> {
    let user = User::of(session).await?;
    let mut references = Vec::new();
    for mut record in session.run(catalog::references(&table.name)).await? {
        let reference = Reference {
            key: record.text(),
            table: table_name(&mut record),
            column: record.text(),
            target: record.text(),
        };
        let names = [&reference.table.name, &reference.column, &reference.target];
        if names.iter().any(|name| name.is_empty()) {
            return Err(user.cannot_see());
        }
        references.push(reference);
    }
    Ok(references)
}

pub async fn describe(session: &Session, names: &[TableName]) -> EngineResult<Vec<Table>> {
    let bare: BTreeSet<&str> = names.iter().map(|name| &*name.name).collect();
    let mut tables = BTreeMap::new();
    for batch in Vec::from_iter(bare).chunks(MAX_PARAMETERS) {
        tables.extend(find(session, batch).await?);
    }
    tables.retain(|_, table| names.iter().any(|name| name.reaches(table)));
    if tables.is_empty() {
        return Ok(Vec::new());
    }

    let named: Vec<(i64, &TableName)> = tables
        .iter()
        .map(|(id, table)| (*id, &table.name))
        .collect();
    let mut all = Columns::new();
    for batch in named.chunks(MAX_PARAMETERS / 2) {
        all.extend(columns(session, batch).await?);
    }
    for ((id, _), column) in all {
        if let Some(table) = tables.get_mut(&id) {
            table.columns.push(column);
        }
    }
    for mut record in session.run(catalog::filtered_tables()).await? {
        if let Some(table) = tables.get_mut(&record.number()) {
            table.hides_rows = true;
        }
    }
    Ok(tables.into_values().collect())
}

/// By their object IDs, with no columns yet.
async fn find(session: &Session, names: &[&str]) -> EngineResult<BTreeMap<i64, Table>> {
    let mut tables = BTreeMap::new();
    for mut record in session.run(catalog::tables(names)).await? {
        let id = record.number();
        let name = table_name(&mut record);
        let is_in_own_schema = name.schema == record.optional();
        let is_view = record.flag();
        let table = Table {
            spelled: name.to_string(),
            needs_no_schema: is_in_own_schema,
            name,
            is_view,
            has_triggers: record.flag() || is_view,
            hides_rows: false,
            columns: Vec::new(),
        };
        tables.insert(id, table);
    }

    let in_own_schema: Vec<String> = tables
        .values()
        .filter(|table| table.needs_no_schema)
        .map(|table| table.name.name.to_lowercase())
        .collect();
    for table in tables.values_mut() {
        let is_hidden = in_own_schema.contains(&table.name.name.to_lowercase());
        table.needs_no_schema |=
            table.name.schema.as_deref() == Some(FALLBACK_SCHEMA) && !is_hidden;
    }
    Ok(tables)
}

async fn columns(session: &Session, tables: &[(i64, &TableName)]) -> EngineResult<Columns> {
    let mut columns = Columns::new();
    for mut record in session.run(catalog::columns(tables)).await? {
        columns.insert((record.number(), record.number()), column::read(record));
    }
    let ids: Vec<i64> = tables.iter().map(|(id, _)| *id).collect();
    for mut record in session.run(catalog::indexes(&ids)).await? {
        if let Some(column) = columns.get_mut(&(record.number(), record.number())) {
            let index = record.text();
            column.is_indexed |= record.number() == 1;
            column.unique_indexes.extend(record.flag().then_some(index));
            column.in_primary_key |= record.flag();
        }
    }
    for mut record in session.run(catalog::targets(&ids)).await? {
        if let Some(column) = columns.get_mut(&(record.number(), record.number())) {
            column.refers_to.get_or_insert(Target {
                table: table_name(&mut record),
                column: record.text(),
            });
        }
    }
    Ok(columns)
}
