//! Reading the labor table and its lookups.

use rules::{EmailKey, LaborField, LaborId};
use uuid::Uuid;

use super::{
    Parameters, Statement, joined, labor_column, labor_key, quoted, quoted_table,
    values::{BINARY, folded, text, trimmed},
};
use crate::store::maintenance::engine::{Column, Kind, Layout, LookupTable, Table, Wanted};

/// What a lookup table is called in a statement. No labor table has this name.
const LOOKUP: &str = "laborlink_lookup";

/// For a read that a write will rest on.
#[derive(Clone, Copy, PartialEq)]
pub enum Locking {
    None,
    ForUpdate,
}

/// The key, the fields, and the label of each field that has a lookup. None if no row can be wanted.
pub fn labors(layout: &Layout, wanted: Wanted<'_>, locking: Locking) -> Option<Statement> {
    let mut parameters = Parameters::default();
    let table = quoted_table(&layout.table.name);
    let key = labor_key(layout);
    let columns = columns(layout);
    if let Wanted::Template = wanted {
        let template = layout.template_key?;
        let select = format!("SELECT {columns} FROM {table} WHERE {key} = {template}");
        return Some(Statement::plain(select));
    }

    let is_labor = parameters.is_labor(layout);
    let condition = match wanted {
        Wanted::All | Wanted::Template => {
            return Some(parameters.of(format!("SELECT {columns} FROM {table} WHERE {is_labor}")));
        }
        Wanted::First(most) => {
            return Some(parameters.of(format!(
                "SELECT TOP ({most}) {columns} FROM {table} WHERE {is_labor} ORDER BY {key}"
            )));
        }
        Wanted::Keys([]) => return None,
        Wanted::Keys(keys) => format!("{key} IN ({})", parameters.list(keys)),
        Wanted::Id(id) => parameters.has_id(layout, id)?,
        Wanted::Email(email) => parameters.may_have_email(layout, email)?,
        Wanted::Guid(guid) => parameters.has_guid(layout, guid)?,
        Wanted::Member(member) => {
            let column = labor_column(layout, layout.column(LaborField::MemberId)?);
            format!("{column} = {}", parameters.add(member))
        }
    };
    let hint = match (wanted, locking) {
        (Wanted::Keys(_), Locking::ForUpdate) => " WITH (UPDLOCK, ROWLOCK)",
        _ => "",
    };
    Some(parameters.of(format!(
        "SELECT {columns} FROM {table}{hint} WHERE {is_labor} AND {condition}"
    )))
}

impl Parameters {
    fn has_id(&mut self, layout: &Layout, id: &LaborId) -> Option<String> {
        let Some(column) = layout.column(LaborField::LaborId) else {
            let key: i64 = id.as_str().parse().ok()?;
            return Some(format!("{} = {}", labor_key(layout), self.add(key)));
        };
        Some(self.is_any_of(&labor_column(layout, column), &[id.folded()]))
    }

    /// An address with a character outside `!` to `~` can be spelled in many ways, so all those are
    /// returned.
    fn may_have_email(&mut self, layout: &Layout, email: &EmailKey) -> Option<String> {
        let column = labor_column(layout, layout.column(LaborField::Email)?);
        let is_same = self.is_any_of(&column, &[email.as_str().to_owned()]);
        let is_unusual = format!("{} {BINARY} LIKE N'%[^!-~]%'", trimmed(&column));
        Some(format!("({is_same} OR {is_unusual})"))
    }

    fn has_guid(&mut self, layout: &Layout, guid: Uuid) -> Option<String> {
        let column = layout.column(LaborField::UserGuid)?;
        let value = labor_column(layout, column);
        if column.kind == Kind::Uuid {
            let guid = self.add(&*guid.to_string());
            return Some(format!("{value} = CAST({guid} AS uniqueidentifier)"));
        }
        let spellings = [
            guid.to_string(),
            guid.braced().to_string(),
            guid.simple().to_string(),
        ];
        Some(self.is_any_of(&value, &spellings))
    }
}

fn key_and<'a>(layout: &Layout, columns: impl Iterator<Item = &'a Column>) -> Vec<String> {
    let key = format!("CAST({} AS bigint)", labor_key(layout));
    let texts = columns.map(|column| text(&labor_column(layout, column), column));
    [key].into_iter().chain(texts).collect()
}

