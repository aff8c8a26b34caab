//! What the rules need to know of a labor table before they plan a row for it.

use std::{collections::BTreeSet, sync::Arc};

use rules::{DatabaseKey, LaborField, MemberId, TableFacts};

use super::{
    EntityDb, QUICK, decode,
    encode::{self, Encoder},
    engine::{Kind, Layout, Mapped, Outcome, Reads, Wanted},
};
use crate::Result;

impl EntityDb {
    pub async fn table_facts(&self) -> Result<TableFacts> {
        let (engine, layout) = (self.engine().await?, self.fresh_layout().await?);
        self.within(QUICK, facts(engine, &self.database.key, &layout))
            .await
    }
}

pub async fn encoder<'a>(
    db: &dyn Reads,
    database: &DatabaseKey,
    layout: &'a Arc<Layout>,
) -> Outcome<Encoder<'a>> {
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
) -> Outcome<TableFacts> {
    let (table, encoder) = (&layout.table, encoder(db, database, layout).await?);
    let id = layout.column(LaborField::LaborId);
    let mut facts = TableFacts {
        // Only an insert can show whether a trigger does.
        assigns_keys: layout.key.has_default || table.has_triggers,
        ids_are_unique: id.is_some_and(|id| table.is_unique(id)),
        ..TableFacts::default()
    };
    for mapped in &layout.fields {
        facts
            .lengths
            .extend(mapped.column.length.map(|length| (mapped.field, length)));
        facts
            .inherited
            .extend(inherited(&encoder, mapped).map(|value| (mapped.field, value)));
    }
    for (field, entries) in &encoder.lookups {
        let labels: BTreeSet<&String> = entries.iter().map(|entry| &entry.label).collect();
        facts
            .labels
            .insert(*field, labels.into_iter().cloned().collect());
    }
    if let Some(id) = id.filter(|id| id.kind == Kind::Integer) {
        facts.highest_labor_id = Some(db.highest(table, id, i64::MAX).await?);
    }
    if let Some(member) = layout
        .column(LaborField::MemberId)
        .filter(|_| !layout.is_own)
    {
        facts.highest_member_id = db.highest(table, member, MemberId::HIGHEST).await?;
    }
    Ok(facts)
}

/// What a new Labor has in this field if it is given nothing.
fn inherited(encoder: &Encoder, mapped: &Mapped) -> Option<String> {
    let (layout, column) = (encoder.layout, &mapped.column);
    let constant = layout
        .constants
        .iter()
        .find(|(own, _)| own == column)
        .map(|(_, value)| value.clone());
    let filtered = || {
        layout
            .only
            .iter()
            .find(|only| only.column == *column)?
            .first
            .clone()
    };
    match (
        constant.or_else(filtered),
        encoder.lookups.get(&mapped.field),
    ) {
        _ if !mapped.field.may_be_inherited() => None,
        (Some(key), Some(entries)) => Some(
            entries
                .iter()
                .find(|entry| entry.key.as_ref() == Some(&key))?
                .label
                .clone(),
        ),
        (Some(value), None) => Some(value),
        _ if mapped.field == LaborField::Craft || layout.inherited.contains(column) => encoder
            .template
            .as_ref()?
            .detail(mapped.field)
            .map(str::to_owned),
        _ => None,
    }
}
