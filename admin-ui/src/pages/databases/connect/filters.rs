//! Which rows of the table are Labors.

use leptos::prelude::*;

use super::{
    controls::{name_choice, rows, typed, values_from, values_in_words},
    setup::Setup,
};
use crate::api::databases::RowFilterInput;

pub fn filters(setup: Setup) -> AnyView {
    let row = move |index: usize| {
        let own = Memo::new(move |_| {
            setup
                .table
                .with(|table| table.only.get(index).cloned().unwrap_or_default())
        });
        let column = Memo::new(move |_| own.get().column);
        let values = Memo::new(move |_| values_in_words(&own.get().values));
        let edit = move |new: RowFilterInput| setup.table.update(|table| table.only[index] = new);
        let column = name_choice(
            "Column to filter by",
            "Choose…",
            setup.column_names(),
            column,
            move |column| {
                edit(RowFilterInput {
                    column,
                    ..own.get()
                })
            },
        );
        let values = typed("Values that a Labor has", "EMP, CON", values, move |text| {
            edit(RowFilterInput {
                values: values_from(&text),
                ..own.get()
            })
        });
        view! {
            {column}
            <span class="quiet">"is one of"</span>
            {values}
        }
        .into_any()
    };
    let length = Memo::new(move |_| setup.table.with(|table| table.only.len()));
    let remove = move |index| setup.table.update(|table| drop(table.only.remove(index)));
    let add = move || {
        setup
            .table
            .update(|table| table.only.push(RowFilterInput::default()))
    };
    let about = "Keep out the crafts, requesters, other tenants or history rows that share the \
                 table.";
    view! {
        <h3>"Which rows"</h3>
        <div class="stack tight">
            <p class="quiet">{about}</p>
            {rows(length, row, remove, "Add a filter", add)}
        </div>
    }
    .into_any()
}
