//! Whether anyone has committed anything to a database.

use sea_orm::{
    DbErr,
    sqlx::{self, Connection as _, SqliteConnection},
};

use crate::store::connection::Connection;

#[derive(Default)]
pub struct Watch {
    version: Option<String>,
    /// SQLite counts other connections' commits for each connection, so it is asked on one that
    /// does nothing else.
    own_connection: Option<SqliteConnection>,
}

impl Watch {
    /// Since the last time that this was asked. In doubt, and the first time, it has.
    pub async fn has_changed(&mut self, db: &Connection) -> Result<bool, DbErr> {
        let before = self.version.take();
        let own_connection = self.own_connection.take();
        self.version = match db {
            Connection::Transaction(_) => None,
            _ if db.is_postgres() => {
                let snapshot = db.statement("SELECT pg_current_snapshot()::text", []);
                db.rows::<String>(snapshot).await?.pop()
            }
            Connection::Pool(pool) => {
                let failed = |cause: sqlx::Error| DbErr::Custom(cause.to_string());
                let mut own_connection = match own_connection {
                    Some(own_connection) => own_connection,
                    None => {
                        let sqlite = pool.db.get_sqlite_connection_pool();
                        sqlite.acquire().await.map_err(failed)?.detach()
                    }
                };
                let commits = sqlx::query_scalar::<_, i64>("PRAGMA data_version")
                    .fetch_one(&mut own_connection)
                    .await
                    .map_err(failed)?;
                self.own_connection = Some(own_connection);
                Some(commits.to_string())
            }
        };
        Ok(before.is_none() || before != self.version)
    }

    pub async fn close(self) {
        if let Some(own_connection) = self.own_connection {
            // It wrote nothing, so nothing can be lost.
            let _ = own_connection.close().await;
        }
    }
}
