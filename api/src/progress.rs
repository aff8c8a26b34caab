//! How far long work has come, for whoever is waiting.

use std::{
    collections::BTreeMap,
    sync::{Arc, Mutex, PoisonError, Weak},
};

#[derive(Clone, Debug, Default)]
pub struct Stage {
    pub name: String,
    pub done: usize,
    /// None where it is not known beforehand.
    pub total: Option<usize>,
}

#[derive(Clone, Debug, Default)]
pub struct Progress(Arc<Mutex<Stage>>);

impl Progress {
    fn with<T>(&self, work: impl FnOnce(&mut Stage) -> T) -> T {
        work(&mut self.0.lock().unwrap_or_else(PoisonError::into_inner))
    }

    pub fn begin(&self, name: &str, total: Option<usize>) {
        self.with(|stage| {
            *stage = Stage {
                name: name.to_owned(),
                done: 0,
                total,
            }
        });
    }

    pub fn advance(&self, by: usize) {
        self.with(|stage| stage.done += by);
    }

    pub fn stage(&self) -> Stage {
        self.with(|stage| stage.clone())
    }
}

/// Work that others can ask about by name, for as long as it runs.
#[derive(Clone, Default)]
pub struct Watched(Arc<Mutex<BTreeMap<String, Weak<Mutex<Stage>>>>>);

impl Watched {
    pub fn add(&self, name: &str, progress: &Progress) {
        let mut all = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        all.retain(|_, work| work.strong_count() > 0);
        all.insert(name.to_owned(), Arc::downgrade(&progress.0));
    }

    pub fn stage(&self, name: &str) -> Option<Stage> {
        let work = self
            .0
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .get(name)?
            .upgrade()?;
        Some(Progress(work).stage())
    }
}
