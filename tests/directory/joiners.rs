//! People who come by SCIM, before they have signed in.

use super::claims;
use crate::harness::*;

on_each_backend!(
    a_joiner_has_their_labor_before_they_sign_in,
    what_comes_in_an_outage_is_accepted_and_applied_afterwards
);

async fn a_joiner_has_their_labor_before_they_sign_in(site: Site) {
    site.add_provider("sso", json!({})).await;
    site.labor("prod", "00417", ADA).await;
    let scim = site.scim("sso").await;
    let before = site.tables().await;

    scim.add_named("Ada Okafor").await;

    assert_eq!(site.labors("prod").await, ["00417=1"]);
    let added = site.last_change().await;
    assert_eq!(
        added["change"]["plan"]["summary"],
        "Add Ada Okafor from SSO"
    );
    let undone = site.with_role("SUPPORT").await.undo(&added).await;
    assert_eq!(site.tables().await, before);
    site.undo(&undone).await;
    assert_eq!(site.arrives("sso", ada()).await.outcome, "RETURNING");
}

#[tokio::test]
async fn an_ambiguous_person_is_accepted_and_is_a_case_once() {
    let site = Site::new().await;
    site.add_provider("sso", json!({})).await;
    let theirs = site.labor("prod", "A", ADA).await;
    site.labor("prod", "B", ADA).await;
    let scim = site.scim("sso").await;

    let id = scim.add_named("Ada Okafor").await;
    scim.set(&id, "title", "Welder").await;
    let cases = site.get("{ cases { nodes { code attempts } } }").await;
    assert_eq!(
        cases["nodes"],
        json!([{ "code": "DUPLICATE_LABOR_EMAIL", "attempts": 1 }])
    );

    scim.set(&id, "active", false).await;
    assert_eq!(site.open_cases().await, [""; 0]);
    scim.set(&id, "active", true).await;
    site.resolve_newest_case(json!({ "dismiss": "Later" }))
        .await;
    scim.set(&id, "title", "Fitter").await;
    assert_eq!(site.open_cases().await, [""; 0]);

    site.arrives("sso", ada()).await;
    site.resolve_newest_case(json!({ "labors": [theirs] }))
        .await;
    scim.set(&id, "active", false).await;
    assert_eq!(site.standing(1).await, "disabled prod:A(inactive)");
}

#[tokio::test]
async fn groups_that_come_one_by_one_each_count_until_the_first_sign_in() {
    let site = Site::new().await;
    site.with_groups(json!({})).await;
    let scim = site.scim("sso").await;
    let ada = scim.add_named("Ada Okafor").await;
    let bo = scim.add_named("Bo Lindqvist").await;
    assert_eq!(site.open_cases().await, [""; 0]);
    assert_eq!(
        site.scim_status("{ waitingCount }").await["waitingCount"],
        2
    );

    let crew = scim.add_group("Crew", &[&ada, &bo]).await;
    site.arrives("sso", claims("Bo Lindqvist", &["Crew"])).await;
    scim.add_group("Testers", &[&ada, &bo]).await;
    scim.set_member(&crew, &ada, false).await;

    assert_eq!(site.standing(1).await, "active prod:ADA test:ADA");
    assert_eq!(site.standing(2).await, "active prod:BO");
}

#[tokio::test]
async fn a_corrected_subject_keeps_the_labor_but_a_new_hire_does_not_inherit_it() {
    let site = Site::new().await;
    site.add_provider("sso", json!({})).await;
    let scim = site.scim("sso").await;
    let mut mistaken = account("ada", "Ada Okafor");
    mistaken["externalId"] = json!("nickname");
    let id = scim.add(mistaken).await;

    scim.set(&id, "externalId", "ada").await;
    assert_eq!(site.arrives("sso", ada()).await.outcome, "RETURNING");

    scim.set(&id, "externalId", "successor").await;
    let logins = site.member(1, "{ externalLogins { subject } }").await;
    assert_eq!(each(&logins["externalLogins"], "/subject"), ["ada"]);
    assert_eq!(site.open_cases().await.len(), 2);
    assert!(
        site.open_cases()
            .await
            .contains(&"LEFT_DIRECTORY".to_owned())
    );

    scim.set(&id, "active", false).await;
    assert_eq!(site.standing(1).await, "disabled prod:ADA(inactive)");
    assert_eq!(site.open_cases().await, [""; 0]);
}

