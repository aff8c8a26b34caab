//! An ID alone is no proof.

use super::{named, warning_codes, with_id};
use crate::harness::*;

#[tokio::test]
async fn the_name_or_the_email_has_to_bear_out_a_match_by_id() {
    let site = Site::new().await;
    site.add_provider("sso", json!({})).await;
    for (id, on_file, email, sent, outcome, case) in [
        (
            "1",
            "Robert Miller",
            "r@old.example",
            "Yuki Tanaka",
            "LABOR_ID_CONFLICT",
            Some("LABOR_ID_CONFLICT"),
        ),
        (
            "2",
            "Yusuf Demir",
            "",
            "Noor Haddad",
            "LABOR_ID_CONFLICT",
            Some("LABOR_ID_CONFLICT"),
        ),
        ("3", "Olsen, Margaret", "", "Peggy Olsen", "CREATED", None),
        (
            "4",
            "Jane Doe",
            "",
            "Jane Roth",
            "CREATED",
            Some("NAME_DIFFERS"),
        ),
        (
            "5",
            "Ada Okafor",
            "p5@example.com",
            "Chidi Eze",
            "CREATED",
            None,
        ),
        ("6", "Wei Zhang", "", "", "CREATED", None),
        (
            "8",
            "Mary K. Lowe",
            "",
            "Kevin Lowe",
            "CREATED",
            Some("NAME_DIFFERS"),
        ),
    ] {
        site.on_file(id, on_file, email).await;
        let earlier = site.open_cases().await.len();
        let arrival = site
            .arrives("sso", with_id(sent, &format!("p{id}@example.com"), id))
            .await;
        let cases = site.open_cases().await;
        let opened = (cases.len() > earlier).then(|| cases[0].as_str());
        assert_eq!(
            (arrival.outcome.as_str(), opened),
            (outcome, case),
            "{sent} as {on_file}"
        );
    }
    assert_eq!(
        site.labors("prod").await,
        ["1", "2", "3=1", "4=2", "5=3", "6=4", "8=5"]
    );

    site.settings(json!({ "lookAlikes": "HOLD" })).await;
    site.on_file("7", "Anna Keller", "").await;
    let married = site
        .arrives("sso", with_id("Anna Berg", "anna@example.com", "7"))
        .await;
    assert_eq!(married.outcome, "LABOR_ID_CONFLICT");
}

#[tokio::test]
async fn an_acquired_company_keeps_its_numbers_behind_a_prefix() {
    let site = Site::new().await;
    site.add_provider("acquired", json!({ "laborIdPrefix": "B-" }))
        .await;
    site.on_file("01200", "Robert Miller", "").await;
    let upload = site
        .upload("labor_id,name\n01200,Yuki Tanaka\n01201,Noor Haddad\n")
        .await;
    let given =
        |more: &str, value: Value| json!({ "databases": ["prod"], "upload": upload, more: value });

    let overwriting = site
        .preview("importLabors", given("createOnly", json!(false)))
        .await;
    assert_eq!(
        warning_codes(&overwriting),
        ["UNRELATED_NAMES", "UNRELATED_NAME"]
    );
    let creating = site
        .preview("importLabors", given("createOnly", json!(true)))
        .await;
    assert_eq!(
        (&creating["created"], &creating["updated"]),
        (&json!(1), &json!(0))
    );
    assert_has(
        &creating["skipped"],
        "01200 (Robert Miller) in Production is there already, and seems to be someone else",
    );

    site.change("importLabors", given("laborIdPrefix", json!("B-")))
        .await;
    site.arrives(
        "acquired",
        with_id("Yuki Tanaka", "yuki@b.example", "01200"),
    )
    .await;
    site.arrives("acquired", with_id("Lars Ek", "lars@b.example", "01300"))
        .await;
    assert_eq!(
        site.labors("prod").await,
        ["01200", "B-01200=1", "B-01201", "B-01300=2"]
    );

    site.file(
        "users.csv",
        "member_id,name,database,labor_id\n9,Noor Haddad,prod,01201\n",
    );
    site.run(["import", "users", "users.csv", "--labor-id-prefix", "B-"])
        .await;
    assert_eq!(site.labors("prod").await[2], "B-01201=9");
}

#[tokio::test]
async fn a_remap_does_not_merge_two_people_who_are_unlike() {
    let site = Site::new().await;
    site.add_provider("old", json!({})).await;
    site.add_provider("new", json!({})).await;
    site.arrives("old", named("Robert Miller", "robert@old.example"))
        .await;
    site.arrives("new", named("Yuki Tanaka", "yuki@new.example"))
        .await;
    site.arrives("new", named("Bob Miller", "bob@new.example"))
        .await;
    let remap = async |subject: &str, merge: bool| {
        let upload = site
            .upload(format!("old_subject,new_subject\nrobert,{subject}\n"))
            .await;
        site.change(
            "remapLogins",
            json!({ "from": "old", "to": "new", "upload": upload, "mergeDuplicates": merge }),
        )
        .await
    };

    for merge in [false, true] {
        let problems = remap("yuki", merge).await["problems"].to_string();
        assert_has(
            &problems,
            "does not look like Robert Miller (member 1). Check this row.",
        );
    }
    site.arrives("new", named("Roberta Miller", "roberta@new.example"))
        .await;
    assert_has(&remap("roberta", true).await["problems"], "Check this row.");

    let pair = json!({ "a": site.labor_id("prod", "ROBERT").await, "b": site.labor_id("prod", "BOB").await });
    let apart = site.change("markDistinct", pair).await;
    assert_has(
        &remap("bob", true).await["problems"],
        "is noted as not the same",
    );
    site.undo(&apart).await;
    assert_eq!(remap("bob", true).await["updated"], 1);
}

