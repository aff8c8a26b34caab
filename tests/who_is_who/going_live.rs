//! The review of a directory, and confirming who is who ahead of time.

use super::{named, warning_codes};
use crate::harness::*;

on_each_backend!(the_review_sorts_everyone_and_the_likely_are_confirmed_as_one_change);

const DIRECTORY: &str = "id,displayName,mail,accountEnabled
gone,Ada Okafor,ada@example.com,False
bob,Bob Miller,bob@example.com,True
peggy,Peggy Olsen,peggy@example.com,True
namesake,Ada Okafor,ada.okafor2@example.com,True
ada,Ada Okafor,ada@example.com,True
noor,Noor Haddad,noor@example.com,True
jo,Jo Roth,jo@example.com,True
joanna,Joanna Roth,joanna@example.com,True
";

/// Each person as `subject GROUP candidates`, with a `!` where that is clear.
async fn review(site: &Site, upload: &Value) -> Vec<String> {
    let selection = "{ people { nodes { subject group clear candidates { labor { laborId } } } } }";
    let played = site
        .ask(
            "rehearse",
            json!({ "provider": "sso", "upload": upload }),
            selection,
        )
        .await;
    let in_words = |person: &Value| {
        let candidates = each(&person["candidates"], "/labor/laborId").join(",");
        let clear = if person["clear"] == true { "!" } else { "" };
        format!(
            "{} {} {candidates}{clear}",
            person["subject"], person["group"]
        )
        .replace('"', "")
        .trim()
        .to_owned()
    };
    played["people"]["nodes"]
        .as_array()
        .unwrap()
        .iter()
        .map(in_words)
        .collect()
}

async fn the_review_sorts_everyone_and_the_likely_are_confirmed_as_one_change(site: Site) {
    site.add_provider("sso", json!({ "enabled": false })).await;
    let robert = site.on_file("1", "Robert Miller", "").await;
    let margaret = site.on_file("2", "Margaret Olsen", "").await;
    site.user("Margaret Olsen", "", &[&margaret]).await;
    site.on_file("3", "Ada Okafor", ADA).await;
    site.on_file("4", "Joanna Roth", "").await;
    let upload = site.upload(DIRECTORY).await;
    let sorted = [
        "bob LIKELY 1!",
        "peggy LIKELY 2!",
        "namesake NEW",
        "ada MATCHED",
        "noor NEW",
        "jo LIKELY 4",
        "joanna LIKELY 4",
    ];
    assert_eq!(review(&site, &upload).await, sorted);

    let confirm = async |matches: Value| {
        site.change(
            "confirmMatches",
            json!({ "provider": "sso", "upload": upload, "matches": matches }),
        )
        .await
    };
    let wrong = json!([
        { "row": 2, "labor": margaret },
        { "row": 3, "labor": robert },
        { "row": 4, "labor": robert },
        { "row": 99, "labor": margaret }
    ]);
    assert_eq!(
        each(&confirm(wrong).await["problems"]["nodes"], "/row"),
        ["2", "4", "99"]
    );

    let right = json!([{ "row": 3, "labor": robert }, { "row": 4, "labor": margaret }]);
    let confirmed = confirm(right.clone()).await;
    assert_eq!(site.labors("prod").await, ["1=2", "2=1", "3", "4"]);
    assert_eq!(
        review(&site, &upload).await[..2],
        ["bob MATCHED", "peggy MATCHED"]
    );
    assert_eq!(confirm(right.clone()).await["unchanged"], 2);

    site.undo(&confirmed).await;
    assert_eq!(review(&site, &upload).await, sorted);

    confirm(right).await;
    site.change(
        "updateProvider",
        json!({ "key": "sso", "input": { "enabled": true } }),
    )
    .await;
    assert_eq!(
        site.arrives("sso", named("Bob Miller", "bob@example.com"))
            .await
            .outcome,
        "RETURNING"
    );
}

#[tokio::test]
async fn a_rehearsal_says_who_would_get_a_new_user_or_lose_a_database() {
    let site = Site::new().await;
    site.add_test_database().await;
    site.add_provider(
        "old",
        json!({ "accessRules": [{ "database": "prod" }, { "database": "test" }] }),
    )
    .await;
    site.add_provider("sso", json!({})).await;
    site.arrives("old", named("Ada Okafor", ADA)).await;

    let given =
        json!({ "provider": "sso", "upload": site.upload(format!("id,mail\n1,{ADA}\n")).await });
    let played = site
        .ask(
            "rehearse",
            given,
            "{ people { nodes { message } } warnings { code } }",
        )
        .await;
    assert_eq!(
        played["people"]["nodes"][0]["message"],
        "They get a new User in place of Ada Okafor (member 1). They lose Test, which stays with \
         the old one."
    );
    assert!(
        each(&played["warnings"], "/code")
            .ends_with(&["USERS_REPLACED".into(), "DATABASES_LOST".into()])
    );
}

