//! What a database's owner runs once: the receipt table, the least grants, and the indexes that help.

use std::collections::BTreeSet;

use rules::{LaborField, Rights};

use super::{
    super::{Column, Needs, Outcome, RECEIPTS, Reads, Table, TableName},
    Dialect, Sql,
    dialect::{quoted, table},
    postgres,
};

/// PostgreSQL cuts a longer name short, and two could then be the same.
const MAX_NAME: usize = 63;

pub async fn write(sql: &Sql, needs: &Needs<'_>) -> Outcome<String> {
    let receipts = table(&needs.layout.table.name.beside(RECEIPTS));
    let create = format!(
        "CREATE TABLE IF NOT EXISTS {receipts} (id TEXT PRIMARY KEY, outcome TEXT NOT NULL)"
    );
    let mut parts = vec![(
        "LaborLink notes each change here, so that none is made twice.",
        Vec::from_iter((!needs.updated.is_empty()).then_some(create)),
    )];
    if sql.dialect != Dialect::Sqlite {
        parts.push((
            "What LaborLink may do, and no more.",
            grants(needs, &receipts),
        ));
        parts.push((
            "Triggers write to these under LaborLink's role.",
            grants_for_triggers(sql, needs).await?,
        ));
    }
    parts.push((
        "These keep sign-ins quick. Writes to a table wait while its index is built.",
        indexes(sql.dialect, needs),
    ));
    let parts = parts
        .into_iter()
        .filter(|(_, statements)| !statements.is_empty());
    let parts: Vec<String> = parts
        .map(|(about, statements)| format!("-- {about}\n{};\n", statements.join(";\n")))
        .collect();
    Ok(parts.join("\n"))
}

fn names<'a>(columns: impl IntoIterator<Item = &'a Column>) -> String {
    let names: BTreeSet<String> = columns
        .into_iter()
        .map(|column| quoted(&column.name))
        .collect();
    Vec::from_iter(names).join(", ")
}

fn sequences(of: &Table) -> impl Iterator<Item = String> {
    let sequences = of
        .columns
        .iter()
        .filter_map(|column| column.sequence.as_ref());
    sequences.map(|(sequence, _)| format!("USAGE ON SEQUENCE {sequence}"))
}

/// Each once, in the order given.
fn granted(needs: &Needs<'_>, rights: Vec<String>) -> Vec<String> {
    let mut seen = BTreeSet::new();
    let rights = rights
        .into_iter()
        .filter(|right| seen.insert(right.clone()));
    rights
        .map(|right| format!("GRANT {right} TO {}", quoted(needs.role)))
        .collect()
}

fn grants(needs: &Needs<'_>, receipts: &str) -> Vec<String> {
    let labor = &needs.layout.table;
    let lookups = needs.layout.lookups().map(|(_, lookup)| &lookup.table);
    let read: Vec<&Table> = [labor]
        .into_iter()
        .chain(lookups)
        .chain(needs.work.iter().map(|work| &work.table))
        .collect();
    let schemas = read.iter().filter_map(|read| read.name.schema.as_deref());
    let mut rights: Vec<String> = schemas
        .map(|schema| format!("USAGE ON SCHEMA {}", quoted(schema)))
        .collect();
    rights.extend(
        read.iter()
            .map(|read| format!("SELECT ON {}", table(&read.name))),
    );
    if !needs.updated.is_empty() {
        rights.push(format!("SELECT, INSERT, UPDATE ON {receipts}"));
        rights.push(format!(
            "UPDATE ({}) ON {}",
            names(needs.updated.iter().copied()),
            table(&labor.name)
        ));
    }
    if needs.rights == Rights::Write {
        rights.push(format!("INSERT ON {}", table(&labor.name)));
        rights.extend(sequences(labor));
        for work in needs.work {
            let columns = names(work.saved().into_iter().chain([&work.column]));
            rights.push(format!("UPDATE ({columns}) ON {}", table(&work.table.name)));
        }
    }
    granted(needs, rights)
}

async fn grants_for_triggers(sql: &Sql, needs: &Needs<'_>) -> Outcome<Vec<String>> {
    let labor = Some(&needs.layout.table).filter(|_| !needs.updated.is_empty());
    let work = needs
        .work
        .iter()
        .map(|work| &work.table)
        .filter(|_| needs.rights == Rights::Write);
    let mut names = Vec::new();
    for TableName { schema, name } in labor
        .into_iter()
        .chain(work)
        .filter(|own| own.has_triggers)
        .map(|own| &own.name)
    {
        let statement = sql.db.statement(
            postgres::WRITTEN_BY_TRIGGERS,
            [name.into(), schema.clone().into()],
        );
        for (written_schema, name) in sql.db.rows::<(Option<String>, String)>(statement).await? {
            names.push(TableName {
                schema: written_schema.or(schema.clone()),
                name,
            });
        }
    }
    let (found, mut rights) = (sql.describe(&names).await?, Vec::new());
    for written in names.iter().filter_map(|name| name.find(&found)) {
        let elsewhere = written
            .name
            .schema
            .iter()
            .filter(|own| Some(*own) != needs.layout.table.name.schema.as_ref());
        rights.extend(elsewhere.map(|schema| format!("USAGE ON SCHEMA {}", quoted(schema))));
        rights.push(format!("INSERT ON {}", table(&written.name)));
        rights.extend(sequences(written));
    }
    Ok(granted(needs, rights))
}

fn indexes(dialect: Dialect, needs: &Needs<'_>) -> Vec<String> {
    let (layout, mut indexes) = (needs.layout, Vec::new());
    let mut index = |on: &Table, purpose: &str, definition: String| {
        let mut name = format!("laborlink_{purpose}_{}", on.name.name).to_lowercase();
        name.truncate(name.floor_char_boundary(MAX_NAME));
        if !on.is_view {
            indexes.push(format!(
                "CREATE INDEX IF NOT EXISTS {} ON {} {definition}",
                quoted(&name),
                table(&on.name)
            ));
        }
    };
    let (labor, key) = (&layout.table, quoted(&layout.key.name));
    let folded = |column: &Column| format!("({})", dialect.folded(&quoted(&column.name)));
    if !layout.key.is_indexed {
        index(labor, "key", format!("({key})"));
    }
    for mapped in &layout.fields {
        let column = &mapped.column;
        match mapped.field {
            LaborField::LaborId => index(labor, "id", format!("({}, {key})", folded(column))),
            LaborField::Email => {
                index(labor, "email", format!("({})", folded(column)));
                let is_unusual = dialect.is_unusual(layout, &quoted(&column.name));
                index(
                    labor,
                    "unusual_email",
                    format!("({key}) WHERE {is_unusual}"),
                );
            }
            LaborField::UserGuid => index(labor, "guid", format!("({})", folded(column))),
            LaborField::MemberId if !column.is_indexed => {
                index(labor, "member", format!("({})", quoted(&column.name)))
            }
            _ => {}
        }
    }
    for work in needs
        .work
        .iter()
        .filter(|work| work.is_loose || !work.column.is_indexed)
    {
        let column = if work.is_loose {
            folded(&work.column)
        } else {
            quoted(&work.column.name)
        };
        index(&work.table, &work.column.name, format!("({column})"));
    }
    // Without statistics on the new expressions, PostgreSQL may go on reading the whole table.
    if dialect != Dialect::Sqlite && !labor.is_view {
        indexes.push(format!("ANALYZE {}", table(&labor.name)));
    }
    indexes
}
