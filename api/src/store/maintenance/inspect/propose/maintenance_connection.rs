//! What the names alone do not tell of Maintenance Connection's table.

use rules::{
    LaborField, LaborTable,
    model::table_map::{ColumnMap, Lookup, LookupCopy, RowFilter},
};

use crate::store::maintenance::{
    engine::{Engine, EngineResult, Table},
    maintenance_connection::TYPE,
};

/// What the types of employees and contractors may be called. The codes are not published, so
/// these are a guess. The first pair stands until the rows can be read.
const WORKERS: [[&str; 2]; 2] = [["EMP", "CON"], ["Employee", "Contractor"]];

pub async fn complete(engine: &dyn Engine, table: &Table, map: &mut LaborTable) -> EngineResult {
    for column in &mut map.columns {
        match column.field {
            LaborField::Name => column.field = LaborField::NameLastFirst,
            LaborField::Craft if !has_a_table_of_its_own(column, table) => {
                column.lookup = crafts_among_labors(table, column);
            }
            _ => {}
        }
    }
    // A key with no table behind it could not be written with its ID and its name.
    map.columns
        .retain(|column| column.lookup.is_some() || !is_a_foreign_key(column));
    if map.only.is_empty() {
        map.only.extend(workers(engine, table).await?);
    }
    Ok(())
}

fn is_a_foreign_key(column: &ColumnMap) -> bool {
    column.field != LaborField::Key && column.column.to_lowercase().ends_with("pk")
}

fn has_a_table_of_its_own(column: &ColumnMap, labor: &Table) -> bool {
    let lookup = column.lookup.as_ref();
    lookup.is_some_and(|lookup| lookup.table != labor.name.name)
}

fn crafts_among_labors(table: &Table, column: &ColumnMap) -> Option<Lookup> {
    if !is_a_foreign_key(column) {
        return None;
    }
    let spelled = |name| Some(table.column(name)?.name.clone());
    let copy = |(column, of)| {
        Some(LookupCopy {
            column: spelled(column)?,
            of: spelled(of)?,
        })
    };
    let copies = [("CraftID", "LaborID"), ("CraftName", "LaborName")];
    Some(Lookup {
        table: table.name.name.clone(),
        key: spelled("LaborPK")?,
        label: spelled("LaborName")?,
        copies: copies.into_iter().filter_map(copy).collect(),
    })
}

/// None if no type in the table looks like a worker's.
async fn workers(engine: &dyn Engine, table: &Table) -> EngineResult<Option<RowFilter>> {
    let Some(column) = table.column(TYPE) else {
        return Ok(None);
    };
    let mut present = Vec::new();
    if column.may_read {
        let rows = engine.values(table, &[column], 50).await?;
        present.extend(rows.into_iter().flatten().flatten());
    }
    let is_present = |word: &&str| {
        let is_it = |value: &String| value.trim().eq_ignore_ascii_case(word);
        present.iter().any(is_it)
    };
    // Both of a pair, so that the first contractor is not left out.
    let pair = WORKERS
        .iter()
        .find(|pair| present.is_empty() || pair.iter().any(is_present));
    Ok(pair.map(|words| RowFilter {
        column: column.name.clone(),
        values: words.iter().map(|word| Some((*word).to_owned())).collect(),
    }))
}
