//! Bad input gets a clear error at its field, and changes nothing.

use crate::harness::*;

on_each_backend!(
    bad_input_is_refused_at_its_field,
    text_that_looks_like_code_stays_text
);

async fn bad_input_is_refused_at_its_field(site: Site) {
    let site = site.capped().await;
    site.add_provider("sso", json!({})).await;
    let ada = site.provision("sso", "ada", ADA).await["user"]["id"].take();
    let bo = site.provision("sso", "bo", "bo@example.com").await["user"]["id"].take();
    let adas = site.labor_id("prod", "ADA").await;
    let free = site.labor("prod", "FREE", "").await;
    let boss = site.staff("Boss", "", "ADMIN").await;
    let labor = |field: &str, value: Value| {
        let mut input = json!({ "database": "prod", "name": "Someone" });
        input[field] = value;
        json!({ "input": input })
    };
    let provider = |field: &str, value: Value| {
        let mut input = json!({ "key": "new", "name": "New", "accessRules": [] });
        input[field] = value;
        json!({ "input": input })
    };
    let login = |subject: &str| json!({ "provider": "sso", "subject": subject });
    let before = site.tables().await;
    let changes = site.count("registration", "change").await;
    for (mutation, given, code, field) in [
        (
            "createLabor",
            labor("name", json!(" ")),
            "INVALID_INPUT",
            "input.name",
        ),
        (
            "createLabor",
            labor("name", json!("a\u{0}b")),
            "INVALID_INPUT",
            "input.name",
        ),
        (
            "createLabor",
            labor("email", json!(format!("{}@example.com", "e".repeat(309)))),
            "LIMIT_EXCEEDED",
            "input.email",
        ),
        (
            "createLabor",
            labor("name", json!("n".repeat(256))),
            "LIMIT_EXCEEDED",
            "input.name",
        ),
        (
            "createLabor",
            labor("email", json!("omar@")),
            "INVALID_INPUT",
            "input.email",
        ),
        (
            "createLabor",
            labor("email", json!("a@b.example, c@d.example")),
            "INVALID_INPUT",
            "input.email",
        ),
        (
            "createLabor",
            labor("email", json!(format!("{}@example.com", "a".repeat(310)))),
            "LIMIT_EXCEEDED",
            "input.email",
        ),
        (
            "createLabor",
            labor("laborId", json!("9".repeat(101))),
            "LIMIT_EXCEEDED",
            "input.laborId",
        ),
        (
            "createLabor",
            labor("laborId", json!("free")),
            "ALREADY_EXISTS",
            "input.laborId",
        ),
        (
            "createLabor",
            labor("database", json!("nowhere")),
            "NOT_FOUND",
            "input.database",
        ),
        (
            "updateLabor",
            json!({ "id": free, "input": { "name": null } }),
            "INVALID_INPUT",
            "input.name",
        ),
        (
            "updateLabor",
            json!({ "id": free, "input": { "active": null } }),
            "INVALID_INPUT",
            "input.active",
        ),
        (
            "updateLabor",
            json!({ "id": ada, "input": {} }),
            "INVALID_INPUT",
            "id",
        ),
        (
            "updateLabor",
            json!({
                "id": free,
                "input": { "phone": "1" },
                "options": { "reason": "r".repeat(1001) }
            }),
            "LIMIT_EXCEEDED",
            "options.reason",
        ),
        ("deleteLabor", json!({ "id": adas }), "IN_USE", ""),
        (
            "createUser",
            json!({ "input": { "name": "No one" } }),
            "INVALID_INPUT",
            "input.labors",
        ),
        (
            "createUser",
            json!({ "input": { "name": "Thief", "labors": [adas] } }),
            "LABOR_ALREADY_LINKED",
            "input.labors",
        ),
        (
            "updateUser",
            json!({ "id": boss, "input": { "active": false } }),
            "LAST_ADMIN",
            "",
        ),
        (
            "updateUser",
            json!({ "id": boss, "input": { "role": "SUPPORT" } }),
            "LAST_ADMIN",
            "",
        ),
        (
            "linkUser",
            json!({ "user": bo, "labor": adas }),
            "LABOR_ALREADY_LINKED",
            "labor",
        ),
        (
            "unlinkUser",
            json!({ "user": ada, "database": "prod" }),
            "LAST_DATABASE",
            "",
        ),
        (
            "addExternalLogin",
            json!({ "user": bo, "login": login("ada") }),
            "ALREADY_EXISTS",
            "login.subject",
        ),
        (
            "addExternalLogin",
            json!({ "user": bo, "login": login(&"s".repeat(1025)) }),
            "LIMIT_EXCEEDED",
            "login.subject",
        ),
        (
            "removeExternalLogin",
            json!({ "login": login("nobody") }),
            "NOT_FOUND",
            "login.subject",
        ),
        (
            "updateSettings",
            json!({ "input": { "matchEmailInEntity": null } }),
            "INVALID_INPUT",
            "input.matchEmailInEntity",
        ),
        (
            "addDatabase",
            json!({ "input": { "key": "../up", "name": "Up" } }),
            "INVALID_INPUT",
            "input.key",
        ),
        (
            "addDatabase",
            json!({ "input": { "key": "prod", "name": "Again" } }),
            "ALREADY_EXISTS",
            "input.key",
        ),
        (
            "addDatabase",
            json!({
                "input": { "key": "file", "name": "File", "url": "sqlite:elsewhere.sqlite" }
            }),
            "INVALID_INPUT",
            "input.url",
        ),
        (
            "updateDatabase",
            json!({
                "key": "prod",
                "input": { "workColumns": ["labor; DROP TABLE labor.x"] }
            }),
            "INVALID_INPUT",
            "input.workColumns",
        ),
        (
            "createProvider",
            provider("key", json!("sso")),
            "ALREADY_EXISTS",
            "input.key",
        ),
        (
            "createProvider",
            provider(
                "oidc",
                json!({ "issuer": "http://idp.example", "clientId": "c" }),
            ),
            "INVALID_INPUT",
            "input.oidc.issuer",
        ),
        (
            "createProvider",
            provider("accessRules", json!([{ "database": "nowhere" }])),
            "NOT_FOUND",
            "input.accessRules.0.database",
        ),
        (
            "createProvider",
            provider("allowedDomains", json!(["*.example.com"])),
            "INVALID_INPUT",
            "input.allowedDomains",
        ),
        (
            "updateProvider",
            json!({
                "key": "sso",
                "input": { "oidc": { "issuer": "https://other.example" } }
            }),
            "IN_USE",
            "input.oidc.issuer",
        ),
    ] {
        let error = site.refused(mutation, given.clone()).await;
        assert_eq!(
            (
                error["code"].as_str().unwrap(),
                error["field"].as_str().unwrap_or_default()
            ),
            (code, field),
            "{mutation} {given}: {error}"
        );
    }
    assert_eq!(
        (
            site.tables().await,
            site.count("registration", "change").await
        ),
        (before, changes)
    );
}

