//! From a Labor to the cells of its row.

use std::collections::BTreeMap;

use rules::{Labor, LaborField, Problem, model::table_map::names};

use super::{
    decode,
    engine::{Cell, Cells, Column, Kind, Layout, LookupTable, Mapped, Outcome, Reads, Status},
};

/// More than any list that someone picks from.
const MAX_LOOKUP: usize = 100_000;

/// A row of a lookup table.
pub struct Entry {
    pub key: Option<String>,
    pub label: String,
    copies: Vec<Option<String>>,
}

/// The rows of each field's lookup table.
pub type Lookups = BTreeMap<LaborField, Vec<Entry>>;

pub async fn lookups(db: &dyn Reads, layout: &Layout) -> Outcome<Lookups> {
    let mut all = Lookups::new();
    for mapped in &layout.fields {
        let Some(LookupTable {
            table,
            key,
            label,
            copies,
        }) = &mapped.lookup
        else {
            continue;
        };
        let mut columns = vec![key, label];
        columns.extend(copies.iter().map(|(_, of)| of));
        let entries = db
            .values(table, &columns, MAX_LOOKUP)
            .await?
            .into_iter()
            .filter_map(|values| {
                let mut values = values.into_iter();
                Some(Entry {
                    key: values.next()?,
                    label: decode::trimmed(values.next()?)?,
                    copies: values.collect(),
                })
            });
        all.insert(mapped.field, entries.collect());
    }
    Ok(all)
}

pub struct Encoder<'a> {
    pub layout: &'a Layout,
    pub lookups: Lookups,
    /// The template's row, whose key for a label is taken where several have that label.
    pub template: Option<Labor>,
}

fn spelled(labor: &Labor, field: LaborField) -> Option<&Option<String>> {
    labor
        .spelling
        .0
        .iter()
        .find(|(own, _)| *own == field)
        .map(|(_, value)| value)
}

fn spelled_text(labor: &Labor, field: LaborField) -> Option<&str> {
    Some(spelled(labor, field)?.as_deref()?.trim_matches(' ')).filter(|text| !text.is_empty())
}

/// What stands for no value in this column.
pub fn blank(column: &Column) -> Cell {
    let zero = match column.kind {
        Kind::Uuid => uuid::Uuid::nil().to_string(),
        Kind::Integer => "0".to_owned(),
        _ => String::new(),
    };
    Cell::Text(column.not_null.then_some(zero))
}

