//! Making, reaching and dropping an installation's databases.

use std::path::PathBuf;

use sea_orm::{
    ConnectOptions, ConnectionTrait, Database, DatabaseConnection, DbBackend, Statement,
};

use super::site::Places;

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

pub(super) async fn on_cluster(sql: &str) {
    let db = connect(cluster().as_str()).await;
    db.execute_unprepared(sql).await.unwrap();
    db.close().await.unwrap();
}

impl Places {
    pub(super) fn postgres_name(&self, key: &str) -> Option<String> {
        self.made
            .lock()
            .unwrap()
            .iter()
            .find(|(own, _)| own == key)
            .map(|(_, name)| name.clone())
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
        if let Some(mut owner) = self.tsql(key).await {
            return owner.run(select).await;
        }
        let db = self.connect(key).await;
        let backend = db.get_database_backend();
        let joined = match backend {
            DbBackend::Postgres => {
                format!(
                    "SELECT (SELECT string_agg(coalesce(value, ''), '|') \
                     FROM json_each_text(to_json(t))) FROM ({select}) t"
                )
            }
            _ => {
                db.execute_unprepared(&format!("CREATE TEMP VIEW shown AS {select}"))
                    .await
                    .unwrap();
                let each = r#"printf('coalesce("%w", %Q)', name, '')"#;
                let values = column(
                    &db,
                    &format!("SELECT {each} FROM pragma_table_info('shown')"),
                )
                .await;
                format!("SELECT '' || {} FROM shown", values.join(" || '|' || "))
            }
        };
        let rows = column(&db, &joined).await;
        db.close().await.unwrap();
        rows
    }

    /// All that the database holds: what `pg_dump` writes, with its sequences, the bytes of the
    /// file and its log, or on SQL Server every row.
    pub async fn dump(&self, key: &str) -> Vec<u8> {
        if let Some(mut owner) = self.tsql(key).await {
            return format!("{:?}", owner.tables().await).into();
        }
        let Some(url) = self.postgres_url(key) else {
            let file = self.sqlite_file(key);
            let log = std::fs::read(file.with_extension("sqlite-wal")).unwrap_or_default();
            return [std::fs::read(file).unwrap(), log].concat();
        };
        let dumped = tokio::process::Command::new("pg_dump")
            .arg(url)
            .output()
            .await
            .unwrap();
        assert!(
            dumped.status.success(),
            "{}",
            String::from_utf8_lossy(&dumped.stderr)
        );
        // Its two commands to psql carry a random key.
        let lines = dumped.stdout.split(|&byte| byte == b'\n');
        let random =
            |line: &[u8]| line.starts_with(b"\\restrict") || line.starts_with(b"\\unrestrict");
        lines
            .filter(|line| !random(line))
            .collect::<Vec<_>>()
            .join(&b'\n')
    }

    pub fn sqlite_file(&self, key: &str) -> PathBuf {
        self.data_dir()
            .join(if key == "registration" {
                ""
            } else {
                "entities"
            })
            .join(format!("{key}.sqlite"))
    }

    pub async fn connect(&self, key: &str) -> DatabaseConnection {
        connect(
            &self.postgres_url(key).unwrap_or_else(|| {
                format!("sqlite://{}?mode=rwc", self.sqlite_file(key).display())
            }),
        )
        .await
    }
}

impl Drop for Places {
    fn drop(&mut self) {
        let made = std::mem::take(self.made.get_mut().unwrap());
        let on_sql_server = self.on_sql_server.take();
        let drop_all = async || {
            if let Some(name) = on_sql_server {
                super::sql_server::drop_database(&name).await;
            }
            for (_, name) in made {
                on_cluster(&format!("DROP DATABASE IF EXISTS {name} WITH (FORCE)")).await;
                on_cluster(&format!("DROP ROLE IF EXISTS {name}")).await;
            }
        };
        // On a thread, since the test's own runtime cannot be blocked on from inside.
        std::thread::scope(|threads| {
            threads.spawn(|| {
                tokio::runtime::Builder::new_current_thread()
                    .enable_all()
                    .build()
                    .unwrap()
                    .block_on(drop_all())
            });
        });
    }
}

pub(super) async fn column(db: &DatabaseConnection, sql: &str) -> Vec<String> {
    let rows = db
        .query_all_raw(Statement::from_string(db.get_database_backend(), sql))
        .await
        .unwrap();
    rows.iter()
        .map(|row| {
            row.try_get_by_index::<Option<String>>(0)
                .unwrap()
                .unwrap_or("NULL".into())
        })
        .collect()
}
