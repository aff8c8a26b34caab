//! Which of the columns that refer to labors are work, and what is copied beside them.

use leptos::prelude::*;

use super::{
    controls::{captioned, name_choice, rows},
    setup::Setup,
};
use crate::{
    api::databases::{CopiedColumnInput, InspectedReference, LaborField},
    components::*,
    words::LABOR_FIELDS,
};

const NEVER_COPIED: [LaborField; 3] = [
    LaborField::Active,
    LaborField::UserGuid,
    LaborField::MemberId,
];

pub fn step(setup: Setup) -> AnyView {
    let references = Memo::new(move |_| {
        setup
            .found
            .get()
            .map(|found| found.references)
            .unwrap_or_default()
    });
    let all = move || {
        references
            .get()
            .into_iter()
            .map(|reference| untrack(|| column(setup, reference)))
            .collect_view()
    };
    // A listed column that the database does not bear out is not among them, and must still be
    // removable.
    let unknown = move || {
        let is_known = |name: &String| {
            references.with(|all| all.iter().any(|own| own.name.eq_ignore_ascii_case(name)))
        };
        let work = setup.work.get();
        let named = work
            .work_columns
            .into_iter()
            .chain(work.not_work)
            .filter(|name| !setup.busy.get() && !is_known(name));
        let row = |name: String| {
            view! {
                <div class="note warn row apart">
                    <span>{mono(&name)}" cannot be used."</span>
                    {button("", "Remove", move || forget(setup, &name))}
                </div>
            }
        };
        named.map(row).collect_view()
    };
    let about = "Work is counted on a Labor's page, and moves in a merge. Untick what only says \
                 who edited a row.";
    let body = view! {
        <p class="quiet">{about}</p>
        <div class="references">{all}</div>
        {unknown}
        {adding(setup)}
    };
    panel("Work", (), body)
}

fn forget(setup: Setup, name: &str) {
    setup.work.update(|work| {
        work.work_columns
            .retain(|own| !own.eq_ignore_ascii_case(name));
        work.not_work.retain(|own| !own.eq_ignore_ascii_case(name));
        work.copied_columns
            .retain(|own| !own.beside.eq_ignore_ascii_case(name));
    });
}

fn column(setup: Setup, reference: InspectedReference) -> AnyView {
    let name = StoredValue::new(reference.name.clone());
    let is_it = move |own: &String| own.eq_ignore_ascii_case(&name.get_value());
    let is_work = Memo::new(move |_| setup.work.with(|work| !work.not_work.iter().any(is_it)));
    let is_listed = setup.work.with(|work| work.work_columns.iter().any(is_it));
    let flip = move |event| {
        setup.work.update(|work| {
            work.not_work.retain(|own| !is_it(own));
            if !event_target_checked(&event) {
                work.not_work.push(name.get_value());
            }
        })
    };
    let about = match (reference.holds, is_listed) {
        (LaborField::LaborId, true) => "Holds the Labor ID, with no foreign key",
        (LaborField::LaborId, false) => "A foreign key to the Labor ID",
        (_, true) => "Holds the key, with no foreign key",
        (_, false) => "A foreign key",
    };
    let beside = Memo::new(move |_| reference.beside.clone());
    let details = move || {
        if is_work.get() {
            untrack(|| copies(setup, name, beside))
        } else if is_listed {
            let remove = move || forget(setup, &name.get_value());
            view! { <div class="row">{button("plain danger", "Remove", remove)}</div> }.into_any()
        } else {
            view! { <p class="quiet">"Not work: it never moves."</p> }.into_any()
        }
    };
    view! {
        <div>
            <label class="check">
                <input type="checkbox" prop:checked=is_work on:change=flip />
                <span>{mono(name.get_value())}<small>{about}</small></span>
            </label>
            {details}
        </div>
    }
    .into_any()
}

fn copies(setup: Setup, name: StoredValue<String>, beside: Memo<Vec<String>>) -> AnyView {
    // The positions of this column's copies in the list of all.
    let positions = Memo::new(move |_| {
        let all = setup.work.get().copied_columns.into_iter().enumerate();
        all.filter(|(_, own)| own.beside.eq_ignore_ascii_case(&name.get_value()))
            .map(|(position, _)| position)
            .collect::<Vec<_>>()
    });
    let row = move |index: usize| {
        let own = Memo::new(move |_| {
            setup
                .work
                .get()
                .copied_columns
                .get(*positions.get().get(index)?)
                .cloned()
        });
        let edit = move |change: &dyn Fn(&mut CopiedColumnInput)| {
            let position = positions.get()[index];
            setup
                .work
                .update(|work| change(&mut work.copied_columns[position]));
        };
        let column = Memo::new(move |_| own.get().map(|own| own.column).unwrap_or_default());
        let field = Signal::derive(move || own.get().map_or(LaborField::LaborId, |own| own.field));
        let fields = LABOR_FIELDS
            .into_iter()
            .filter(|(field, _)| !NEVER_COPIED.contains(field));
        let column = name_choice(
            "Column that holds a copy",
            "Choose…",
            beside,
            column,
            move |column| edit(&|own| own.column = column.clone()),
        );
        view! {
            {column}
            <span class="quiet">"copies the"</span>
            {select_with(field, fields, move |field| edit(&|own| own.field = field))
                .attr("aria-label", "Field that is copied")}
        }
        .into_any()
    };
    let remove = move |index: usize| {
        let position = positions.get()[index];
        setup
            .work
            .update(|work| drop(work.copied_columns.remove(position)));
    };
    let blank = move || CopiedColumnInput {
        beside: name.get_value(),
        column: String::new(),
        field: LaborField::LaborId,
    };
    let add = move || setup.work.update(|work| work.copied_columns.push(blank()));
    rows(
        Memo::new(move |_| positions.with(Vec::len)),
        row,
        remove,
        "Add a copied column",
        add,
    )
}

fn adding(setup: Setup) -> AnyView {
    let beside = setup.beside();
    let chosen = text("");
    let tables = Memo::new(move |_| beside.get().into_iter().map(|own| own.name).collect());
    let columns = Memo::new(move |_| {
        beside
            .get()
            .into_iter()
            .filter(|own| own.name == chosen.get())
            .flat_map(|own| own.columns)
            .collect()
    });
    let add = move |column: String| {
        let name = format!("{}.{column}", chosen.get());
        chosen.set(String::new());
        setup.work.update(|work| {
            if !column.is_empty() && !work.work_columns.contains(&name) {
                work.work_columns.push(name);
            }
        });
    };
    let table = name_choice(
        "Table with more work",
        "Choose…",
        tables,
        Memo::new(move |_| chosen.get()),
        move |name| chosen.set(name),
    );
    let column = name_choice(
        "Column with more work",
        "Choose…",
        columns,
        Memo::new(|_| String::new()),
        add,
    );
    view! {
        <p class="quiet">"Add work that refers to labors with no foreign key:"</p>
        <div class="map">{captioned("Its table", table)} {captioned("Its column", column)}</div>
    }
    .into_any()
}