#[tokio::test]
async fn deleting_a_stale_resource_does_not_offboard_someone_who_is_back() {
    let site = Site::new().await;
    site.add_provider("sso", json!({})).await;
    let scim = site.scim("sso").await;
    let old = scim.add_named("Ada Okafor").await;
    scim.set(&old, "active", false).await;
    let mut back = account("ada", "Ada Okafor");
    back["userName"] = json!("ada.okafor@example.com");
    scim.add(back).await;

    scim.expect(204, "DELETE", &format!("/Users/{old}"), Value::Null)
        .await;

    assert_eq!(site.standing(1).await, "active prod:ADA");
}

#[tokio::test]
async fn scim_cannot_reach_into_a_staff_account() {
    let site = Site::new().await;
    site.add_provider(
        "sso",
        json!({ "overrides": { "matchEmailInRegistration": true } }),
    )
    .await;
    let boss = site.staff("Boss", "boss@example.com", "ADMIN").await;
    site.add_login(&boss, "sso", "known").await;
    let scim = site.scim("sso").await;

    let known = scim.add(account("known", "Someone Else")).await;
    scim.set(&known, "externalId", "mine").await;
    scim.add(account("boss", "Boss")).await;

    let user = site
        .member(1, "{ name email externalLogins { subject } }")
        .await;
    assert_eq!(
        user,
        json!({ "name": "Boss", "email": "boss@example.com", "externalLogins": [{ "subject": "known" }] })
    );
    assert!(
        site.open_cases()
            .await
            .contains(&"STAFF_ACCOUNT".to_owned())
    );
}

async fn what_comes_in_an_outage_is_accepted_and_applied_afterwards(site: Site) {
    site.add_provider("sso", json!({})).await;
    site.set_provider("sso", json!({ "copyToLabor": true }))
        .await;
    let scim = site.scim("sso").await;
    let ada = scim.add_named("Ada Okafor").await;
    let bo = scim.add_named("Bo Lindqvist").await;

    site.set_down("prod", true).await;
    scim.set(&ada, "active", false).await;
    scim.set(&bo, "displayName", "Bo Moreau").await;
    scim.add_named("Cyrus Tanaka").await;
    assert_eq!(site.member(1, "{ active }").await["active"], false);
    site.set_down("prod", false).await;

    until("all to be applied", async || {
        site.scim_status("{ waitingCount }").await["waitingCount"] == 0
    })
    .await;
    assert_eq!(site.standing(1).await, "disabled prod:ADA(inactive)");
    assert_eq!(
        site.select("prod", "SELECT name FROM labor ORDER BY name")
            .await,
        ["Ada Okafor", "Bo Moreau", "Cyrus Tanaka"]
    );
    assert_eq!(site.open_cases().await, [""; 0]);
    scim.set(&ada, "active", true).await;
    assert_eq!(site.standing(1).await, "active prod:ADA");
}

#[tokio::test]
async fn a_resource_that_is_used_again_gives_away_no_labor_and_one_with_no_subject_still_leaves() {
    let site = Site::new().await;
    site.add_provider("sso", json!({})).await;
    let scim = site.scim("sso").await;
    let reused = format!("/Users/{}", scim.add_named("Ada Okafor").await);
    let bare = format!("/Users/{}", scim.add_named("Bo Lindqvist").await);

    scim.expect(200, "PUT", &reused, account("cyrus", "Cyrus Tanaka"))
        .await;
    for body in [
        json!({ "userName": "bo", "active": false }),
        json!({ "userName": "bo", "externalId": "bo" }),
    ] {
        scim.expect(200, "PUT", &bare, body).await;
        assert_eq!(site.standing(2).await, "disabled prod:BO(inactive)");
    }

    assert_eq!(site.labors("prod").await, ["ADA=1", "BO=2", "CYRUS=3"]);
    assert_eq!(site.open_cases().await, ["LEFT_DIRECTORY"]);
}

