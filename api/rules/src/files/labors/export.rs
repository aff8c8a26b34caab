//! Labors as a file that can be imported again.

use crate::{Database, Labor, LaborField};

/// The fields that a file of this database's labors has, each with its column.
pub fn columns(database: &Database) -> Vec<(LaborField, &'static str)> {
    let optional = LaborField::DETAILS
        .into_iter()
        .chain([LaborField::Active])
        .filter(|field| database.has(*field));
    [LaborField::LaborId, LaborField::Name]
        .into_iter()
        .chain(optional)
        .filter_map(|field| Some((field, field.own_column()?)))
        .collect()
}

/// The Labor's cell for one of the [`columns`]. None for a blank.
pub fn exported(labor: &Labor, field: LaborField) -> Option<String> {
    match field {
        LaborField::LaborId => Some(labor.labor_id.to_string()),
        LaborField::Name => Some(labor.name.clone()),
        LaborField::Active => Some(labor.active.to_string()),
        _ => labor.detail(field).map(str::to_owned),
    }
}