#[tokio::test]
async fn a_waiting_user_gets_every_database_and_an_undo_gives_back_their_details() {
    let site = Site::new().await;
    site.add_test_database().await;
    site.add_provider(
        "sso",
        json!({ "accessRules": [{ "database": "prod" }, { "database": "test" }] }),
    )
    .await;
    let labor = site.on_file("1", "Robert Zane", "").await;
    site.user("Robert Zane", "robert@example.com", &[&labor])
        .await;
    let before = site.member(1, "{ name email }").await;

    let upload = site
        .upload("id,name,mail\nbob,Bob Zane,bob@example.com\n")
        .await;
    let given =
        json!({ "provider": "sso", "upload": upload, "matches": [{ "row": 2, "labor": labor }] });
    let confirmed = site.change("confirmMatches", given).await;
    assert_eq!(site.labors("test").await, ["1=1"]);

    site.arrives("sso", named("Bob Zane", "bob@example.com"))
        .await;
    let undone = site.undo(&confirmed).await;
    assert_eq!(warning_codes(&undone), ["LOGINS_IN_USE"]);
    assert_has(
        &undone["plan"]["warnings"],
        "1 login in use since, by Bob Zane.",
    );
    assert_eq!(site.member(1, "{ name email }").await, before);
}

#[tokio::test]
async fn a_look_alike_in_another_database_gets_a_case_when_a_match_is_confirmed() {
    for (policy, case, west) in [
        ("FLAG", "POSSIBLE_DUPLICATE", &["1", "W1=1"][..]),
        ("HOLD", "DATABASE_SKIPPED", &["W1=1"]),
    ] {
        let site = Site::new().await;
        site.settings(json!({ "lookAlikes": policy })).await;
        site.add_database("west", "West", "PRODUCTION").await;
        site.add_provider(
            "sso",
            json!({ "accessRules": [{ "database": "prod" }, { "database": "west" }] }),
        )
        .await;
        let labor = site.on_file("1", "Robert Miller", "").await;
        let in_the_west = site.on_file_in("west", "W1", "Robert Miller", "").await;

        let upload = site
            .upload("id,name,mail\nbob,Bob Miller,bob@example.com\n")
            .await;
        let given = json!({ "provider": "sso", "upload": upload, "matches": [{ "row": 2, "labor": labor }] });
        site.change("confirmMatches", given).await;
        assert_eq!(site.open_cases().await, [case]);

        let id = site.newest_case().await["id"].take();
        site.change(
            "resolveCase",
            json!({ "id": id, "resolution": { "labors": [in_the_west] } }),
        )
        .await;
        let mut labors = site.labors("west").await;
        labors.sort();
        assert_eq!(labors, west, "{policy}");
    }
}

#[tokio::test]
async fn a_match_that_only_the_files_labor_id_makes_is_left_to_be_confirmed() {
    let site = Site::new().await;
    site.add_provider("sso", json!({ "oidc": { "laborIdClaim": null } }))
        .await;
    site.on_file("7", "Ada Okafor", ADA).await;
    let upload = site
        .upload(format!("id,name,mail,labor_id\nada,Ada Okafor,{ADA},7\n"))
        .await;
    assert_eq!(review(&site, &upload).await, ["ada MATCHED"]);

    site.settings(json!({ "matchEmailInEntity": false })).await;
    assert_eq!(review(&site, &upload).await, ["ada LIKELY 7!"]);
}

#[tokio::test]
async fn a_shared_mailbox_does_not_replace_a_users_own_email() {
    let site = Site::new().await;
    site.add_provider("sso", json!({})).await;
    site.settings(json!({ "sharedMailboxes": ["shop@example.com"] }))
        .await;
    let labor = site.on_file("1", "Ada Okafor", "").await;
    site.user("Ada Okafor", ADA, &[&labor]).await;

    let upload = site
        .upload("id,name,mail\nshop,Ada Okafor,shop@example.com\n")
        .await;
    let given =
        json!({ "provider": "sso", "upload": upload, "matches": [{ "row": 2, "labor": labor }] });
    site.change("confirmMatches", given).await;
    let arrival = site
        .arrives("sso", named("Ada Okafor", "shop@example.com"))
        .await;
    assert_eq!(arrival.outcome, "RETURNING");
    assert_eq!(site.member(1, "{ email }").await["email"], ADA);
}
