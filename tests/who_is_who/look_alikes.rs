//! Someone who would get a new Labor, where one on file looks like them.

use super::{named, warning_codes, with_id};
use crate::harness::*;

on_each_backend!(
    a_look_alike_gets_in_and_is_merged_in_one_step,
    what_any_instance_or_command_has_just_written_is_seen
);

async fn a_look_alike_gets_in_and_is_merged_in_one_step(site: Site) {
    site.add_provider("sso", json!({})).await;
    let robert = site.on_file("00417", "Miller, Robert", "").await;
    site.on_file("00418", "Ruth Miller", "").await;

    let bob = named("Bob Miller", "bob@example.com");
    let arrival = site.arrives("sso", bob.clone()).await;
    assert_eq!(
        (arrival.outcome.as_str(), arrival.warnings),
        ("CREATED", vec!["POSSIBLE_DUPLICATE".to_owned()])
    );
    let case = site.newest_case().await;
    assert_has(
        &case["message"],
        "may be a duplicate of Labor 00417 (Miller, Robert)",
    );
    assert_eq!(
        case["lookAlikes"],
        json!([{ "labor": { "laborId": "00417" }, "reasons": [{ "code": "NICKNAME" }] }])
    );

    let resolution = json!({ "id": case["id"], "resolution": { "labors": [robert] } });
    let merged = site.change("resolveCase", resolution).await;
    assert_eq!(site.labors("prod").await, ["00417=1", "00418", "BOB"]);
    assert_eq!(
        (site.open_cases().await, site.duplicates().await),
        (vec![], vec![])
    );
    assert_eq!(
        site.select("prod", "SELECT labor_id FROM labor WHERE email IS NOT NULL")
            .await,
        ["00417"]
    );

    site.undo(&merged).await;
    assert_eq!(site.labors("prod").await, ["00417", "00418", "BOB=1"]);
    assert_eq!(site.open_cases().await, ["POSSIBLE_DUPLICATE"]);
}

async fn what_any_instance_or_command_has_just_written_is_seen(site: Site) {
    site.add_provider("sso", json!({})).await;
    let alike = async |name: &str| {
        let given = json!({ "database": "prod", "name": name });
        each(
            &site.ask("lookAlikes", given, "{ labor { laborId } }").await,
            "/labor/laborId",
        )
    };
    assert_eq!(alike("Bob Miller").await, [""; 0]);

    site.file("hires.csv", "labor_id,name\n1,Robert Miller\n");
    site.run(["import", "labors", "hires.csv", "--database", "prod"])
        .await;
    assert_eq!(alike("Bob Miller").await, ["1"]);

    site.edit_labor(
        &site.labor_id("prod", "1").await,
        json!({ "name": "Margaret Olsen" }),
    )
    .await;
    assert_eq!(
        (alike("Bob Miller").await, alike("Peggy Olsen").await),
        (vec![], vec!["1".to_owned()])
    );

    // What another program has renamed may be missed for a while, but is never named wrongly.
    site.sql("prod", "UPDATE labor SET name = 'Someone Else'")
        .await;
    assert_eq!(alike("Peggy Olsen").await, [""; 0]);
}

#[tokio::test]
async fn a_case_names_the_closest_first() {
    let site = Site::new().await;
    site.add_provider("sso", json!({})).await;
    site.on_file("1", "B. Miller", "").await;
    site.on_file("2", "Bob Miller", "").await;
    site.on_file("3", "Robert Miller", "").await;
    site.arrives("sso", named("Bob Miller", "bob@example.com"))
        .await;

    let case = site.newest_case().await;
    assert_eq!(each(&case["lookAlikes"], "/labor/laborId"), ["2", "3", "1"]);
}

#[tokio::test]
async fn a_case_stays_open_until_each_candidate_is_said_to_be_someone_else() {
    let site = Site::new().await;
    site.add_provider("sso", json!({})).await;
    let first = site.on_file("1", "Robert Miller", "").await;
    let second = site.on_file("2", "Bob Millar", "").await;
    site.arrives("sso", named("Bob Miller", "bob@example.com"))
        .await;
    let own = site.labor_id("prod", "BOB").await;

    site.change("markDistinct", json!({ "a": own, "b": first }))
        .await;
    let case = site.newest_case().await;
    assert_eq!(
        (&case["open"], each(&case["lookAlikes"], "/labor/laborId")),
        (&json!(true), vec!["2".to_owned()])
    );

    let last = site
        .change("markDistinct", json!({ "a": second, "b": own }))
        .await;
    assert_eq!(site.open_cases().await, [""; 0]);
    site.undo(&last).await;
    assert_eq!(site.open_cases().await, ["POSSIBLE_DUPLICATE"]);
}

