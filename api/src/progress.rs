//! How far long work has come, for whoever is waiting.

use std::{
    collections::BTreeMap,
    sync::{Arc, Mutex, MutexGuard, PoisonError, Weak},
};

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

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
    pub fn begin(&self, name: &str, total: Option<usize>) {
        *lock(&self.0) = Stage {
            name: name.to_owned(),
            done: 0,
            total,
        };
    }

    pub fn advance(&self, by: usize) {
        lock(&self.0).done += by;
    }

    pub fn stage(&self) -> Stage {
        lock(&self.0).clone()
    }
}

/// Work that others can ask about by name, for as long as it runs.
#[derive(Clone, Default)]
pub struct RunningWork(Arc<Mutex<BTreeMap<String, Weak<Mutex<Stage>>>>>);

impl RunningWork {
    pub fn add(&self, name: &str, progress: &Progress) {
        let mut all = lock(&self.0);
        all.retain(|_, work| work.strong_count() > 0);
        all.insert(name.to_owned(), Arc::downgrade(&progress.0));
    }

    pub fn stage(&self, name: &str) -> Option<Stage> {
        let work = lock(&self.0).get(name)?.upgrade()?;
        Some(Progress(work).stage())
    }
}
