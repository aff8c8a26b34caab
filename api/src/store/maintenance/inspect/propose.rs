//! A first guess at a table map, from the names in the catalog and a few values.

use rules::{
    LaborField::{self, *},
    LaborTable,
    model::table_map::{ColumnMap, Lookup, LookupCopy},
};

use crate::store::maintenance::{
    engine::{Column, Engine, Kind, Listed, Outcome, Table},
    resolve::table_name,
    template::{plain, stem},
};

/// What a table of workers is called, the likeliest first.
const TABLES: &str =
    "labor labour technician employee worker craftsman staff personnel person people crew user";

/// What each field's column is called, the likeliest first. A `*` stands for the table's own name.
const COLUMNS: [(LaborField, &str); 13] = [
    (Key, "*pk *key pk id *id"),
    (
        LaborId,
        "laborid labourid *id *code *number *no employeeid employeenumber employeeno empid empno personnelnumber badgenumber badgeno badge code number",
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
        "repaircenterpk repaircenterkey repaircenterid repaircenter repaircentre repaircentername sitepk siteid site shoppk shopid shop",
    ),
    (
        Active,
        "active isactive enabled isenabled status *status deletedat inactive isdeleted deleted disabled archivedat terminatedat",
    ),
    (UserGuid, "userguid useruuid memberguid ssoguid"),
    (MemberId, "memberid memberno membernumber"),
];

const ACTIVE_WORDS: [&str; 9] = [
    "y", "yes", "true", "t", "1", "a", "active", "enabled", "current",
];
const INACTIVE_WORDS: [&str; 11] = [
    "n",
    "no",
    "false",
    "f",
    "0",
    "i",
    "inactive",
    "disabled",
    "terminated",
    "left",
    "retired",
];

fn called(field: LaborField, table: &str) -> impl Iterator<Item = String> {
    let (names, stem) = (
        COLUMNS
            .iter()
            .find(|(own, _)| *own == field)
            .map_or("", |(_, names)| names),
        stem(table),
    );
    names.split(' ').map(move |name| name.replace('*', &stem))
}

fn likeliest(tables: &[Listed]) -> Option<&Listed> {
    let score = |table: &Listed| {
        let columns: Vec<String> = table.columns.iter().map(|column| plain(column)).collect();
        let has = |field| called(field, &table.name.name).any(|name| columns.contains(&name));
        let by_name = TABLES
            .split(' ')
            .rev()
            .position(|name| name == stem(&table.name.name));
        let is_of_people = by_name.is_some() || has(Email) || has(LastName);
        let fields = COLUMNS.iter().filter(|(field, _)| has(*field)).count();
        (is_of_people && (has(Name) || has(LastName)))
            .then_some(by_name.map_or(0, |rank| 10 + rank) + fields)
    };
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
    tables: &[Listed],
    given: &LaborTable,
) -> Outcome<Option<LaborTable>> {
    let name = match likeliest(tables) {
        _ if !given.name.is_empty() => table_name(given),
        Some(table) => table.name.clone(),
        None => return Ok(None),
    };
    let Some(table) = name
        .find(&engine.describe(std::slice::from_ref(&name)).await?)
        .cloned()
    else {
        return Ok(Some(given.clone()));
    };
    let mut columns = Vec::<ColumnMap>::new();
    for (field, _) in COLUMNS {
        let is_free = |column: &&Column| {
            let mut copies = columns
                .iter()
                .flat_map(|own| &own.lookup)
                .flat_map(|lookup| &lookup.copies);
            columns.iter().all(|own| own.column != column.name)
                && copies.all(|copy| copy.column != column.name)
        };
        let free: Vec<&Column> = table
            .columns
            .iter()
            .filter(is_free)
            .filter(|column| suits(field, column))
            .collect();
        let by_name = called(field, &name.name)
            .find_map(|name| free.iter().find(|column| plain(&column.name) == name));
        let by_key = || {
            free.iter()
                .find(|column| column.in_primary_key && table.is_unique(column))
        };
        if let Some(column) = if field == Key {
            by_key().or(by_name)
        } else {
            by_name
        } {
            columns.push(column_map(engine, tables, &table, field, column).await?);
        }
    }
    Ok(Some(LaborTable {
        schema: table.name.schema,
        name: table.name.name,
        columns,
        ..given.clone()
    }))
}

