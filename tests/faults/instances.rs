//! Two instances on one PostgreSQL.

use futures_util::future::join_all;
use practice_provider::Person;
use sea_orm::ConnectionTrait;

use super::{first_sign_in, in_background};
use crate::harness::*;

async fn two_instances() -> (Site, Server) {
    let site = Site::start(Backend::Postgres)
        .await
        .with_two_databases()
        .await;
    let second = site.places.serve(&["--public-url", &site.url]).await;
    (site, second)
}

#[tokio::test]
#[ignore = "needs PostgreSQL: run `.ci/run ignored`"]
async fn fifty_sign_ins_begin_at_one_instance_end_at_either_and_make_one_person() {
    let (site, second) = two_instances().await;
    let sign_in = async |number: usize| {
        let visitor = site.nobody();
        let callback = visitor
            .redirect(
                &visitor
                    .redirect(&site.start_for(
                        "sso",
                        Person {
                            claims: ada(),
                            ..Person::default()
                        },
                    ))
                    .await,
            )
            .await;
        visitor
            .visit(&if number.is_multiple_of(2) {
                callback
            } else {
                callback.replace(&site.url, &second.url)
            })
            .await
    };
    assert!(
        join_all((0..50).map(sign_in))
            .await
            .iter()
            .all(|page| page.status == 200)
    );
    assert_eq!(
        [site.labors("prod").await, site.labors("test").await],
        [["ADA=1"], ["ADA=1"]]
    );
    assert_eq!(site.count("registration", "user_account").await, 1);
}

#[tokio::test]
#[ignore = "needs PostgreSQL: run `.ci/run ignored`"]
async fn instances_that_start_at_once_migrate_once() {
    let site = Site::start(Backend::Postgres).await;
    let url = site.places.create_postgres("empty").await;
    let flags = ["--database-url", url.as_str()];
    for server in join_all((0..3).map(|_| site.places.serve(&flags))).await {
        assert_eq!(Client::new(&server.url).visit("/readyz").await.status, 200);
    }
    assert_eq!(site.count("empty", "installation").await, 1);
}

#[tokio::test]
#[ignore = "needs PostgreSQL: run `.ci/run ignored`"]
async fn a_frozen_instance_does_not_apply_again_what_another_finished_and_undid() {
    let (site, second) = two_instances().await;
    site.make_test_indispensable().await;
    let before = site.tables().await;
    let blocker = site.places.connect("test").await;
    blocker
        .execute_unprepared("BEGIN; LOCK laborlink_receipt IN EXCLUSIVE MODE")
        .await
        .unwrap();
    let frozen = in_background(
        &site.at(&second.url),
        "provisionUser",
        &first_sign_in("ada"),
    );
    until("it to wait in test", async || {
        site.waiters("test").await > 0
    })
    .await;
    second.signal("STOP").await;
    blocker.close().await.unwrap();

    until("the other to finish it", async || {
        site.count("registration", "user_account").await == 1
    })
    .await;
    site.change(
        "undoChange",
        json!({ "id": site.get("{ changes { nodes { id } } }").await["nodes"][0]["id"] }),
    )
    .await;
    second.signal("CONT").await;
    frozen.await.unwrap();
    assert_eq!(
        (site.tables().await, site.findings().await),
        (before, vec![])
    );
}
