//! The worked examples of the sign-in rules, each through a real sign-in and on both databases.

use futures_util::future::join_all;
use practice_provider::Person;

use crate::harness::*;

on_each_backend!(
    someone_unknown_gets_a_new_labor,
    a_labor_made_ahead_becomes_hers,
    two_labors_with_her_email_refuse_her,
    she_gets_in_once_support_clears_one_email,
    she_gets_in_once_support_deactivates_one,
    a_labor_id_settles_which_is_hers,
    with_entity_matching_off_she_gets_a_second_labor_and_a_case,
    a_changed_email_does_not_change_who_she_is,
    she_is_linked_in_one_database_and_created_in_another,
    a_refusal_in_production_leaves_test_untouched,
    a_refusal_in_test_only_skips_test,
    registration_matching_migrates_her_user,
    two_users_with_her_email_refuse_her,
    migrating_a_password_user_wipes_the_password,
    her_labor_moves_to_her_new_user,
    with_moving_off_her_labor_stays,
    a_login_remapped_beforehand_is_returning,
    a_rule_that_creates_no_labors_refuses_her,
    outside_the_group_she_gets_no_database,
    an_unverified_email_is_not_matched,
    twenty_sign_ins_at_once_make_one_user_and_one_labor,
);

async fn with_sso(site: &Site) {
    site.add_provider("sso", json!({})).await;
}

async fn with_both_databases(site: &Site) {
    site.add_test_database().await;
    site.add_provider(
        "sso",
        json!({ "accessRules": [{ "database": "test" }, { "database": "prod" }] }),
    )
    .await;
}

async fn with_two_labors(site: &Site) -> Value {
    with_sso(site).await;
    site.labor("prod", "00417", ADA).await;
    site.labor("prod", "00418", "Ada@Example.com").await
}

/// She is member 1, with Labor 00417.
async fn at_the_old_provider(site: &Site) {
    with_sso(site).await;
    site.add_provider("old", json!({})).await;
    site.labor("prod", "00417", ADA).await;
    site.arrives("old", person("CORP\\ada", ADA)).await;
}

async fn is_refused_and_nothing_is_written(site: &Site, claims: Value, code: &str) -> Arrival {
    let before = site.tables().await;
    let arrival = site.arrives("sso", claims).await;
    assert_eq!(arrival.outcome, code);
    assert_eq!(site.tables().await, before);
    assert_eq!(site.open_cases().await, [code]);
    arrival
}

