//! Tables, with their tabs and pages.

use leptos::prelude::*;

use crate::{api::PageInfo, app::App, words::count};

/// On a phone each row becomes a card, and each cell is labelled with its column.
pub fn table<const N: usize>(
    columns: [&'static str; N],
    rows: impl IntoIterator<Item = [AnyView; N]>,
) -> AnyView {
    let row = |cells: [AnyView; N]| {
        let cells = columns
            .into_iter()
            .zip(cells)
            .map(|(column, cell)| {
                view! {
                    <td data-column=column>
                        <div>{cell}</div>
                    </td>
                }
            })
            .collect_view();
        view! { <tr>{cells}</tr> }
    };
    let head = |column: &'static str| {
        view! {
            <th scope="col">
                <span class:unseen=column == "Actions">{column}</span>
            </th>
        }
    };
    view! {
        <div class="table">
            <table>
                <thead>
                    <tr>{columns.into_iter().map(head).collect_view()}</tr>
                </thead>
                <tbody>{rows.into_iter().map(row).collect_view()}</tbody>
            </table>
        </div>
    }
    .into_any()
}

/// Links that set one parameter of the address.
pub fn tabs(
    name: &'static str,
    label: &'static str,
    current: Signal<String>,
    choices: Vec<(String, String)>,
) -> AnyView {
    let app = App::get();
    let tab = |(value, text): (String, String)| {
        let own = value.clone();
        view! {
            <a
                href=move || app.with_param(name, &value)
                aria-current=move || (current.get() == own).then_some("true")
            >
                {text}
            </a>
        }
    };
    view! {
        <nav class="tabs" aria-label=label>
            {choices.into_iter().map(tab).collect_view()}
        </nav>
    }
    .into_any()
}

pub fn pairs(pairs: &[(&str, &str)]) -> Vec<(String, String)> {
    pairs
        .iter()
        .map(|(value, text)| ((*value).to_owned(), (*text).to_owned()))
        .collect()
}

pub fn pager(total: Option<(i32, &'static str)>, info: &PageInfo) -> AnyView {
    let app = App::get();
    let first = (!app.param("after").get().is_empty()).then(|| {
        view! {
            <a class="button" href=app.with_param("after", "")>
                "First page"
            </a>
        }
    });
    let next = info.end_cursor.as_ref().filter(|_| info.has_next_page);
    let next = next.map(|cursor| {
        view! {
            <a class="button" href=app.with_param("after", cursor)>
                "Next page"
            </a>
        }
    });
    view! {
        <div class="row apart">
            <span class="quiet">{total.map(|(total, noun)| count(total, noun))}</span>
            <div class="row">{first}{next}</div>
        </div>
    }
    .into_any()
}