#[tokio::test]
async fn provisioning_ahead_of_a_move_takes_no_ones_way_in() {
    let site = Site::new().await;
    site.add_provider("old", json!({})).await;
    site.add_provider("sso", json!({ "enabled": false })).await;
    site.arrives("old", ada()).await;
    let bo = site
        .user(
            "Bo Lindqvist",
            "bo@example.com",
            &[&site.labor("prod", "BO", "").await],
        )
        .await;
    let with_password = site.with_password(&bo).await;
    let scim = site.scim("sso").await;
    let before = site.tables().await;

    scim.add_named("Ada Okafor").await;
    assert_eq!(site.tables().await, before);
    site.settings(json!({ "matchEmailInRegistration": true }))
        .await;
    scim.add_named("Bo Lindqvist").await;

    assert!(with_password.is_signed_in().await);
    assert_eq!(site.open_cases().await, [""; 0]);
    assert_eq!(
        site.scim_status("{ waitingCount }").await["waitingCount"],
        2
    );
    site.set_provider("sso", json!({ "enabled": true })).await;
    assert_eq!(site.arrives("sso", ada()).await.outcome, "MIGRATED");
    assert_eq!(
        site.scim_status("{ waitingCount }").await["waitingCount"],
        1
    );
}

#[tokio::test]
async fn a_sign_in_that_comes_before_the_groups_goes_by_what_scim_has_sent() {
    let site = Site::new().await;
    site.with_groups(json!({})).await;
    site.edit_labor(
        &site.labor("prod", "E100", "").await,
        json!({ "name": "Okafor, A." }),
    )
    .await;
    let scim = site.scim("sso").await;
    let mut numbered = account("ada", "Ada Okafor");
    numbered[ENTERPRISE] = json!({ "employeeNumber": "E100" });
    scim.add(numbered).await;
    scim.set(&scim.add_named("Bo Lindqvist").await, "active", false)
        .await;

    site.arrives("sso", claims("Ada Okafor", &["Crew"])).await;
    let leaver = site.arrives("sso", claims("Bo Lindqvist", &["Crew"])).await;

    assert_eq!(leaver.outcome, "USER_DISABLED");
    assert_eq!(site.labors("prod").await, ["E100=1"]);
}

#[tokio::test]
async fn who_is_out_of_step_is_listed_and_all_can_be_applied_again() {
    let site = Site::new().await;
    site.with_groups(json!({})).await;
    let scim = site.scim("sso").await;
    let (ada, bo) = (
        scim.add_named("Ada Okafor").await,
        scim.add_named("Bo Lindqvist").await,
    );
    scim.add_group("Crew", &[&ada]).await;
    scim.add_group("Welders", &[&bo]).await;
    scim.set(&ada, "active", false).await;
    site.undo(&site.last_change().await).await;
    let waiting = async || {
        each(
            &site.scim_status("{ waiting { note } }").await["waiting"],
            "/note",
        )
    };
    assert_eq!(
        waiting().await,
        [
            "They are in no group that gives a database.",
            "They have left, but their User is active."
        ]
    );

    site.set_provider(
        "sso",
        json!({ "accessRules": [{ "database": "prod", "group": "Welders" }] }),
    )
    .await;
    let applied = site
        .change("reapplyScim", json!({ "provider": "sso" }))
        .await;

    assert_eq!(
        applied["plan"]["summary"],
        "Follow SSO: 1 added and 1 offboarded"
    );
    assert_eq!(waiting().await, [""; 0]);
}
