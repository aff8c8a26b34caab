//! What is left of someone who is erased.

use super::warnings;
use crate::harness::*;

on_each_backend!(
    nothing_is_left_of_someone_from_an_import_of_thousands,
    nothing_is_left_of_someone_who_was_everywhere,
    their_login_stays_refused_until_support_says_otherwise,
    what_is_stored_of_them_since_is_erased_again,
    an_erasure_that_has_to_wait_for_a_database_is_finished_whole,
);

const THEIRS: [&str; 5] = [
    "Zofia",
    "Quillfeather",
    "zq.private",
    "subject-7c1e",
    "555-0199",
];

fn zofia() -> Value {
    json!({ "sub": "subject-7c1e", "email": "zq.private@example.com", "email_verified": true, "name": "Zofia Quillfeather" })
}

async fn nothing_is_left_of_someone_from_an_import_of_thousands(site: Site) {
    let import = site
        .import_people_with(
            2000,
            "ZQUILLFEATHER,Zofia Quillfeather,zq.private@example.com,555-0199\n",
            "5000,Zofia Quillfeather,zq.private@example.com,prod,ZQUILLFEATHER,sso,subject-7c1e\n",
        )
        .await;
    let user = site.member(5000, "{ id }").await["id"].take();
    let before = days_ago(0);
    assert_eq!(site.traces(&THEIRS).await.len(), THEIRS.len());

    assert_has(
        site.refused("eraseUser", json!({ "user": user })).await,
        "is active",
    );
    site.change("offboardUser", json!({ "user": user })).await;
    let preview = site.preview("eraseUser", json!({ "user": user })).await;
    assert_eq!(
        warnings(&preview),
        ["CANNOT_BE_UNDONE", "LABOR_STAYS", "LOGIN_STAYS_REFUSED"]
    );
    let options =
        json!({ "fingerprint": preview["plan"]["fingerprint"], "reason": "Zofia asked for it" });
    let erased = site
        .change("eraseUser", json!({ "user": user, "options": options }))
        .await;

    assert_eq!(site.traces(&THEIRS).await, [""; 0]);
    assert_eq!(
        site.member(
            5000,
            "{ name email erased externalLogins { id } containers { id } }"
        )
        .await,
        json!({ "name": "Erased User", "email": null, "erased": true, "externalLogins": [], "containers": [] })
    );
    let row =
        "SELECT name, phone, user_guid, member_id FROM labor WHERE labor_id = 'ZQUILLFEATHER'";
    assert_eq!(
        site.places.rows("prod", row).await,
        ["Zofia Quillfeather|555-0199||"]
    );
    let access = site
        .ask(
            "accessAt",
            json!({ "database": "prod", "at": before }),
            "{ totalCount }",
        )
        .await;
    assert_eq!(access["totalCount"], 2001);
    assert_has(
        site.refused("undoChange", json!({ "id": erased["change"]["id"] }))
            .await,
        "cannot be undone",
    );

    let undone = site.undo(&import).await;
    assert_eq!(warnings(&undone), ["ERASED_STEPS_SKIPPED"]);
    assert_eq!(
        each(
            &site.get("{ users { nodes { memberId } } }").await["nodes"],
            "/memberId"
        ),
        ["5000"]
    );
    let labors = site
        .ask(
            "changes",
            json!({ "filter": { "kinds": ["IMPORT_LABORS"] } }),
            "{ nodes { id } }",
        )
        .await;
    site.undo(&json!({ "change": labors["nodes"][0] })).await;
    assert_eq!(site.labors("prod").await, ["ZQUILLFEATHER"]);
    assert_eq!(site.traces(&THEIRS).await, [""; 0]);
}

