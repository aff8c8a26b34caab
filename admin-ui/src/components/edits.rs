//! What was typed and not saved yet. A form sends only that, and keeps it when its record is loaded
//! again.

use std::{any::Any, collections::BTreeMap, sync::Arc};

use leptos::prelude::*;

/// It belongs to the page, so it outlives the form.
#[derive(Clone, Copy)]
pub struct Edits {
    typed: StoredValue<BTreeMap<&'static str, Arc<dyn Any + Send + Sync>>>,
}

/// One field: what is in it, and what is saved.
pub struct Entry<T> {
    pub value: RwSignal<T>,
    saved: StoredValue<T>,
}

impl<T> Clone for Entry<T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for Entry<T> {}

impl Edits {
    pub fn new() -> Self {
        Self {
            typed: StoredValue::new(BTreeMap::new()),
        }
    }

    pub fn entry<T: Clone + PartialEq + Send + Sync + 'static>(
        self,
        name: &'static str,
        saved: T,
    ) -> Entry<T> {
        let typed = self
            .typed
            .with_value(|all| all.get(name)?.downcast_ref::<T>().cloned());
        let entry = Entry {
            value: RwSignal::new(typed.unwrap_or(saved.clone())),
            saved: StoredValue::new(saved),
        };
        Effect::new(move || {
            let edited = entry.edited();
            self.typed.update_value(|all| match edited {
                Some(value) => drop(all.insert(name, Arc::new(value))),
                None => drop(all.remove(name)),
            });
        });
        entry
    }

    pub fn any(self) -> bool {
        self.typed.with_value(|all| !all.is_empty())
    }

    /// Once they are saved.
    pub fn clear(self) {
        self.typed.try_update_value(BTreeMap::clear);
    }
}

impl<T: Clone + PartialEq + Send + Sync + 'static> Entry<T> {
    pub fn get(self) -> T {
        self.value.get()
    }

    /// For a list, which is sent whole: the list as it is `now`, with the items that were added and
    /// removed here.
    pub fn laid_over<I: PartialEq>(
        self,
        mut now: Vec<I>,
        items: impl Fn(T) -> Vec<I>,
    ) -> Option<Vec<I>> {
        let typed = items(self.edited()?);
        let saved = items(self.saved.get_value());
        if now == saved {
            return Some(typed);
        }
        now.retain(|item| typed.contains(item) || !saved.contains(item));
        let added: Vec<I> = typed
            .into_iter()
            .filter(|item| !saved.contains(item) && !now.contains(item))
            .collect();
        now.extend(added);
        Some(now)
    }

    /// None unless it was edited, so that what a colleague has changed meanwhile stays.
    pub fn edited(self) -> Option<T> {
        Some(self.get()).filter(|now| self.saved.with_value(|saved| now != saved))
    }
}
