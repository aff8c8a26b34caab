//! The pairs on file, and the two answers to each.

use super::{named, warning_codes};
use crate::harness::*;

on_each_backend!(
    pairs_come_best_first_and_an_answer_is_remembered_and_undone,
    a_merge_fills_the_blanks_also_under_a_unique_index
);

async fn pairs_come_best_first_and_an_answer_is_remembered_and_undone(site: Site) {
    let mario = site.on_file("1", "Mario Bellini", "").await;
    let maria = site.on_file("2", "Maria Bellini", "").await;
    site.on_file("3", "Jürgen Roth", "").await;
    site.on_file("4", "Roth, Jurgen (nights)", "").await;
    site.on_file("5", "Anna Roth", "").await;
    assert_eq!(site.duplicates().await, ["3+4", "1+2"]);

    let apart = site
        .change("markDistinct", json!({ "a": maria, "b": mario }))
        .await;
    assert_eq!(site.duplicates().await, ["3+4"]);
    let again = site
        .change("markDistinct", json!({ "a": mario, "b": maria }))
        .await;
    assert_eq!(again["change"], Value::Null);
    assert_eq!(
        site.refused("markDistinct", json!({ "a": mario, "b": mario }))
            .await["code"],
        "INVALID_INPUT"
    );

    // As after a refresh, when the same keys are other people.
    site.sql(
        "prod",
        "UPDATE labor SET labor_id = 'X' WHERE labor_id = '2'",
    )
    .await;
    assert_eq!(site.duplicates().await, ["3+4", "1+X"]);
    site.sql(
        "prod",
        "UPDATE labor SET labor_id = '2' WHERE labor_id = 'X'",
    )
    .await;

    site.undo(&apart).await;
    assert_eq!(site.duplicates().await, ["3+4", "1+2"]);
}

async fn a_merge_fills_the_blanks_also_under_a_unique_index(site: Site) {
    site.add_provider("sso", json!({})).await;
    let kept = site.on_file("1", "William Hayes", "").await;
    let extra = site.on_file("2", "Bill Hayes", "bill@example.com").await;
    site.edit_labor(&kept, json!({ "craft": "Welder" })).await;
    site.edit_labor(&extra, json!({ "craft": "Fitter", "phone": "4411" }))
        .await;
    site.sql("prod", "CREATE UNIQUE INDEX one_each ON labor (email)")
        .await;
    let before = site.tables().await["prod.labor"].clone();

    let merged = site
        .change("mergeLabors", json!({ "keep": kept, "duplicate": extra }))
        .await;
    let labor = site
        .ask(
            "labor",
            json!({ "database": "prod", "laborId": "1" }),
            "{ email craft phone }",
        )
        .await;
    assert_eq!(
        labor,
        json!({ "email": "bill@example.com", "craft": "Welder", "phone": "4411" })
    );
    site.undo(&merged).await;
    assert_eq!(site.tables().await["prod.labor"], before);

    site.change("mergeLabors", json!({ "keep": kept, "duplicate": extra }))
        .await;
    site.arrives("sso", named("Bill Hayes", "bill@example.com"))
        .await;
    assert_eq!(site.labors("prod").await, ["1=1", "2"]);
}

#[tokio::test]
async fn two_labors_with_a_user_each_become_one_person_and_their_case_closes() {
    let site = Site::new().await;
    site.add_provider("old", json!({})).await;
    site.add_provider("new", json!({})).await;
    site.arrives("old", named("Robert Miller", "robert@old.example"))
        .await;
    let bob = named("Bob Miller", "bob@new.example");
    site.arrives("new", bob.clone()).await;

    let keep = site.labor_id("prod", "ROBERT").await;
    let pair = json!({ "keep": keep, "duplicate": site.labor_id("prod", "BOB").await });
    site.change("mergeDuplicate", pair).await;
    assert_eq!(
        (site.open_cases().await, site.duplicates().await),
        (vec![], vec![])
    );
    let me = site
        .arrives("new", bob)
        .await
        .visitor
        .get("{ me { memberId } }")
        .await;
    assert_eq!(me["memberId"], 1);
}

#[tokio::test]
async fn a_merge_warns_of_what_a_page_from_a_moment_ago_does_not_show() {
    let site = Site::new().await;
    let robert = site
        .on_file("1", "Robert Vance", "robert@gone.example")
        .await;
    let rob = site.on_file("2", "Rob Vance", "rob@example.com").await;
    let bob = site.on_file("3", "Bob Vance", "").await;
    let pair = |keep: &Value, duplicate: &Value| json!({ "keep": keep, "duplicate": duplicate });

    let merged = site.change("mergeDuplicate", pair(&robert, &rob)).await;
    assert_eq!(warning_codes(&merged), ["EMAIL_DROPPED"]);
    assert_eq!(
        warning_codes(&site.preview("mergeDuplicate", pair(&rob, &robert)).await),
        ["KEEPS_THE_INACTIVE"]
    );
    site.change("markDistinct", json!({ "a": robert, "b": bob }))
        .await;
    assert_eq!(
        warning_codes(&site.preview("mergeDuplicate", pair(&robert, &bob)).await),
        ["NOTED_AS_DISTINCT"]
    );

    let alike = site
        .ask(
            "lookAlikes",
            json!({ "database": "prod", "name": "Robert Vance" }),
            "{ labor { laborId } }",
        )
        .await;
    assert_eq!(each(&alike, "/labor/laborId"), ["1", "3"]);
}

#[tokio::test]
async fn a_merge_warns_of_the_email_of_someone_who_has_yet_to_sign_in() {
    let site = Site::new().await;
    let kept = site.on_file("1", "Ann Kraft", "ann@old.example").await;
    site.user("Ann Kraft", "ann@old.example", &[&kept]).await;
    let extra = site.on_file("2", "Ann Kraft", "ann@new.example").await;
    let merged = site
        .change(
            "mergeDuplicate",
            json!({ "keep": kept, "duplicate": extra }),
        )
        .await;
    assert_eq!(warning_codes(&merged), ["EMAIL_DROPPED"]);
}

#[tokio::test]
async fn bringing_back_a_labor_that_was_merged_away_is_warned_of() {
    let site = Site::new().await;
    let kept = site.on_file("1", "Gregory Tall", "").await;
    let extra = site.on_file("2", "Greg Tall", "").await;
    site.change(
        "mergeDuplicate",
        json!({ "keep": kept, "duplicate": extra }),
    )
    .await;

    let upload = site
        .upload("labor_id,name,Status\n2,Greg Tall,Active\n")
        .await;
    for (mutation, given) in [
        (
            "importLabors",
            json!({ "databases": ["prod"], "upload": upload }),
        ),
        (
            "updateLabor",
            json!({ "id": extra, "input": { "active": true } }),
        ),
    ] {
        let warnings = warning_codes(&site.preview(mutation, given).await);
        assert!(
            warnings.contains(&"POSSIBLE_DUPLICATE".into()),
            "{mutation}: {warnings:?}"
        );
    }
}
