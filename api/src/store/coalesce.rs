//! Requests that look up one table at the same time share a statement.
//!
//! Nothing is cached, and no one waits for company. A read only joins a statement that has yet to
//! be sent, so it sees all that was committed before it began.

use std::{
    collections::BTreeMap,
    sync::{Arc, OnceLock},
    time::Duration,
};

use sea_orm::{ConnectionTrait, DbErr, QueryResult, Statement};
use tokio::{
    sync::{mpsc, oneshot},
    time::timeout,
};
use tracing::{Instrument, Span};

use super::{
    connection::{BATCH, Connection, timed_out},
    kept_connection::KeptConnection,
    pool::Pool,
};

/// How long the connection is kept for the next read, before it goes back to the pool.
const LINGER: Duration = Duration::from_millis(50);

/// A row that is looked up by a key. A key may have any number of them.
pub(super) trait Keyed: Clone + Send + 'static {
    type Key: Clone + Ord + Send + Sync;

    fn from_row(row: &QueryResult) -> Result<Self, DbErr>;
    fn key(&self) -> &Self::Key;
}

/// It may select rows for other keys too, which no one is then given.
type Select<Key> = Arc<dyn Fn(&Connection, Vec<Key>) -> Statement + Send + Sync>;

pub(super) struct Coalescer<Row: Keyed> {
    select: Select<Row::Key>,
    /// How long a statement may hold up those behind it.
    patience: Duration,
    /// To a task, which starts at the first read and ends when this is dropped.
    queue: OnceLock<mpsc::UnboundedSender<Lookup<Row>>>,
}

struct Lookup<Row: Keyed> {
    /// Each once.
    keys: Vec<Row::Key>,
    request: Span,
    reply: oneshot::Sender<Result<Vec<Row>, DbErr>>,
}

impl<Row: Keyed> Coalescer<Row> {
    pub fn new(
        patience: Duration,
        select: impl Fn(&Connection, Vec<Row::Key>) -> Statement + Send + Sync + 'static,
    ) -> Self {
        Self {
            select: Arc::new(select),
            patience,
            queue: OnceLock::new(),
        }
    }

    /// In the order of their keys.
    pub async fn read(&self, db: &Connection, mut keys: Vec<Row::Key>) -> Result<Vec<Row>, DbErr> {
        keys.sort_unstable();
        keys.dedup();
        let mut rows = Vec::new();
        for batch in keys.chunks(BATCH) {
            rows.append(&mut match db {
                Connection::Pool(pool) => self.join_queue(pool, batch.to_vec()).await?,
                Connection::Transaction(_) => Box::pin(self.read_alone(db, batch)).await?,
            });
        }
        Ok(rows)
    }

    async fn read_alone(&self, db: &Connection, keys: &[Row::Key]) -> Result<Vec<Row>, DbErr> {
        let rows = db.query_all_raw((self.select)(db, keys.to_vec())).await?;
        let mut shares = Shares::among(keys);
        shares.fill(&rows)?;
        Ok(shares.take(keys))
    }

    async fn join_queue(&self, pool: &Pool, keys: Vec<Row::Key>) -> Result<Vec<Row>, DbErr> {
        let queue = self.queue.get_or_init(|| {
            let (queue, waiting) = mpsc::unbounded_channel();
            let select = self.select.clone();
            tokio::spawn(serve(pool.clone(), select, waiting, self.patience));
            queue
        });
        let (reply, rows) = oneshot::channel();
        // If the task is gone, so is the reply, and the next line says so.
        let _ = queue.send(Lookup {
            keys,
            request: Span::current(),
            reply,
        });
        rows.await.map_err(|gone| DbErr::Custom(gone.to_string()))?
    }
}

/// For each key, how many have still to take its rows, and the rows.
struct Shares<Row: Keyed>(BTreeMap<Row::Key, (usize, Vec<Row>)>);

impl<Row: Keyed> Shares<Row> {
    fn among<'a>(wanted: impl IntoIterator<Item = &'a Row::Key>) -> Self {
        let mut shares = BTreeMap::<_, (usize, _)>::new();
        for key in wanted {
            shares.entry(key.clone()).or_default().0 += 1;
        }
        Self(shares)
    }

    fn fill(&mut self, rows: &[QueryResult]) -> Result<(), DbErr> {
        for row in rows {
            let row = Row::from_row(row)?;
            if let Some((_, own)) = self.0.get_mut(row.key()) {
                own.push(row);
            }
        }
        Ok(())
    }

    /// The last to take a key's rows gets them without a copy.
    fn take(&mut self, keys: &[Row::Key]) -> Vec<Row> {
        let mut taken = Vec::with_capacity(keys.len());
        for key in keys {
            match self.0.get_mut(key) {
                Some((1, rows)) => taken.append(rows),
                Some((takers, rows)) => {
                    *takers -= 1;
                    taken.extend_from_slice(rows);
                }
                None => {}
            }
        }
        taken
    }
}

