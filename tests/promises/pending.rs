//! Every change ends, and hurts only itself.

use futures_util::future::join_all;

use super::{signing_in, warnings};
use crate::harness::*;

on_each_backend!(
    a_pending_change_holds_up_only_its_own_records_and_can_be_abandoned,
    a_test_database_that_cannot_be_written_is_skipped_beforehand,
    a_first_sign_in_that_recovery_finishes_gets_its_case,
    a_database_with_a_full_stop_in_its_name_is_named_whole,
);

const PENDING: &str = "{ pendingChanges { id abandonedBy waitsFor { database { key } } } }";

async fn a_pending_change_holds_up_only_its_own_records_and_can_be_abandoned(site: Site) {
    let site = site.with_test_as("PRODUCTION").await;
    site.add_provider("other", json!({})).await;
    let lock = site.with_ada_pending().await;

    site.labor("prod", "BO", "bo@example.com").await;
    assert_eq!(
        site.provision("other", "cy", "cy@example.com").await["decision"]["outcome"],
        "CREATED"
    );
    let file = site.upload("labor_id,name\nDI,Di\n").await;
    assert_eq!(
        site.change(
            "importLabors",
            json!({ "databases": ["prod"], "upload": file })
        )
        .await["created"],
        1
    );
    let half_made = site.labor_id("prod", "ADA").await;
    let error = site
        .refused("deleteLabor", json!({ "id": half_made }))
        .await;
    assert_eq!(error["code"], "DATABASE_UNAVAILABLE");
    assert_has(
        &error["message"],
        "is about the same records, and is waiting for Test",
    );
    assert_eq!(site.findings().await, ["CHANGE_PENDING"]);

    let pending = site.get(PENDING).await[0].take();
    assert_eq!(
        pending["waitsFor"],
        json!([{ "database": { "key": "test" } }])
    );
    if site.is_on_postgres() {
        lock.run("LOCK laborlink_receipt IN EXCLUSIVE MODE").await;
    }
    assert_eq!(
        site.change("abandonChange", json!({ "id": pending["id"] }))
            .await["ended"],
        false
    );
    assert_eq!(site.labors("prod").await, ["BO", "CY=2", "DI"]);
    assert_eq!(site.get(PENDING).await[0]["abandonedBy"], "Tests");
    assert_eq!(
        site.provision("other", "ada", ADA).await["decision"]["outcome"],
        "CREATED"
    );

    lock.commit().await;
    site.nothing_is_pending().await;
    assert_eq!(
        (site.labors("test").await, site.findings().await),
        (vec![], vec![])
    );
    assert_eq!(
        site.count("test", "laborlink_receipt WHERE outcome LIKE '%abandoned%'")
            .await,
        1
    );
    assert_eq!(
        site.refused("abandonChange", json!({ "id": pending["id"] }))
            .await["code"],
        "STALE"
    );
}

async fn a_test_database_that_cannot_be_written_is_skipped_beforehand(site: Site) {
    let site = site.with_test_as("TEST").await;
    let lock = site.lock("test").await;
    let decision = site.change("provisionUser", signing_in("ada")).await["decision"].take();
    lock.commit().await;
    assert_eq!(warnings(&decision), ["DATABASE_SKIPPED"]);
    if site.is_on_postgres() {
        site.sql(
            "test",
            &format!(
                "ALTER DATABASE {} SET default_transaction_read_only = on",
                site.places.role("test")
            ),
        )
        .await;
        site.set_down("test", true).await;
        site.set_down("test", false).await;
        assert_eq!(
            warnings(&site.change("provisionUser", signing_in("bo")).await["decision"]),
            ["DATABASE_SKIPPED"]
        );
    }
    assert_eq!(
        (site.pending().await, site.labors("test").await),
        (0, vec![])
    );
    if site.is_on_postgres() {
        let writable = format!(
            "ALTER DATABASE {} RESET default_transaction_read_only",
            site.places.role("test")
        );
        site.sql("prod", &writable).await;
        site.change("provisionUser", signing_in("cy")).await;
        assert_eq!(site.labors("test").await, ["CY=3"]);
    }
}

