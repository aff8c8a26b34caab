//! What a new row gets besides the Labor's own fields.

use leptos::prelude::*;

use super::{
    controls::{captioned, name_choice, rows, typed},
    setup::Setup,
};
use crate::{
    api::databases::{ConstantInput, InspectedColumn},
    components::*,
};

const OF_NEW_ROWS: [&str; 4] = [
    "CANNOT_CREATE",
    "MISSING_TEMPLATE",
    "NEEDS_TEMPLATE",
    "NOT_COPYABLE",
];

pub fn step(setup: Setup) -> AnyView {
    let key = Memo::new(move |_| {
        setup.table.with(|table| {
            table
                .template_key
                .map(|key| key.to_string())
                .unwrap_or_default()
        })
    });
    let is_wrong = RwSignal::new(false);
    let set_key = move |text: String| {
        let key = text.trim().parse().ok();
        is_wrong.set(key.is_none() && !text.trim().is_empty());
        setup.table.update(|table| table.template_key = key);
    };
    let has_template = Memo::new(move |_| !key.get().is_empty());
    let about = "A row with only a name and an email often cannot sign in to the system. Name a \
                 row to copy the rest from. It is then no Labor itself, so make one for the \
                 purpose.";
    let key_field = typed("Key of the template row", "None", key, set_key);
    let fault = move || {
        is_wrong.get().then(|| {
            note(
                "bad",
                "A key is a whole number. The rows above show theirs.",
            )
        })
    };
    let copied = move || {
        has_template.get().then(|| {
            view! {
                <h3>"Copied from it"</h3>
                {ticks(setup)}
            }
        })
    };
    let body = view! {
        <p class="quiet">{about}</p>
        <div class="map">{captioned("Key of the template row", key_field)}</div>
        {fault}
        <div class="parts">{copied} <h3>"Constants"</h3> {constants(setup)}</div>
        {setup.problems(&OF_NEW_ROWS)}
    };
    panel("New labors", (), body)
}

fn ticks(setup: Setup) -> AnyView {
    let ticked = Memo::new(move |_| {
        let by_default = || {
            setup
                .columns
                .get()
                .into_iter()
                .filter(|own| own.copied_by_default)
                .map(|own| own.name)
                .collect()
        };
        setup
            .table
            .with(|table| table.template_columns.clone())
            .unwrap_or_else(by_default)
    });
    let tick = move |column: InspectedColumn| {
        let InspectedColumn { name, not_null, .. } = column;
        let own = StoredValue::new(name.clone());
        let flip = move |event| {
            let mut columns: Vec<String> = ticked
                .get()
                .into_iter()
                .filter(|other| *other != own.get_value())
                .collect();
            columns.extend(event_target_checked(&event).then(|| own.get_value()));
            setup
                .table
                .update(|table| table.template_columns = Some(columns));
        };
        let required = not_null.then(|| {
            view! {
                " "
                <span class="quiet">"NOT NULL"</span>
            }
        });
        view! {
            <label class="check">
                <input
                    type="checkbox"
                    prop:checked=move || ticked.with(|all| all.contains(&own.get_value()))
                    on:change=flip
                />
                <span>{name} {required}</span>
            </label>
        }
    };
    let all = move || {
        setup
            .columns
            .get()
            .into_iter()
            .filter(|own| own.never_copied.is_none())
            .map(tick)
            .collect_view()
    };
    view! {
        <div class="stack tight">
            <div class="map ticks">{all}</div>
            <small>
                "The key, the link, the name, the email and unique columns are never copied."
            </small>
        </div>
    }
    .into_any()
}

fn constants(setup: Setup) -> AnyView {
    let row = move |index: usize| {
        let own = Memo::new(move |_| {
            setup
                .table
                .with(|table| table.constants.get(index).cloned().unwrap_or_default())
        });
        let column = Memo::new(move |_| own.get().column);
        let value = Memo::new(move |_| own.get().value);
        let edit =
            move |new: ConstantInput| setup.table.update(|table| table.constants[index] = new);
        let column = name_choice(
            "Column with a constant",
            "Choose…",
            setup.column_names(),
            column,
            move |column| {
                edit(ConstantInput {
                    column,
                    ..own.get()
                })
            },
        );
        let value = typed("Constant", "", value, move |value| {
            edit(ConstantInput { value, ..own.get() })
        });
        view! {
            {column}
            <span class="quiet">"always gets"</span>
            {value}
        }
        .into_any()
    };
    let length = Memo::new(move |_| setup.table.with(|table| table.constants.len()));
    let remove = move |index| {
        setup
            .table
            .update(|table| drop(table.constants.remove(index)))
    };
    let add = move || {
        setup
            .table
            .update(|table| table.constants.push(ConstantInput::default()))
    };
    rows(length, row, remove, "Add a constant", add)
}
