//! Which rows are selected: some, on any of the pages, or all that match.

use std::collections::BTreeSet;

use leptos::{ev, prelude::*};

use crate::{
    api::{Pending, people::Role},
    app::App,
    components::layout::button,
    words::{count, grouped},
};

#[derive(Clone, Copy)]
pub struct Selection {
    /// Only an administrator changes many at once.
    pub(super) is_offered: bool,
    /// Whether it is all that match but for `keys`, in place of `keys` alone.
    is_all: RwSignal<bool>,
    keys: RwSignal<BTreeSet<i32>>,
    total: RwSignal<i32>,
    /// It counts the changes of the filter.
    filter: Memo<u32>,
    /// The filter that the rows on the screen were loaded by.
    shown: RwSignal<u32>,
    on_page: StoredValue<Vec<i32>>,
    /// The row that was clicked last, from which Shift selects a range.
    anchor: StoredValue<Option<i32>>,
}

impl Selection {
    /// It ends when the filter changes, and so does a dialog that was about it.
    pub fn within<T: PartialEq + Send + Sync + 'static>(app: App, filter: Memo<T>) -> Self {
        let selection = Self {
            is_offered: app.is(Role::Admin),
            is_all: RwSignal::new(false),
            keys: RwSignal::default(),
            total: RwSignal::new(0),
            filter: Memo::new(move |last: Option<&u32>| {
                filter.with(|_| last.map_or(0, |last| last + 1))
            }),
            shown: RwSignal::new(0),
            on_page: StoredValue::default(),
            anchor: StoredValue::default(),
        };
        Effect::new(move || {
            if selection.filter.get() > 0 {
                selection.clear();
                app.close();
            }
        });
        selection
    }

    /// For the list's request. Until it is answered the rows are another filter's, or another
    /// database's, and cannot be selected.
    pub fn among<T: 'static>(self, page: Pending<T>, total: fn(&T) -> i32) -> Pending<T> {
        let filter = self.filter.get();
        Box::pin(async move {
            let page = page.await?;
            self.total.try_set(total(&page));
            self.shown.try_set(filter);
            Ok(page)
        })
    }

    /// The keys that it is limited to, and those that it leaves out.
    pub fn keys(self) -> (Option<Vec<i32>>, Option<Vec<i32>>) {
        let keys = Some(self.keys.get().into_iter().collect());
        if self.is_all.get() {
            (None, keys)
        } else {
            (keys, None)
        }
    }

    pub fn clear(self) {
        self.start_over(false);
    }

    fn start_over(self, is_all: bool) {
        self.keys.try_set(BTreeSet::new());
        self.is_all.try_set(is_all);
    }

    fn is_stale(self) -> bool {
        self.shown.get() != self.filter.get()
    }

    fn has(self, key: i32) -> bool {
        self.is_all.get() != self.keys.with(|keys| keys.contains(&key))
    }

    fn size(self) -> i32 {
        let keys = self.keys.with(BTreeSet::len) as i32;
        if self.is_all.get() {
            self.total.get() - keys
        } else {
            keys
        }
    }

    fn set(self, changed: &[i32], is_selected: bool) {
        let is_listed = is_selected != self.is_all.get_untracked();
        self.keys.update(|keys| {
            if is_listed {
                keys.extend(changed);
            } else {
                keys.retain(|key| !changed.contains(key));
            }
        });
    }

    /// This row, and those between it and the anchor.
    fn range_to(self, key: i32) -> Option<Vec<i32>> {
        let on_page = self.on_page.get_value();
        let index = |wanted| on_page.iter().position(|own| *own == wanted);
        let (from, to) = (index(self.anchor.get_value()?)?, index(key)?);
        Some(on_page[from.min(to)..=from.max(to)].to_vec())
    }

    pub(super) fn row_box(self, key: i32, name: &str) -> AnyView {
        let toggle = move |event: ev::MouseEvent| {
            let range = self.range_to(key).filter(|_| event.shift_key());
            self.set(&range.unwrap_or(vec![key]), event_target_checked(&event));
            self.anchor.set_value(Some(key));
        };
        view! {
            <label>
                <input
                    type="checkbox"
                    aria-label=format!("Select {name}")
                    disabled=move || self.is_stale()
                    prop:checked=move || self.has(key)
                    on:click=toggle
                />
            </label>
        }
        .into_any()
    }

    pub(super) fn page_box(self, keys: Vec<i32>) -> AnyView {
        self.on_page.set_value(keys.clone());
        let size = keys.len();
        let selected = Memo::new(move |_| keys.iter().filter(|key| self.has(**key)).count());
        let toggle = move |event| self.set(&self.on_page.get_value(), event_target_checked(&event));
        view! {
            <label>
                <input
                    type="checkbox"
                    disabled=move || self.is_stale()
                    prop:checked=move || selected.get() == size
                    prop:indeterminate=move || (1..size).contains(&selected.get())
                    on:change=toggle
                />
                <span>"Select this page"</span>
            </label>
        }
        .into_any()
    }

    /// What can be done with them, shown while there are any.
    pub fn bar(self, noun: &'static str, actions: AnyView) -> AnyView {
        if !self.is_offered {
            return ().into_any();
        }
        let sentence = move || format!("{} selected", count(self.size(), noun));
        let everything = move || {
            (self.size() < self.total.get()).then(|| {
                let label = format!("Select all {}", grouped(self.total.get()));
                button("plain", label, move || self.start_over(true))
            })
        };
        let is_empty = move || self.size() <= 0;
        view! {
            <section class="selection" aria-label="Selection" hidden=is_empty>
                <strong role="status">{sentence}</strong>
                {everything}
                <div class="row">{actions}</div>
                <button
                    class="plain clear"
                    aria-label="Clear the selection"
                    on:click=move |_| self.clear()
                >
                    "✕"
                </button>
            </section>
        }
        .into_any()
    }
}