async fn a_first_sign_in_that_recovery_finishes_gets_its_case(site: Site) {
    let mut site = site.with_test_as("PRODUCTION").await;
    site.settings(json!({ "matchEmailInEntity": false })).await;
    site.labor("prod", "00417", ADA).await;
    let lock = site.with_ada_pending().await;
    site.server.kill().await;
    lock.commit().await;
    site.restart(&[]).await;
    site.nothing_is_pending().await;
    let case = site
        .case("{ code usersInQuestion { memberId } laborsInQuestion { laborId } }")
        .await;
    let users = json!([{ "memberId": 1 }]);
    let labors = json!([{ "laborId": "00417" }]);
    assert_eq!(
        case,
        json!({
            "code": "POSSIBLE_DUPLICATE",
            "usersInQuestion": users,
            "laborsInQuestion": labors
        })
    );
}

/// A trigger that counts for some seconds stands in for the rows of a large file.
#[tokio::test]
async fn a_first_sign_in_waits_for_a_large_import() {
    let site = Site::new().await;
    site.add_provider("sso", json!({})).await;
    let slow = "CREATE TRIGGER slow AFTER INSERT ON labor WHEN new.labor_id = 'L0' BEGIN
                SELECT count(*) FROM (WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1
                FROM n LIMIT 4000000) SELECT i FROM n);
                END";
    site.sql("prod", slow).await;
    let rows: String = (0..30)
        .map(|number| format!("L{number},Worker\n"))
        .collect();
    let file = site.upload(format!("labor_id,name\n{rows}")).await;
    let sign_in = async {
        until("the import to be recorded", async || {
            site.pending().await == 1
        })
        .await;
        site.provision("sso", "ada", ADA).await
    };
    let (_, ada) = tokio::join!(
        site.change(
            "importLabors",
            json!({ "databases": ["prod"], "upload": file })
        ),
        sign_in
    );
    assert_eq!(ada["decision"]["outcome"], "CREATED");
}

#[tokio::test]
async fn the_health_check_finds_nothing_in_changes_that_are_under_way() {
    let site = Site::new().await.with_test_as("TEST").await;
    let signing_in = async |lane| {
        for number in 0..8 {
            site.change("provisionUser", signing_in(&format!("p{lane}x{number}")))
                .await;
        }
    };
    let checking = async {
        while site.count("registration", "user_account").await < 24 {
            assert_eq!(site.findings().await, [""; 0]);
        }
    };
    tokio::join!(join_all((0..3).map(signing_in)), checking);
}

#[tokio::test]
async fn a_sign_up_whose_password_cannot_be_stored_leaves_no_user() {
    let site = Site::new().await;
    let key = site
        .get(r#"mutation { replaceSignUpKey(database: "prod") }"#)
        .await;
    let form = [
        ("key", key.as_str().unwrap()),
        ("name", "Ada"),
        ("email", ADA),
        ("password", PASSWORD),
    ];
    site.sql(
        "registration",
        "CREATE TRIGGER cut BEFORE INSERT ON password BEGIN SELECT RAISE(ABORT, 'cut'); END",
    )
    .await;
    assert_eq!(site.nobody().submit("/sign-up", &form).await.status, 500);
    site.sql("registration", "DROP TRIGGER cut").await;
    assert_eq!(site.nobody().submit("/sign-up", &form).await.status, 200);
    assert_eq!(
        site.get("{ users { nodes { hasPassword } } }").await["nodes"],
        json!([{ "hasPassword": true }])
    );
}

#[tokio::test]
async fn a_request_that_is_sent_again_makes_no_second_labor() {
    let site = Site::new().await;
    let given = json!({
        "input": { "database": "prod", "name": "Ada" },
        "options": { "requestId": "mine" }
    });
    let answers = join_all([(); 3].map(|()| site.try_change("createLabor", given.clone()))).await;
    assert_eq!(answers.iter().flatten().count(), 1, "{answers:?}");
    let error = site.refused("createLabor", given).await;
    assert_eq!(
        [&error["code"], &error["field"]],
        ["ALREADY_EXISTS", "options.requestId"]
    );
    assert_eq!(site.labors("prod").await, ["ADA"]);
}

async fn a_database_with_a_full_stop_in_its_name_is_named_whole(site: Site) {
    let site = site.with_test_as("PRODUCTION").await;
    let renaming = json!({ "key": "test", "input": { "name": "St. Louis" } });
    site.change("updateDatabase", renaming).await;
    let _lock = site.lock("test").await;

    let error = site.refused("provisionUser", signing_in("ada")).await;

    assert_eq!(
        error["message"],
        "The database St. Louis is locked by another program. The change is recorded, and will \
         be finished when it is back."
    );
    let pending = site.get("{ pendingChanges { waitsFor { cause } } }").await;
    assert_eq!(
        pending[0]["waitsFor"][0]["cause"],
        "The database St. Louis is locked by another program."
    );
}