#[tokio::test]
async fn a_hold_lasts_until_support_picks_a_labor_or_says_that_they_are_new() {
    let site = Site::new().await;
    site.add_provider("sso", json!({ "laborIdPrefix": "B-" }))
        .await;
    site.settings(json!({ "lookAlikes": "HOLD" })).await;
    let robert = site.on_file("1", "Robert Miller", "").await;

    let bob = named("Bob Miller", "bob@example.com");
    let held = site.arrives("sso", bob.clone()).await;
    assert_eq!(held.outcome, "LOOKS_LIKE_ANOTHER");
    assert!(
        !held.page.html.contains("Robert"),
        "it shows no one else's name"
    );
    assert_eq!(site.labors("prod").await, ["1"]);
    let case = site.newest_case().await;
    assert_eq!(each(&case["laborsInQuestion"], "/laborId"), ["1"]);
    site.change(
        "resolveCase",
        json!({ "id": case["id"], "resolution": { "labors": [robert] } }),
    )
    .await;
    assert_eq!(site.arrives("sso", bob).await.outcome, "RETURNING");

    let namesake = with_id("Robert Miller", "robert@example.com", "77");
    assert_eq!(
        site.arrives("sso", namesake.clone()).await.outcome,
        "LOOKS_LIKE_ANOTHER"
    );
    let resolution = json!({ "newLabor": { "database": "prod", "name": "Robert Miller" } });
    let case = site.newest_case().await["id"].take();
    let taking = json!({ "id": case, "resolution": { "labors": [robert] } });
    assert_eq!(
        warning_codes(&site.preview("resolveCase", taking).await)[0],
        "SECOND_LOGIN"
    );
    let resolved = site
        .change(
            "resolveCase",
            json!({ "id": case, "resolution": resolution }),
        )
        .await;
    assert_eq!(site.arrives("sso", namesake).await.outcome, "RETURNING");
    assert_eq!(site.labors("prod").await, ["1=1", "B-77=2"]);
    assert_eq!(
        site.duplicates().await,
        [""; 0],
        "support has answered that already"
    );

    site.undo(&resolved).await;
    assert_eq!(site.count("registration", "distinct_pair").await, 0);
    assert_eq!(
        site.arrives("sso", named("Noor Haddad", "noor@example.com"))
            .await
            .outcome,
        "CREATED"
    );
}

#[tokio::test]
async fn the_form_an_import_a_grant_and_an_approval_warn_too() {
    let site = Site::new().await;
    site.add_test_database().await;
    let robert = site.on_file("1", "Robert Miller", "").await;
    let warns =
        |applied: &Value| assert_eq!(warning_codes(applied), ["POSSIBLE_DUPLICATE"], "{applied}");

    warns(
        &site
            .preview(
                "createLabor",
                json!({ "input": { "database": "prod", "name": "Bob Miller" } }),
            )
            .await,
    );
    for rows in [
        "2,Bob Miller\n",
        "2,Ada Okafor\n3,Bo Lund\n4,Cy Roth\n5,Di Wu\n6,Ed Sato\n7,MILLER ROB\n",
    ] {
        let upload = site.upload(format!("labor_id,name\n{rows}")).await;
        warns(
            &site
                .preview(
                    "importLabors",
                    json!({ "databases": ["prod"], "upload": upload }),
                )
                .await,
        );
    }

    site.user("Robert Miller", "robert@example.com", &[&robert])
        .await;
    site.on_file_in("test", "T9", "Bob Miller", "").await;
    warns(
        &site
            .preview("grantDatabase", json!({ "database": "test", "filter": {} }))
            .await,
    );

    let key = site
        .get(r#"mutation { replaceSignUpKey(database: "test") }"#)
        .await;
    let form = [
        ("key", key.as_str().unwrap()),
        ("name", "Robert Miller"),
        ("email", "r@contractor.example"),
        ("password", PASSWORD),
    ];
    site.nobody().submit("/sign-up", &form).await;
    let sign_up = site
        .member(
            2,
            "{ id containers { resource { suggestedLabors { laborId } } } }",
        )
        .await;
    assert_eq!(
        sign_up["containers"][0]["resource"]["suggestedLabors"],
        json!([{ "laborId": "T9" }])
    );
    warns(
        &site
            .preview("approveSignUp", json!({ "user": sign_up["id"] }))
            .await,
    );
}
