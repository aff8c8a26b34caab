//! SIGKILL, at moments that are counted in SQL statements.

use proptest::strategy::Just;

use super::{first_sign_in, in_background};
use crate::harness::{walks::sample, *};

const TRACE: [&str; 2] = ["--log", "laborlink=trace"];

/// The mapped database of [`Crashes::on_a_mapped_table`].
const MAPPED: &str = "cmms";

struct Crashes {
    site: Site,
    mapped_table: Option<String>,
    /// Each mutation with its arguments, and the number of statements that it takes.
    changes: Vec<(&'static str, Value, usize)>,
    left_pending: usize,
}

impl Crashes {
    async fn new(backend: Backend) -> Self {
        let site = Site::start(backend).await.with_two_databases().await;
        let ada = site.change("provisionUser", first_sign_in("ada")).await;
        let bo = site.change("provisionUser", first_sign_in("bo")).await;
        for database in ["prod", "test"] {
            site.add_work_orders(database).await;
            site.book_work(database, "BO", 1..=3).await;
        }
        let changes = [
            ("provisionUser", first_sign_in("new")),
            (
                "linkUser",
                json!({
                    "user": ada["user"]["id"],
                    "labor": site.labor_id("test", "BO").await,
                    "takeOver": true
                }),
            ),
            (
                "mergeUsers",
                json!({ "keep": ada["user"]["id"], "duplicate": bo["user"]["id"] }),
            ),
            (
                "importLabors",
                json!({
                    "databases": ["prod", "test"],
                    "upload": site
                        .upload("labor_id,name\nADA,Renamed\n1,One\n2,Two\n")
                        .await
                }),
            ),
        ];
        Self::of(site, None, changes).await
    }

