//! Requests that read one table at the same time share a statement.
//!
//! Nothing is cached, and no one waits for company. A read only joins a statement that has yet to be sent, so
//! it sees all that was committed before it began.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use tokio::sync::OnceCell;

use crate::Result;

/// A read of more keys is worth a statement of its own, and would hold the small ones up.
const FEW: usize = 4;

pub(super) struct Coalescer<K, Row> {
    /// The keys that the next statement will ask for, and where its rows will be.
    next: Mutex<Arc<Round<K, Row>>>,
    /// Held while a statement is under way, which is when the next one fills up.
    turn: tokio::sync::Mutex<()>,
}

struct Round<K, Row> {
    keys: Mutex<Vec<K>>,
    rows: OnceCell<Result<Vec<Row>>>,
}

impl<K, Row> Default for Round<K, Row> {
    fn default() -> Self {
        Self { keys: Mutex::default(), rows: OnceCell::new() }
    }
}

impl<K, Row> Default for Coalescer<K, Row> {
    fn default() -> Self {
        Self { next: Mutex::default(), turn: tokio::sync::Mutex::default() }
    }
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl<K: Clone + Ord, Row: Clone> Coalescer<K, Row> {
    /// The rows of these keys. Any caller's `fetch` may be the one that is used for all.
    pub async fn read<F: Future<Output = Result<Vec<Row>>>>(
        &self,
        keys: Vec<K>,
        key_of: fn(&Row) -> &K,
        fetch: impl FnOnce(Vec<K>) -> F,
    ) -> Result<Vec<Row>> {
        // Boxed, or every resolver that might read would carry room for a whole statement.
        let fetch = |keys| Box::pin(fetch(keys));
        if keys.len() > FEW {
            return fetch(keys).await;
        }
        let round = {
            let next = lock(&self.next);
            lock(&next.keys).extend_from_slice(&keys);
            next.clone()
        };
        // If the request that runs this is given up, another of the round takes over.
        let rows = round.rows.get_or_init(|| async {
            let _turn = self.turn.lock().await;
            fetch(self.close(&round)).await
        });
        let rows = rows.await.as_ref().map_err(Clone::clone)?;
        Ok(rows.iter().filter(|row| keys.contains(key_of(row))).cloned().collect())
    }

    /// From here on, reads join a new round.
    fn close(&self, round: &Arc<Round<K, Row>>) -> Vec<K> {
        let mut next = lock(&self.next);
        if Arc::ptr_eq(&next, round) {
            *next = Arc::default();
        }
        let mut keys = lock(&round.keys).clone();
        keys.sort_unstable();
        keys.dedup();
        keys
    }
}

#[cfg(test)]
mod tests {
    use futures_util::{FutureExt, future::join};
    use tokio::sync::Semaphore;

    use super::*;

    /// A table whose rows are their keys. Each statement is noted, and waits for a permit.
    struct Table {
        reads: Coalescer<i32, i32>,
        statements: Mutex<Vec<Vec<i32>>>,
        permits: Semaphore,
    }

    impl Table {
        fn new() -> Self {
            Self { reads: Coalescer::default(), statements: Mutex::default(), permits: Semaphore::new(0) }
        }

        /// Starts a read, and leaves it where it has to wait.
        fn begin(&self, key: i32) -> impl Future<Output = Vec<i32>> + Unpin {
            let fetch = async |keys: Vec<i32>| {
                lock(&self.statements).push(keys.clone());
                self.permits.acquire().await.unwrap().forget();
                Ok(keys)
            };
            let mut read = Box::pin(self.reads.read(vec![key], |row| row, fetch).map(Result::unwrap));
            assert_eq!((&mut read).now_or_never(), None);
            read
        }
    }

    #[tokio::test]
    async fn a_read_shares_the_next_statement_and_never_one_that_was_sent() {
        let table = Table::new();
        let (first, again, other) = (table.begin(1), table.begin(1), table.begin(2));
        table.permits.add_permits(2);
        assert_eq!(join(first, join(again, other)).await, (vec![1], (vec![1], vec![2])));
        assert_eq!(*lock(&table.statements), [vec![1], vec![1, 2]]);
    }

    #[tokio::test]
    async fn a_read_that_is_given_up_leaves_the_others_their_rows() {
        let table = Table::new();
        let (first, leader, follower) = (table.begin(1), table.begin(2), table.begin(3));
        drop((first, leader));
        table.permits.add_permits(1);
        assert_eq!(follower.await, [3]);
    }
}
