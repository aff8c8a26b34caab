//! What the maintenance system does to LaborLink: it holds locks, and its triggers say no.

use sea_orm::{ConnectionTrait, DatabaseConnection};

use super::{Backend, Site, eventually};

/// An open transaction of another program's.
pub struct Transaction(DatabaseConnection);

impl Transaction {
    pub async fn run(&self, sql: &str) {
        self.0
            .execute_unprepared(sql)
            .await
            .unwrap_or_else(|cause| panic!("{sql}: {cause}"));
    }

    pub async fn commit(self) {
        self.run("COMMIT").await;
        self.0.close().await.unwrap();
    }
}

impl Site {
    pub fn is_on_postgres(&self) -> bool {
        self.places.backend == Backend::Postgres
    }

    /// On SQLite it holds the write lock from the start.
    pub async fn begin(&self, key: &str) -> Transaction {
        let transaction = Transaction(self.places.connect(key).await);
        transaction
            .run(if self.is_on_postgres() {
                "BEGIN"
            } else {
                "BEGIN IMMEDIATE"
            })
            .await;
        transaction
    }

    /// Keeps everyone else from writing labors, and lets them read.
    pub async fn lock(&self, key: &str) -> Transaction {
        let transaction = self.begin(key).await;
        if self.is_on_postgres() {
            transaction.run("LOCK labor IN EXCLUSIVE MODE").await;
        }
        transaction
    }

    /// The SQL for a trigger that refuses every `INSERT`, `UPDATE` or `DELETE` of a Labor.
    pub fn refusing(&self, operation: &str) -> String {
        let start = format!("CREATE TRIGGER no_{operation} BEFORE {operation} ON labor");
        match self.is_on_postgres() {
            true => {
                format!(
                    "CREATE OR REPLACE FUNCTION refuse() RETURNS trigger LANGUAGE plpgsql AS
                     'BEGIN RAISE ''closed for stocktaking''; END';
                     {start} FOR EACH ROW EXECUTE FUNCTION refuse()"
                )
            }
            false => format!("{start} BEGIN SELECT RAISE(ABORT, 'closed for stocktaking'); END"),
        }
    }

    pub async fn stop_refusing(&self, key: &str, operation: &str) {
        let table = if self.is_on_postgres() {
            " ON labor"
        } else {
            ""
        };
        self.sql(
            key,
            &format!("DROP TRIGGER IF EXISTS no_{operation}{table}"),
        )
        .await;
    }

    /// `work_order` loses its rows with their Labor.
    pub async fn add_cascading_work_orders(&self, key: &str) {
        let columns = "id BIGINT PRIMARY KEY, assigned_to BIGINT REFERENCES labor (labor_pk) ON \
                       DELETE CASCADE";
        self.sql(key, &format!("CREATE TABLE work_order ({columns})"))
            .await;
    }

    /// On PostgreSQL: the connections that are waiting for a lock.
    pub async fn waiters(&self, key: &str) -> usize {
        self.count(
            key,
            "pg_stat_activity WHERE datname = current_database() AND wait_event_type = 'Lock'",
        )
        .await
    }

    pub async fn pending(&self) -> usize {
        self.count("registration", "change WHERE state = 'PENDING'")
            .await
    }

    pub async fn nothing_is_pending(&self) {
        until("no change to be pending", async || {
            self.pending().await == 0
        })
        .await;
    }
}

pub async fn until(what: &str, check: impl AsyncFn() -> bool) {
    eventually(what, async || {
        check().await.then_some(()).ok_or_else(String::new)
    })
    .await;
}
