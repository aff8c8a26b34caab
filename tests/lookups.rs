//! The lookup that frontends repeat answers as it did the first time, and is never stale.

use crate::harness::*;

on_each_backend!(
    a_repeated_lookup_answers_as_the_resolvers_do,
    no_answer_is_stale
);

const EVERYTHING: &str = "{ __typename id userGuid number: memberId name email active
    containers { __typename database { __typename id key name purpose }
        resource { __typename state
            labor { __typename id laborPk laborId name email phone jobTitle craft repairCenter
                active } } } }";

async fn a_repeated_lookup_answers_as_the_resolvers_do(site: Site) {
    site.add_database("a-test", "Test", "TEST").await;
    let own = site.labor("prod", "00417", ADA).await;
    let other = site.labor("a-test", "T", "").await;
    let details = json!({
        "phone": "1",
        "jobTitle": "2",
        "craft": "3",
        "repairCenter": "\"é\"",
        "active": false
    });
    site.edit_labor(&other, details).await;
    let ada = site
        .with_password(&site.user("Ada", ADA, &[&own, &other]).await)
        .await;
    site.user("Broken", "", &[&site.labor("prod", "B", "").await])
        .await;
    site.sql("prod", "DELETE FROM labor WHERE labor_id = 'B'")
        .await;
    site.staff("No database", "sam@example.com", "VIEWER").await;

    let by_number = format!("query($n: Int!) {{ who: user(by: {{memberId: $n}}) {EVERYTHING} }}");
    let me = format!("{{ me {EVERYTHING} }}");
    let nobody = site.nobody();
    let admin = &site.admin;
    let mut unseen = 0;
    let mut compare = async |query: &str, caller: &Client, n: Value| {
        // A comment makes it a query that has never run.
        unseen += 1;
        let expected = caller
            .graphql(&format!("{query} # {unseen}"), json!({ "n": n }))
            .await;
        admin.graphql(query, json!({ "n": 3 })).await;
        assert_eq!(
            caller.graphql(query, json!({ "n": n })).await,
            expected,
            "{n}"
        );
    };
    for member in [1, 2, 3, 4, -1] {
        compare(&by_number, admin, json!(member)).await;
    }
    for wrong in [json!("1"), json!(1.5), json!([1]), json!(true), Value::Null] {
        compare(&by_number, admin, wrong).await;
    }
    compare(&me, &ada, Value::Null).await;
    for (query, caller) in [
        (&by_number, &ada),
        (&by_number, &nobody),
        (&me, &nobody),
        (&me, admin),
    ] {
        compare(query, caller, json!(1)).await;
    }
    for selection in [
        "{ name role }",
        "{ name @skip(if: true) email }",
        "{ ... on User { name } }",
        "{ containers { database { key } } containers { database { name } } }",
    ] {
        compare(&format!("{{ me {selection} }}"), &ada, Value::Null).await;
    }
    site.set_down("a-test", true).await;
    compare(&by_number, admin, json!(1)).await;
}

async fn no_answer_is_stale(site: Site) {
    let ada = site
        .user("Ada", ADA, &[&site.labor("prod", "1", "").await])
        .await;
    let second = site.labor("prod", "2", "").await;
    let viewer = site.with_role("VIEWER").await;
    let lookup = "{ user(by: {memberId: 1}) { containers { resource { labor { name } } } } }";
    let shows = async |name: &str| {
        for _ in 0..3 {
            assert_eq!(
                each(
                    &viewer.get(lookup).await["containers"],
                    "/resource/labor/name"
                ),
                [name]
            );
        }
    };
    shows("Worker 1").await;
    site.change("linkUser", json!({ "user": ada, "labor": second }))
        .await;
    shows("Worker 2").await;
    site.sql("prod", "UPDATE labor SET name = 'Edited'").await;
    shows("Edited").await;
    let token = &site.get("{ apiTokens { id } }").await[0]["id"];
    site.get(&format!(
        "mutation {{ revokeApiToken(id: {token}) {{ __typename }} }}"
    ))
    .await;
    assert_eq!(
        viewer.attempt(lookup).await.unwrap_err()["code"],
        "UNAUTHENTICATED"
    );
}
