//! The table, a column for each field, and twenty rows as they are then read.

use leptos::prelude::*;

use super::{controls::*, setup::Setup};
use crate::{
    api::{ColumnMapInput, LaborField, LookupInput, RowFilterInput, SampleLabor},
    components::*,
    words::{LABOR_FIELDS, filled, label, table_name},
};

const LOOKED_UP: [LaborField; 3] = [LaborField::JobTitle, LaborField::Craft, LaborField::RepairCenter];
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
    let tables =
        Memo::new(move |_| setup.tables.get().iter().map(|own| table_name(&own.schema, &own.name)).collect());
    let chosen = Memo::new(move |_| setup.table.with(|table| table_name(&table.schema, &table.name)));
    let choose = move |name: String| {
        if let Some(table) =
            setup.tables.get().into_iter().find(|own| table_name(&own.schema, &own.name) == name)
        {
            setup.choose_table(table.schema, table.name);
        }
    };
    let has_table = Memo::new(move |_| setup.columns.with(|columns| !columns.is_empty()));
    let rest = move || {
        has_table.get().then(|| {
            untrack(|| view! {
                <div class="map">{LABOR_FIELDS.map(|(field, name)| captioned(name, column_choice(setup, field))).collect_view()}</div>
                <div class="parts">{status(setup)}{LOOKED_UP.map(|field| lookup(setup, field)).collect_view()}{filters(setup)}</div>
                {setup.problems(&OF_THE_MAP)}
                {sample(setup)}
            })
        })
    };
    let body = view! {
        <div class="map">{captioned("Table of labors", name_choice("Table of labors", "Choose…", tables, chosen, choose))}</div>
        <p class="quiet">"This is a guess from the names. Only the key and some name are needed."</p>
        {move || (!has_table.get()).then(|| setup.problems(&OF_THE_MAP))}
        {rest}
    };
    panel("Table and columns", (), body)
}

