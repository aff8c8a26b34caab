//! Sorted and numbered pages, their filters, and the overview's figures.

use crate::harness::*;

on_each_backend!(
    labors_are_sorted_and_filtered_by_their_details,
    a_sorted_list_misses_no_one_while_it_changes,
    users_are_sorted_and_filtered_by_their_dates,
    logs_are_read_from_either_end_and_counted_by_period,
);

async fn crew(site: &Site) {
    let file = "labor_id,name,email,craft,repair_center\n\
                A,zoe Young,z@example.com,Welder,North\n\
                B,Émile Roy,,welder,South\n\
                C,Eve Adams,e@example.com,,North\n\
                D,Al Berg,,Électricien,\n\
                E,Eve Adams,A@example.com,Welder,South\n";
    let upload = site.upload(file).await;
    site.change(
        "importLabors",
        json!({ "databases": ["prod"], "upload": upload }),
    )
    .await;
}

/// One field of each item, by cursors two at a time. The same must come of skipping.
async fn listed(site: &Site, list: &str, given: Value, field: &str) -> String {
    let selection = format!(
        "{{ totalCount nodes {{ {field} }} pageInfo {{ hasPreviousPage hasNextPage endCursor }} }}"
    );
    let mut items = Vec::new();
    let mut following = given.clone();
    following["first"] = json!(2);
    let mut skipping = following.clone();
    loop {
        skipping["skip"] = json!(items.len());
        let page = site.ask(list, following.clone(), &selection).await;
        assert_eq!(
            page,
            site.ask(list, skipping.clone(), &selection).await,
            "{given}"
        );
        assert_eq!(page["pageInfo"]["hasPreviousPage"], !items.is_empty());
        items.extend(each(&page["nodes"], &format!("/{field}")));
        if page["pageInfo"]["hasNextPage"] == false {
            assert_eq!(page["totalCount"], items.len(), "{given}");
            return items.concat();
        }
        following["after"] = page["pageInfo"]["endCursor"].clone();
    }
}

async fn labors_are_sorted_and_filtered_by_their_details(site: Site) {
    crew(&site).await;
    for (field, forwards, backwards) in [
        ("LABOR_ID", "ABCDE", "EDCBA"),
        ("NAME", "DBCEA", "AECBD"),
        ("EMAIL", "ECABD", "ACEDB"),
        ("CRAFT", "DABEC", "EBADC"),
        ("REPAIR_CENTER", "ACBED", "EBCAD"),
    ] {
        for (descending, expected) in [(false, forwards), (true, backwards)] {
            let given = json!({ "database": "prod", "orderBy": { "field": field, "descending": descending } });
            assert_eq!(
                listed(&site, "labors", given, "laborId").await,
                expected,
                "{field}"
            );
        }
    }
    for (filter, expected) in [
        (json!({ "craft": " WELDER" }), "ABE"),
        (json!({ "craft": "électricien" }), "D"),
        (json!({ "craft": "" }), "C"),
        (json!({ "craft": "Weld" }), ""),
        (json!({ "repairCenter": "South", "hasEmail": true }), "E"),
        (json!({ "hasEmail": false }), "BD"),
        (json!({ "exceptLaborPks": [1, 3] }), "BDE"),
        (json!({ "exceptLaborPks": [] }), "ABCDE"),
        (json!({ "repairCenter": "north", "search": "eve" }), "C"),
    ] {
        let given = json!({ "database": "prod", "filter": filter });
        assert_eq!(
            listed(&site, "labors", given, "laborId").await,
            expected,
            "{filter}"
        );
    }
    assert_eq!(
        site.ask(
            "labelsInUse",
            json!({ "database": "prod" }),
            "{ crafts repairCenters }"
        )
        .await,
        json!({ "crafts": ["Électricien", "Welder"], "repairCenters": ["North", "South"] })
    );
}

async fn a_sorted_list_misses_no_one_while_it_changes(site: Site) {
    crew(&site).await;
    let page = async |order: &str, more: String| {
        site.attempt(&format!(
            r#"{{ labors(database: "prod", orderBy: {{ field: {order} }}, {more}) {{
                nodes {{ id laborId }} pageInfo {{ endCursor }} }} }}"#
        ))
        .await
    };
    let first = page("NAME", "first: 2".into()).await.unwrap();
    site.change("deleteLabor", json!({ "id": first["nodes"][1]["id"] }))
        .await;

    let after = format!("after: {}", first["pageInfo"]["endCursor"]);
    let rest = page("NAME", after.clone()).await.unwrap();
    assert_eq!(each(&rest["nodes"], "/laborId"), ["C", "E", "A"]);
    for other in ["EMAIL", "LABOR_ID"] {
        assert_eq!(
            page(other, after.clone()).await.unwrap_err()["field"],
            "after"
        );
    }
    assert_eq!(
        page("NAME", "skip: -1".into()).await.unwrap_err()["field"],
        "skip"
    );
    let past_the_end = page("NAME", format!("skip: {}", i32::MAX)).await;
    assert_eq!(past_the_end.unwrap()["nodes"], json!([]));
}

