//! From a Labor to the cells of its row.

use std::collections::{BTreeMap, BTreeSet};

use rules::{Labor, LaborField, Problem, Spelling, model::table_map::names};

use super::{
    decode,
    engine::{Cell, Cells, Column, EngineResult, Kind, Layout, MappedField, Reads, Status},
};

/// More than any list that someone picks from.
const MAX_LOOKUP: usize = 100_000;
/// More than any labor table.
const MAX_ROWS: usize = 10_000_000;

/// A row of a lookup table.
pub struct LookupRow {
    pub key: Option<String>,
    pub label: String,
    copies: Vec<Option<String>>,
}

impl LookupRow {
    /// From its key, its label and its copies. None for a row with no label.
    fn from_values(values: Vec<Option<String>>) -> Option<Self> {
        let mut values = values.into_iter();
        let key = values.next()?;
        let label = decode::trimmed(values.next()?)?;
        Some(Self {
            key,
            label,
            copies: values.collect(),
        })
    }
}

/// The rows of each field's lookup table.
pub type Lookups = BTreeMap<LaborField, Vec<LookupRow>>;

pub async fn lookups(db: &dyn Reads, layout: &Layout) -> EngineResult<Lookups> {
    let mut all = Lookups::new();
    for mapped in &layout.fields {
        let Some(lookup) = &mapped.lookup else {
            continue;
        };
        let mut columns = vec![&lookup.key, &lookup.label];
        columns.extend(lookup.copies.iter().map(|(_, original)| original));
        let values = if lookup.table.name == layout.table.name {
            among_other_rows(db, layout, &mapped.column, columns).await?
        } else {
            db.values(&lookup.table, &columns, MAX_LOOKUP).await?
        };
        let rows = values.into_iter().filter_map(LookupRow::from_values);
        all.insert(mapped.field, rows.collect());
    }
    Ok(all)
}

/// For a lookup into the labor table itself, where crafts stand among people. The map's filters tell
/// kinds of row apart. Of those that are no labors, the ones that `column` points at are offered.
async fn among_other_rows<'a>(
    db: &dyn Reads,
    layout: &'a Layout,
    column: &Column,
    mut selected: Vec<&'a Column>,
) -> EngineResult<Vec<Vec<Option<String>>>> {
    let in_use = db.values(&layout.table, &[column], MAX_LOOKUP).await?;
    let in_use: BTreeSet<String> = in_use.into_iter().flatten().flatten().collect();

    let width = selected.len();
    selected.extend(layout.only.iter().map(|only| &only.column));
    let mut rows = db.values(&layout.table, &selected, MAX_ROWS).await?;
    let is_in_use =
        |row: &[Option<String>]| row[0].as_ref().is_some_and(|key| in_use.contains(key));
    // None for a Labor.
    let kind = |row: &[Option<String>]| {
        let values = row[width..].iter().map(Option::as_deref);
        let mut filters = layout.only.iter().zip(values.clone());
        let is_labor = !layout.only.is_empty() && filters.all(|(only, value)| only.has(value));
        let folded = values.map(|value| value.unwrap_or_default().trim().to_ascii_lowercase());
        (!is_labor).then(|| Vec::from_iter(folded))
    };
    let pointed_at = rows.iter().filter(|row| is_in_use(row));
    let kinds: BTreeSet<_> = pointed_at.filter_map(|row| kind(row)).collect();
    let is_offered = |kind| kinds.is_empty() || kinds.contains(&kind);
    rows.retain(|row| is_in_use(row) || kind(row).is_some_and(is_offered));
    Ok(rows)
}

pub struct Encoder<'a> {
    pub layout: &'a Layout,
    pub lookups: Lookups,
    /// The template's row, whose key for a label is taken where several have that label.
    pub template: Option<Labor>,
}

/// What the Labor's row had in this field, exactly, if that was kept.
fn spelled(labor: &Labor, field: LaborField) -> Option<&Option<String>> {
    let Spelling(values) = &labor.spelling;
    let (_, value) = values.iter().find(|(spelled, _)| *spelled == field)?;
    Some(value)
}