async fn text_that_looks_like_code_stays_text(site: Site) {
    site.add_provider("sso", json!({})).await;
    let odd = "'); DROP TABLE labor; -- $1 ? \\ \"<b>";
    let made = site
        .change(
            "createLabor",
            json!({ "input": { "database": "prod", "laborId": odd, "name": odd } }),
        )
        .await;
    let user = site.user(odd, "", &[&made["labor"]["id"]]).await;
    let longest = "🦺".repeat(1024);
    site.add_login(&user, "sso", &longest).await;
    let found = site
        .ask(
            "user",
            json!({ "by": { "login": { "provider": "sso", "subject": longest } } }),
            r#"{ name labor(database: "prod") { laborId } }"#,
        )
        .await;
    assert_eq!(found, json!({ "name": odd, "labor": { "laborId": odd } }));
    assert_eq!(
        site.ask(
            "labors",
            json!({ "database": "prod", "filter": { "search": odd } }),
            "{ totalCount }"
        )
        .await["totalCount"],
        1
    );
    for query in [
        r#"{ labor(database: "prod", laborId: "a\u0000") { id } }"#,
        r#"{ users(filter: {email: "a\u0000b"}) { totalCount } }"#,
    ] {
        assert_eq!(
            site.attempt(query).await.unwrap_err()["code"],
            "INVALID_INPUT"
        );
    }
}

#[tokio::test]
async fn an_id_that_looks_like_a_placeholder_is_taken_like_any_other() {
    let site = Site::new().await;
    let input = json!({ "database": "prod", "laborId": "(new)", "name": "Ada" });
    site.change("createLabor", json!({ "input": input })).await;

    // As a dry run, or this table's own index would refuse it.
    let again = json!({ "input": input, "options": { "dryRun": true } });
    let error = site.refused("createLabor", again).await;

    assert_eq!(error["code"], "ALREADY_EXISTS");
    assert_eq!(error["field"], "input.laborId");
}
