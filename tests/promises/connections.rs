//! LaborLink leaves room: for its own reads, and for the maintenance system.

use futures_util::future::join_all;
use practice_provider::Person;

use crate::harness::*;

#[tokio::test]
#[ignore = "needs PostgreSQL: run `.ci/run ignored`"]
async fn waiters_for_one_locked_row_leave_room_for_reads_and_end_with_their_requests() {
    let site = Site::start(Backend::Postgres).await;
    site.add_provider("sso", json!({})).await;
    site.arrives("sso", ada()).await;
    let labor = site.labor("prod", "HELD", "").await;
    let holder = site.begin("prod").await;
    holder
        .run("SELECT FROM labor WHERE labor_id = 'HELD' FOR UPDATE")
        .await;

    let edit = json!({
        "id": labor,
        "input": { "phone": "1" },
        "options": { "dryRun": true }
    });
    let editing = join_all((0..12).map(|_| site.try_change("updateLabor", edit.clone())));
    let returning = async {
        until("the edits to wait", async || {
            site.waiters("prod").await >= 4
        })
        .await;
        assert_eq!(site.arrives("sso", ada()).await.outcome, "RETURNING");
        assert!(site.waiters("prod").await <= 4);
    };
    tokio::join!(editing, returning);
    until("the waiters to be gone", async || {
        site.waiters("prod").await == 0
    })
    .await;
    holder.commit().await;
}

#[tokio::test]
async fn sign_ins_that_wait_to_write_stall_no_read() {
    let site = Site::new().await;
    site.add_provider("sso", json!({})).await;
    site.arrives("sso", ada()).await;
    let mut callbacks = Vec::new();
    for _ in 0..12 {
        let visitor = site.nobody();
        let at_provider = visitor
            .redirect(&site.start_for(
                "sso",
                Person {
                    claims: ada(),
                    ..Person::default()
                },
            ))
            .await;
        callbacks.push((visitor.redirect(&at_provider).await, visitor));
    }

    let import = site.begin("registration").await;
    let signing_in = join_all(
        callbacks
            .iter()
            .map(|(callback, visitor)| visitor.visit(callback)),
    );
    let reading = async {
        for _ in 0..40 {
            assert_eq!(site.get("{ users { totalCount } }").await["totalCount"], 1);
        }
        import.commit().await;
    };
    let (pages, ()) = tokio::join!(signing_in, reading);
    assert!(pages.iter().all(|page| page.status == 200), "{pages:?}");
}

#[tokio::test]
#[ignore = "needs PostgreSQL: run `.ci/run ignored`"]
async fn forty_databases_on_one_server_share_a_budget_and_idle_connections_close() {
    let site = Site::new().await;
    // Schemas stand in for databases: each has pools of its own, and they are quick to make.
    let server = site.places.create_postgres("server").await;
    for number in 0..40 {
        site.sql(
            "server",
            &format!(
                "CREATE SCHEMA s{number}; CREATE TABLE s{number}.crew \
                 (id INTEGER PRIMARY KEY, name TEXT)"
            ),
        )
        .await;
        let columns = json!([
            { "field": "KEY", "column": "id" },
            { "field": "NAME", "column": "name" }
        ]);
        let table = json!({ "schema": format!("s{number}"), "name": "crew", "columns": columns });
        let input = json!({
            "key": format!("d{number}"),
            "name": "Plant",
            "url": server,
            "table": table,
            "rights": "READ"
        });
        site.change("addDatabase", json!({ "input": input })).await;
    }
    let ours = "pg_stat_activity WHERE datname = current_database() AND pid <> pg_backend_pid()";
    let overview = site
        .get("{ databases { reachable laborCount active: laborCount(filter: {active: true}) } }");
    let mut overview = std::pin::pin!(overview);
    let mut most = 0;
    let databases = loop {
        tokio::select! {
            databases = &mut overview => break databases,
            open = held_open(&site, ours) => most = most.max(open),
        }
    };
    assert_eq!(each(&databases, "/reachable"), ["true"; 41]);
    let most = most.max(held_open(&site, ours).await);
    // The budget is 24. A connection on its way back to its pool can hide one that is being opened.
    assert!((1..=26).contains(&most), "{most} connections");
    until("idle connections to close", async || {
        site.count("server", ours).await == 0
    })
    .await;
}

/// How many of these sessions their client still holds. A busy server is slow to forget the rest.
async fn held_open(site: &Site, sessions: &str) -> usize {
    const ESTABLISHED: &str = "01";
    // As the kernel writes the two ends of a socket.
    let ends = format!(
        "SELECT upper(format('0100007F:%s 0100007F:%s {ESTABLISHED}',
             lpad(to_hex(client_port), 4, '0'), lpad(to_hex(inet_server_port()), 4, '0')))
         FROM {sessions}"
    );
    let ends = site.select("server", &ends).await;
    let sockets = std::fs::read_to_string("/proc/net/tcp").unwrap();
    ends.iter().filter(|ends| sockets.contains(*ends)).count()
}