/// The first lookup, and those behind it until there are enough keys for one statement.
fn gather<Row: Keyed>(
    first: Lookup<Row>,
    waiting: &mut mpsc::UnboundedReceiver<Lookup<Row>>,
) -> Vec<Lookup<Row>> {
    let mut keys = first.keys.len();
    let mut batch = vec![first];
    while keys < BATCH
        && let Ok(next) = waiting.try_recv()
    {
        keys += next.keys.len();
        batch.push(next);
    }
    // While a database hangs, requests give up faster than statements do, and the queue would only
    // grow.
    batch.retain(|lookup| !lookup.reply.is_closed());
    batch
}

async fn serve<Row: Keyed>(
    pool: Pool,
    select: Select<Row::Key>,
    mut waiting: mpsc::UnboundedReceiver<Lookup<Row>>,
    patience: Duration,
) {
    let db = Connection::Pool(pool.clone());
    let mut connection = KeptConnection::from(pool);
    loop {
        let next = match timeout(LINGER, waiting.recv()).await {
            Ok(next) => next,
            Err(_) => {
                connection.release();
                waiting.recv().await
            }
        };
        let Some(next) = next else { return };
        // Requests that are ready to run go first, so that they get into this statement.
        tokio::task::yield_now().await;
        let batch = gather(next, &mut waiting);
        let Some(first) = batch.first() else { continue };

        let mut shares = Shares::among(batch.iter().flat_map(|lookup| &lookup.keys));
        let reading = connection
            .query_all(select(&db, shares.0.keys().cloned().collect()))
            .instrument(first.request.clone());
        let outcome = match timeout(patience, reading).await {
            Ok(rows) => rows.and_then(|rows| shares.fill(&rows)),
            Err(_) => Err(timed_out()),
        };

        for Lookup { keys, reply, .. } in batch {
            // No one is listening if the request was given up.
            let _ = reply.send(outcome.clone().map(|()| shares.take(&keys)));
        }
    }
}

#[cfg(test)]
mod tests {
    use std::cell::RefCell;

    use futures_util::{FutureExt, future::join_all};

    use super::*;
    use crate::store::{
        Location,
        location::{OpenMode, PoolSettings},
    };

    thread_local! {
        static STATEMENTS: RefCell<Vec<Vec<i64>>> = RefCell::default();
    }

    #[derive(Clone, Debug, PartialEq)]
    struct Word {
        id: i64,
        text: String,
    }

    fn select(db: &Connection, keys: Vec<i64>) -> Statement {
        STATEMENTS.with_borrow_mut(|all| all.push(keys.clone()));
        db.statement_among("SELECT * FROM word WHERE id", keys)
    }

    impl Keyed for Word {
        type Key = i64;

        fn from_row(row: &QueryResult) -> Result<Self, DbErr> {
            let (id, text) = row.try_get_many_by_index::<(i64, String)>()?;
            Ok(Self { id, text })
        }

        fn key(&self) -> &i64 {
            &self.id
        }
    }

    #[tokio::test]
    async fn reads_share_a_statement_and_each_gets_its_own_rows_as_they_are_now() {
        let folder = tempfile::tempdir().unwrap();
        let patience = Duration::from_secs(60);
        let settings = PoolSettings {
            mode: OpenMode::Creating,
            timeout: patience,
            is_budgeted: false,
        };
        let location = Location::File(folder.path().join("words"));
        let db = location.connect(settings).await.unwrap().reads;
        let words = Coalescer::<Word>::new(patience, select);
        let read = async |keys: &[i64]| {
            let rows = words.read(&db, keys.to_vec()).await.unwrap();
            rows.into_iter().map(|word| word.text).collect::<String>()
        };
        assert!(
            words.read(&db, vec![1]).await.is_err(),
            "there is no table yet"
        );
        let create = "CREATE TABLE word (id, text);
                      INSERT INTO word VALUES (1, 'a'), (2, 'b'), (2, 'c')";
        db.execute_unprepared(create).await.unwrap();

        assert_eq!(read(&[4]).now_or_never(), None, "one that is given up");
        let at_once: [&[i64]; 4] = [&[2], &[1], &[3], &[2, 1, 2]];
        assert_eq!(join_all(at_once.map(read)).await, ["bc", "a", "", "abc"]);
        db.execute_unprepared("UPDATE word SET text = 'new'")
            .await
            .unwrap();
        assert_eq!(read(&[1]).await, "new");
        assert_eq!(STATEMENTS.take(), [vec![1], vec![1, 2, 3], vec![1]]);
    }
}