async fn nothing_is_left_of_someone_who_was_everywhere(site: Site) {
    site.add_test_database().await;
    site.add_provider(
        "sso",
        json!({ "accessRules": [{ "database": "prod" }, { "database": "test" }] }),
    )
    .await;
    site.add_provider("other", json!({ "allowedDomains": ["elsewhere.example"] }))
        .await;
    for address in ["desk@example.com", "zq.private@example.com"] {
        site.get(&format!(
            r#"mutation {{ addRecipient(input: {{address: "{address}"}}) {{ secret }} }}"#
        ))
        .await;
    }

    // A first sign-in that is undone, a second under a maiden name, and a refusal elsewhere.
    site.arrives("sso", zofia()).await;
    site.undo(&site.last_change().await).await;
    let mut maiden = zofia();
    maiden["name"] = json!("Zofia Marchbanks");
    site.arrives("sso", maiden).await;
    site.arrives("sso", zofia()).await;
    assert_eq!(
        site.arrives("other", zofia()).await.outcome,
        "DOMAIN_NOT_ALLOWED"
    );
    let user = site.member(2, "{ id }").await["id"].take();

    // A duplicate with work is merged in, and someone else's case has considered her.
    let input = json!({ "database": "prod", "laborId": "QUILLFEATHERZ", "name": "Quillfeather, Zo", "phone": "555-0199" });
    let duplicate =
        site.change("createLabor", json!({ "input": input })).await["labor"]["id"].take();
    let earlier_user = site.user("Zo Quillfeather", "", &[&duplicate]).await;
    site.add_work_orders("prod").await;
    site.book_work("prod", "QUILLFEATHERZ", [1]).await;
    site.change(
        "mergeUsers",
        json!({ "keep": user, "duplicate": earlier_user }),
    )
    .await;
    let stranger = json!({ "sub": "stranger", "email": "stranger@example.com", "email_verified": true, "name": "Bo Lind", "employee": "ZQ.PRIVATE" });
    assert_eq!(
        site.arrives("sso", stranger).await.outcome,
        "LABOR_ID_CONFLICT"
    );

    // SCIM has her, as a member of a group and as someone's manager.
    let scim = site.scim("sso").await;
    let mut resource = account("subject-7c1e", "Zofia Quillfeather");
    resource["userName"] = json!("zq.private@example.com");
    resource["emails"] = json!([{ "value": "zq.private@example.com" }]);
    let id = scim.add(resource.clone()).await;
    scim.expect(409, "POST", "/Users", resource).await;
    scim.add_group("Crew", &[&id]).await;
    let mut report = account("report", "Cy Tanaka");
    report[ENTERPRISE] = json!({ "manager": { "value": id, "displayName": "Zofia Quillfeather" } });
    let report = scim.add(report).await;

    // She was an administrator for a while.
    site.change(
        "updateUser",
        json!({ "id": user, "input": { "role": "ADMIN" } }),
    )
    .await;
    site.staff("Sam", "sam@example.com", "ADMIN").await;
    let herself = site.with_password(&user).await;
    herself.get(r#"mutation { createApiToken(name: "Zofia Quillfeather's script", role: VIEWER) { secret } }"#).await;
    let input = json!({ "database": "prod", "laborId": "77", "name": "Her Hire" });
    let options = json!({ "reason": "Reports to Zofia Quillfeather" });
    let hire = herself
        .change("createLabor", json!({ "input": input, "options": options }))
        .await;
    site.upload("name\nZofia Quillfeather\n").await;

    let erased = site.offboard_and_erase(&user).await;
    assert!(warnings(&erased).contains(&"EARLIER_USER_ERASED".to_owned()));
    assert_eq!(
        site.traces(&[&THEIRS[..], &["Marchbanks"]].concat()).await,
        [""; 0]
    );

    // What is other people's is still there, and still works.
    assert_eq!(site.open_cases().await, ["LABOR_ID_CONFLICT"]);
    assert_eq!(
        scim.get(&format!("/Users/{report}")).await["displayName"],
        "Cy Tanaka"
    );
    scim.expect(404, "GET", &format!("/Users/{id}"), Value::Null)
        .await;
    assert_eq!(
        site.log(json!({ "user": user }), &["name", "address"])
            .await,
        ["null|null"; 3]
    );
    site.undo(&hire).await;
    let everything = "{ changes(first: 100) { nodes { plan { summary steps { nodes { description fields { after } } } } } }
        cases { nodes { trace { message } usersInQuestion { name } laborsInQuestion { name } retry { outcome } } } }";
    assert_eq!(
        site.graphql(everything, json!({})).await["errors"],
        Value::Null
    );
    assert_eq!(site.findings().await, [""; 0]);
}

async fn their_login_stays_refused_until_support_says_otherwise(site: Site) {
    site.add_provider("sso", json!({})).await;
    site.change(
        "updateProvider",
        json!({ "key": "sso", "input": { "createFromDirectory": true } }),
    )
    .await;
    site.arrives("sso", zofia()).await;
    site.arrives("sso", ada()).await;
    let user = site.member(1, "{ id userGuid }").await;
    let old_export = site.get("{ exportUsers }").await;
    site.offboard_and_erase(&user["id"]).await;

    // No directory and no old file brings her back, or stores her again.
    let listing = "id,displayName,mail\nsubject-7c1e,Zofia Quillfeather,zq.private@example.com\nada,Ada Okafor,ada@example.com\n";
    let synced = site
        .run([
            "sync".as_ref(),
            site.file("all.csv", listing).as_os_str(),
            "--provider=sso".as_ref(),
        ])
        .await;
    assert_has(synced.out, "their earlier account was closed");
    site.file("old.csv", old_export.as_str().unwrap());
    assert_has(
        site.run(["import", "users", "old.csv"]).await.out,
        "Member 1 was erased",
    );
    site.file(
        "new.csv",
        "member_id,name,active,provider,subject\n9,Someone,false,sso,subject-7c1e\n",
    );
    assert_has(
        site.run(["import", "users", "new.csv"]).await.err,
        "who was erased",
    );
    assert_eq!(site.traces(&THEIRS).await, [""; 0]);

    let labor = site.labor("prod", "NEW", "").await;
    for (mutation, given) in [
        (
            "updateUser",
            json!({ "id": user["id"], "input": { "name": "Back" } }),
        ),
        ("linkUser", json!({ "user": user["id"], "labor": labor })),
        (
            "addExternalLogin",
            json!({ "user": user["id"], "login": { "provider": "sso", "subject": "any" } }),
        ),
    ] {
        assert_has(site.refused(mutation, given).await, "was erased");
    }

    assert_eq!(site.arrives("sso", zofia()).await.outcome, "USER_ERASED");
    let case = site.get("{ cases(open: true) { nodes { id } } }").await["nodes"][0]["id"].take();
    let resolved = site
        .change(
            "resolveCase",
            json!({ "id": case, "resolution": { "labors": [labor] } }),
        )
        .await;
    assert!(warnings(&resolved).contains(&"LOGIN_WAS_ERASED".to_owned()));
    assert_eq!(site.arrives("sso", zofia()).await.outcome, "RETURNING");
    site.undo(&resolved).await;
    assert_eq!(site.arrives("sso", zofia()).await.outcome, "USER_ERASED");
}

