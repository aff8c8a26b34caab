//! What is publicly known of Maintenance Connection's labor table. Its types, lengths and
//! constraints are not, so those come from the catalog.

use super::{
    engine::{Column, Kind, Layout, Table},
    identifiers::{plain, without_ending},
    mismatch::Mismatch,
};

/// Labors, crafts, requesters and contacts share the table, and this column tells them apart.
pub const TYPE: &str = "LaborType";
/// Its own sign-in fails without these.
const FOR_ACCESS: [&str; 2] = ["Access", "AccessGroupPK"];
/// Each is stored three times, as in `ShopPK`, `ShopID` and `ShopName`.
const KEPT_THRICE: [&str; 4] = ["craft", "repaircenter", "shop", "accessgroup"];

pub fn recognises(table: &Table) -> bool {
    ["LaborPK", "LaborID", "LaborName", TYPE]
        .into_iter()
        .chain(FOR_ACCESS)
        .all(|name| table.column(name).is_some())
}

/// Whether a new row needs the template's value, though the catalog may allow NULL.
pub fn needs_in_a_new_row(table: &Table, column: &Column) -> bool {
    let name = plain(&column.name);
    let subject = without_ending(&name, &["pk", "id", "name"]);
    (name == "access" || KEPT_THRICE.contains(&subject)) && recognises(table)
}

/// Where crafts are rows of the labor table, their foreign keys point there, and are no work.
pub fn names_a_craft(layout: &Layout, column: &Column) -> bool {
    plain(&column.name) == "craftpk" && recognises(&layout.table)
}

/// For whoever is writing the map. None for another system's table.
pub fn about(table: &Table) -> Option<String> {
    if !recognises(table) {
        return None;
    }
    let member = match table.column("MemberID") {
        Some(member) if member.kind == Kind::Text => {
            "Its MemberID is text, and holds a sign-in name, so that stays unmapped. "
        }
        _ => "",
    };
    Some(format!(
        "This looks like Maintenance Connection's table. {member}Crafts, requesters and contacts \
         are in it too, so check the filter on {TYPE}."
    ))
}

/// Nothing in the catalog need say so, and an insert would succeed.
pub fn new_rows_without_access(layout: &Layout) -> Option<Mismatch> {
    let is_filled = |column: &Column| {
        layout.inherited.contains(column)
            || layout.constants.iter().any(|(filled, _)| filled == column)
    };
    let lacking: Vec<&str> = FOR_ACCESS
        .into_iter()
        .filter(|name| !layout.table.column(name).is_some_and(is_filled))
        .collect();
    if lacking.is_empty() || !recognises(&layout.table) {
        return None;
    }
    let message = format!(
        "A new Labor would get no {}, and could not sign in to Maintenance Connection. Name a \
         template row to copy from.",
        lacking.join(" and no ")
    );
    Some(Mismatch::new(
        "NEEDS_TEMPLATE",
        "input.table.templateKey",
        message,
    ))
}
