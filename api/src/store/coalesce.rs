//! Requests that look up one table at the same time share a statement.
//!
//! Nothing is cached, and no one waits for company. A read only joins a statement that has yet to
//! be sent, so it sees all that was committed before it began.

use std::{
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
    connection::{Connection, timed_out},
    kept_connection::KeptConnection,
    pool::Pool,
};

/// Keys in one statement. Each number of them is prepared once, and the drivers keep a hundred
/// statements.
const MAX_KEYS: usize = 64;
/// How long the connection is kept for the next read, before it goes back to the pool.
const LINGER: Duration = Duration::from_millis(50);

/// A row that is looked up by a key. A key may have any number of them.
pub(super) trait Keyed: Clone + Send + 'static {
    type Key: Clone + Ord + Send + Sync;

    fn from_row(row: &QueryResult) -> Result<Self, DbErr>;
    fn key(&self) -> &Self::Key;
}

type Select<Key> = Arc<dyn Fn(&Connection, Vec<Key>) -> Statement + Send + Sync>;

pub(super) struct Coalescer<Row: Keyed> {
    select: Select<Row::Key>,
    /// How long a statement may hold up those behind it.
    patience: Duration,
    /// To a task, which starts at the first read and ends when this is dropped.
    queue: OnceLock<mpsc::UnboundedSender<Lookup<Row>>>,
}

struct Lookup<Row: Keyed> {
    key: Row::Key,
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

    pub async fn read(&self, db: &Connection, key: Row::Key) -> Result<Vec<Row>, DbErr> {
        let Connection::Pool(pool) = db else {
            let statement = (self.select)(db, vec![key]);
            let rows = db.query_all_raw(statement).await?;
            return rows.iter().map(Row::from_row).collect();
        };
        let queue = self.queue.get_or_init(|| {
            let (queue, waiting) = mpsc::unbounded_channel();
            let select = self.select.clone();
            tokio::spawn(serve(pool.clone(), select, waiting, self.patience));
            queue
        });
        let (reply, rows) = oneshot::channel();
        // If the task is gone, so is the reply, and the next line says so.
        let _ = queue.send(Lookup {
            key,
            request: Span::current(),
            reply,
        });
        rows.await.map_err(|gone| DbErr::Custom(gone.to_string()))?
    }
}

async fn serve<Row: Keyed>(
    pool: Pool,
    select: Select<Row::Key>,
    mut waiting: mpsc::UnboundedReceiver<Lookup<Row>>,
    patience: Duration,
) {
    let db = Connection::Pool(pool.clone());
    let mut connection = KeptConnection::from(pool);
    let mut batch = Vec::new();
    loop {
        let received = timeout(LINGER, waiting.recv_many(&mut batch, MAX_KEYS)).await;
        if received.is_err() {
            connection.release();
            waiting.recv_many(&mut batch, MAX_KEYS).await;
        }
        if batch.is_empty() {
            return;
        }

        // While a database hangs, requests give up faster than statements do, and the queue would
        // only grow.
        batch.retain(|lookup| !lookup.reply.is_closed());
        let Some(first) = batch.first() else { continue };
        let mut keys: Vec<Row::Key> = batch.iter().map(|lookup| lookup.key.clone()).collect();
        keys.sort_unstable();
        keys.dedup();
        let reading = connection
            .query_all(select(&db, keys))
            .instrument(first.request.clone());
        let rows: Result<Vec<Row>, DbErr> = match timeout(patience, reading).await {
            Ok(rows) => rows.and_then(|rows| rows.iter().map(Row::from_row).collect()),
            Err(_) => Err(timed_out()),
        };

        let was_busy = batch.len() > 1;
        for Lookup { key, reply, .. } in batch.drain(..) {
            let with_key = |rows: &Vec<Row>| {
                rows.iter()
                    .filter(|row| *row.key() == key)
                    .cloned()
                    .collect()
            };
            // No one is listening if the request was given up.
            let _ = reply.send(rows.as_ref().map(with_key).map_err(Clone::clone));
        }
        if was_busy {
            // Requests that are ready to run go first, so that they get into the next statement.
            tokio::task::yield_now().await;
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
        db.statement_in("SELECT * FROM word WHERE id", keys)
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
        let read = async |key| {
            let rows = words.read(&db, key).await.unwrap();
            rows.into_iter().map(|word| word.text).collect::<String>()
        };
        assert!(words.read(&db, 1).await.is_err(), "there is no table yet");
        let create = "CREATE TABLE word (id, text);
                      INSERT INTO word VALUES (1, 'a'), (2, 'b'), (2, 'c')";
        db.execute_unprepared(create).await.unwrap();

        assert_eq!(read(4).now_or_never(), None, "one that is given up");
        assert_eq!(join_all([2, 1, 3, 1].map(read)).await, ["bc", "a", "", "a"]);
        db.execute_unprepared("UPDATE word SET text = 'new'")
            .await
            .unwrap();
        assert_eq!(read(1).await, "new");
        assert_eq!(STATEMENTS.take(), [vec![1], vec![1, 2, 3], vec![1]]);
    }
}