#[tokio::test]
async fn an_email_that_kept_them_out_still_does() {
    let site = Site::new().await;
    site.add_provider("sso", json!({})).await;
    site.change(
        "updateSettings",
        json!({ "input": { "matchEmailInRegistration": true } }),
    )
    .await;
    let labor = site.labor("prod", "1", "").await;
    let user = site
        .user("Zofia Quillfeather", "ZQ.Private@example.com", &[&labor])
        .await;
    site.offboard_and_erase(&user).await;

    assert_eq!(site.traces(&THEIRS).await, [""; 0]);
    assert_eq!(site.arrives("sso", zofia()).await.outcome, "USER_ERASED");
    assert_eq!(site.arrives("sso", ada()).await.outcome, "CREATED");
}

async fn what_is_stored_of_them_since_is_erased_again(site: Site) {
    site.add_provider("sso", json!({})).await;
    let scim = site.scim("sso").await;
    let mut resource = account("subject-7c1e", "Zofia Quillfeather");
    resource["userName"] = json!("zquill@corp.example");
    site.arrives("sso", zofia()).await;
    scim.add(resource.clone()).await;
    scim.expect(409, "POST", "/Users", resource.clone()).await;
    let user = site.member(1, "{ id }").await["id"].take();
    let theirs = [&THEIRS[..], &["zquill@"]].concat();
    site.offboard_and_erase(&user).await;
    assert_eq!(site.traces(&theirs).await, [""; 0]);

    assert_eq!(site.arrives("sso", zofia()).await.outcome, "USER_ERASED");
    scim.add(resource).await;
    assert_eq!(site.traces(&["Quillfeather"]).await.len(), 1);
    site.change("eraseUser", json!({ "user": user })).await;
    assert_eq!(site.traces(&theirs).await, [""; 0]);
    assert_eq!(site.arrives("sso", zofia()).await.outcome, "USER_ERASED");
}

#[tokio::test]
async fn their_name_goes_also_where_it_was_typed_without_its_accents() {
    let site = Site::new().await;
    let user = site
        .user("Zörvän Quixłeß", "", &[&site.labor("prod", "1", "").await])
        .await;
    let input = json!({ "database": "prod", "laborId": "2", "name": "Bo Lind" });
    let options = json!({ "reason": "Stands in for Zorvan Quixless" });
    site.change("createLabor", json!({ "input": input, "options": options }))
        .await;

    site.offboard_and_erase(&user).await;
    assert_eq!(site.traces(&["Quix"]).await, [""; 0]);
}

async fn an_erasure_that_has_to_wait_for_a_database_is_finished_whole(mut site: Site) {
    site.add_provider("sso", json!({})).await;
    site.arrives("sso", zofia()).await;
    let user = site.member(1, "{ id }").await["id"].take();
    site.change("offboardUser", json!({ "user": user })).await;

    let lock = site.lock("prod").await;
    assert_has(
        site.refused("eraseUser", json!({ "user": user })).await,
        "will be finished",
    );
    site.server.kill().await;
    lock.commit().await;
    site.restart(&[]).await;
    until("the erasure", async || {
        site.traces(&THEIRS).await.is_empty()
    })
    .await;
    assert_eq!(site.arrives("sso", zofia()).await.outcome, "USER_ERASED");
}

#[tokio::test]
async fn under_another_secret_key_it_does_not_start_and_let_them_in() {
    let site = Site::new().await;
    let user = site
        .user("Ada", ADA, &[&site.labor("prod", "1", "").await])
        .await;
    site.offboard_and_erase(&user).await;

    let mut command = site.places.command();
    command.arg("check").env(
        "LABORLINK_SECRET_KEY",
        "another key, which is long enough to be one",
    );
    assert_has(
        String::from_utf8(command.output().await.unwrap().stderr).unwrap(),
        "another key",
    );
}
