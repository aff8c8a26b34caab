//! The table, and a column for each field.

use leptos::prelude::*;

use super::{
    controls::{captioned, name_choice},
    field_details::{active_values, lookup},
    filters::filters,
    sample::sample,
    setup::Setup,
};
use crate::{
    api::databases::{ColumnMapInput, LaborField},
    components::*,
    words::{LABOR_FIELDS, filled, label, table_name},
};

const LOOKED_UP: [LaborField; 3] = [
    LaborField::JobTitle,
    LaborField::Craft,
    LaborField::RepairCenter,
];
/// What the script mends is told beside the script.
const OF_THE_MAP: [&str; 7] = [
    "NO_TABLE",
    "INCOMPLETE_MAP",
    "MISSING_TABLE",
    "MISSING_COLUMN",
    "WRONG_TYPE",
    "KEY_REPEATS",
    "NO_INACTIVE_VALUE",
];

pub fn step(setup: Setup) -> AnyView {
    let tables = Memo::new(move |_| {
        setup
            .tables
            .get()
            .iter()
            .map(|own| table_name(&own.schema, &own.name))
            .collect()
    });
    let chosen = Memo::new(move |_| {
        setup
            .table
            .with(|table| table_name(&table.schema, &table.name))
    });
    let choose = move |name: String| {
        let mut tables = setup.tables.get().into_iter();
        if let Some(table) = tables.find(|own| table_name(&own.schema, &own.name) == name) {
            setup.choose_table(table.schema, table.name);
        }
    };
    let has_table = Memo::new(move |_| setup.columns.with(|columns| !columns.is_empty()));
    let rest = move || has_table.get().then(|| untrack(|| fields(setup)));
    let recognised =
        Memo::new(move |_| setup.found.with(|found| found.as_ref()?.recognised.clone()));
    let table_choice = name_choice("Table of labors", "Choose…", tables, chosen, choose);
    let body = view! {
        <div class="map">{captioned("Table of labors", table_choice)}</div>
        <p class="quiet">
            "This is a guess from the names. Only the key and some name are needed."
        </p>
        {move || recognised.get().map(|about| note("lead", about))}
        {move || (!has_table.get()).then(|| setup.problems(&OF_THE_MAP))}
        {rest}
    };
    panel("Table and columns", (), body)
}

/// All that follows the choice of a table.
fn fields(setup: Setup) -> AnyView {
    let choices = LABOR_FIELDS.map(|(field, name)| captioned(name, column_choice(setup, field)));
    view! {
        <div class="map">{choices.collect_view()}</div>
        <div class="parts">
            {active_values(setup)} {LOOKED_UP.map(|field| lookup(setup, field)).collect_view()}
            {filters(setup)}
        </div>
        {setup.problems(&OF_THE_MAP)}
        {sample(setup)}
    }
    .into_any()
}

fn column_choice(setup: Setup, field: LaborField) -> AnyView {
    let choose = move |column: String| {
        setup.table.update(|table| {
            // A column holds one field, so choosing it here takes it from where it was.
            table
                .columns
                .retain(|own| own.field != field && own.column != column);
            let new = |column| ColumnMapInput {
                field,
                column,
                lookup: None,
                active_values: None,
                inactive_value: None,
            };
            table.columns.extend(filled(column).map(new));
            table.columns.sort_by_key(|own| own.field);
        })
    };
    let none = if field == LaborField::LaborId {
        "The key serves"
    } else {
        "None"
    };
    name_choice(
        label(&LABOR_FIELDS, field),
        none,
        setup.column_names(),
        setup.part(field, |own| own.column.clone()),
        choose,
    )
}
