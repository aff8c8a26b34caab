//! The case of a User who gives the right password, and is refused.

use crate::harness::*;

on_each_backend!(a_refused_password_user_gets_a_case_that_support_can_resolve);

async fn sign_in(site: &Site, password: &str) -> Page {
    let typed = [("email", ADA), ("password", password)];
    site.nobody().submit("/sign-in", &typed).await
}

async fn case_of(site: &Site, page: &Page) -> Value {
    let fields = "{ id code attempts open note withPassword subject provider { key } name
        usersInQuestion { memberId } laborsInQuestion { laborId } databaseForLabor { key }
        retry { outcome } }";
    let reference = json!({ "reference": page.text_of("reference").unwrap() });
    site.ask("case", reference, fields).await
}

async fn a_refused_password_user_gets_a_case_that_support_can_resolve(site: Site) {
    let labor = site.labor("prod", "417", "").await;
    let ada = site.user("Ada", ADA, &[&labor]).await;
    let bo = site.staff("Bo", "bo@example.com", "VIEWER").await;
    site.with_password(&ada).await;
    site.edit_labor(&labor, json!({ "active": false })).await;

    sign_in(&site, "a wrong password").await;
    assert_eq!(site.open_cases().await, [""; 0]);
    sign_in(&site, PASSWORD).await;
    let page = sign_in(&site, PASSWORD).await;
    let mut case = case_of(&site, &page).await;
    let id = case["id"].take();
    let expected = json!({
        "id": null, "code": "NO_LABOR", "attempts": 2, "open": true, "note": null,
        "withPassword": true, "subject": null, "provider": null, "name": "Ada",
        "usersInQuestion": [{ "memberId": 1 }], "laborsInQuestion": [{ "laborId": "417" }],
        "databaseForLabor": { "key": "prod" }, "retry": { "outcome": "REFUSED" }
    });
    assert_eq!(case, expected);

    let as_user = |user: &Value| json!({ "id": id, "resolution": { "user": user } });
    assert_has(
        site.refused("resolveCase", as_user(&bo)).await,
        "merge the two",
    );
    let resolved = site.change("resolveCase", as_user(&ada)).await;
    assert_eq!(sign_in(&site, PASSWORD).await.status, 200);
    assert_eq!(site.count("registration", "external_login").await, 0);

    site.undo(&resolved).await;
    assert_eq!(site.open_cases().await, ["NO_LABOR"]);
    site.edit_labor(&labor, json!({ "active": true })).await;
    sign_in(&site, PASSWORD).await;
    assert_eq!(case_of(&site, &page).await["note"], "They got in.");
}

#[tokio::test]
async fn the_case_of_a_sign_up_closes_when_that_is_settled_either_way() {
    let site = Site::new().await;
    let key = site
        .get(r#"mutation { replaceSignUpKey(database: "prod") }"#)
        .await;
    let key = key.as_str().unwrap();
    let typed = [
        ("key", key),
        ("name", "Ada"),
        ("email", ADA),
        ("password", PASSWORD),
    ];
    for (mutation, note) in [
        ("rejectSignUp", "Reject the sign-up of Ada"),
        ("approveSignUp", "Approve the sign-up of Ada"),
    ] {
        site.nobody().submit("/sign-up", &typed).await;
        let page = sign_in(&site, PASSWORD).await;
        assert_eq!(site.open_cases().await, ["AWAITING_APPROVAL"]);

        let user = site.get("{ users { nodes { id } } }").await["nodes"][0]["id"].take();
        site.change(mutation, json!({ "user": user })).await;

        assert_eq!(case_of(&site, &page).await["note"], note);
    }
}
