//! How many connections LaborLink takes. The servers are the maintenance system's too.
//!
//! Each database has one pool for reads and one for writes, so that writers who wait for a lock
//! never stall a read.

use std::{
    collections::BTreeMap,
    sync::{
        Arc, Mutex, MutexGuard, OnceLock, PoisonError, Weak,
        atomic::{AtomicU64, Ordering},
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

    /// Until this pool has a connection to give, or may open one. Those that have been idle for
    /// longest make way.
    async fn make_room(&self, own: Option<&PgPool>) {
        while own.is_none_or(|own| own.num_idle() == 0) {
            let shares: Vec<Arc<Share>> = lock(&self.shares)
                .iter()
                .filter_map(Weak::upgrade)
                .collect();
            let mut pools: Vec<(u64, &PgPool)> = shares
                .iter()
                .filter_map(|share| {
                    let last_used = share.last_used.load(Ordering::Relaxed);
                    Some((last_used, share.postgres.get()?))
                })
                .collect();
            let open: u32 = pools.iter().map(|(_, pool)| pool.size()).sum();
            if open < MAX_OPEN {
                return;
            }
            pools.sort_by_key(|(last_used, _)| *last_used);
            match pools.iter().find_map(|(_, pool)| pool.try_acquire()) {
                // It is in no transaction, so nothing can be lost.
                Some(oldest) => drop(oldest.close().await),
                // The rest are on their way back.
                None => tokio::time::sleep(Duration::from_millis(2)).await,
            }
        }
    }
}

/// One pool's part in a budget, if it has one.
pub(super) struct Share {
    /// Taken first, so that the queue for one database that hangs holds nothing of the server's.
    own: Arc<Semaphore>,
    budget: Option<Arc<Budget>>,
    postgres: OnceLock<PgPool>,
    last_used: AtomicU64,
    failures: AtomicU64,
}

/// Held for as long as a connection is.
pub(super) struct Turn {
    _own: OwnedSemaphorePermit,
    _of_the_server: Option<OwnedSemaphorePermit>,
}

#[derive(Clone)]
pub(super) struct Pool {
    pub db: DatabaseConnection,
    pub share: Arc<Share>,
}

impl Share {
    pub fn new(size: u32, budget: Option<Arc<Budget>>) -> Arc<Self> {
        Arc::new(Self {
            own: Arc::new(Semaphore::new(size as usize)),
            budget,
            postgres: OnceLock::new(),
            last_used: AtomicU64::new(0),
            failures: AtomicU64::new(0),
        })
    }

    pub fn into_pool(self: Arc<Self>, db: DatabaseConnection) -> Pool {
        if let Some(budget) = &self.budget {
            self.postgres
                .get_or_init(|| db.get_postgres_connection_pool().clone());
            let mut shares = lock(&budget.shares);
            shares.retain(|share| share.strong_count() > 0);
            shares.push(Arc::downgrade(&self));
        }
        Pool { db, share: self }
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
            let of_the_server = budget.in_use.clone().acquire_owned().await.ok()?;
            budget.make_room(self.postgres.get()).await;
            let now = budget.clock.fetch_add(1, Ordering::Relaxed);
            self.last_used.store(now, Ordering::Relaxed);
            Some(Turn {
                _own: own,
                _of_the_server: Some(of_the_server),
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
