//! How many connections LaborLink takes. The servers are the maintenance system's too.
//!
//! Each database has one pool for reads and one for writes, so that writers who wait for a lock
//! never stall a read.

use std::{
    collections::BTreeMap,
    sync::{
        Arc, Mutex, MutexGuard, OnceLock, PoisonError, Weak,
        atomic::{AtomicU32, AtomicU64, Ordering},
    },
    time::Duration,
};

use sea_orm::{DatabaseConnection, DbErr, sqlx::PgPool};
use tokio::sync::{OwnedSemaphorePermit, Semaphore};

use super::connection::timed_out;

/// For all the entity databases on one server together.
const MAX_OPEN: u32 = 24;
/// Fewer, so that there is nearly always an idle one to close.
const MAX_IN_USE: usize = 16;
/// How long a statement may queue for a connection.
const LONGEST_WAIT: Duration = Duration::from_secs(30);

static BUDGETS: Mutex<BTreeMap<String, Arc<Budget>>> = Mutex::new(BTreeMap::new());

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// What one PostgreSQL server gives to LaborLink.
pub(super) struct Budget {
    in_use: Arc<Semaphore>,
    shares: Mutex<Vec<Weak<Share>>>,
    clock: AtomicU64,
}

impl Budget {
    pub fn for_server(server: String) -> Arc<Self> {
        let new = || {
            Arc::new(Self {
                in_use: Arc::new(Semaphore::new(MAX_IN_USE)),
                shares: Mutex::default(),
                clock: AtomicU64::new(0),
            })
        };
        lock(&BUDGETS).entry(server).or_insert_with(new).clone()
    }

    fn shares(&self) -> Vec<Arc<Share>> {
        let shares = lock(&self.shares);
        shares.iter().filter_map(Weak::upgrade).collect()
    }

    /// Waits until this pool has a connection to give, or may open one.
    async fn admit(&self, share: &Share, permit: OwnedSemaphorePermit) -> Admission {
        while !self.try_admit(share) {
            self.close_an_idle_connection().await;
        }
        let now = self.clock.fetch_add(1, Ordering::Relaxed);
        share.last_used.store(now, Ordering::Relaxed);
        Admission {
            admitted: share.admitted.clone(),
            _permit: permit,
        }
    }

    /// Counts and admits under one lock, so that two cannot both take the last place.
    fn try_admit(&self, share: &Share) -> bool {
        let shares = lock(&self.shares);
        let has_room = || {
            let shares = shares.iter().filter_map(Weak::upgrade);
            shares.map(|share| share.connections()).sum::<u32>() < MAX_OPEN
        };
        let is_admitted = share.has_one_to_spare() || has_room();
        if is_admitted {
            share.admitted.fetch_add(1, Ordering::Relaxed);
        }
        is_admitted
    }

    /// Of the pool that has gone unused for longest.
    async fn close_an_idle_connection(&self) {
        let mut shares = self.shares();
        shares.sort_by_cached_key(|share| share.last_used.load(Ordering::Relaxed));
        let mut pools = shares.iter().filter_map(|share| share.postgres.get());
        match pools.find_map(PgPool::try_acquire) {
            // It is in no transaction, so nothing can be lost.
            Some(oldest) => drop(oldest.close().await),
            // The rest are on their way back.
            None => tokio::time::sleep(Duration::from_millis(2)).await,
        }
    }
}

/// Leave to use one connection of a server's budget.
struct Admission {
    admitted: Arc<AtomicU32>,
    _permit: OwnedSemaphorePermit,
}

impl Drop for Admission {
    fn drop(&mut self) {
        self.admitted.fetch_sub(1, Ordering::Relaxed);
    }
}

/// One pool's part in a budget, if it has one.
pub(super) struct Share {
    /// Taken first, so that the queue for one database that hangs holds nothing of the server's.
    own: Arc<Semaphore>,
    budget: Option<Arc<Budget>>,
    postgres: OnceLock<PgPool>,
    /// How many statements hold an [`Admission`].
    admitted: Arc<AtomicU32>,
    last_used: AtomicU64,
    failures: AtomicU64,
}

/// Held for as long as a connection is.
pub(super) struct Turn {
    _own: OwnedSemaphorePermit,
    _of_the_server: Option<Admission>,
}

#[derive(Clone)]
pub(super) struct Pool {
    pub db: DatabaseConnection,
    pub share: Arc<Share>,
}

impl Share {
    pub fn new(size: u32, budget: Option<Arc<Budget>>) -> Arc<Self> {
        let share = Arc::new(Self {
            own: Arc::new(Semaphore::new(size as usize)),
            budget,
            postgres: OnceLock::new(),
            admitted: Arc::default(),
            last_used: AtomicU64::new(0),
            failures: AtomicU64::new(0),
        });
        if let Some(budget) = &share.budget {
            let mut shares = lock(&budget.shares);
            shares.retain(|share| share.strong_count() > 0);
            shares.push(Arc::downgrade(&share));
        }
        share
    }

    pub fn into_pool(self: Arc<Self>, db: DatabaseConnection) -> Pool {
        if self.budget.is_some() {
            self.postgres
                .get_or_init(|| db.get_postgres_connection_pool().clone());
        }
        Pool { db, share: self }
    }

    /// Those that it has, or that its admitted statements are about to open.
    fn connections(&self) -> u32 {
        let open = self.postgres.get().map_or(0, PgPool::size);
        open.max(self.admitted.load(Ordering::Relaxed))
    }

    /// Whether a connection is idle that no admitted statement is about to take.
    fn has_one_to_spare(&self) -> bool {
        let admitted = self.admitted.load(Ordering::Relaxed);
        self.postgres
            .get()
            .is_some_and(|pool| pool.num_idle() > 0 && pool.size() > admitted)
    }

    pub async fn turn(&self) -> Result<Turn, DbErr> {
        let queueing = async {
            let own = self.own.clone().acquire_owned().await.ok()?;
            let Some(budget) = &self.budget else {
                return Some(Turn {
                    _own: own,
                    _of_the_server: None,
                });
            };
            let permit = budget.in_use.clone().acquire_owned().await.ok()?;
            Some(Turn {
                _own: own,
                _of_the_server: Some(budget.admit(self, permit).await),
            })
        };
        let turn = tokio::time::timeout(LONGEST_WAIT, queueing).await;
        turn.ok().flatten().ok_or_else(timed_out)
    }

    /// Whether another database on the server may be waiting for a connection.
    pub fn is_budget_used_up(&self) -> bool {
        self.budget
            .as_ref()
            .is_some_and(|budget| budget.in_use.available_permits() == 0)
    }

    pub fn count_failure<T>(&self, outcome: Result<T, DbErr>) -> Result<T, DbErr> {
        if outcome.is_err() {
            self.failures.fetch_add(1, Ordering::Relaxed);
        }
        outcome
    }

    /// How many of its statements have failed so far.
    pub fn failures(&self) -> u64 {
        self.failures.load(Ordering::Relaxed)
    }
}
