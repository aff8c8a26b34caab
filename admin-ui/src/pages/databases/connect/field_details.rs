//! What a field needs besides its column: the values that mean active, or a table of labels.

use leptos::prelude::*;

use super::{
    controls::{captioned, name_choice, rows, typed, values_from, values_in_words},
    setup::Setup,
};
use crate::{
    api::databases::{LaborField, LookupCopyInput, LookupInput},
    words::{LABOR_FIELDS, filled, label},
};

/// Shown while the field has a column.
fn part_of(
    setup: Setup,
    field: LaborField,
    body: impl Fn() -> AnyView + Send + Sync + 'static,
) -> AnyView {
    let is_mapped = setup.part(field, |_| true);
    let name = label(&LABOR_FIELDS, field);
    let part = move || {
        is_mapped.get().then(|| {
            view! {
                <h3>{name}</h3>
                <div class="stack tight">{untrack(&body)}</div>
            }
        })
    };
    part.into_any()
}

pub fn active_values(setup: Setup) -> AnyView {
    const FIELD: LaborField = LaborField::Active;
    part_of(setup, FIELD, move || {
        let active = setup.part(FIELD, |own| {
            values_in_words(own.active_values.as_deref().unwrap_or_default())
        });
        let inactive = setup.part(FIELD, |own| own.inactive_value.clone().unwrap_or_default());
        let set_active = move |text: String| {
            setup.edit(FIELD, |own| {
                own.active_values = Some(values_from(&text)).filter(|values| !values.is_empty())
            })
        };
        let set_inactive = move |text| setup.edit(FIELD, |own| own.inactive_value = filled(text));
        let active = typed(
            "Values that mean active",
            "A boolean needs none",
            active,
            set_active,
        );
        let inactive = typed(
            "Written to deactivate",
            "The opposite, or the time",
            inactive,
            set_inactive,
        );
        view! {
            <div class="map">
                {captioned("Values that mean active", active)}
                {captioned("Written to deactivate", inactive)}
            </div>
            <small>"Separate values by commas. For a date of leaving, NULL means active."</small>
        }
        .into_any()
    })
}

pub fn lookup(setup: Setup, field: LaborField) -> AnyView {
    part_of(setup, field, move || {
        let name = label(&LABOR_FIELDS, field);
        let beside = setup.beside();
        let part = move |read: fn(&LookupInput) -> &String| {
            setup.part(field, move |own| {
                own.lookup.as_ref().map(read).cloned().unwrap_or_default()
            })
        };
        let edit = move |change: &dyn Fn(&mut LookupInput)| {
            setup.edit(field, |own| own.lookup.iter_mut().for_each(change))
        };
        let table = part(|own| &own.table);
        let tables = Memo::new(move |_| beside.get().into_iter().map(|own| own.name).collect());
        let columns_of = move |table: &str| {
            beside
                .get()
                .into_iter()
                .find(|own| own.name == table)
                .map(|own| own.columns)
                .unwrap_or_default()
        };
        let choose = move |table: String| {
            let columns = columns_of(&table);
            let column = |index: usize| columns.get(index).or(columns.first()).cloned();
            let key = column(0).unwrap_or_default();
            let label = column(1).unwrap_or_default();
            setup.edit(field, |own| {
                own.lookup = filled(table).map(|table| LookupInput {
                    table,
                    key,
                    label,
                    copies: Vec::new(),
                })
            });
        };
        let theirs = Memo::new(move |_| columns_of(&table.get()));
        let is_lookup = Memo::new(move |_| !table.get().is_empty());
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
        let table_choice = name_choice(
            format!("{name}: a key into"),
            "No table: it is text",
            tables,
            table,
            choose,
        );
        view! {
            <div class="map">
                {captioned("A key into", table_choice)}
                {move || is_lookup.get().then(|| untrack(columns))}
            </div>
            {move || is_lookup.get().then(|| untrack(|| copies(setup, field, theirs)))}
        }
        .into_any()
    })
}

fn copies(setup: Setup, field: LaborField, theirs: Memo<Vec<String>>) -> AnyView {
    let all = setup.part(field, |own| {
        own.lookup
            .iter()
            .flat_map(|lookup| lookup.copies.clone())
            .collect::<Vec<_>>()
    });
    let edit = move |change: &dyn Fn(&mut Vec<LookupCopyInput>)| {
        setup.edit(field, |own| {
            own.lookup
                .iter_mut()
                .for_each(|lookup| change(&mut lookup.copies))
        })
    };
    let row = move |index: usize| {
        let own = Memo::new(move |_| all.with(|all| all.get(index).cloned().unwrap_or_default()));
        let column = Memo::new(move |_| own.get().column);
        let of = Memo::new(move |_| own.get().of);
        let column = name_choice(
            "Column that holds a copy",
            "Choose…",
            setup.column_names(),
            column,
            move |name| edit(&|all| all[index].column = name.clone()),
        );
        let of = name_choice(
            "Column that is copied",
            "Choose…",
            theirs,
            of,
            move |name| edit(&|all| all[index].of = name.clone()),
        );
        view! {
            {column}
            <span class="quiet">"copies its"</span>
            {of}
        }
        .into_any()
    };
    let add = move || edit(&|all| all.push(Default::default()));
    rows(
        Memo::new(move |_| all.with(Vec::len)),
        row,
        move |index| edit(&|all| drop(all.remove(index))),
        "Add a copied column",
        add,
    )
}
