//! What the rules need to know of a labor table before they plan a row for it.

use std::{collections::BTreeSet, sync::Arc};

use rules::{DatabaseKey, LaborField, MemberId, TableFacts};

use super::{
    EntityDb, QUICK, decode,
    encode::{self, Encoder},
    engine::{Column, EngineResult, Kind, Layout, MappedField, Reads, Wanted},
};
use crate::Result;

impl EntityDb {
    pub async fn table_facts(&self) -> Result<TableFacts> {
        let engine = self.engine().await?;
        // A mapped table is its owner's to alter at any time. The write looks again either way.
        let layout = if self.database.is_mapped() {
            self.fresh_layout().await?
        } else {
            self.layout().await?
        };
        let reading = facts(engine, &self.database.key, &layout);
        self.within(QUICK, reading).await
    }
}

pub async fn encoder<'a>(
    db: &dyn Reads,
    database: &DatabaseKey,
    layout: &'a Arc<Layout>,
) -> EngineResult<Encoder<'a>> {
    let template = db.rows(layout, Wanted::Template).await?.pop();
    let template = template.map(|row| decode::labor(database, layout, row));
    Ok(Encoder {
        layout,
        lookups: encode::lookups(db, layout).await?,
        template,
    })
}

pub async fn facts(
    db: &dyn Reads,
    database: &DatabaseKey,
    layout: &Arc<Layout>,
) -> EngineResult<TableFacts> {
    let table = &layout.table;
    let encoder = encoder(db, database, layout).await?;
    let id = layout.column(LaborField::LaborId);
    let mut facts = TableFacts {
        // Only an insert can show whether a trigger does.
        assigns_keys: layout.key.has_default || table.has_triggers,
        ids_are_unique: id.is_some_and(|id| table.is_unique(id)),
        ..TableFacts::default()
    };

    for mapped in &layout.fields {
        if let Some(length) = mapped.column.length {
            facts.lengths.insert(mapped.field, length);
        }
        if let Some(code_page) = mapped.column.code_page {
            facts.code_pages.insert(mapped.field, code_page);
        }
        if let Some(value) = inherited(&encoder, mapped) {
            facts.inherited.insert(mapped.field, value);
        }
    }
    for (field, rows) in &encoder.lookups {
        let distinct: BTreeSet<&String> = rows.iter().map(|row| &row.label).collect();
        let labels = distinct.into_iter().cloned().collect();
        facts.labels.insert(*field, labels);
    }

    if let Some(id) = id
        && id.kind == Kind::Integer
    {
        facts.highest_labor_id = Some(db.highest(table, id, i64::MAX).await?);
    }
    if !layout.is_own
        && let Some(member) = layout.column(LaborField::MemberId)
    {
        facts.highest_member_id = db.highest(table, member, MemberId::HIGHEST).await?;
    }
    Ok(facts)
}

/// What a new Labor has in this field if it is given nothing.
fn inherited(encoder: &Encoder, mapped: &MappedField) -> Option<String> {
    let field = mapped.field;
    if !field.may_be_inherited() {
        return None;
    }
    if let Some(value) = fixed_value(encoder.layout, &mapped.column) {
        let Some(rows) = encoder.lookups.get(&field) else {
            return Some(value);
        };
        let row = rows.iter().find(|row| row.key.as_ref() == Some(&value))?;
        return Some(row.label.clone());
    }
    if field == LaborField::Craft || encoder.layout.inherited.contains(&mapped.column) {
        return encoder.template.as_ref()?.detail(field).map(str::to_owned);
    }
    None
}

/// What a constant, or else the filter, puts in this column of every new row.
fn fixed_value(layout: &Layout, column: &Column) -> Option<String> {
    if let Some((_, value)) = layout.constants.iter().find(|(filled, _)| filled == column) {
        return Some(value.clone());
    }
    let filter = layout.only.iter().find(|only| only.column == *column)?;
    filter.first.clone()
}