fn column_choice(setup: Setup, field: LaborField) -> AnyView {
    let choose = move |column: String| {
        setup.table.update(|table| {
            // A column holds one field, so choosing it here takes it from where it was.
            table.columns.retain(|own| own.field != field && own.column != column);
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
    let none = if field == LaborField::LaborId { "The key serves" } else { "None" };
    name_choice(
        label(&LABOR_FIELDS, field),
        none,
        setup.column_names(),
        setup.part(field, |own| own.column.clone()),
        choose,
    )
}

/// Shown while the field has a column.
fn part_of(setup: Setup, field: LaborField, body: impl Fn() -> AnyView + Send + Sync + 'static) -> AnyView {
    let is_mapped = setup.part(field, |_| true);
    let name = label(&LABOR_FIELDS, field);
    (move || {
        is_mapped.get().then(|| view! { <h3>{name}</h3><div class="stack tight">{untrack(&body)}</div> })
    })
    .into_any()
}

fn status(setup: Setup) -> AnyView {
    const FIELD: LaborField = LaborField::Active;
    part_of(setup, FIELD, move || {
        let active =
            setup.part(FIELD, |own| values_in_words(own.active_values.as_deref().unwrap_or_default()));
        let inactive = setup.part(FIELD, |own| own.inactive_value.clone().unwrap_or_default());
        let set_active = move |text: String| {
            setup.edit(FIELD, |own| {
                own.active_values = Some(values_from(&text)).filter(|values| !values.is_empty())
            })
        };
        let set_inactive = move |text| setup.edit(FIELD, |own| own.inactive_value = filled(text));
        view! {
            <div class="map">
                {captioned("Values that mean active", typed("Values that mean active", "A boolean needs none", active, set_active))}
                {captioned("Written to deactivate", typed("Written to deactivate", "The opposite, or the time", inactive, set_inactive))}
            </div>
            <small>"Separate values by commas. For a date of leaving, NULL means active."</small>
        }
        .into_any()
    })
}

fn lookup(setup: Setup, field: LaborField) -> AnyView {
    part_of(setup, field, move || {
        let (name, beside) = (label(&LABOR_FIELDS, field), setup.beside());
        let part = move |read: fn(&LookupInput) -> &String| {
            setup.part(field, move |own| own.lookup.as_ref().map(read).cloned().unwrap_or_default())
        };
        let edit = move |change: &dyn Fn(&mut LookupInput)| {
            setup.edit(field, |own| own.lookup.iter_mut().for_each(change))
        };
        let (table, tables) = (
            part(|own| &own.table),
            Memo::new(move |_| beside.get().into_iter().map(|own| own.name).collect()),
        );
        let columns_of = move |table: &str| {
            beside.get().into_iter().find(|own| own.name == table).map(|own| own.columns).unwrap_or_default()
        };
        let choose = move |table: String| {
            let columns = columns_of(&table);
            let [key, label] =
                [0, 1].map(|index| columns.get(index).or(columns.first()).cloned().unwrap_or_default());
            setup.edit(field, |own| {
                own.lookup = filled(table).map(|table| LookupInput { table, key, label, copies: Vec::new() })
            });
        };
        let (theirs, is_lookup) =
            (Memo::new(move |_| columns_of(&table.get())), Memo::new(move |_| !table.get().is_empty()));
        let columns = move || {
            let key = name_choice(
                format!("{name}: its key"),
                "Choose…",
                theirs,
                part(|own| &own.key),
                move |key| edit(&|own| own.key = key.clone()),
            );
            let label = name_choice(
                format!("{name}: its label"),
                "Choose…",
                theirs,
                part(|own| &own.label),
                move |label| edit(&|own| own.label = label.clone()),
            );
            (captioned("Its key", key), captioned("Its label", label))
        };
        view! {
            <div class="map">
                {captioned("A key into", name_choice(format!("{name}: a key into"), "No table: it is text", tables, table, choose))}
                {move || is_lookup.get().then(|| untrack(columns))}
            </div>
            {move || is_lookup.get().then(|| untrack(|| copies(setup, field, theirs)))}
        }
        .into_any()
    })
}

fn copies(setup: Setup, field: LaborField, theirs: Memo<Vec<String>>) -> AnyView {
    let all = setup
        .part(field, |own| own.lookup.iter().flat_map(|lookup| lookup.copies.clone()).collect::<Vec<_>>());
    let edit = move |change: &dyn Fn(&mut Vec<crate::api::LookupCopyInput>)| {
        setup.edit(field, |own| own.lookup.iter_mut().for_each(|lookup| change(&mut lookup.copies)))
    };
    let row = move |index: usize| {
        let own = Memo::new(move |_| all.with(|all| all.get(index).cloned().unwrap_or_default()));
        let (column, of) = (Memo::new(move |_| own.get().column), Memo::new(move |_| own.get().of));
        view! {
            {name_choice("Column that holds a copy", "Choose…", setup.column_names(), column, move |name| edit(&|all| all[index].column = name.clone()))}
            <span class="quiet">"copies its"</span>
            {name_choice("Column that is copied", "Choose…", theirs, of, move |name| edit(&|all| all[index].of = name.clone()))}
        }
        .into_any()
    };
    let add = move || edit(&|all| all.push(Default::default()));
    rows(
        Memo::new(move |_| all.with(Vec::len)),
        row,
        move |index| edit(&|all| drop(all.remove(index))),
        ("Add a copied column", add),
    )
}

fn filters(setup: Setup) -> AnyView {
    let row = move |index: usize| {
        let own =
            Memo::new(move |_| setup.table.with(|table| table.only.get(index).cloned().unwrap_or_default()));
        let (column, values) =
            (Memo::new(move |_| own.get().column), Memo::new(move |_| values_in_words(&own.get().values)));
        let edit = move |new: RowFilterInput| setup.table.update(|table| table.only[index] = new);
        view! {
            {name_choice("Column to filter by", "Choose…", setup.column_names(), column, move |column| edit(RowFilterInput { column, ..own.get() }))}
            <span class="quiet">"is one of"</span>
            {typed("Values that a Labor has", "EMP, CON", values, move |text| edit(RowFilterInput { values: values_from(&text), ..own.get() }))}
        }
        .into_any()
    };
    let length = Memo::new(move |_| setup.table.with(|table| table.only.len()));
    let remove = move |index| setup.table.update(|table| drop(table.only.remove(index)));
    let add = move || setup.table.update(|table| table.only.push(RowFilterInput::default()));
    view! {
        <h3>"Which rows"</h3>
        <div class="stack tight">
            <p class="quiet">"Keep out the crafts, requesters, other tenants or history rows that share the table."</p>
            {rows(length, row, remove, ("Add a filter", add))}
        </div>
    }
    .into_any()
}

fn sample(setup: Setup) -> AnyView {
    let labors = Memo::new(move |_| setup.found.get().map(|found| found.sample).unwrap_or_default());
    let row = |labor: SampleLabor| {
        let user = labor
            .member_id
            .map(|member| format!("member {member}"))
            .or(labor.user_guid.map(|_| "has a GUID".to_owned()));
        [
            view! { <strong>{labor.name}</strong><small>{labor.email.as_deref().map(address_text)}</small> }.into_any(),
            view! { {mono(labor.labor_id)}<small>"key "{labor.key}</small> }.into_any(),
            view! { {or_dash(labor.job_title)}<small>{labor.phone}</small> }.into_any(),
            view! { {or_dash(labor.craft)}<small>{labor.repair_center}</small> }.into_any(),
            view! { {if labor.active { badge("good", "Active") } else { badge("", "Inactive") }}<small>{user}</small> }.into_any(),
        ]
    };
    let view = move || {
        match labors.get() {
        labors if labors.is_empty() => {
            note("", "Twenty rows show here as LaborLink reads them, once the map fits and the role may read the table.")
        }
        labors => view! {
            <div class="sample" tabindex="0" role="group" aria-label="Rows, as they are read" class:stale=setup.busy>
                {table(["Name", "Labor ID", "Job", "Craft", "Status"], labors.into_iter().map(row))}
            </div>
        }
        .into_any(),
    }
    };
    view! { <h3>"Rows, as they are read"</h3>{view} }.into_any()
}
