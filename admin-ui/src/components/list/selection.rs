//! Which rows are selected: some, on any of the pages, or all that match.

use std::collections::BTreeSet;

use leptos::{ev, prelude::*};

use crate::{
    components::layout::button,
    words::{count, grouped},
};

#[derive(Clone, Copy)]
pub struct Selection {
    keys: RwSignal<BTreeSet<i32>>,
    is_all: RwSignal<bool>,
    on_page: StoredValue<Vec<i32>>,
    /// The row that was clicked last, from which Shift selects a range.
    anchor: StoredValue<Option<i32>>,
}

impl Selection {
    /// It ends when the filter changes, so that nothing out of sight is acted on.
    pub fn within<T: PartialEq + Send + Sync + 'static>(filter: Memo<T>) -> Self {
        let selection = Self {
            keys: RwSignal::default(),
            is_all: RwSignal::new(false),
            on_page: StoredValue::default(),
            anchor: StoredValue::default(),
        };
        Effect::new(move || {
            filter.track();
            selection.clear();
        });
        selection
    }

    /// None for all that match.
    pub fn keys(self) -> Option<Vec<i32>> {
        (!self.is_all.get()).then(|| self.keys.get().into_iter().collect())
    }

    pub fn clear(self) {
        self.keys.try_set(BTreeSet::new());
        self.is_all.try_set(false);
    }

    fn has(self, key: i32) -> bool {
        self.is_all.get() || self.keys.with(|keys| keys.contains(&key))
    }

    /// Taking some from all that match leaves the rest of this page.
    fn set(self, changed: &[i32], is_selected: bool) {
        if self.is_all.get_untracked() {
            self.is_all.set(false);
            self.keys
                .set(self.on_page.get_value().into_iter().collect());
        }
        self.keys.update(|keys| {
            if is_selected {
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
                    prop:checked=move || selected.get() == size
                    prop:indeterminate=move || (1..size).contains(&selected.get())
                    on:change=toggle
                />
                <span>"Select this page"</span>
            </label>
        }
        .into_any()
    }

    /// What can be done with them, shown while there are any. `total` is how many match.
    pub fn bar(self, total: Signal<i32>, noun: &'static str, actions: AnyView) -> AnyView {
        let number = move || self.keys().map_or(total.get(), |keys| keys.len() as i32);
        let sentence = move || {
            let all = if self.is_all.get() { "All " } else { "" };
            format!("{all}{} selected", count(number(), noun))
        };
        let everything = move || {
            (number() < total.get()).then(|| {
                let label = format!("Select all {}", grouped(total.get()));
                button("plain", label, move || self.is_all.set(true))
            })
        };
        view! {
            <section class="selection" aria-label="Selection" hidden=move || number() == 0>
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