fn columns(layout: &Layout) -> String {
    let mut columns = key_and(layout, layout.fields.iter().map(|mapped| &mapped.column));
    for (mapped, lookup) in layout.lookups() {
        columns.push(label(layout, &mapped.column, lookup));
    }
    joined(columns)
}

/// The label that a lookup table has for the value in this column.
fn label(layout: &Layout, column: &Column, lookup: &LookupTable) -> String {
    let of_lookup = |column: &Column| format!("{LOOKUP}.{}", quoted(&column.name));
    let key = of_lookup(&lookup.key);
    let value = labor_column(layout, column);
    let is_its_row = match (lookup.key.kind, column.kind) {
        (a, b) if a != b => format!("{} = {}", folded(&key), folded(&value)),
        // Two columns with different collations cannot be compared as they are.
        (Kind::Text, _) => format!("{key} = {value} COLLATE DATABASE_DEFAULT"),
        _ => format!("{key} = {value}"),
    };
    let label = text(&of_lookup(&lookup.label), &lookup.label);
    let table = quoted_table(&lookup.table.name);
    format!("(SELECT TOP (1) {label} FROM {table} {LOOKUP} WHERE {is_its_row})")
}

fn of_every_labor(parameters: &mut Parameters, layout: &Layout, columns: &[&Column]) -> String {
    format!(
        "SELECT {} FROM {} WHERE {}",
        joined(key_and(layout, columns.iter().copied())),
        quoted_table(&layout.table.name),
        parameters.is_labor(layout)
    )
}

/// The key and these columns of every Labor, or of those with these keys.
pub fn listing(layout: &Layout, columns: &[&Column], keys: Option<&[i64]>) -> Statement {
    let mut parameters = Parameters::default();
    let mut select = of_every_labor(&mut parameters, layout, columns);
    if let Some(keys) = keys {
        let key = labor_key(layout);
        select = format!("{select} AND {key} IN ({})", parameters.list(keys));
    }
    parameters.of(select)
}

/// The key and the ID of the labors whose IDs are like these.
pub fn with_ids(layout: &Layout, column: &Column, ids: &[String]) -> Statement {
    let mut parameters = Parameters::default();
    let select = of_every_labor(&mut parameters, layout, &[column]);
    let has_one = parameters.is_any_of(&labor_column(layout, column), ids);
    parameters.of(format!("{select} AND {has_one}"))
}

pub fn distinct_values(table: &Table, columns: &[&Column], most: usize) -> Statement {
    let exact = |column: &&Column| format!("{} {BINARY}", text(&quoted(&column.name), column));
    Statement::plain(format!(
        "SELECT DISTINCT TOP ({most}) {} FROM {} ORDER BY 1",
        joined(columns.iter().map(exact)),
        quoted_table(&table.name)
    ))
}

pub fn highest(table: &Table, column: &Column, at_most: i64) -> Statement {
    let mut parameters = Parameters::default();
    let table = quoted_table(&table.name);
    let column = quoted(&column.name);
    let at_most = parameters.add(at_most);
    parameters.of(format!(
        "SELECT CAST(MAX({column}) AS bigint) FROM {table} WHERE {column} <= {at_most}"
    ))
}

/// The IDs of the rows that are no labors: those like this one, or all.
pub fn other_ids(layout: &Layout, id: Option<&LaborId>) -> Option<Statement> {
    let mut parameters = Parameters::default();
    let column = labor_column(layout, layout.column(LaborField::LaborId)?);
    let is_other = format!("NOT {}", parameters.is_labor(layout));
    Some(ids(parameters, &layout.table, &column, is_other, id))
}

/// The IDs in a column of work: those like this one, or all.
pub fn ids_in_work(table: &Table, column: &Column, id: Option<&LaborId>) -> Statement {
    let column = quoted(&column.name);
    let has_one = format!("{column} IS NOT NULL");
    ids(Parameters::default(), table, &column, has_one, id)
}

fn ids(
    mut parameters: Parameters,
    table: &Table,
    column: &str,
    condition: String,
    id: Option<&LaborId>,
) -> Statement {
    let mut conditions = vec![condition];
    conditions.extend(id.map(|id| parameters.is_any_of(column, &[id.folded()])));
    parameters.of(format!(
        "SELECT DISTINCT {} {BINARY} FROM {} WHERE {}",
        trimmed(column),
        quoted_table(&table.name),
        conditions.join(" AND ")
    ))
}
