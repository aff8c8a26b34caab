//! What a database's owner runs once: the receipt table, the least grants, and the indexes that
//! help. It is one batch, with no `GO`. Triggers need no grant, since they write as their owner.

use std::collections::BTreeSet;

use rules::{LaborField, Rights};

use super::{joined, quoted, quoted_table, values::BINARY};
use crate::store::maintenance::engine::{
    Column, Kind, RECEIPTS, ScriptNeeds, Table, script_section as section,
};

/// It may do everything, and cannot be granted anything.
const OWNER: &str = "dbo";
const MAX_NAME: usize = 128;

/// `user` is the one that is connected.
pub fn write(needs: &ScriptNeeds<'_>, database: &str, user: &str) -> String {
    let receipts = quoted_table(&needs.layout.table.name.beside(RECEIPTS));
    let mut sections = vec![format!("USE {};\n", quoted(database))];
    if !needs.updated.is_empty() {
        let create = format!(
            "IF OBJECT_ID({}) IS NULL\n    CREATE TABLE {receipts} \
             (id nvarchar(200) {BINARY} NOT NULL PRIMARY KEY, outcome nvarchar(max) NOT NULL)",
            literal(&receipts)
        );
        sections.extend(section(
            "LaborLink notes each change here, so that none is made twice.",
            &[create],
        ));
    }
    if needs.role != OWNER {
        let mut grants = grants(needs, &receipts);
        // The one that is connected has it, or no table would have been found.
        if !needs.role.eq_ignore_ascii_case(user) {
            grants.insert(0, grant_of_sight(needs.role));
        }
        sections.extend(section("What LaborLink may do, and no more.", &grants));
    }
    sections.extend(section(
        "These keep sign-ins quick. Writes to a table wait while its index is built.",
        &indexes(needs),
    ));
    sections.join("\n")
}

/// What makes the catalog show every table and foreign key. It shows no row.
pub fn grant_of_sight(user: &str) -> String {
    format!("GRANT VIEW DEFINITION TO {}", quoted(user))
}

fn literal(text: &str) -> String {
    format!("N'{}'", text.replace('\'', "''"))
}

fn column_list(columns: &[&Column]) -> String {
    joined(BTreeSet::from_iter(
        columns.iter().map(|column| quoted(&column.name)),
    ))
}

fn grants(needs: &ScriptNeeds<'_>, receipts: &str) -> Vec<String> {
    let labor = quoted_table(&needs.layout.table.name);
    let mut rights = Vec::new();
    for table in needs.tables_read() {
        rights.push(format!("SELECT ON {}", quoted_table(&table.name)));
    }
    if !needs.updated.is_empty() {
        let columns = column_list(needs.updated);
        rights.push(format!("SELECT, INSERT, UPDATE ON {receipts}"));
        rights.push(format!("UPDATE ({columns}) ON {labor}"));
    }
    if needs.rights == Rights::Write {
        rights.push(format!("INSERT ON {labor}"));
        for work in needs.work {
            let columns = column_list(&work.written());
            let table = quoted_table(&work.table.name);
            rights.push(format!("UPDATE ({columns}) ON {table}"));
        }
    }

    let mut seen = BTreeSet::new();
    rights.retain(|right| seen.insert(right.clone()));
    let grant = |right: &String| format!("GRANT {right} TO {}", quoted(needs.role));
    rights.iter().map(grant).collect()
}

/// No index can serve a comparison of text that ignores padding, so only the other columns get one.
fn indexes(needs: &ScriptNeeds<'_>) -> Vec<String> {
    let layout = needs.layout;
    let in_labors = [LaborField::Key, LaborField::UserGuid, LaborField::MemberId]
        .into_iter()
        .filter_map(|field| layout.column(field))
        .filter(|column| column.kind != Kind::Text)
        .map(|column| (&layout.table, column));
    let in_work = needs
        .work
        .iter()
        .filter(|work| !work.is_loose)
        .map(|work| (&work.table, &work.column));
    in_labors
        .chain(in_work)
        .filter(|(table, column)| !table.is_view && !column.is_indexed && !column.is_computed)
        .map(|(table, column)| create_index(table, column))
        .collect()
}

fn create_index(table: &Table, column: &Column) -> String {
    let name = format!("laborlink_{}", column.name);
    let name: String = name.chars().take(MAX_NAME).collect();
    let table = quoted_table(&table.name);
    format!(
        "IF NOT EXISTS (SELECT 1 FROM sys.index_columns WHERE object_id = OBJECT_ID({}) \
         AND key_ordinal = 1 AND COL_NAME(object_id, column_id) = {})\n    \
         CREATE INDEX {} ON {table} ({})",
        literal(&table),
        literal(&column.name),
        quoted(&name),
        quoted(&column.name)
    )
}
