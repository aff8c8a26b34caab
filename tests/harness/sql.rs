//! Plain SQL, as the maintenance system and its administrators use it.

use std::collections::BTreeMap;

use futures_util::future::join_all;
use sea_orm::{ConnectionTrait, DbBackend};

use super::{
    Site,
    databases::{column, on_cluster},
};

/// The journal, the secrets, and what is written outside any plan.
const OUTSIDE_PLANS: [&str; 18] = [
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
    "sign_in",
    "ticket",
    "guess_count",
    "spent_attempt",
    "leftover",
    "scim_",
    "directory_activity",
    "raised_case",
];

fn is_in_plans(table: &str) -> bool {
    !OUTSIDE_PLANS.iter().any(|start| table.starts_with(start))
}

impl Site {
    pub async fn sql(&self, key: &str, sql: &str) {
        if let Some(mut owner) = self.places.tsql(key).await {
            owner.run(sql).await;
            return;
        }
        let db = self.places.connect(key).await;
        db.execute_unprepared(sql)
            .await
            .unwrap_or_else(|cause| panic!("{sql}: {cause}"));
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
        self.select(key, &format!("SELECT CAST(count(*) AS TEXT) FROM {from}"))
            .await[0]
            .parse()
            .unwrap()
    }

    /// Every row of every table that a plan can write to, or that holds work.
    pub async fn tables(&self) -> BTreeMap<String, Vec<String>> {
        let keys = super::each(&self.get("{ databases { key } }").await, "/key");
        let mut tables = BTreeMap::new();
        for key in keys.iter().map(String::as_str).chain(["registration"]) {
            if let Some(mut owner) = self.places.tsql(key).await {
                let all = owner.tables().await.into_iter();
                let planned = all.filter(|(table, _)| is_in_plans(table));
                tables.extend(planned.map(|(table, rows)| (format!("{key}.{table}"), rows)));
                continue;
            }
            let db = self.places.connect(key).await;
            let queries = match db.get_database_backend() {
                DbBackend::Postgres => {
                    "SELECT tablename || format(' SELECT t::text FROM %I.%I t',
                         schemaname, tablename)
                     FROM pg_tables
                     WHERE schemaname NOT IN ('pg_catalog', 'information_schema')"
                }
                _ => {
                    "SELECT m.name || ' SELECT json_array(' ||
                     group_concat('quote(\"' || c.name || '\")') || ') FROM \"' ||
                     replace(m.name, '\"', '\"\"') || '\"'
                     FROM sqlite_master m JOIN pragma_table_info(m.name) c WHERE m.type = 'table'
                     GROUP BY m.name"
                }
            };
            for query in column(&db, queries).await {
                let (table, query) = query.split_once(" SELECT").unwrap();
                if is_in_plans(table) {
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
            on_cluster(&format!(
                "ALTER DATABASE {name} ALLOW_CONNECTIONS {}",
                !down
            ))
            .await;
            return on_cluster(&format!(
                "SELECT pg_terminate_backend(pid, 5000) FROM pg_stat_activity \
                 WHERE datname = '{name}'"
            ))
            .await;
        }
        let here = self.places.sqlite_file(key);
        let away = self.places.folder.path().join(key);
        if down {
            self.sql(key, "PRAGMA wal_checkpoint(TRUNCATE)").await;
        }
        let (from, to) = if down { (here, away) } else { (away, here) };
        std::fs::rename(from, to).unwrap();
    }

    /// Replaces one entity database by a copy of another, while the server runs.
    pub async fn copy_over(&self, from: &str, to: &str) {
        if let (Some(source), Some(target)) = (
            self.places.postgres_name(from),
            self.places.postgres_name(to),
        ) {
            self.set_down(from, true).await;
            on_cluster(&format!("DROP DATABASE {target} WITH (FORCE)")).await;
            on_cluster(&format!("CREATE DATABASE {target} TEMPLATE {source}")).await;
            self.set_down(from, false).await;
            // A reader's connection that was in use a moment ago is trusted, and fails once.
            return super::until("the server to notice", async || {
                let answers =
                    join_all([(); 8].map(|()| self.get("{ databases { reachable } }"))).await;
                answers
                    .iter()
                    .all(|all| !super::each(all, "/reachable").contains(&"false".to_owned()))
            })
            .await;
        }
        let copy = self.places.folder.path().join("copy.sqlite");
        let target = self.places.sqlite_file(to);
        self.sql(from, &format!("VACUUM INTO '{}'", copy.display()))
            .await;
        for log in ["sqlite-wal", "sqlite-shm"] {
            let _ = std::fs::remove_file(target.with_extension(log));
        }
        std::fs::rename(copy, target).unwrap();
    }

    /// `work_order` has a foreign key to `labor`.
    pub async fn add_work_orders(&self, key: &str) {
        self.sql(
            key,
            "CREATE TABLE work_order (id BIGINT PRIMARY KEY, \
             assigned_to BIGINT REFERENCES labor (labor_pk))",
        )
        .await;
    }

    pub async fn book_work(
        &self,
        key: &str,
        labor_id: &str,
        orders: impl IntoIterator<Item = u32>,
    ) {
        let rows = orders.into_iter().map(|id| {
            format!("({id}, (SELECT labor_pk FROM labor WHERE labor_id = '{labor_id}'))")
        });
        self.sql(
            key,
            &format!(
                "INSERT INTO work_order VALUES {}",
                rows.collect::<Vec<_>>().join(",")
            ),
        )
        .await;
    }

    /// As `order:labor_id`.
    pub async fn work_orders(&self, key: &str) -> Vec<String> {
        self.select(
            key,
            "SELECT id || ':' || labor_id FROM work_order JOIN labor ON labor_pk = assigned_to \
             ORDER BY id",
        )
        .await
    }
}
