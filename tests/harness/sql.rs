//! Plain SQL, as the maintenance system and its administrators use it.

use std::{collections::BTreeMap, path::PathBuf};

use futures_util::future::join_all;
use sea_orm::{ConnectOptions, ConnectionTrait, Database, DatabaseConnection, DbBackend, Statement};

use super::{Site, site::Places};

/// The journal, the secrets, and what is written outside any plan.
const OUTSIDE_PLANS: [&str; 14] = [
    "change",
    "installation",
    "laborlink_",
    "sqlite_",
    "secret",
    "api_token",
    "support_case",
    "upload",
    "delivery",
    "session",
    "ticket",
    "guess_count",
    "spent_attempt",
    "leftover",
];

fn cluster() -> url::Url {
    let url = std::env::var("TEST_POSTGRES_URL")
        .expect("TEST_POSTGRES_URL names a PostgreSQL that may be written to");
    url.parse().unwrap()
}

async fn connect(url: &str) -> DatabaseConnection {
    let mut options = ConnectOptions::new(url);
    options.max_connections(1).sqlx_logging(false);
    Database::connect(options).await.unwrap()
}

async fn on_cluster(sql: &str) {
    let db = connect(cluster().as_str()).await;
    db.execute_unprepared(sql).await.unwrap();
    db.close().await.unwrap();
}

impl Places {
    fn postgres_name(&self, key: &str) -> Option<String> {
        self.made.lock().unwrap().iter().find(|(own, _)| own == key).map(|(_, name)| name.clone())
    }

    pub fn postgres_url(&self, key: &str) -> Option<String> {
        self.postgres_name(key).map(|name| {
            let mut url = cluster();
            url.set_path(&name);
            url.into()
        })
    }

    pub async fn create_postgres(&self, key: &str) -> String {
        self.create_postgres_with(key, "").await
    }

    pub async fn create_postgres_with(&self, key: &str, options: &str) -> String {
        let name = format!("laborlink_test_{}", uuid::Uuid::new_v4().simple());
        on_cluster(&format!("CREATE DATABASE {name} {options}")).await;
        self.made.lock().unwrap().push((key.to_owned(), name));
        self.postgres_url(key).unwrap()
    }

    /// The name of the role that [`Self::create_role`] makes.
    pub fn role(&self, key: &str) -> String {
        self.postgres_name(key).unwrap()
    }

    /// A role that may sign in to this database, and owns nothing. Returns its URL.
    pub async fn create_role(&self, key: &str) -> String {
        on_cluster(&format!("CREATE ROLE {} LOGIN", self.role(key))).await;
        let mut url: url::Url = self.postgres_url(key).unwrap().parse().unwrap();
        url.set_username(&self.role(key)).unwrap();
        url.into()
    }

    /// Each row of a SELECT, as its values with `|` between them, and nothing for NULL.
    pub async fn rows(&self, key: &str, select: &str) -> Vec<String> {
        let db = self.connect(key).await;
        let backend = db.get_database_backend();
        let joined = match backend {
            DbBackend::Postgres => {
                format!(
                    "SELECT (SELECT string_agg(coalesce(value, ''), '|') FROM json_each_text(to_json(t))) FROM ({select}) t"
                )
            }
            _ => {
                db.execute_unprepared(&format!("CREATE TEMP VIEW shown AS {select}")).await.unwrap();
                let each = r#"printf('coalesce("%w", %Q)', name, '')"#;
                let values = column(&db, &format!("SELECT {each} FROM pragma_table_info('shown')")).await;
                format!("SELECT '' || {} FROM shown", values.join(" || '|' || "))
            }
        };
        let rows = column(&db, &joined).await;
        db.close().await.unwrap();
        rows
    }

    /// All that the database holds: what `pg_dump` writes, with its sequences, or the bytes of the file and its log.
    pub async fn dump(&self, key: &str) -> Vec<u8> {
        let Some(url) = self.postgres_url(key) else {
            let file = self.sqlite_file(key);
            let log = std::fs::read(file.with_extension("sqlite-wal")).unwrap_or_default();
            return [std::fs::read(file).unwrap(), log].concat();
        };
        let dumped = tokio::process::Command::new("pg_dump").arg(url).output().await.unwrap();
        assert!(dumped.status.success(), "{}", String::from_utf8_lossy(&dumped.stderr));
        // Its two commands to psql carry a random key.
        let lines = dumped.stdout.split(|&byte| byte == b'\n');
        let random = |line: &[u8]| line.starts_with(b"\\restrict") || line.starts_with(b"\\unrestrict");
        lines.filter(|line| !random(line)).collect::<Vec<_>>().join(&b'\n')
    }

    pub fn sqlite_file(&self, key: &str) -> PathBuf {
        self.data_dir()
            .join(if key == "registration" { "" } else { "entities" })
            .join(format!("{key}.sqlite"))
    }

    pub async fn connect(&self, key: &str) -> DatabaseConnection {
        connect(
            &self
                .postgres_url(key)
                .unwrap_or_else(|| format!("sqlite://{}?mode=rwc", self.sqlite_file(key).display())),
        )
        .await
    }
}

impl Drop for Places {
    fn drop(&mut self) {
        let made = std::mem::take(self.made.get_mut().unwrap());
        let drop_all = async {
            for (_, name) in made {
                on_cluster(&format!("DROP DATABASE IF EXISTS {name} WITH (FORCE)")).await;
                on_cluster(&format!("DROP ROLE IF EXISTS {name}")).await;
            }
        };
        // On a thread, since the test's own runtime cannot be blocked on from inside.
        std::thread::scope(|threads| {
            threads.spawn(|| {
                tokio::runtime::Builder::new_current_thread().enable_all().build().unwrap().block_on(drop_all)
            });
        });
    }
}

