//! An entity database, which may be down at any time. Nothing here but [`engine`] knows what it runs on.

mod apply;
mod decode;
mod encode;
mod engine;
mod inspect;
mod labors;
mod resolve;
mod table_facts;
mod template;
mod withdrawn;
mod work;
mod write;

use std::{
    path::Path,
    sync::{Arc, Mutex, MutexGuard, PoisonError},
    time::{Duration, Instant},
};

use rules::{Database, Outage, OutageKind};
use tokio::sync::OnceCell;

pub use apply::{Phase, Receipt};
pub use inspect::{Candidate, Check, ColumnFacts, Inspection, WorkFacts, WorkSettings};
pub use labors::LaborFilter;
pub use work::WorkCounts;

use super::location::{LONGEST_STATEMENT, Location};
use crate::Result;
use engine::{Cause, Engine, Fault, Layout, Outcome, Wanted};

/// How long a statement about a few rows may take before the database counts as down.
const QUICK: Duration = Duration::from_secs(5);
/// The same, for one that reads or writes a whole table.
const SLOW: Duration = LONGEST_STATEMENT;
const LOGGED_AGAIN_AFTER: Duration = Duration::from_secs(300);

#[derive(Clone)]
pub struct EntityDb {
    database: Arc<Database>,
    place: Arc<Place>,
}

struct Place {
    location: Location,
    file: Option<u64>,
    engine: OnceCell<Box<dyn Engine>>,
    /// For reads, until one fails. A write asks the catalog again.
    layout: Mutex<Option<Arc<Layout>>>,
    /// The last fault that was logged, and when.
    logged: Mutex<Option<(String, Instant)>>,
}

impl EntityDb {
    pub(super) fn new(database: Database, location: Location) -> Self {
        let place = Place {
            file: file_identity(&location),
            location,
            engine: OnceCell::new(),
            layout: Mutex::default(),
            logged: Mutex::default(),
        };
        Self {
            database: Arc::new(database),
            place: Arc::new(place),
        }
    }

    pub fn database(&self) -> &Database {
        &self.database
    }

    /// False once the file was moved or replaced: open connections would go on reading the old one.
    pub(super) fn is_still_there(&self) -> bool {
        self.place.file == file_identity(&self.place.location)
    }

    /// With the same connections, unless more than its name or purpose has changed.
    pub(super) fn updated(&self, database: Database, location: Location) -> Self {
        match self.place.location == location && self.database.is_used_as(&database) {
            true => Self {
                database: Arc::new(database),
                place: self.place.clone(),
            },
            false => Self::new(database, location),
        }
    }

    pub(super) async fn close(&self) {
        if let Some(engine) = self.place.engine.get() {
            engine.close().await;
        }
    }

    pub async fn ping(&self) -> Result {
        self.read(Wanted::First(1)).await.map(drop)
    }

    pub(super) async fn copy_to(&self, file: &Path) -> Result {
        self.within(SLOW, self.engine().await?.copy_to(file)).await
    }

    /// This never creates a file, so one that has gone missing is down, not empty.
    async fn engine(&self) -> Result<&dyn Engine> {
        if let Some(engine) = self.place.engine.get() {
            return Ok(&**engine);
        }
        let connecting = self.place.engine.get_or_try_init(|| async {
            let engine = engine::open(&self.place.location, &self.database, false).await?;
            if self.database.is_migrated() {
                inspect::make_own_tables(&*engine, true).await?;
            }
            Ok(engine)
        });
        // Boxed, or every caller's future would carry room for this.
        Ok(&**self.within(QUICK, Box::pin(connecting)).await?)
    }

    fn kept_layout(&self) -> MutexGuard<'_, Option<Arc<Layout>>> {
        self.place
            .layout
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
    }

    async fn layout(&self) -> Result<Arc<Layout>> {
        let kept = self.kept_layout().clone();
        match kept {
            Some(layout) => Ok(layout),
            None => Box::pin(self.fresh_layout()).await,
        }
    }

    /// As the catalog is now.
    async fn fresh_layout(&self) -> Result<Arc<Layout>> {
        let layout = self
            .within(QUICK, resolve::layout(self.engine().await?, &self.database))
            .await?;
        let mut kept = self.kept_layout();
        Ok(kept
            .clone()
            .filter(|kept| **kept == layout)
            .unwrap_or_else(|| kept.insert(Arc::new(layout)).clone()))
    }

    /// A database that stays down is tried every few seconds, and that must not fill the log.
    fn log(&self, fault: &Fault) {
        let mut logged = self
            .place
            .logged
            .lock()
            .unwrap_or_else(PoisonError::into_inner);
        if logged
            .as_ref()
            .is_none_or(|(words, at)| *words != fault.words || at.elapsed() > LOGGED_AGAIN_AFTER)
        {
            tracing::warn!(database = %self.database.key, cause = %fault, "an entity database cannot be reached");
            *logged = Some((fault.words.clone(), Instant::now()));
        }
    }

    /// Whatever goes wrong, this database is unavailable. The error names the cause if that is no outage.
    async fn within<T>(
        &self,
        limit: Duration,
        work: impl Future<Output = Outcome<T>>,
    ) -> Result<T> {
        let done = tokio::time::timeout(limit, Box::pin(work))
            .await
            .unwrap_or_else(|_| Err(Fault::timed_out()));
        done.map_err(|fault| {
            self.log(&fault);
            if fault.is_refusal() {
                *self.kept_layout() = None;
            }
            let kind = match (fault.cause, fault.sentence()) {
                (_, Some(why)) => OutageKind::Unusable(why),
                (Cause::Locked, _) => OutageKind::Locked,
                (Cause::ReadOnly, _) => OutageKind::ReadOnly,
                _ => OutageKind::Unreachable,
            };
            Outage {
                database: Some(self.database.name.clone()),
                kind,
            }
            .into()
        })
    }
}

fn file_identity(location: &Location) -> Option<u64> {
    let Location::File(path) = location else {
        return None;
    };
    let metadata = path.metadata().ok()?;
    #[cfg(unix)]
    return Some(std::os::unix::fs::MetadataExt::ino(&metadata));
    // Elsewhere a file that is open cannot be replaced.
    #[cfg(not(unix))]
    Some(u64::from(metadata.is_file()))
}
