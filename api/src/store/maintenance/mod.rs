//! An entity database, which may be down at any time. Nothing here but [`engine`] knows what it
//! runs on.

mod apply;
mod decode;
mod encode;
mod engine;
mod identifiers;
mod inspect;
mod labors;
mod lists;
mod maintenance_connection;
mod mismatch;
mod receipts;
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

pub use apply::Phase;
pub use engine::ListedTable;
pub use inspect::{Candidate, Check, ColumnFacts, Inspection, WorkFacts, WorkSettings};
pub use lists::{LaborFilter, LaborOrder};
pub use receipts::Receipt;
pub use work::WorkCounts;

use super::{
    Time,
    location::{LONGEST_STATEMENT, Location},
    rosters::KeptRoster,
    sorting::WholeLists,
};
use crate::Result;
use engine::{Cause, Engine, EngineResult, Fault, Layout, Wanted};

/// How long a statement about a few rows may take before the database counts as down.
const QUICK: Duration = Duration::from_secs(5);
/// The same, for one that reads or writes a whole table.
const SLOW: Duration = LONGEST_STATEMENT;
const LOGGED_AGAIN_AFTER: Duration = Duration::from_secs(300);

#[derive(Clone)]
pub struct EntityDb {
    database: Arc<Database>,
    shared: Arc<Shared>,
}

/// What the clones of an [`EntityDb`] have in common.
struct Shared {
    location: Location,
    file_identity: Option<u64>,
    engine: OnceCell<Box<dyn Engine>>,
    /// For reads, until one fails. A write asks the catalog again.
    layout: Mutex<Option<Arc<Layout>>>,
    last_logged: Mutex<Option<LoggedFault>>,
    roster: KeptRoster,
    whole_lists: WholeLists,
    duplicate_count: Mutex<Option<DuplicateCount>>,
}

/// How many pairs of labors looked alike when someone last looked.
#[derive(Clone, Copy)]
pub struct DuplicateCount {
    pub pairs: usize,
    pub counted_at: Time,
}

struct LoggedFault {
    message: String,
    at: Instant,
}

impl EntityDb {
    pub(super) fn new(database: Database, location: Location) -> Self {
        let shared = Shared {
            file_identity: file_identity(&location),
            location,
            engine: OnceCell::new(),
            layout: Mutex::default(),
            last_logged: Mutex::default(),
            roster: KeptRoster::default(),
            whole_lists: WholeLists::default(),
            duplicate_count: Mutex::default(),
        };
        Self {
            database: Arc::new(database),
            shared: Arc::new(shared),
        }
    }

    pub fn database(&self) -> &Database {
        &self.database
    }

    pub(super) fn roster(&self) -> &KeptRoster {
        &self.shared.roster
    }

    pub fn duplicate_count(&self) -> Option<DuplicateCount> {
        *lock(&self.shared.duplicate_count)
    }

    pub fn keep_duplicate_count(&self, count: DuplicateCount) {
        *lock(&self.shared.duplicate_count) = Some(count);
    }

    /// False once the file was moved or replaced: open connections would go on reading the old one.
    pub(super) fn is_still_there(&self) -> bool {
        self.shared.file_identity == file_identity(&self.shared.location)
    }

    /// With the same connections, unless more than its name or purpose has changed.
    pub(super) fn updated(&self, database: Database, location: Location) -> Self {
        if self.shared.location == location && self.database.has_same_use(&database) {
            self.with_settings(database)
        } else {
            Self::new(database, location)
        }
    }

    /// Other settings, on the same connections.
    fn with_settings(&self, database: Database) -> Self {
        Self {
            database: Arc::new(database),
            shared: self.shared.clone(),
        }
    }

    pub(super) async fn close(&self) {
        if let Some(engine) = self.shared.engine.get() {
            engine.close().await;
        }
    }

    pub async fn ping(&self) -> Result {
        self.read(Wanted::First(1)).await.map(drop)
    }

    /// Only LaborLink's own table. A mapped one is its owner's to look after.
    pub(crate) async fn analyze(&self) -> Result {
        if self.database.is_mapped() {
            return Ok(());
        }
        let engine = self.engine().await?;
        self.within(SLOW, engine.analyze()).await
    }

    pub(super) async fn copy_to(&self, file: &Path) -> Result {
        let engine = self.engine().await?;
        self.within(SLOW, engine.copy_to(file)).await
    }

    /// This never creates a file, so one that has gone missing is down, not empty.
    async fn engine(&self) -> Result<&dyn Engine> {
        if let Some(engine) = self.shared.engine.get() {
            return Ok(&**engine);
        }
        let connecting = self.shared.engine.get_or_try_init(|| async {
            let engine = engine::open(&self.shared.location, &self.database, false).await?;
            if self.database.is_migrated() {
                inspect::make_own_tables(&*engine, true).await?;
            }
            Ok(engine)
        });
        // Boxed, or every caller's future would carry room for this.
        let engine = self.within(QUICK, Box::pin(connecting)).await?;
        Ok(&**engine)
    }

    fn cached_layout(&self) -> MutexGuard<'_, Option<Arc<Layout>>> {
        lock(&self.shared.layout)
    }

    async fn layout(&self) -> Result<Arc<Layout>> {
        let cached = self.cached_layout().clone();
        match cached {
            Some(layout) => Ok(layout),
            None => Box::pin(self.fresh_layout()).await,
        }
    }

    /// As the catalog is now.
    async fn fresh_layout(&self) -> Result<Arc<Layout>> {
        let engine = self.engine().await?;
        let resolving = resolve::layout(engine, &self.database);
        let layout = self.within(QUICK, resolving).await?;

        // An engine keeps what it has built for a layout while the `Arc` stays the same.
        let mut cached = self.cached_layout();
        match &*cached {
            Some(same) if **same == layout => Ok(same.clone()),
            _ => Ok(cached.insert(Arc::new(layout)).clone()),
        }
    }

    /// A database that stays down is tried every few seconds, and that must not fill the log.
    fn log(&self, fault: &Fault) {
        let mut last_logged = lock(&self.shared.last_logged);
        let is_due = last_logged.as_ref().is_none_or(|last| {
            last.message != fault.message || last.at.elapsed() > LOGGED_AGAIN_AFTER
        });
        if is_due {
            tracing::warn!(
                database = %self.database.key,
                cause = %fault,
                "an entity database cannot be reached"
            );
            *last_logged = Some(LoggedFault {
                message: fault.message.clone(),
                at: Instant::now(),
            });
        }
    }

    /// Whatever goes wrong, this database is unavailable. The error names the cause if that is no
    /// outage.
    async fn within<T>(
        &self,
        limit: Duration,
        work: impl Future<Output = EngineResult<T>>,
    ) -> Result<T> {
        let result = tokio::time::timeout(limit, Box::pin(work))
            .await
            .unwrap_or_else(|_| Err(Fault::timed_out()));
        result.map_err(|fault| {
            self.log(&fault);
            if fault.is_refusal() {
                *self.cached_layout() = None;
            }
            self.outage(&fault).into()
        })
    }

    fn outage(&self, fault: &Fault) -> Outage {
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
    }
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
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
