//! What a database's owner runs once: the receipt table, the least grants, and the indexes that
//! help.

use std::collections::BTreeSet;

use rules::{LaborField, Rights};
use sea_orm::Value;

use super::{
    super::{
        Column, EngineResult, RECEIPTS, Reads, ScriptNeeds, Table, TableName,
        script_section as section,
    },
    Dialect, Sql,
    dialect::{quoted, quoted_table},
    postgres,
};

/// PostgreSQL cuts a longer name short, and two could then be the same.
const MAX_NAME: usize = 63;

pub async fn write(sql: &Sql, needs: &ScriptNeeds<'_>) -> EngineResult<String> {
    let receipts = quoted_table(&needs.layout.table.name.beside(RECEIPTS));
    let mut sections = Vec::new();
    if !needs.updated.is_empty() {
        let create = format!(
            "CREATE TABLE IF NOT EXISTS {receipts} (id TEXT PRIMARY KEY, outcome TEXT NOT NULL)"
        );
        sections.extend(section(
            "LaborLink notes each change here, so that none is made twice.",
            &[create],
        ));
    }
    if sql.dialect != Dialect::Sqlite {
        sections.extend(section(
            "What LaborLink may do, and no more.",
            &grants(needs, &receipts),
        ));
        let for_triggers = grants_for_triggers(sql, needs).await?;
        sections.extend(section(
            "Triggers write to these under LaborLink's role.",
            &for_triggers,
        ));
    }
    sections.extend(section(
        "These keep sign-ins quick. Writes to a table wait while its index is built.",
        &indexes(sql.dialect, needs),
    ));
    Ok(sections.join("\n"))
}

fn column_list(columns: &[&Column]) -> String {
    let names: BTreeSet<String> = columns.iter().map(|column| quoted(&column.name)).collect();
    Vec::from_iter(names).join(", ")
}

fn sequence_rights(table: &Table) -> impl Iterator<Item = String> {
    table
        .columns
        .iter()
        .filter_map(|column| column.sequence.as_ref())
        .map(|sequence| format!("USAGE ON SEQUENCE {}", sequence.name))
}

/// Each once, in the order given.
fn grant_each(rights: Vec<String>, role: &str) -> Vec<String> {
    let mut seen = BTreeSet::new();
    rights
        .into_iter()
        .filter(|right| seen.insert(right.clone()))
        .map(|right| format!("GRANT {right} TO {}", quoted(role)))
        .collect()
}

fn grants(needs: &ScriptNeeds<'_>, receipts: &str) -> Vec<String> {
    let labor = &needs.layout.table;
    let read = needs.tables_read();

    let mut rights = Vec::new();
    for schema in read.iter().filter_map(|table| table.name.schema.as_deref()) {
        rights.push(format!("USAGE ON SCHEMA {}", quoted(schema)));
    }
    for table in &read {
        rights.push(format!("SELECT ON {}", quoted_table(&table.name)));
    }

    let labor_table = quoted_table(&labor.name);
    if !needs.updated.is_empty() {
        let columns = column_list(needs.updated);
        rights.push(format!("SELECT, INSERT, UPDATE ON {receipts}"));
        rights.push(format!("UPDATE ({columns}) ON {labor_table}"));
    }
    if needs.rights == Rights::Write {
        rights.push(format!("INSERT ON {labor_table}"));
        rights.extend(sequence_rights(labor));
        for work in needs.work {
            let columns = column_list(&work.written());
            let work_table = quoted_table(&work.table.name);
            rights.push(format!("UPDATE ({columns}) ON {work_table}"));
        }
    }
    grant_each(rights, needs.role)
}

async fn grants_for_triggers(sql: &Sql, needs: &ScriptNeeds<'_>) -> EngineResult<Vec<String>> {
    let labor = &needs.layout.table;
    let mut names = Vec::new();
    if !needs.updated.is_empty() {
        names.extend(written_by_triggers(sql, labor).await?);
    }
    if needs.rights == Rights::Write {
        for work in needs.work {
            names.extend(written_by_triggers(sql, &work.table).await?);
        }
    }

    let found = sql.describe(&names).await?;
    let mut rights = Vec::new();
    for written in names.iter().filter_map(|name| name.find(&found)) {
        if let Some(schema) = &written.name.schema
            && written.name.schema != labor.name.schema
        {
            rights.push(format!("USAGE ON SCHEMA {}", quoted(schema)));
        }
        rights.push(format!("INSERT ON {}", quoted_table(&written.name)));
        rights.extend(sequence_rights(written));
    }
    Ok(grant_each(rights, needs.role))
}

/// The tables that this one's triggers insert into.
async fn written_by_triggers(sql: &Sql, table: &Table) -> EngineResult<Vec<TableName>> {
    if !table.has_triggers {
        return Ok(Vec::new());
    }
    let TableName { schema, name } = table.name.clone();
    let parameters: [Value; 2] = [name.into(), schema.into()];
    let statement = sql.db.statement(postgres::WRITTEN_BY_TRIGGERS, parameters);
    let rows: Vec<(Option<String>, String)> = sql.db.rows(statement).await?;

    let written = rows.into_iter().map(|(schema, name)| TableName {
        schema: schema.or_else(|| table.name.schema.clone()),
        name,
    });
    Ok(written.collect())
}

fn indexes(dialect: Dialect, needs: &ScriptNeeds<'_>) -> Vec<String> {
    let layout = needs.layout;
    let labor = &layout.table;
    let key = quoted(&layout.key.name);
    let folded = |column: &Column| format!("({})", dialect.folded(&quoted(&column.name)));

    let mut statements = Vec::new();
    let mut index = |table: &Table, purpose: &str, definition: String| {
        if !table.is_view {
            statements.push(create_index(table, purpose, &definition));
        }
    };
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
                let definition = format!("({key}) WHERE {is_unusual}");
                index(labor, "unusual_email", definition);
            }
            LaborField::UserGuid => index(labor, "guid", format!("({})", folded(column))),
            LaborField::MemberId if !column.is_indexed => {
                index(labor, "member", format!("({})", quoted(&column.name)))
            }
            _ => {}
        }
    }
    for work in needs.work {
        let column = &work.column;
        if work.is_loose {
            index(&work.table, &column.name, format!("({})", folded(column)));
        } else if !column.is_indexed {
            let definition = format!("({})", quoted(&column.name));
            index(&work.table, &column.name, definition);
        }
    }

    // Without statistics on the new expressions, PostgreSQL may go on reading the whole table.
    if dialect != Dialect::Sqlite && !labor.is_view {
        statements.push(format!("ANALYZE {}", quoted_table(&labor.name)));
    }
    statements
}

fn create_index(table: &Table, purpose: &str, definition: &str) -> String {
    let mut name = format!("laborlink_{purpose}_{}", table.name.name).to_lowercase();
    name.truncate(name.floor_char_boundary(MAX_NAME));
    format!(
        "CREATE INDEX IF NOT EXISTS {} ON {} {definition}",
        quoted(&name),
        quoted_table(&table.name)
    )
}
