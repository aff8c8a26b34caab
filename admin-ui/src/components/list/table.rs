//! Rows under their columns. On a phone each row becomes a card, and each cell is labelled.

use leptos::prelude::*;

use super::{Place, Selection};

#[derive(Clone, Copy)]
pub struct Column {
    name: &'static str,
    /// What the address calls it, if the list can be sorted by it.
    sort: Option<&'static str>,
}

impl Column {
    pub fn sortable(name: &'static str, key: &'static str) -> Self {
        Self {
            name,
            sort: Some(key),
        }
    }
}

impl From<&'static str> for Column {
    fn from(name: &'static str) -> Self {
        Self { name, sort: None }
    }
}

pub struct Row {
    /// The key that it is selected by, and its name.
    pub item: Option<(i32, String)>,
    pub cells: Vec<AnyView>,
}

impl<const N: usize> From<[AnyView; N]> for Row {
    fn from(cells: [AnyView; N]) -> Self {
        Self {
            item: None,
            cells: cells.into(),
        }
    }
}

pub struct Table {
    columns: Vec<Column>,
    rows: Vec<Row>,
    place: Option<Place>,
    selection: Option<Selection>,
}

/// One that is neither sorted nor selected from.
pub fn table<const N: usize>(
    columns: [&'static str; N],
    rows: impl IntoIterator<Item = [AnyView; N]>,
) -> AnyView {
    Table::new(columns.map(Column::from), rows).view()
}

impl Table {
    pub fn new(
        columns: impl Into<Vec<Column>>,
        rows: impl IntoIterator<Item = impl Into<Row>>,
    ) -> Self {
        Self {
            columns: columns.into(),
            rows: rows.into_iter().map(Into::into).collect(),
            place: None,
            selection: None,
        }
    }

    pub fn sorted(self, place: Place) -> Self {
        Self {
            place: Some(place),
            ..self
        }
    }

    pub fn selectable(self, selection: Option<Selection>) -> Self {
        Self {
            selection: selection.filter(|selection| selection.is_offered),
            ..self
        }
    }

    pub fn view(self) -> AnyView {
        let Self {
            columns,
            rows,
            place,
            selection,
        } = self;
        let whole_page = selection.map(|selection| {
            let keys = rows.iter().filter_map(|row| Some(row.item.as_ref()?.0));
            view! {
                <th scope="col" class="pick">
                    {selection.page_box(keys.collect())}
                </th>
            }
        });
        let heads = columns
            .iter()
            .map(|column| head(*column, place))
            .collect_view();
        let rows = rows
            .into_iter()
            .map(|own| row(&columns, own, selection))
            .collect_view();
        view! {
            <div class="table">
                <table>
                    <thead>
                        <tr>{whole_page}{heads}</tr>
                    </thead>
                    <tbody>{rows}</tbody>
                </table>
            </div>
        }
        .into_any()
    }
}

fn head(Column { name, sort }: Column, place: Option<Place>) -> AnyView {
    let Some((key, place)) = sort.zip(place) else {
        return view! {
            <th scope="col" data-column=name>
                <span class:unseen=name == "Actions">{name}</span>
            </th>
        }
        .into_any();
    };
    let direction = move || {
        let is_descending = place.is_descending_by(key)?;
        Some(if is_descending {
            "descending"
        } else {
            "ascending"
        })
    };
    view! {
        <th scope="col" data-column=name aria-sort=direction>
            <a href=move || place.sorting_by(key)>{name}</a>
        </th>
    }
    .into_any()
}

fn row(columns: &[Column], row: Row, selection: Option<Selection>) -> AnyView {
    let pick = selection.zip(row.item).map(|(selection, (key, name))| {
        view! { <td class="pick">{selection.row_box(key, &name)}</td> }
    });
    let cell = |(column, cell): (&Column, AnyView)| {
        view! {
            <td data-column=column.name>
                <div>{cell}</div>
            </td>
        }
    };
    let cells = columns.iter().zip(row.cells).map(cell).collect_view();
    view! { <tr tabindex="-1">{pick}{cells}</tr> }.into_any()
}
