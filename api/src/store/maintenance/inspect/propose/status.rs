//! A first guess at the values that mean active and inactive.

use rules::model::table_map::ColumnMap;

use crate::store::maintenance::{
    engine::{Column, Kind},
    identifiers::plain,
};

const ACTIVE_WORDS: [&str; 9] = [
    "y", "yes", "true", "t", "1", "a", "active", "enabled", "current",
];
const INACTIVE_WORDS: [&str; 11] = [
    "n",
    "no",
    "false",
    "f",
    "0",
    "i",
    "inactive",
    "disabled",
    "terminated",
    "left",
    "retired",
];

/// `values` are some of those that the column has.
pub fn fill_in(map: &mut ColumnMap, column: &Column, values: &[String]) {
    let name = plain(&column.name);
    if column.kind == Kind::Time || name.ends_with("edat") {
        map.active_values = Some(vec![None]);
        return;
    }

    let is_inverted = ["inactive", "isdeleted", "deleted", "disabled"].contains(&&*name);
    match column.kind {
        Kind::Boolean | Kind::Integer if is_inverted => {
            map.active_values = Some(vec![Some("0".to_owned()), None]);
            map.inactive_value = Some("1".to_owned());
        }
        Kind::Boolean | Kind::Integer | Kind::Untyped => {}
        _ => {
            let mut active = first_among(values, &ACTIVE_WORDS);
            let mut inactive = first_among(values, &INACTIVE_WORDS);
            if values.is_empty() && column.length == Some(1) && !name.ends_with("status") {
                active = Some("Y".to_owned());
                inactive = Some("N".to_owned());
            }
            if is_inverted {
                std::mem::swap(&mut active, &mut inactive);
            }
            if active.is_some() {
                map.active_values = Some(vec![active]);
                map.inactive_value = inactive;
            }
        }
    }
}

fn first_among(values: &[String], words: &[&str]) -> Option<String> {
    values
        .iter()
        .map(|value| value.trim().to_owned())
        .find(|value| words.contains(&&*value.to_lowercase()))
}