impl<'a> Encoder<'a> {
    /// The cells that differ from `old`.
    pub fn changed(&self, old: &Labor, new: &Labor) -> Result<Cells<'a>, Problem> {
        let cells = self.fields(Some(old), new)?.into_iter();
        Ok(cells
            .map(|(column, cell)| (column, cell.unwrap_or_else(|| blank(column))))
            .collect())
    }

    /// A whole new row: the template's columns, then what the filter asks for, the constants, and the Labor.
    pub fn new_row(&self, labor: &Labor) -> Result<Cells<'a>, Problem> {
        let layout = self.layout;
        let inherited = layout
            .inherited
            .iter()
            .map(|column| (column, Cell::Template));
        let filtered = layout
            .only
            .iter()
            .map(|only| (&only.column, Cell::Text(only.first.clone())));
        let constants = layout
            .constants
            .iter()
            .map(|(column, value)| (column, Cell::Text(Some(value.clone()))));
        let layers = inherited
            .chain(filtered)
            .chain(constants)
            .filter(|(column, _)| **column != layout.key);
        let mut cells: BTreeMap<&str, (&Column, Cell)> =
            layers.map(|cell| (&*cell.0.name, cell)).collect();
        for (column, cell) in self.fields(None, labor)? {
            let is_filled =
                cells.contains_key(&*column.name) || column.has_default && !layout.is_own;
            if let Some(cell) = cell.or_else(|| (!is_filled).then(|| blank(column))) {
                cells.insert(&column.name, (column, cell));
            }
        }
        Ok(cells
            .into_values()
            .filter(|(column, _)| !column.is_computed)
            .collect())
    }

    /// None where the Labor has no value.
    fn fields(
        &self,
        old: Option<&Labor>,
        new: &Labor,
    ) -> Result<Vec<(&'a Column, Option<Cell>)>, Problem> {
        let text = |value: Option<String>| value.map(|value| Cell::Text(Some(value)));
        let differs = |same: fn(&Labor, &Labor) -> bool| old.is_none_or(|old| !same(old, new));
        let mut cells = Vec::new();
        for mapped in &self.layout.fields {
            let cell = match mapped.field {
                LaborField::LaborId if differs(|a, b| a.labor_id == b.labor_id) => {
                    text(Some(new.labor_id.to_string()))
                }
                LaborField::Active if differs(|a, b| a.active == b.active) => {
                    Some(self.status(new))
                }
                LaborField::UserGuid if differs(|a, b| a.user_guid == b.user_guid) => {
                    text(new.user_guid.clone())
                }
                LaborField::MemberId if differs(|a, b| a.member_id == b.member_id) => {
                    text(new.member_id.map(|member| member.to_string()))
                }
                field if LaborField::NAMES.contains(&field) && differs(|a, b| a.name == b.name) => {
                    text(self.name(field, old, new))
                }
                field if LaborField::DETAILS.contains(&field) => {
                    if old.is_some_and(|old| old.detail(field) == new.detail(field)) {
                        continue;
                    }
                    match &mapped.lookup {
                        Some(lookup) => {
                            let entry = self.entry(mapped, new)?;
                            let copy = |index: usize| {
                                entry.and_then(|entry| entry.copies.get(index)?.clone())
                            };
                            let copies = lookup.copies.iter().enumerate();
                            cells.extend(
                                copies.map(|(index, (column, _))| (column, text(copy(index)))),
                            );
                            text(entry.and_then(|entry| entry.key.clone()))
                        }
                        None => text(new.detail(field).map(str::to_owned)),
                    }
                }
                _ => continue,
            };
            cells.push((&mapped.column, cell));
        }
        cells.retain(|(column, _)| !column.is_computed);
        Ok(cells)
    }

    fn name(&self, field: LaborField, old: Option<&Labor>, new: &Labor) -> Option<String> {
        if let Some(value) =
            spelled(new, field).filter(|_| names::read(|own| spelled_text(new, own)) == new.name)
        {
            return value.clone();
        }
        let surname = old.and_then(|old| names::surname(|own| spelled_text(old, own)));
        let parts = names::Parts::of(&new.name, surname.as_deref());
        let value = parts.value(field, |other| self.layout.column(other).is_some());
        Some(value).filter(|value| self.layout.is_own || !value.is_empty())
    }

    fn status(&self, labor: &Labor) -> Cell {
        let status = &self.layout.status;
        let says_the_same = |value: &&Option<String>| {
            decode::is_active(status, value.as_deref()) == Some(labor.active)
        };
        match (
            spelled(labor, LaborField::Active).filter(says_the_same),
            status,
        ) {
            (Some(value), _) => Cell::Text(value.clone()),
            (_, Status::Values { active, .. }) if labor.active => Cell::Text(active.first.clone()),
            (_, Status::Values { inactive, .. }) => inactive.clone(),
            _ => Cell::Text(Some(u8::from(labor.active).to_string())),
        }
    }

    fn entry(&self, mapped: &Mapped, labor: &Labor) -> Result<Option<&Entry>, Problem> {
        let Some(label) = labor.detail(mapped.field) else {
            return Ok(None);
        };
        let entries = self.lookups.get(&mapped.field).into_iter().flatten();
        let alike: Vec<&Entry> = entries.filter(|entry| entry.label == label).collect();
        let known = [Some(labor), self.template.as_ref()]
            .into_iter()
            .flatten()
            .find_map(|row| {
                let key = spelled_text(row, mapped.field)?;
                alike
                    .iter()
                    .find(|entry| entry.key.as_deref().map(str::trim) == Some(key))
            });
        let gone = || {
            Problem::stale(format!(
                "There is no {} “{label}” any more.",
                mapped.field.noun()
            ))
        };
        known
            .or(alike.first())
            .map(|entry| Some(*entry))
            .ok_or_else(gone)
    }
}
