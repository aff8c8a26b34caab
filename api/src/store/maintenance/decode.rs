//! From a row to a Labor. A value that makes no sense costs that value, never the row or the table.

use rules::{DatabaseKey, Labor, LaborField, LaborKey, Spelling, model::table_map::names};

use super::engine::{Layout, Row, Status};

/// A row's values by field.
pub struct Values([Option<String>; LaborField::COUNT]);

impl Values {
    pub fn get(&self, field: LaborField) -> Option<&str> {
        self.0[field as usize].as_deref()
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

/// None for what is neither true nor false.
pub fn is_active(status: &Status, value: Option<&str>) -> Option<bool> {
    match (status, value.map(|text| text.trim().to_ascii_lowercase())) {
        (Status::Values { active, .. }, _) => Some(active.has(value)),
        (Status::Always, _) | (Status::Flag, None) => Some(true),
        (_, Some(text)) if Status::TRUE.contains(&&*text) => Some(true),
        (_, Some(text)) if Status::FALSE.contains(&&*text) => Some(false),
        (_, Some(text)) => text.parse::<f64>().ok().map(|number| number.trunc() != 0.0),
    }
}

/// With labels in the place of lookups' keys, and what would be needed to write the row again as it is.
pub fn values(layout: &Layout, row: Row) -> (Values, Spelling) {
    let (mut values, mut spelling) = (Values(Default::default()), Vec::new());
    let mut cells = row.values.into_iter();
    for (mapped, value) in layout.fields.iter().zip(cells.by_ref()) {
        let field = mapped.field;
        if layout.is_own {
            values.0[field as usize] = value;
            continue;
        }
        if mapped.lookup.is_some()
            || field == LaborField::Active
            || LaborField::NAMES.contains(&field)
        {
            spelling.push((field, value.clone()));
        }
        values.0[field as usize] = if field == LaborField::Active {
            value
        } else {
            trimmed(value)
        };
    }
    for ((mapped, _), label) in layout.lookups().zip(cells) {
        values.0[mapped.field as usize] = trimmed(label);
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
        active: is_active(&layout.status, values.get(LaborField::Active)).unwrap_or(false),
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
        let (Some(value), column) = (value, &mapped.column.name) else {
            continue;
        };
        let is_number = || value.trim().parse::<i64>().is_ok();
        if row.garbled.contains(&index) {
            flaws.push(format!(
                "{column} is not UTF-8 text, and is read as “{}”",
                value.trim()
            ));
        } else if mapped.field == LaborField::MemberId && !is_number() && !value.trim().is_empty() {
            flaws.push(format!(
                "{column} is “{value}”, which is no number, and is passed over"
            ));
        } else if mapped.field == LaborField::Active
            && layout.status == Status::Flag
            && !is_number()
        {
            // A real boolean comes as one of these, and a word in a number's column can be any.
            if mapped.column.cast.is_none() {
                let read = if is_active(&layout.status, Some(value)) == Some(true) {
                    "active"
                } else {
                    "inactive"
                };
                flaws.push(format!(
                    "{column} is the text “{value}” and not 1 or 0, and is read as {read}"
                ));
            }
        }
    }
    flaws
}
