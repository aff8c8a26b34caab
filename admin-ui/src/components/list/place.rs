//! Where the reader is in a list: its order, page and page size. All three are in the address.

use leptos::prelude::*;

use crate::{
    api::{PageInfo, Slice},
    app::App,
    components::controls::select_with,
    words::{count, grouped},
};

const SIZES: [i32; 4] = [25, 50, 100, 250];
const USUAL_SIZE: i32 = 50;

#[derive(Clone, Copy)]
pub struct Place {
    app: App,
    page: Memo<i32>,
    size: Memo<i32>,
    /// A column's key, after a minus if it is sorted backwards.
    sort: Memo<String>,
    usual_sort: &'static str,
}

/// How much of a list has been loaded.
pub struct Extent {
    shown: i32,
    has_next: bool,
    /// With what to call an item. A long log is not counted.
    total: Option<(i32, &'static str)>,
}

impl Extent {
    pub fn of<T>(items: &[T], info: &PageInfo) -> Self {
        Self {
            shown: items.len() as i32,
            has_next: info.has_next_page,
            total: None,
        }
    }

    pub fn among(self, total: i32, noun: &'static str) -> Self {
        Self {
            total: Some((total, noun)),
            ..self
        }
    }
}

impl Place {
    /// `usual_sort` holds while the address names none.
    pub fn new(app: App, usual_sort: &'static str) -> Self {
        let number = |name, usual: i32, most: i32| {
            let typed = app.param(name);
            Memo::new(move |_| typed.get().parse().unwrap_or(usual).clamp(1, most))
        };
        let sort = app.param("sort");
        Self {
            app,
            page: number("page", 1, 1_000_000),
            size: number("size", USUAL_SIZE, SIZES[SIZES.len() - 1]),
            sort: Memo::new(move |_| match sort.get() {
                blank if blank.is_empty() => usual_sort.to_owned(),
                given => given,
            }),
            usual_sort,
        }
    }

    pub fn slice(self) -> Slice {
        Slice {
            first: self.size.get(),
            skip: (self.page.get() - 1) * self.size.get(),
        }
    }

    /// Whether it is sorted backwards by this column. None if it goes by another.
    pub fn is_descending_by(self, key: &str) -> Option<bool> {
        self.sort.with(|sort| match sort.strip_prefix('-') {
            Some(own) => (own == key).then_some(true),
            None => (sort == key).then_some(false),
        })
    }

    /// The one of these that it is sorted by, and whether backwards.
    pub fn order<T: Copy>(self, fields: &[(&str, T)]) -> Option<(T, bool)> {
        fields
            .iter()
            .find_map(|(key, field)| Some((*field, self.is_descending_by(key)?)))
    }

    /// The address that sorts by this column, or turns it round.
    pub(super) fn sorting_by(self, key: &str) -> String {
        let sort = match self.is_descending_by(key) {
            Some(false) => format!("-{key}"),
            _ => key.to_owned(),
        };
        let is_usual = sort == self.usual_sort;
        self.app
            .with_param("sort", if is_usual { "" } else { &sort })
    }

    /// The page's content above the way to the others, or else `nothing`.
    pub fn pages(self, extent: Extent, content: AnyView, nothing: AnyView) -> AnyView {
        let Slice { first: size, skip } = self.slice();
        if extent.shown == 0 && skip > 0 {
            // The list has shrunk, as when its last items are dealt with.
            let last = extent
                .total
                .map_or(1, |(total, _)| (total + size - 1) / size);
            request_animation_frame(move || self.app.set_param("page", &page_number(last)));
            return ().into_any();
        }
        if extent.shown == 0 {
            return nothing;
        }

        let range = format!("{}–{}", grouped(skip + 1), grouped(skip + extent.shown));
        let is_whole = skip == 0 && !extent.has_next;
        let position = match extent.total {
            Some((total, noun)) if is_whole => count(total, noun),
            Some((total, noun)) => format!("{range} of {}", count(total, noun)),
            None => range,
        };
        let needs_controls = !is_whole || extent.shown > SIZES[0];
        view! {
            <div class="paged">{content}</div>
            <div class="row apart pager">
                <span class="quiet" role="status">
                    {position}
                </span>
                <small class="keys">
                    <kbd>"J"</kbd>
                    <kbd>"K"</kbd>
                    " rows "
                    <kbd>"←"</kbd>
                    <kbd>"→"</kbd>
                    " pages"
                    <span>" "<kbd>"X"</kbd>" select"</span>
                </small>
                {needs_controls.then(|| self.controls(&extent))}
            </div>
        }
        .into_any()
    }

    fn controls(self, extent: &Extent) -> AnyView {
        let app = self.app;
        let (page, size) = (self.page.get(), self.size.get());
        let step = move |label: &'static str, rel: &'static str, to: Option<i32>| {
            let href = move || Some(app.with_param("page", &page_number(to?)));
            view! {
                <a
                    class="button"
                    rel=rel
                    href=href
                    role="link"
                    aria-disabled=to.is_none().then_some("true")
                >
                    {label}
                </a>
            }
        };

        let mut sizes = SIZES.to_vec();
        if let Err(index) = sizes.binary_search(&size) {
            sizes.insert(index, size);
        }
        let sizes = sizes
            .into_iter()
            .map(|size| (size, format!("{size} on a page")));
        let resize = move |size: i32| match size {
            USUAL_SIZE => app.choose_param("size", ""),
            size => app.choose_param("size", &size.to_string()),
        };
        let last = extent.total.map(|(total, _)| (total + size - 1) / size);
        let jump = last.filter(|last| *last > 2).map(|last| {
            let go = move |event| {
                if let Ok(page) = event_target_value(&event).parse::<i32>() {
                    app.choose_param("page", &page_number(page.min(last)));
                }
            };
            view! {
                <label class="inline">
                    "Page" <input type="number" min="1" max=last prop:value=page on:change=go />
                    {format!("of {}", grouped(last))}
                </label>
            }
        });
        view! {
            <nav class="toolbar" aria-label="Pages">
                {select_with(self.size.into(), sizes, resize).attr("aria-label", "Page size")}
                {jump}
                {step("Previous", "prev", (page > 1).then_some(page - 1))}
                {step("Next", "next", extent.has_next.then_some(page + 1))}
            </nav>
        }
        .into_any()
    }
}

/// The first page has none in its address.
fn page_number(page: i32) -> String {
    if page > 1 {
        page.to_string()
    } else {
        String::new()
    }
}