fn spelled_text(labor: &Labor, field: LaborField) -> Option<&str> {
    let text = spelled(labor, field)?.as_deref()?.trim_matches(' ');
    (!text.is_empty()).then_some(text)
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
        let cells = self
            .fields(Some(old), new)?
            .into_iter()
            .map(|(column, cell)| (column, cell.unwrap_or_else(|| blank(column))))
            .collect();
        Ok(cells)
    }

    /// A whole new row: the template's columns, then what the filter asks for, the constants, and
    /// the Labor.
    pub fn new_row(&self, labor: &Labor) -> Result<Cells<'a>, Problem> {
        let layout = self.layout;
        let mut cells = BTreeMap::<&str, (&Column, Cell)>::new();
        for column in &layout.inherited {
            cells.insert(&column.name, (column, Cell::Template));
        }
        for filter in &layout.only {
            let cell = Cell::Text(filter.first.clone());
            cells.insert(&filter.column.name, (&filter.column, cell));
        }
        for (column, value) in &layout.constants {
            cells.insert(&column.name, (column, Cell::Text(Some(value.clone()))));
        }
        cells.remove(layout.key.name.as_str());

        for (column, cell) in self.fields(None, labor)? {
            let takes_default = column.has_default && !layout.is_own;
            let cell = match cell {
                Some(cell) => cell,
                None if takes_default || cells.contains_key(column.name.as_str()) => continue,
                None => blank(column),
            };
            cells.insert(&column.name, (column, cell));
        }

        let written = cells
            .into_values()
            .filter(|(column, _)| !column.is_computed);
        Ok(written.collect())
    }

    /// The cells that differ from `old`, or all. None where the Labor has no value.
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
                            let row = self.lookup_row(mapped, new)?;
                            for (index, (column, _)) in lookup.copies.iter().enumerate() {
                                let copy = row.and_then(|row| row.copies.get(index)?.clone());
                                cells.push((column, text(copy)));
                            }
                            text(row.and_then(|row| row.key.clone()))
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
        if let Some(value) = spelled(new, field)
            && names::read(|part| spelled_text(new, part)) == new.name
        {
            return value.clone();
        }
        let surname = old.and_then(|old| names::surname(|part| spelled_text(old, part)));
        let parts = names::Parts::of(&new.name, surname.as_deref());
        let value = parts.value(field, |other| self.layout.column(other).is_some());
        (self.layout.is_own || !value.is_empty()).then_some(value)
    }

    fn status(&self, labor: &Labor) -> Cell {
        let status = &self.layout.status;
        if let Some(value) = spelled(labor, LaborField::Active)
            && status.is_active(value.as_deref()) == Some(labor.active)
        {
            return Cell::Text(value.clone());
        }
        match status {
            Status::Values { active, .. } if labor.active => Cell::Text(active.first.clone()),
            Status::Values { inactive, .. } => inactive.clone(),
            _ => Cell::Text(Some(u8::from(labor.active).to_string())),
        }
    }

    /// The row with the Labor's label. Of several, the one that the Labor or the template has.
    fn lookup_row(
        &self,
        mapped: &MappedField,
        labor: &Labor,
    ) -> Result<Option<&LookupRow>, Problem> {
        let field = mapped.field;
        let Some(label) = labor.detail(field) else {
            return Ok(None);
        };
        let rows = self.lookups.get(&field).into_iter().flatten();
        let alike: Vec<&LookupRow> = rows.filter(|row| row.label == label).collect();

        let row_of = |labor: &Labor| {
            let key = spelled_text(labor, field)?;
            alike
                .iter()
                .copied()
                .find(|row| row.key.as_deref().map(str::trim) == Some(key))
        };
        let row = row_of(labor)
            .or_else(|| row_of(self.template.as_ref()?))
            .or(alike.first().copied());
        if row.is_none() {
            let message = format!("There is no {} “{label}” any more.", field.noun());
            return Err(Problem::stale(message));
        }
        Ok(row)
    }
}
