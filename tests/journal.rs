//! Previews, the history, undo, and a change being whole or absent.

use futures_util::future::join_all;
use sea_orm::ConnectionTrait;

use crate::harness::*;

on_each_backend!(
    a_refusal_in_the_second_database_takes_back_the_first,
    a_change_cut_off_between_two_databases_is_finished_after_a_restart,
    of_many_who_want_one_labor_one_gets_it,
);

async fn with_both_databases(site: &Site) {
    site.add_test_database().await;
    site.add_provider(
        "sso",
        json!({ "accessRules": [{ "database": "prod" }, { "database": "test" }] }),
    )
    .await;
}

async fn a_refusal_in_the_second_database_takes_back_the_first(site: Site) {
    with_both_databases(&site).await;
    site.labor("test", "T", "").await;
    site.sql("test", "CREATE UNIQUE INDEX only_one ON labor (active)")
        .await;
    let before = site.tables().await;
    let history = site.get("{ changes { totalCount } }").await;
    let upload = site.upload("labor_id,name\nADA,Ada\n").await;
    let error = site
        .refused(
            "importLabors",
            json!({ "databases": ["prod", "test"], "upload": upload }),
        )
        .await;
    assert_eq!(
        error["message"],
        "This would break a unique constraint of the table labor in Test, so nothing was changed."
    );
    assert_eq!(
        (
            site.tables().await,
            site.get("{ changes { totalCount } }").await
        ),
        (before, history)
    );
    assert_eq!(
        site.count("prod", "laborlink_receipt").await,
        2,
        "it was applied there, and reversed"
    );
}

async fn a_change_cut_off_between_two_databases_is_finished_after_a_restart(mut site: Site) {
    with_both_databases(&site).await;
    site.make_test_indispensable().await;
    let blocker = site.places.connect("test").await;
    let hold = if site.places.backend == Backend::Sqlite {
        "BEGIN IMMEDIATE"
    } else {
        "BEGIN; LOCK laborlink_receipt IN EXCLUSIVE MODE"
    };
    blocker.execute_unprepared(hold).await.unwrap();
    let identity = json!({
        "provider": "sso",
        "subject": "ada",
        "email": ADA,
        "emailStatus": "VERIFIED"
    });
    let request = site.post("/graphql").json(&json!({
        "query": Client::mutation("provisionUser", &json!({ "identity": identity }))
    }));
    let _under_way = tokio::spawn(request.send());
    eventually("prod to have its part", async || {
        (site.count("prod", "labor").await == 1)
            .then_some(())
            .ok_or_else(String::new)
    })
    .await;
    until("it to be a finding", async || {
        site.findings().await == ["CHANGE_PENDING"]
    })
    .await;
    assert_eq!(site.get("{ users { totalCount } }").await["totalCount"], 0);

    site.server.kill().await;
    blocker.close().await.unwrap();
    site.restart(&[]).await;
    assert_eq!(
        [site.labors("prod").await, site.labors("test").await],
        [["ADA=1"], ["ADA=1"]]
    );
    assert_eq!(site.findings().await, [""; 0]);
}

async fn of_many_who_want_one_labor_one_gets_it(site: Site) {
    let wanted = site.labor("prod", "WANTED", "").await;
    let second = site.places.serve(&[]).await;
    let instances = [site.admin.clone(), site.at(&second.url)];
    let tries = (0..12).map(|n| {
        instances[n % 2].try_change(
            "createUser",
            json!({ "input": { "name": "Someone", "labors": [wanted] } }),
        )
    });
    let (won, lost): (Vec<_>, Vec<_>) = join_all(tries).await.into_iter().partition(Result::is_ok);
    assert_eq!(won.len(), 1);
    assert!(
        lost.iter()
            .all(|lost| lost.as_ref().unwrap_err()["code"] == "LABOR_ALREADY_LINKED"),
        "{lost:?}"
    );
    assert_eq!(
        (site.labors("prod").await, site.findings().await),
        (vec!["WANTED=1".to_owned()], vec![])
    );
}

#[tokio::test]
async fn a_fingerprint_applies_the_plan_that_was_previewed_or_nothing() {
    let site = Site::new().await;
    let given = json!({ "input": { "database": "prod", "name": "Ada" } });
    let before = site.tables().await;
    let preview = site.preview("createLabor", given.clone()).await;
    assert_eq!(
        (&preview["change"], &preview["labor"], site.tables().await),
        (&Value::Null, &Value::Null, before)
    );

    let mut confirmed = given;
    confirmed["options"] = json!({ "fingerprint": preview["plan"]["fingerprint"] });
    assert_eq!(
        site.change("createLabor", confirmed.clone()).await["plan"],
        preview["plan"]
    );
    assert_eq!(
        site.refused("createLabor", confirmed).await["code"],
        "STALE",
        "a second click would make ADA2"
    );
}

#[tokio::test]
async fn the_history_tells_who_changed_what_and_why() {
    let site = Site::new().await;
    site.add_provider("sso", json!({})).await;
    site.add_work_orders("prod").await;
    let first = site.labor("prod", "00417", ADA).await;
    let second = site.labor("prod", "00418", "").await;
    site.book_work("prod", "00417", 1..=3).await;
    let ada = site
        .arrives("sso", ada())
        .await
        .visitor
        .get("{ me { id } }")
        .await["id"]
        .take();
    let sam = site
        .with_password(&site.staff("Sam", "sam@example.com", "SUPPORT").await)
        .await;
    sam.change(
        "linkUser",
        json!({ "user": ada, "labor": second, "options": { "reason": "Ticket 12" } }),
    )
    .await;
    assert_eq!(
        site.edit_labor(&first, json!({ "name": "Worker 00417" }))
            .await["change"],
        Value::Null,
        "nothing to do"
    );

    let selection = "{ nodes { actor { name user { memberId } } reason \
                     plan { summary warnings { message } steps { nodes { description } } } } }";
    insta::assert_json_snapshot!(
        site.ask("changes", json!({ "filter": { "user": ada } }), selection)
            .await["nodes"]
    );
    assert_eq!(
        site.ask(
            "changes",
            json!({ "filter": { "labor": first } }),
            "{ totalCount }"
        )
        .await["totalCount"],
        3
    );
}

#[tokio::test]
async fn an_undo_names_what_is_in_its_way_and_can_be_undone() {
    let site = Site::new().await;
    site.add_provider("sso", json!({})).await;
    site.add_work_orders("prod").await;
    let first_sign_in = site.provision("sso", "ada", ADA).await;
    let labor = site.labor_id("prod", "ADA").await;
    let phone = site.edit_labor(&labor, json!({ "phone": "1" })).await;
    let later = site.edit_labor(&labor, json!({ "phone": "2" })).await;
    let in_the_way = async |applied: &Value| {
        let error = site
            .refused("undoChange", json!({ "id": applied["change"]["id"] }))
            .await;
        assert_eq!(error["code"], "STALE");
        error["message"].as_str().unwrap().to_owned()
    };
    assert_has(in_the_way(&phone).await, "has changed since: see its phone");

    let undone = site.undo(&later).await;
    assert_has(in_the_way(&later).await, "undone that change already");
    site.undo(&undone).await;
    site.undo(&later).await;
    site.undo(&phone).await;
    site.book_work("prod", "ADA", [1]).await;
    assert_has(
        in_the_way(&first_sign_in).await,
        "has work: 1 row of work_order",
    );
}
