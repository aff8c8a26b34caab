//! Databases that are down or hang, a full disk, and more requests than can be served.

use tokio::{
    io::AsyncWriteExt,
    net::{TcpListener, TcpStream},
    sync::watch,
};

use super::first_sign_in;
use crate::harness::*;

on_each_backend!(a_database_that_is_down_at_start_comes_back_by_itself);

const IN_TEST: &str = r#"{ labors(database: "test") { totalCount } }"#;

async fn the_rest_keeps_working(site: &Site) {
    assert_eq!(
        site.attempt(IN_TEST).await.unwrap_err()["code"],
        "DATABASE_UNAVAILABLE"
    );
    site.labor("prod", "", "").await;
    assert_eq!(site.nobody().visit("/readyz").await.status, 200);
}

async fn a_database_that_is_down_at_start_comes_back_by_itself(mut site: Site) {
    site.add_test_database().await;
    site.server.kill().await;
    site.set_down("test", true).await;
    site.restart(&[]).await;
    the_rest_keeps_working(&site).await;
    assert_has(
        site.nobody().visit("/metrics").await.html,
        "laborlink_database_up{database=\"test\"} 0",
    );
    site.set_down("test", false).await;
    site.get(IN_TEST).await;
}

/// A new PostgreSQL database's URL, by way of a relay, and the switch that makes the relay hang.
async fn behind_a_relay(site: &Site, key: &str) -> (url::Url, watch::Sender<bool>) {
    let mut url: url::Url = site.places.create_postgres(key).await.parse().unwrap();
    let relay = TcpListener::bind("127.0.0.1:0").await.unwrap();
    let real = url.socket_addrs(|| Some(5432)).unwrap()[0];
    url.set_port(Some(relay.local_addr().unwrap().port()))
        .unwrap();
    let (hang, hanging) = watch::channel(false);
    tokio::spawn(async move {
        while let Ok((mut outer, _)) = relay.accept().await {
            let mut hanging = hanging.clone();
            tokio::spawn(async move {
                let mut inner = TcpStream::connect(real).await.unwrap();
                tokio::select! {
                    biased;
                    _ = hanging.wait_for(|now| *now) => {},
                    _ = tokio::io::copy_bidirectional(&mut outer, &mut inner) => return,
                }
                drop(hanging.wait_for(|now| !now).await);
            });
        }
    });
    (url, hang)
}

#[tokio::test]
#[ignore = "needs PostgreSQL: run `.ci/run ignored`"]
async fn while_the_registration_database_hangs_the_probes_say_so_and_then_it_comes_back() {
    let site = Site::new().await;
    let (url, hang) = behind_a_relay(&site, "relayed").await;
    let server = site.places.serve(&["--database-url", url.as_str()]).await;
    let probe = Client::new(&server.url);
    hang.send(true).unwrap();
    assert_eq!(
        (
            probe.visit("/healthz").await.status,
            probe.visit("/readyz").await.status
        ),
        (200, 503)
    );
    assert_has(
        probe.visit("/metrics").await.html,
        "laborlink_database_up{database=\"(registration)\"} 0",
    );
    hang.send(false).unwrap();
    until("it to be ready", async || {
        probe.visit("/readyz").await.status == 200
    })
    .await;
}

#[tokio::test]
#[ignore = "needs PostgreSQL: run `.ci/run ignored`"]
async fn a_database_that_hangs_counts_as_down_until_it_answers() {
    let site = Site::new().await;
    let (url, hang) = behind_a_relay(&site, "test").await;
    site.change(
        "addDatabase",
        json!({ "input": { "key": "test", "name": "Test", "url": url.as_str() } }),
    )
    .await;
    site.get(IN_TEST).await;
    hang.send(true).unwrap();
    the_rest_keeps_working(&site).await;
    hang.send(false).unwrap();
    until("it to answer", async || site.attempt(IN_TEST).await.is_ok()).await;
}

#[tokio::test]
async fn a_full_disk_loses_nothing_that_was_acknowledged() {
    let mut site = Site::new().await.with_two_databases().await;
    site.server.signal("TERM").await;
    site.server.exit_code().await;
    // No file may grow past 1 MB or so.
    site.places.limits = &["-f 2000"];
    site.restart(&[]).await;
    let mut acknowledged = 0;
    let error = loop {
        match site
            .try_change("provisionUser", first_sign_in(&format!("p{acknowledged}")))
            .await
        {
            Ok(_) => acknowledged += 1,
            Err(error) => break error,
        }
        assert!(acknowledged < 500, "the disk never filled");
    };
    assert_eq!(error["code"], "DATABASE_UNAVAILABLE");
    let probe = site.nobody().visit("/readyz").await;
    assert_eq!(
        (probe.status, probe.html.trim()),
        (503, "The registration database cannot be written to.")
    );
    site.places.limits = &[];
    site.restart(&[]).await;
    let people = site.count("registration", "user_account").await;
    assert!(
        acknowledged > 0 && (acknowledged..=acknowledged + 1).contains(&people),
        "{acknowledged} acknowledged, {people} there"
    );
    assert_eq!(
        (
            site.labors("prod").await.len(),
            site.labors("test").await.len(),
            site.findings().await
        ),
        (people, people, vec![])
    );
}

#[tokio::test]
async fn a_request_with_an_endless_head_is_refused() {
    let site = Site::new().await;
    let request = site
        .post("/graphql")
        .header("x-padding", "x".repeat(300_000));
    // The server closes with the rest unread, and that can reset the connection before the answer
    // is read.
    let status = request
        .send()
        .await
        .ok()
        .map(|response| response.status().as_u16());
    assert!(matches!(status, Some(431) | None), "{status:?}");
    site.get("{ databases { key } }").await;
}

#[tokio::test]
async fn under_overload_requests_are_shed() {
    let site = Site::new().await;
    let mut slow = Vec::new();
    for _ in 0..300 {
        let mut connection = TcpStream::connect(&site.url["http://".len()..])
            .await
            .unwrap();
        connection
            .write_all(
                b"POST /graphql HTTP/1.1\r\nhost: x\r\ncontent-type: application/json\r\n\
                 content-length: 99\r\n\r\n{",
            )
            .await
            .unwrap();
        slow.push(connection);
    }
    until("shedding", async || {
        site.nobody().visit("/sign-in").await.status == 503
    })
    .await;
    let browser = site.nobody();
    let page = browser
        .follow(
            browser
                .http
                .get(format!("{}/sign-in", site.url))
                .header("accept", "text/html"),
        )
        .await;
    assert_eq!(
        (page.status, page.code()),
        (503, "LIMIT_EXCEEDED"),
        "{}",
        page.html
    );
    assert_eq!(
        site.attempt("{ databases { key } }").await.unwrap_err()["code"],
        "LIMIT_EXCEEDED"
    );
    assert_eq!(site.nobody().visit("/healthz").await.status, 200);
    drop(slow);
    until("room again", async || {
        site.nobody().visit("/sign-in").await.status == 200
    })
    .await;
}