async fn someone_unknown_gets_a_new_labor(site: Site) {
    with_sso(&site).await;
    let ada = site.arrives("sso", ada()).await;
    assert_eq!(ada.outcome, "CREATED");
    let me = ada
        .visitor
        .get(r#"{ me { memberId labor(database: "prod") { laborId name email } } }"#)
        .await;
    assert_eq!(
        me,
        json!({
            "memberId": 1,
            "labor": { "laborId": "ADA", "name": "Ada Okafor", "email": ADA }
        })
    );
}

async fn a_labor_made_ahead_becomes_hers(site: Site) {
    with_sso(&site).await;
    site.labor("prod", "00417", ADA).await;
    let ada = site.arrives("sso", ada()).await;
    assert_eq!(ada.outcome, "CREATED");
    assert_has(&ada.page.html, "00417");
    let guid = ada.visitor.get("{ me { userGuid } }").await["userGuid"]
        .as_str()
        .unwrap()
        .to_owned();
    let rows = site
        .select(
            "prod",
            "SELECT labor_id || ' ' || name || ' ' || user_guid || ' ' || member_id FROM labor",
        )
        .await;
    assert_eq!(rows, [format!("00417 Worker 00417 {guid} 1")]);
}

async fn two_labors_with_her_email_refuse_her(site: Site) {
    with_two_labors(&site).await;
    site.settings(json!({ "supportContact": "the help desk (ext. 4411)" }))
        .await;
    let page = is_refused_and_nothing_is_written(&site, ada(), "DUPLICATE_LABOR_EMAIL")
        .await
        .page;
    let expected = format!(
        "We could not set up your account: 2 labor records in Production share the email \
         address {ADA}. Please contact the help desk (ext. 4411) and quote the reference {}.",
        page.text_of("reference").unwrap()
    );
    assert_eq!(page.text_of("message").unwrap(), expected);

    let again = site.arrives("sso", ada()).await.page;
    let case = site
        .ask(
            "case",
            json!({ "reference": again.text_of("reference") }),
            "{ attempts reference }",
        )
        .await;
    assert_eq!(
        case,
        json!({ "attempts": 2, "reference": page.text_of("reference") })
    );
}

async fn gets_in_after(site: &Site, mending: Value) {
    let other = with_two_labors(site).await;
    site.arrives("sso", ada()).await;
    site.edit_labor(&other, mending).await;
    assert_eq!(site.arrives("sso", ada()).await.outcome, "CREATED");
    assert_eq!(site.labors("prod").await, ["00417=1", "00418"]);
    assert_eq!(
        site.get("{ cases { nodes { open } } }").await["nodes"],
        json!([{ "open": false }])
    );
}

async fn she_gets_in_once_support_clears_one_email(site: Site) {
    gets_in_after(&site, json!({ "email": null })).await;
}

async fn she_gets_in_once_support_deactivates_one(site: Site) {
    gets_in_after(&site, json!({ "active": false })).await;
}

async fn a_labor_id_settles_which_is_hers(site: Site) {
    with_two_labors(&site).await;
    let claims = json!({ "sub": "ada", "email": ADA, "email_verified": true, "employee": "00418" });
    assert_eq!(site.arrives("sso", claims).await.outcome, "CREATED");
    assert_eq!(site.labors("prod").await, ["00417", "00418=1"]);
}

async fn with_entity_matching_off_she_gets_a_second_labor_and_a_case(site: Site) {
    with_sso(&site).await;
    site.labor("prod", "00417", ADA).await;
    site.settings(json!({ "matchEmailInEntity": false })).await;
    let first = site.arrives("sso", ada()).await;
    assert_eq!(
        (first.outcome.as_str(), first.warnings),
        ("CREATED", vec!["POSSIBLE_DUPLICATE".to_owned()])
    );
    assert_eq!(site.labors("prod").await, ["00417", "ADA=1"]);
    site.arrives("sso", ada()).await;
    assert_eq!(
        site.open_cases().await,
        ["POSSIBLE_DUPLICATE"],
        "it stays open though she gets in"
    );
}

async fn a_changed_email_does_not_change_who_she_is(site: Site) {
    with_sso(&site).await;
    site.arrives("sso", ada()).await;
    site.labor("prod", "00999", "married@example.com").await;
    let again = site
        .arrives("sso", person("ada", "married@example.com"))
        .await;
    assert_eq!(again.outcome, "RETURNING");
    let me = again
        .visitor
        .get(r#"{ me { memberId email labor(database: "prod") { laborId email } } }"#)
        .await;
    assert_eq!(
        me,
        json!({
            "memberId": 1,
            "email": "married@example.com",
            "labor": { "laborId": "ADA", "email": ADA }
        })
    );
}

async fn she_is_linked_in_one_database_and_created_in_another(site: Site) {
    with_both_databases(&site).await;
    site.labor("prod", "00417", ADA).await;
    assert_eq!(site.arrives("sso", ada()).await.outcome, "CREATED");
    assert_eq!(
        [site.labors("prod").await, site.labors("test").await],
        [["00417=1"], ["ADA=1"]]
    );
}

async fn a_refusal_in_production_leaves_test_untouched(site: Site) {
    with_both_databases(&site).await;
    for (database, id) in [("prod", "A"), ("prod", "B"), ("test", "A")] {
        site.labor(database, id, ADA).await;
    }
    is_refused_and_nothing_is_written(&site, ada(), "DUPLICATE_LABOR_EMAIL").await;
}

async fn a_refusal_in_test_only_skips_test(site: Site) {
    with_both_databases(&site).await;
    for (database, id) in [("prod", "A"), ("test", "A"), ("test", "B")] {
        site.labor(database, id, ADA).await;
    }
    let ada = site.arrives("sso", ada()).await;
    assert_eq!(
        (ada.outcome.as_str(), ada.warnings),
        ("CREATED", vec!["DATABASE_SKIPPED".to_owned()])
    );
    assert_eq!(site.labors("prod").await, ["A=1"]);
    assert_eq!(site.labors("test").await, ["A", "B"]);
    assert_eq!(site.open_cases().await, ["DATABASE_SKIPPED"]);
}

async fn registration_matching_migrates_her_user(site: Site) {
    at_the_old_provider(&site).await;
    site.settings(json!({ "matchEmailInRegistration": true }))
        .await;
    assert_eq!(site.arrives("sso", ada()).await.outcome, "MIGRATED");
    let users = site
        .get("{ users { nodes { memberId externalLogins { subject } } } }")
        .await;
    assert_eq!(
        users["nodes"],
        json!([{
            "memberId": 1,
            "externalLogins": [{ "subject": "CORP\\ada" }, { "subject": "ada" }]
        }])
    );
    assert_eq!(site.labors("prod").await, ["00417=1"]);
}

async fn two_users_with_her_email_refuse_her(site: Site) {
    at_the_old_provider(&site).await;
    site.user(
        "Another Ada",
        ADA,
        &[&site.labor("prod", "00418", "").await],
    )
    .await;
    site.settings(json!({ "matchEmailInRegistration": true }))
        .await;
    is_refused_and_nothing_is_written(&site, ada(), "DUPLICATE_USER_EMAIL").await;
}

async fn migrating_a_password_user_wipes_the_password(site: Site) {
    with_sso(&site).await;
    let with_password = site
        .with_password(
            &site
                .user("Ada", ADA, &[&site.labor("prod", "00417", "").await])
                .await,
        )
        .await;
    site.settings(json!({ "matchEmailInRegistration": true }))
        .await;
    assert_eq!(site.arrives("sso", ada()).await.outcome, "MIGRATED");
    assert_eq!(
        site.nobody()
            .submit("/sign-in", &[("email", ADA), ("password", PASSWORD)])
            .await
            .status,
        401
    );
    assert_eq!(
        with_password.attempt("{ me { id } }").await.unwrap_err()["code"],
        "UNAUTHENTICATED"
    );
}

async fn her_labor_moves_to_her_new_user(site: Site) {
    at_the_old_provider(&site).await;
    assert_eq!(site.arrives("sso", ada()).await.outcome, "CREATED");
    assert_eq!(site.labors("prod").await, ["00417=2"]);
    let at_old = site.arrives("old", person("CORP\\ada", ADA)).await;
    assert_eq!(at_old.outcome, "USER_DISABLED");
    assert_has(at_old.page.text_of("message").unwrap(), "SSO");
}

async fn with_moving_off_her_labor_stays(site: Site) {
    at_the_old_provider(&site).await;
    site.settings(json!({ "moveLinkedLabor": false })).await;
    is_refused_and_nothing_is_written(&site, ada(), "LABOR_ALREADY_LINKED").await;
}

async fn a_login_remapped_beforehand_is_returning(site: Site) {
    at_the_old_provider(&site).await;
    let map = site
        .upload("old_subject,new_subject\nCORP\\ada,ada\n")
        .await;
    site.change(
        "remapLogins",
        json!({ "from": "old", "to": "sso", "upload": map }),
    )
    .await;
    assert_eq!(
        site.arrives("sso", person("ada", "ada@newco.example"))
            .await
            .outcome,
        "RETURNING"
    );
    assert_eq!(site.labors("prod").await, ["00417=1"]);
}

async fn a_rule_that_creates_no_labors_refuses_her(site: Site) {
    site.add_provider(
        "sso",
        json!({ "accessRules": [{ "database": "prod", "createLabor": false }] }),
    )
    .await;
    is_refused_and_nothing_is_written(&site, ada(), "NO_LABOR").await;
}

async fn outside_the_group_she_gets_no_database(site: Site) {
    site.add_provider(
        "sso",
        json!({ "accessRules": [{ "database": "prod", "group": "Maintenance" }] }),
    )
    .await;
    let mut claims = ada();
    claims["groups"] = json!(["Sales"]);
    is_refused_and_nothing_is_written(&site, claims.clone(), "NO_DATABASE").await;
    claims["groups"] = json!(["Sales", "MAINTENANCE"]);
    assert_eq!(site.arrives("sso", claims).await.outcome, "CREATED");
}

async fn an_unverified_email_is_not_matched(site: Site) {
    site.add_provider("sso", json!({ "trustEmail": true }))
        .await;
    site.labor("prod", "00417", ADA).await;
    is_refused_and_nothing_is_written(
        &site,
        json!({ "sub": "ada", "email": ADA, "email_verified": false }),
        "EMAIL_NOT_VERIFIED",
    )
    .await;
}

async fn twenty_sign_ins_at_once_make_one_user_and_one_labor(site: Site) {
    with_sso(&site).await;
    let all = join_all((0..20).map(|_| {
        site.sign_in_as(
            "sso",
            Person {
                claims: ada(),
                ..Person::default()
            },
        )
    }))
    .await;
    for (visitor, page) in all {
        assert_eq!(page.status, 200, "{}", page.html);
        assert_eq!(visitor.get("{ me { memberId } }").await["memberId"], 1);
    }
    assert_eq!(site.labors("prod").await, ["ADA=1"]);
    assert_eq!(site.get("{ users { totalCount } }").await["totalCount"], 1);
}
