//! From a row to a Labor. A value that makes no sense costs that value, never the row or the table.

use rules::{DatabaseKey, Labor, LaborField, LaborKey, Spelling, model::table_map::names};

use super::engine::{Layout, MappedField, Row, Status};

/// A row's values by field.
pub struct Values([Option<String>; LaborField::COUNT]);

impl Values {
    pub fn get(&self, field: LaborField) -> Option<&str> {
        self.0[field as usize].as_deref()
    }

    fn set(&mut self, field: LaborField, value: Option<String>) {
        self.0[field as usize] = value;
    }

    fn take(&mut self, field: LaborField) -> Option<String> {
        self.0[field as usize].take()
    }
}

/// Without the padding of `char(n)`. A blank is no value.
pub fn trimmed(value: Option<String>) -> Option<String> {
    let value = value?;
    match value.trim_matches(' ') {
        "" => None,
        bare if bare.len() == value.len() => Some(value),
        bare => Some(bare.to_owned()),
    }
}

/// With labels in the place of lookups' keys, and what would be needed to write the row again as it
/// is.
pub fn values(layout: &Layout, row: Row) -> (Values, Spelling) {
    let mut values = Values(Default::default());
    let mut spelling = Vec::new();
    let mut cells = row.values.into_iter();
    for (mapped, value) in layout.fields.iter().zip(cells.by_ref()) {
        let field = mapped.field;
        if layout.is_own {
            values.set(field, value);
            continue;
        }
        let is_status = field == LaborField::Active;
        if is_status || mapped.lookup.is_some() || LaborField::NAMES.contains(&field) {
            spelling.push((field, value.clone()));
        }
        values.set(field, if is_status { value } else { trimmed(value) });
    }
    for ((mapped, _), label) in layout.lookups().zip(cells) {
        values.set(mapped.field, trimmed(label));
    }
    (values, Spelling(spelling.into()))
}

pub fn labor(database: &DatabaseKey, layout: &Layout, row: Row) -> Labor {
    let key = LaborKey {
        database: database.clone(),
        pk: row.key,
    };
    let (mut values, spelling) = values(layout, row);
    let labor_id = match layout.column(LaborField::LaborId) {
        Some(_) => values.take(LaborField::LaborId).unwrap_or_default(),
        None => key.pk.to_string(),
    };
    let mut labor = Labor {
        active: layout
            .status
            .is_active(values.get(LaborField::Active))
            .unwrap_or(false),
        user_guid: values.take(LaborField::UserGuid),
        member_id: values
            .get(LaborField::MemberId)
            .and_then(|text| text.parse().ok()),
        spelling,
        ..Labor::blank(key, labor_id.into(), names::read(|field| values.get(field)))
    };
    for field in LaborField::DETAILS {
        labor.set_detail(field, values.take(field));
    }
    // Columns that cannot be NULL have zeros for no one.
    if !layout.is_own {
        labor.user_guid = labor.mark().map(str::to_owned);
        labor.member_id = labor.member_id.filter(|member| *member != 0);
    }
    labor
}

/// A clause for each value that could not be read as it stands.
pub fn flaws(layout: &Layout, row: &Row) -> Vec<String> {
    let mut flaws = Vec::new();
    for (index, (mapped, value)) in layout.fields.iter().zip(&row.values).enumerate() {
        let Some(value) = value else { continue };
        if row.garbled.contains(&index) {
            let column = &mapped.column.name;
            let value = value.trim();
            flaws.push(format!(
                "{column} is not UTF-8 text, and is read as “{value}”"
            ));
        } else {
            flaws.extend(not_a_number(layout, mapped, value));
        }
    }
    flaws
}

/// The clause for text where a number should be.
fn not_a_number(layout: &Layout, mapped: &MappedField, value: &str) -> Option<String> {
    let column = &mapped.column.name;
    let is_number = || value.trim().parse::<i64>().is_ok();
    match mapped.field {
        LaborField::MemberId if !is_number() && !value.trim().is_empty() => Some(format!(
            "{column} is “{value}”, which is no number, and is passed over"
        )),
        // A real boolean comes as a word too, and is no flaw.
        LaborField::Active if mapped.column.cast.is_some() => None,
        LaborField::Active if layout.status == Status::Flag && !is_number() => {
            let read = match layout.status.is_active(Some(value)) {
                Some(true) => "active",
                _ => "inactive",
            };
            Some(format!(
                "{column} is the text “{value}” and not 1 or 0, and is read as {read}"
            ))
        }
        _ => None,
    }
}