async fn users_are_sorted_and_filtered_by_their_dates(site: Site) {
    site.import_people(4).await;
    for member in [3, 1] {
        let email = format!("worker{member}@example.com");
        site.arrives("sso", person(&format!("id-{member}"), &email))
            .await;
    }
    for (member, days, name) in [
        (1, -5, "Zed"),
        (2, 3, "Ölin"),
        (3, -40, "pia"),
        (4, -6, "Abe"),
    ] {
        let id = site.member(member, "{ id }").await["id"].take();
        let end = (member < 4).then(|| days_ago(days));
        site.change(
            "updateUser",
            json!({ "id": id, "input": { "endsAt": end, "name": name } }),
        )
        .await;
    }

    for (field, descending, expected) in [
        ("MEMBER_ID", true, "4321"),
        ("NAME", false, "4231"),
        ("EMAIL", true, "4321"),
        ("LAST_SIGN_IN", false, "3124"),
        ("LAST_SIGN_IN", true, "1342"),
        ("END_DATE", false, "2134"),
    ] {
        let given = json!({ "orderBy": { "field": field, "descending": descending } });
        assert_eq!(
            listed(&site, "users", given, "memberId").await,
            expected,
            "{field}"
        );
    }
    for (filter, expected) in [
        (json!({}), "1234"),
        (json!({ "hasSignedIn": false }), "24"),
        (json!({ "signedInSince": days_ago(1) }), "13"),
        (json!({ "signedInSince": days_ago(-1) }), ""),
        (json!({ "hasEndDate": false }), "4"),
        (json!({ "endsBy": days_ago(0) }), "2"),
        (
            json!({ "endsAfter": days_ago(0), "endsBy": days_ago(-30) }),
            "1",
        ),
        (json!({ "memberIds": [4, 2, 9] }), "24"),
        (json!({ "memberIds": [] }), ""),
        (json!({ "exceptMemberIds": [2] }), "134"),
        (json!({ "exceptMemberIds": [] }), "1234"),
    ] {
        let given = json!({ "filter": filter });
        assert_eq!(
            listed(&site, "users", given, "memberId").await,
            expected,
            "{filter}"
        );
    }

    let by_name = json!({ "database": "prod", "at": days_ago(0), "orderBy": { "field": "NAME" } });
    assert_eq!(listed(&site, "accessAt", by_name, "memberId").await, "431");
    let provider = &site.get("{ providers { userCount lastUse } }").await[0];
    assert_eq!(provider["userCount"], 4);
    let login = site.member(1, "{ externalLogins { lastSignInAt } }").await;
    assert_eq!(
        provider["lastUse"],
        login["externalLogins"][0]["lastSignInAt"]
    );
    assert_eq!(
        site.get("{ databases { linkCount } }").await[0]["linkCount"],
        4
    );
}

async fn logs_are_read_from_either_end_and_counted_by_period(site: Site) {
    site.add_provider("sso", json!({})).await;
    let mut moments = vec![days_ago(2), days_ago(1)];
    site.arrives("sso", ada()).await;
    for name in ["a", "b", "c"] {
        site.arrives("sso", json!({ "sub": name, "name": name }))
            .await;
        moments.push(chrono::Utc::now().to_rfc3339());
    }
    moments.remove(3);

    let oldest_first = json!({ "oldestFirst": true });
    assert_eq!(listed(&site, "cases", json!({}), "subject").await, "cba");
    assert_eq!(listed(&site, "cases", oldest_first, "subject").await, "abc");
    let refusals = json!({ "filter": { "refused": true }, "oldestFirst": true });
    assert_eq!(listed(&site, "signIns", refusals, "name").await, "abc");

    let counts = site
        .ask(
            "signInCounts",
            json!({ "moments": moments }),
            "{ gotIn refused }",
        )
        .await;
    assert_eq!(each(&counts, "/gotIn"), ["0", "1", "0"]);
    assert_eq!(each(&counts, "/refused"), ["0", "1", "2"]);
    for wrong in [json!([]), json!([days_ago(0), days_ago(1)])] {
        let refused = site
            .attempt(&format!("{{ signInCounts(moments: {wrong}) {{ gotIn }} }}"))
            .await;
        assert_eq!(refused.unwrap_err()["field"], "moments");
    }
}

#[tokio::test]
async fn duplicates_are_counted_afresh_unless_the_table_is_large() {
    let site = Site::new().await;
    let pairs = async || {
        site.get(r#"{ duplicateCount(database: "prod") { pairs } }"#)
            .await["pairs"]
            .take()
    };
    let add = async |id: &str, name: &str| {
        let twins = format!(
            "INSERT INTO labor (labor_id, name) VALUES ('{id}1', '{name}'), ('{id}2', '{name}')"
        );
        site.sql("prod", &twins).await;
    };
    assert_eq!(pairs().await, 0);
    add("A", "Ada Okafor").await;
    assert_eq!(pairs().await, 1);

    let merged_away = "WITH RECURSIVE numbers(n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM numbers WHERE n < 5000) \
                       INSERT INTO labor (labor_id, name, active) SELECT n, 'Gone', false FROM numbers";
    site.sql("prod", merged_away).await;
    add("B", "Bo Lindqvist").await;
    assert_eq!(pairs().await, 1, "the count is given again");
    site.get(r#"{ duplicates(database: "prod") { totalCount } }"#)
        .await;
    assert_eq!(pairs().await, 2, "looking at them counts them");
}

#[tokio::test]
#[ignore = "needs PostgreSQL: run `.ci/run ignored`"]
async fn the_planner_knows_of_a_large_import_at_once() {
    let site = Site::start(Backend::Postgres).await;
    site.import_people(1000).await;
    for (database, table) in [
        ("registration", "user_container_resource"),
        ("prod", "labor"),
    ] {
        let known =
            format!("SELECT reltuples::bigint::text FROM pg_class WHERE relname = '{table}'");
        assert_eq!(site.select(database, &known).await, ["1000"]);
    }
}