fn suits(field: LaborField, column: &Column) -> bool {
    match field {
        Key | MemberId => column.holds(Kind::Integer),
        LaborId => {
            column.holds(Kind::Text) || column.holds(Kind::Integer) && column.refers_to.is_none()
        }
        UserGuid => column.holds(Kind::Text) || column.holds(Kind::Uuid),
        Craft | RepairCenter | Active => true,
        _ => column.holds(Kind::Text),
    }
}

async fn column_map(
    engine: &dyn Engine,
    tables: &[Listed],
    table: &Table,
    field: LaborField,
    column: &Column,
) -> Outcome<ColumnMap> {
    let mut map = ColumnMap::plain(field, &column.name);
    let mut values = Vec::new();
    if column.may_read && column.holds(Kind::Text) && matches!(field, Name | Active) {
        values.extend(
            engine
                .values(table, &[column], 50)
                .await?
                .into_iter()
                .flatten()
                .flatten(),
        );
    }
    match field {
        // Before the owner has run the script no row can be read, and then this is how such systems have it.
        Name if values.is_empty() && plain(&column.name) == "laborname" => {
            map.field = NameLastFirst
        }
        Name if values.iter().filter(|name| name.contains(',')).count() * 2 > values.len() => {
            map.field = NameLastFirst
        }
        Craft | RepairCenter => map.lookup = lookup(tables, table, column),
        Active => (map.active_values, map.inactive_value) = status(column, &values),
        _ => {}
    }
    Ok(map)
}

fn status(column: &Column, values: &[String]) -> (Option<Vec<Option<String>>>, Option<String>) {
    let says_inactive =
        ["inactive", "isdeleted", "deleted", "disabled"].contains(&&*plain(&column.name));
    let among = |words: &[&str]| {
        let mut known = values.iter().map(|value| value.trim().to_owned());
        known.find(|value| words.contains(&&*value.to_lowercase()))
    };
    let (mut on, mut off) = (among(&ACTIVE_WORDS), among(&INACTIVE_WORDS));
    match column.kind {
        _ if column.kind == Kind::Time || plain(&column.name).ends_with("edat") => {
            (Some(vec![None]), None)
        }
        Kind::Boolean | Kind::Integer if says_inactive => {
            (Some(vec![Some("0".to_owned()), None]), Some("1".to_owned()))
        }
        Kind::Boolean | Kind::Integer | Kind::Untyped => (None, None),
        _ => {
            if values.is_empty()
                && column.length == Some(1)
                && !plain(&column.name).ends_with("status")
            {
                (on, off) = (Some("Y".to_owned()), Some("N".to_owned()));
            }
            let (on, off) = if says_inactive { (off, on) } else { (on, off) };
            (
                on.clone().map(|on| vec![Some(on)]),
                off.filter(|_| on.is_some()),
            )
        }
    }
}

/// By the column's foreign key, or by a table that is called after it.
fn lookup(tables: &[Listed], labor: &Table, column: &Column) -> Option<Lookup> {
    let own = plain(&column.name);
    let subject = ["pk", "key", "id", "code"]
        .iter()
        .find_map(|ending| own.strip_suffix(ending))
        .unwrap_or(&own);
    let mut beside = tables
        .iter()
        .filter(|table| table.name.schema == labor.name.schema);
    let table = match &column.refers_to {
        Some((name, _)) => beside.find(|table| table.name.name.eq_ignore_ascii_case(&name.name))?,
        None => beside.find(|table| subject != own && stem(&table.name.name) == subject)?,
    };
    let find = |names: &[&str]| {
        names
            .iter()
            .find_map(|name| table.columns.iter().find(|own| plain(own) == *name))
    };
    let key = column
        .refers_to
        .as_ref()
        .map(|(_, key)| key)
        .or_else(|| find(&[&own, "id", "pk"]))?;
    let named = [
        format!("{subject}name"),
        format!("{}name", stem(&table.name.name)),
    ];
    let label = find(&[
        &named[0],
        &named[1],
        "name",
        "label",
        "title",
        "description",
        "descr",
        subject,
        "code",
    ])
    .or_else(|| table.columns.iter().find(|own| *own != key))
    .unwrap_or(key);
    let copies = labor
        .columns
        .iter()
        .filter(|other| *other != column)
        .filter_map(|other| {
            let name = plain(&other.name);
            let of = find(&[&name, name.strip_prefix(subject)?]).filter(|of| *of != key)?;
            Some(LookupCopy {
                column: other.name.clone(),
                of: of.clone(),
            })
        });
    Some(Lookup {
        table: table.name.name.clone(),
        key: key.clone(),
        label: label.clone(),
        copies: copies.collect(),
    })
}