#[tokio::test]
async fn registration_matching_finds_a_user_through_their_labor_id() {
    let site = Site::new().await;
    site.add_provider("old", json!({})).await;
    site.add_provider(
        "new",
        json!({ "overrides": { "matchEmailInRegistration": true } }),
    )
    .await;
    site.arrives("old", with_id("Robert Miller", "robert@old.example", "1"))
        .await;
    site.arrives("old", with_id("Ada Okafor", "ada@old.example", "2"))
        .await;

    let stranger = with_id("Yuki Tanaka", "yuki@new.example", "1");
    assert_eq!(
        site.arrives("new", stranger).await.outcome,
        "LABOR_ID_CONFLICT"
    );
    let half_the_name = with_id("Robert Ortega", "ortega@new.example", "1");
    assert_eq!(
        site.arrives("new", half_the_name).await.outcome,
        "LABOR_ID_CONFLICT"
    );
    let two_users = with_id("Robert Miller", "ada@old.example", "1");
    assert_eq!(
        site.arrives("new", two_users).await.outcome,
        "LABOR_ID_CONFLICT"
    );

    assert_eq!(
        site.arrives("new", with_id("Bob Miller", "bob@new.example", "1"))
            .await
            .outcome,
        "MIGRATED"
    );
    let no_email = json!({ "sub": "a", "name": "Ada Okafor", "employee": "2" });
    assert_eq!(site.arrives("new", no_email).await.outcome, "MIGRATED");
    assert_eq!(site.labors("prod").await, ["1=1", "2=2"]);
}

#[tokio::test]
async fn the_id_of_a_row_that_was_merged_away_does_not_beat_the_email() {
    let site = Site::new().await;
    site.add_provider("sso", json!({})).await;
    let kept = site.on_file("1", "Robert Gale", "bob@example.com").await;
    let emptied = site.on_file("2", "Bob Gale", "").await;
    // What a merge leaves where no row can be deactivated.
    site.change("markDistinct", json!({ "a": kept, "b": emptied }))
        .await;
    assert_eq!(
        site.arrives("sso", with_id("Bob Gale", "bob@example.com", "2"))
            .await
            .outcome,
        "LABOR_ID_CONFLICT"
    );
}

#[tokio::test]
async fn an_identity_with_no_name_gets_no_ones_account_in_silence() {
    let site = Site::new().await;
    site.add_provider("old", json!({})).await;
    site.add_provider(
        "new",
        json!({ "overrides": { "matchEmailInRegistration": true } }),
    )
    .await;
    for (id, name) in [("1", "Carl Young"), ("2", "Ada Okafor"), ("3", "Wei Zhang")] {
        site.arrives("old", with_id(name, &format!("p{id}@old.example"), id))
            .await;
    }
    site.on_file("4", "Dana Roth", "").await;
    let nameless = async |mailbox: &str, id: &str| {
        let arrival = site
            .arrives("new", with_id("", &format!("{mailbox}@new.example"), id))
            .await;
        format!("{} {}", arrival.outcome, arrival.warnings.join(" "))
    };

    assert_eq!(nameless("yuki.tanaka", "1").await, "LABOR_ID_CONFLICT ");
    assert_eq!(nameless("carl.young", "1").await, "MIGRATED ");
    assert_eq!(nameless("x123", "2").await, "MIGRATED NAME_DIFFERS");
    assert_eq!(nameless("lars.ek", "4").await, "CREATED NAME_DIFFERS");
    site.settings(json!({ "lookAlikes": "HOLD" })).await;
    assert_eq!(nameless("x124", "3").await, "LABOR_ID_CONFLICT ");
}

#[tokio::test]
async fn an_import_tells_a_marriage_from_a_stranger_with_half_the_name() {
    let site = Site::new().await;
    site.on_file("1", "Jane Smith", "").await;
    for (row, warns) in [
        ("Jane Roth,", false),
        ("Priya Smith,", true),
        ("Jane Roth,roth@b.example", true),
    ] {
        let upload = site.upload(format!("labor_id,name,email\n1,{row}\n")).await;
        let preview = site
            .preview(
                "importLabors",
                json!({ "databases": ["prod"], "upload": upload }),
            )
            .await;
        assert_eq!(
            warning_codes(&preview).contains(&"UNRELATED_NAME".into()),
            warns,
            "{row}"
        );
    }
}
