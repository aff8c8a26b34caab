//! A first guess at a table map, from the names in the catalog and a few values.

mod lookup;
mod maintenance_connection;
mod status;
mod work;

use rules::{
    LaborField::{self, *},
    LaborTable,
    model::table_map::ColumnMap,
};

pub use work::settings as work_settings;

use crate::store::maintenance::{
    engine::{Column, Engine, EngineResult, Kind, ListedTable, Table},
    identifiers::{plain, stem},
    maintenance_connection::recognises,
    resolve::table_name,
};

/// What a table of workers is called, the likeliest first.
const TABLES: &str =
    "labor labour technician employee worker craftsman staff personnel person people crew user";

/// What each field's column is called, the likeliest first. A `*` stands for the table's own name.
const COLUMNS: [(LaborField, &str); 13] = [
    (Key, "*pk *key pk id *id"),
    (
        LaborId,
        "laborid labourid *id *code *number *no employeeid employeenumber \
         employeeno empid empno personnelnumber badgenumber badgeno badge code number",
    ),
    (Name, "*name laborname fullname displayname name"),
    (FirstName, "firstname givenname forename fname first"),
    (LastName, "lastname surname familyname lname last"),
    (Email, "email emailaddress workemail emailwork *email mail"),
    (
        Phone,
        "phonework workphone phone phonenumber telephone mobile phonemobile",
    ),
    (JobTitle, "jobtitle title position"),
    (
        Craft,
        "craftpk craftkey craftid tradepk tradeid craftcode tradecode craft trade craftname",
    ),
    (
        RepairCenter,
        "repaircenterpk repaircenterkey repaircenterid repaircenter repaircentre \
         repaircentername sitepk siteid site shoppk shopid shop",
    ),
    (
        Active,
        "active isactive enabled isenabled status *status deletedat inactive isdeleted deleted \
         disabled archivedat terminatedat",
    ),
    (UserGuid, "userguid useruuid memberguid ssoguid"),
    (MemberId, "memberid memberno membernumber"),
];

/// What this field's column may be called in this table, the likeliest first.
fn column_names(field: LaborField, table: &str) -> impl Iterator<Item = String> {
    let names = COLUMNS
        .iter()
        .find(|(listed, _)| *listed == field)
        .map_or("", |(_, names)| names);
    let stem = stem(table);
    names.split(' ').map(move |name| name.replace('*', &stem))
}

/// How likely it is that this table holds the labors. None if it cannot.
fn score(table: &ListedTable) -> Option<usize> {
    let called = &table.name.name;
    let columns: Vec<String> = table.columns.iter().map(|column| plain(column)).collect();
    let has = |field| column_names(field, called).any(|name| columns.contains(&name));
    let rank = TABLES
        .split(' ')
        .rev()
        .position(|name| name == stem(called));

    let is_of_people = rank.is_some() || has(Email) || has(LastName);
    let has_names = has(Name) || has(LastName);
    if !is_of_people || !has_names {
        return None;
    }
    let fields = COLUMNS.iter().filter(|(field, _)| has(*field)).count();
    Some(rank.map_or(0, |rank| 10 + rank) + fields)
}

/// The first of those with the best score.
fn likeliest(tables: &[ListedTable]) -> Option<&ListedTable> {
    tables
        .iter()
        .rev()
        .filter_map(|table| Some((score(table)?, table)))
        .max_by_key(|(score, _)| *score)
        .map(|(_, table)| table)
}

/// For the table that `given` names, or with no name for the likeliest.
pub async fn map(
    engine: &dyn Engine,
    tables: &[ListedTable],
    given: &LaborTable,
) -> EngineResult<Option<LaborTable>> {
    let name = match likeliest(tables) {
        _ if !given.name.is_empty() => table_name(given),
        Some(table) => table.name.clone(),
        None => return Ok(None),
    };
    let Some(table) = engine.find_table(&name).await? else {
        return Ok(Some(given.clone()));
    };

    let mut columns = Vec::<ColumnMap>::new();
    for (field, _) in COLUMNS {
        if let Some(column) = likeliest_column(&table, &name.name, field, &columns) {
            columns.push(column_map(engine, tables, &table, field, column).await?);
        }
    }
    let mut map = LaborTable {
        schema: table.name.schema.clone(),
        name: table.name.name.clone(),
        columns,
        ..given.clone()
    };
    if recognises(&table) {
        maintenance_connection::complete(engine, &table, &mut map).await?;
    }
    Ok(Some(map))
}

/// Among those that `mapped` does not use yet.
fn likeliest_column<'a>(
    table: &'a Table,
    called: &str,
    field: LaborField,
    mapped: &[ColumnMap],
) -> Option<&'a Column> {
    let free: Vec<&Column> = table
        .columns
        .iter()
        .filter(|column| !is_used(column, mapped) && suits(field, column))
        .collect();
    let is_the_key = |column: &Column| column.in_primary_key && table.is_unique(column);
    if field == Key
        && let Some(key) = free.iter().copied().find(|column| is_the_key(column))
    {
        return Some(key);
    }
    column_names(field, called).find_map(|name| {
        free.iter()
            .copied()
            .find(|column| plain(&column.name) == name)
    })
}

fn is_used(column: &Column, mapped: &[ColumnMap]) -> bool {
    let is_a_field = mapped.iter().any(|map| map.column == column.name);
    let is_a_copy = mapped
        .iter()
        .flat_map(|map| &map.lookup)
        .flat_map(|lookup| &lookup.copies)
        .any(|copy| copy.column == column.name);
    is_a_field || is_a_copy
}

fn suits(field: LaborField, column: &Column) -> bool {
    match field {
        Key | MemberId => column.holds(Kind::Integer),
        LaborId => {
            let is_plain_number = column.holds(Kind::Integer) && column.refers_to.is_none();
            column.holds(Kind::Text) || is_plain_number
        }
        UserGuid => column.holds(Kind::Text) || column.holds(Kind::Uuid),
        Craft | RepairCenter | Active => true,
        _ => column.holds(Kind::Text),
    }
}

async fn column_map(
    engine: &dyn Engine,
    tables: &[ListedTable],
    table: &Table,
    field: LaborField,
    column: &Column,
) -> EngineResult<ColumnMap> {
    let mut map = ColumnMap::plain(field, &column.name);
    let mut values = Vec::new();
    if column.may_read && column.holds(Kind::Text) && matches!(field, Name | Active) {
        let rows = engine.values(table, &[column], 50).await?;
        values.extend(rows.into_iter().flatten().flatten());
    }
    match field {
        Name if is_last_name_first(column, &values) => map.field = NameLastFirst,
        Craft | RepairCenter => map.lookup = lookup::guess(tables, table, column),
        Active => status::fill_in(&mut map, column, &values),
        _ => {}
    }
    Ok(map)
}

fn is_last_name_first(column: &Column, names: &[String]) -> bool {
    // Before the owner has run the script no row can be read, and then this is how such systems
    // have it.
    if names.is_empty() {
        return plain(&column.name) == "laborname";
    }
    let with_comma = names.iter().filter(|name| name.contains(',')).count();
    with_comma * 2 > names.len()
}
