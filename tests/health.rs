//! Findings, repairs, and a database that was replaced by a copy.

use crate::harness::*;

on_each_backend!(
    after_prod_is_copied_over_test_no_one_gets_anothers_labor,
    check_finds_what_sql_broke_and_repairs_it
);

async fn after_prod_is_copied_over_test_no_one_gets_anothers_labor(site: Site) {
    site.add_test_database().await;
    // In each database they have different keys, and Di is only in test.
    for (database, ids) in [
        ("prod", ["ADA", "BO", "CY", "STRANGER"]),
        ("test", ["CY", "ADA", "BO", "DI"]),
    ] {
        for id in ids {
            site.labor(database, id, "").await;
        }
    }
    let both = async |id| {
        [
            site.labor_id("prod", id).await,
            site.labor_id("test", id).await,
        ]
    };
    let ada = site.user("Ada", ADA, &both("ADA").await.each_ref()).await;
    site.user("Bo", "", &both("BO").await.each_ref()).await;
    site.user("Cy", "", &[&site.labor_id("test", "CY").await])
        .await;
    site.user("Di", "", &[&site.labor_id("test", "DI").await])
        .await;
    let signed_in = site.with_password(&ada).await;

    site.copy_over("prod", "test").await;
    let query = r#"{ mappings(filter: {database: "test"}) {
                   nodes { resource { state labor { laborId } } } } }"#;
    let broken = eventually("the copy to answer", async || {
        site.attempt(query).await.map_err(|error| error.to_string())
    })
    .await;
    assert_eq!(
        broken["nodes"],
        json!(vec![
            json!({
                "resource": { "state": "BROKEN", "labor": null }
            });
            4
        ])
    );
    assert_eq!(
        signed_in
            .get(r#"{ me { labor(database: "test") { laborId } } }"#)
            .await["labor"],
        Value::Null
    );
    assert_eq!(site.labors("test").await, ["ADA", "BO", "CY", "STRANGER"]);
    eventually("prod to answer", async || {
        site.attempt(r#"{ labors(database: "prod") { totalCount } }"#)
            .await
            .map_err(|error| error.to_string())
    })
    .await;
    assert_eq!(site.findings().await, ["BROKEN_LINK"; 4]);
    assert_eq!(site.run(["check"]).await.code, 1);

    let mended = site
        .change("relinkDatabase", json!({ "key": "test" }))
        .await;
    assert_eq!(
        site.labors("test").await,
        ["ADA=1", "BO=2", "CY=3", "STRANGER"]
    );
    assert_has(&mended["plan"]["warnings"], "Test has no Labor for Di");
    assert_eq!(site.findings().await, ["BROKEN_LINK"]);
}

async fn check_finds_what_sql_broke_and_repairs_it(site: Site) {
    for id in ["A", "B", "C"] {
        site.user(id, "", &[&site.labor("prod", id, "").await])
            .await;
    }
    site.labor("prod", "D", ADA).await;
    site.labor("prod", "E", ADA).await;
    assert_eq!(
        (site.findings().await, site.run(["check"]).await.code),
        (vec!["DUPLICATE_LABOR_EMAIL".to_owned()], 0)
    );
    assert_eq!(
        site.get("{ settings { ambiguity { amongUsers amongLabors } } }")
            .await["ambiguity"],
        json!({ "amongUsers": 0, "amongLabors": 1 })
    );

    site.sql(
        "prod",
        "UPDATE labor SET member_id = 99 WHERE labor_id = 'A'; \
         UPDATE labor SET user_guid = NULL WHERE labor_id = 'B'",
    )
    .await;
    site.sql(
        "registration",
        "DELETE FROM user_container WHERE member_id = 3",
    )
    .await;
    let before = site.tables().await;
    let found = site.run(["check", "--repair", "--dry-run", "--json"]).await;
    let expected = [
        "NO_DATABASE",
        "COLUMNS_DISAGREE",
        "COLUMNS_DISAGREE",
        "COLUMNS_DISAGREE",
        "DUPLICATE_LABOR_EMAIL",
    ];
    assert_eq!(
        (found.code, each(&found.json()["findings"], "/code")),
        (1, expected.map(String::from).to_vec())
    );
    assert_eq!(site.tables().await, before);

    assert_eq!(site.run(["check", "--repair"]).await.code, 0);
    assert_eq!(
        site.select(
            "prod",
            "SELECT labor_id || member_id FROM labor WHERE user_guid IS NOT NULL ORDER BY 1"
        )
        .await,
        ["A1", "B2"]
    );
    assert_eq!(
        site.member(3, "{ active }").await["active"],
        false,
        "a repair does not guess that C is theirs"
    );
}