async fn column(db: &DatabaseConnection, sql: &str) -> Vec<String> {
    let rows = db.query_all_raw(Statement::from_string(db.get_database_backend(), sql)).await.unwrap();
    rows.iter()
        .map(|row| row.try_get_by_index::<Option<String>>(0).unwrap().unwrap_or("NULL".into()))
        .collect()
}

impl Site {
    pub async fn sql(&self, key: &str, sql: &str) {
        let db = self.places.connect(key).await;
        db.execute_unprepared(sql).await.unwrap_or_else(|cause| panic!("{sql}: {cause}"));
        db.close().await.unwrap();
    }

    /// The first column, which must be text.
    pub async fn select(&self, key: &str, sql: &str) -> Vec<String> {
        let db = self.places.connect(key).await;
        let values = column(&db, sql).await;
        db.close().await.unwrap();
        values
    }

    pub async fn count(&self, key: &str, from: &str) -> usize {
        self.select(key, &format!("SELECT CAST(count(*) AS TEXT) FROM {from}")).await[0].parse().unwrap()
    }

    /// Every row of every table that a plan can write to, or that holds work.
    pub async fn tables(&self) -> BTreeMap<String, Vec<String>> {
        let keys = super::each(&self.get("{ databases { key } }").await, "/key");
        let mut tables = BTreeMap::new();
        for key in keys.iter().map(String::as_str).chain(["registration"]) {
            let db = self.places.connect(key).await;
            let queries = match db.get_database_backend() {
                DbBackend::Postgres => "SELECT tablename || format(' SELECT t::text FROM %I.%I t', schemaname, tablename) FROM pg_tables
                                        WHERE schemaname NOT IN ('pg_catalog', 'information_schema')",
                _ => "SELECT m.name || ' SELECT json_array(' || group_concat('quote(\"' || c.name || '\")') || ') FROM \"' || replace(m.name, '\"', '\"\"') || '\"'
                      FROM sqlite_master m JOIN pragma_table_info(m.name) c WHERE m.type = 'table' GROUP BY m.name",
            };
            for query in column(&db, queries).await {
                let (table, query) = query.split_once(" SELECT").unwrap();
                if !OUTSIDE_PLANS.iter().any(|start| table.starts_with(start)) {
                    let mut rows = column(&db, &format!("SELECT{query}")).await;
                    rows.sort();
                    tables.insert(format!("{key}.{table}"), rows);
                }
            }
            db.close().await.unwrap();
        }
        tables
    }

    /// Makes an entity database unreachable, or brings it back.
    pub async fn set_down(&self, key: &str, down: bool) {
        if let Some(name) = self.places.postgres_name(key) {
            on_cluster(&format!("ALTER DATABASE {name} ALLOW_CONNECTIONS {}", !down)).await;
            return on_cluster(&format!(
                "SELECT pg_terminate_backend(pid, 5000) FROM pg_stat_activity WHERE datname = '{name}'"
            ))
            .await;
        }
        let (here, away) = (self.places.sqlite_file(key), self.places.folder.path().join(key));
        if down {
            self.sql(key, "PRAGMA wal_checkpoint(TRUNCATE)").await;
        }
        let (from, to) = if down { (here, away) } else { (away, here) };
        std::fs::rename(from, to).unwrap();
    }

    /// Replaces one entity database by a copy of another, while the server runs.
    pub async fn copy_over(&self, from: &str, to: &str) {
        if let (Some(source), Some(target)) = (self.places.postgres_name(from), self.places.postgres_name(to))
        {
            self.set_down(from, true).await;
            on_cluster(&format!("DROP DATABASE {target} WITH (FORCE)")).await;
            on_cluster(&format!("CREATE DATABASE {target} TEMPLATE {source}")).await;
            self.set_down(from, false).await;
            // A reader's connection that was in use a moment ago is trusted, and fails once.
            return super::until("the server to notice", async || {
                let answers = join_all([(); 8].map(|()| self.get("{ databases { reachable } }"))).await;
                answers.iter().all(|all| !super::each(all, "/reachable").contains(&"false".to_owned()))
            })
            .await;
        }
        let (copy, target) = (self.places.folder.path().join("copy.sqlite"), self.places.sqlite_file(to));
        self.sql(from, &format!("VACUUM INTO '{}'", copy.display())).await;
        for log in ["sqlite-wal", "sqlite-shm"] {
            let _ = std::fs::remove_file(target.with_extension(log));
        }
        std::fs::rename(copy, target).unwrap();
    }

    /// `work_order` has a foreign key to `labor`.
    pub async fn add_work_orders(&self, key: &str) {
        self.sql(
            key,
            "CREATE TABLE work_order (id BIGINT PRIMARY KEY, assigned_to BIGINT REFERENCES labor (labor_pk))",
        )
        .await;
    }

    pub async fn book_work(&self, key: &str, labor_id: &str, orders: impl IntoIterator<Item = u32>) {
        let rows = orders
            .into_iter()
            .map(|id| format!("({id}, (SELECT labor_pk FROM labor WHERE labor_id = '{labor_id}'))"));
        self.sql(key, &format!("INSERT INTO work_order VALUES {}", rows.collect::<Vec<_>>().join(","))).await;
    }

    /// As `order:labor_id`.
    pub async fn work_orders(&self, key: &str) -> Vec<String> {
        self.select(
            key,
            "SELECT id || ':' || labor_id FROM work_order JOIN labor ON labor_pk = assigned_to ORDER BY id",
        )
        .await
    }
}