    /// Under a role that owns nothing, with lookups, a template and copied columns. Each change
    /// writes to `prod` too, after it.
    async fn on_a_mapped_table(backend: Backend) -> Self {
        let plant = Plant::start(backend, Shape::Classic).await;
        let rules = json!({ "accessRules": [{ "database": MAPPED }, { "database": "prod" }] });
        plant
            .change("updateProvider", json!({ "key": "sso", "input": rules }))
            .await;
        let ada = plant.change("provisionUser", first_sign_in("ada")).await["user"]["id"].take();
        let duplicate = plant
            .change("provisionUser", first_sign_in("a.okafor"))
            .await["user"]["id"]
            .take();
        let upload = plant
            .upload("labor_id,name,craft\n00418,Bo Renamed,Electrician\n1,One,\n2,Two,Mechanic\n")
            .await;
        let changes = [
            ("provisionUser", first_sign_in("new")),
            ("provisionUser", first_sign_in("bo")),
            (
                "linkUser",
                json!({ "user": ada, "labor": plant.at(3).await, "takeOver": true }),
            ),
            ("mergeUsers", json!({ "keep": ada, "duplicate": duplicate })),
            (
                "importLabors",
                json!({ "databases": [MAPPED, "prod"], "upload": upload }),
            ),
        ];
        let schema = if backend == Backend::Sqlite {
            "main"
        } else {
            SCHEMA
        };
        Self::of(plant.site, Some(format!(r#""{schema}"."Labor""#)), changes).await
    }

    async fn of(
        mut site: Site,
        mapped_table: Option<String>,
        changes: impl IntoIterator<Item = (&'static str, Value)>,
    ) -> Self {
        site.restart(&TRACE).await;
        let mut crashes = Self {
            site,
            mapped_table,
            changes: Vec::new(),
            left_pending: 0,
        };
        for (mutation, given) in changes {
            let start = crashes.statements();
            let applied = crashes.site.change(mutation, given.clone()).await;
            crashes
                .changes
                .push((mutation, given, crashes.statements() - start));
            crashes.site.undo(&applied).await;
            crashes.clear_withdrawn().await;
        }
        crashes
    }

    fn statements(&self) -> usize {
        self.site.server.log().matches(" statement ").count()
    }

    /// An undo leaves the rows that were created in a mapped table, emptied. Their owner deletes
    /// just those, so that the next round inserts again.
    async fn clear_withdrawn(&self) {
        let Some(table) = &self.mapped_table else {
            return;
        };
        let emptied =
            r#""Active" = 0 AND coalesce("Email", "UserGUID") IS NULL AND "MemberID" IS NULL"#;
        self.site
            .sql(MAPPED, &format!("DELETE FROM {table} WHERE {emptied}"))
            .await;
    }

    /// Whatever happened is then undone, so each round starts from the same tables.
    async fn round(&mut self, change: usize, after_statements: usize) {
        let (mutation, given, _) = self.changes[change].clone();
        let newest = "{ changes(first: 1) { nodes { id } } }";
        let before = self.site.tables().await;
        let last = self.site.get(newest).await;
        let start = self.statements();
        let request = in_background(&self.site, mutation, &given);
        while !request.is_finished() && self.statements() < start + after_statements {
            tokio::task::yield_now().await;
        }
        self.site.server.kill().await;
        let acknowledged = request.await.unwrap();
        self.left_pending += self
            .site
            .count("registration", "change WHERE state = 'PENDING'")
            .await;

        self.site.restart(&TRACE).await;
        let site = &self.site;
        // A start waits only briefly for a slow database.
        site.nothing_is_pending().await;
        let context = format!("{mutation}, killed after {after_statements} statements");
        assert_eq!(site.findings().await, [""; 0], "{context}");
        let now = site.get(newest).await;
        if now == last {
            assert!(
                !acknowledged,
                "{context}: an acknowledged change is missing"
            );
        } else {
            // An undo checks every step's after-state, so it succeeds only on a change that is
            // whole.
            let undone = site
                .change("undoChange", json!({ "id": now["nodes"][0]["id"] }))
                .await;
            let warnings = each(&undone["plan"]["warnings"], "/code");
            assert!(
                warnings.iter().all(|code| code == "ROW_KEPT"),
                "{context}: {warnings:?}"
            );
            self.clear_withdrawn().await;
        }
        assert_eq!(site.tables().await, before, "{context}");
    }

    async fn at_seeded_moments(mut self, rounds: usize) {
        // Nothing to shrink: each round starts from the same tables, and names its moment.
        let kills: Vec<_> = (0..self.changes.len())
            .cycle()
            .take(rounds)
            .map(|change| (Just(change), 1..=self.changes[change].2))
            .collect();
        for (change, after_statements) in sample(9, kills) {
            self.round(change, after_statements).await;
        }
        assert!(
            self.left_pending >= rounds / 8,
            "only {} kills left a change pending",
            self.left_pending
        );
        assert_eq!(self.site.run(["check"]).await.code, 0);
    }
}

#[tokio::test]
async fn a_first_sign_in_is_whole_or_absent_after_a_kill_at_each_statement() {
    let mut crashes = Crashes::new(Backend::Sqlite).await;
    for statement in 1..=crashes.changes[0].2 {
        crashes.round(0, statement).await;
    }
    assert!(crashes.left_pending > 0);
}

#[tokio::test]
#[ignore = "takes a minute: run `.ci/run ignored`"]
async fn two_hundred_kills_on_sqlite_leave_every_change_whole_or_absent() {
    Crashes::new(Backend::Sqlite)
        .await
        .at_seeded_moments(200)
        .await;
}

#[tokio::test]
#[ignore = "needs PostgreSQL: run `.ci/run ignored`"]
async fn forty_kills_on_postgres_leave_every_change_whole_or_absent() {
    Crashes::new(Backend::Postgres)
        .await
        .at_seeded_moments(40)
        .await;
}

#[tokio::test]
#[ignore = "takes a minute: run `.ci/run ignored`"]
async fn a_hundred_kills_on_a_mapped_sqlite_table_leave_every_change_whole_or_absent() {
    Crashes::on_a_mapped_table(Backend::Sqlite)
        .await
        .at_seeded_moments(100)
        .await;
}

#[tokio::test]
#[ignore = "needs SQL Server: run `.ci/run sqlserver`"]
async fn forty_kills_on_sqlserver_leave_every_change_whole_or_absent() {
    Crashes::on_a_mapped_table(Backend::SqlServer)
        .await
        .at_seeded_moments(40)
        .await;
}

#[tokio::test]
#[ignore = "needs PostgreSQL: run `.ci/run ignored`"]
async fn forty_kills_on_a_mapped_postgres_table_leave_every_change_whole_or_absent() {
    Crashes::on_a_mapped_table(Backend::Postgres)
        .await
        .at_seeded_moments(40)
        .await;
}
