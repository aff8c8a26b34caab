//! Every query and mutation, with all that can be reached from it, as each role and as no one.

mod operations;
mod schema;

use std::collections::BTreeSet;

use crate::harness::*;
use operations::{FAILING, GUARDED, Level, Level::*, expectations};
use schema::Schema;

/// Ada is member 1, and signed in. Member 2 is someone else, whose name must not reach her.
async fn scene() -> (Site, Vec<(Level, Client)>) {
    let site = Site::new().await;
    site.add_provider(
        "sso",
        json!({
            "accessRules": [
                { "database": "prod" },
                { "database": "prod", "group": "Hidden group" }
            ]
        }),
    )
    .await;
    site.add_provider("old", json!({})).await;
    let technician = site.arrives("sso", ada()).await.visitor;
    site.provision("sso", "other", "other@example.com").await;
    site.provision("sso", "refused", "").await;
    let callers = vec![
        (Nobody, site.nobody()),
        (Technician, technician),
        (Viewer, site.with_role("VIEWER").await),
        (Support, site.with_role("SUPPORT").await),
        (Admin, site.admin.clone()),
    ];
    (site, callers)
}

#[tokio::test]
async fn every_operation_takes_its_role_by_every_path() {
    let (site, callers) = scene().await;
    let schema = Schema::of(&site).await;
    let mut expected = expectations(&site).await;
    let mut refused_fields = BTreeSet::new();
    for root in ["Query", "Mutation"] {
        for field in schema.fields(root) {
            let name = field["name"].as_str().unwrap();
            let (least, mut given) = expected
                .remove(name)
                .unwrap_or_else(|| panic!("{root}.{name} has no expectation"));
            if each(&field["args"], "/name").contains(&"options".to_owned()) {
                given["options"] = json!({ "dryRun": true });
            }
            let given = Some(arguments(&given))
                .filter(|given| !given.is_empty())
                .map(|given| format!("({given})"));
            let selection = schema.selection(field, 4).unwrap();
            let query = format!(
                "{} {{ {name}{} {selection} }}",
                root.to_lowercase(),
                given.unwrap_or_default()
            );
            for (level, caller) in &callers {
                let response = caller.graphql(&query, json!({})).await;
                let errors = response["errors"].as_array().cloned().unwrap_or_default();
                if *level < least {
                    let code = if *level == Nobody {
                        "UNAUTHENTICATED"
                    } else {
                        "FORBIDDEN"
                    };
                    assert_eq!(
                        (
                            &response["data"][name],
                            each(&json!(errors), "/extensions/code")
                        ),
                        (&Value::Null, vec![code.to_owned()]),
                        "{name} as {level:?}"
                    );
                    continue;
                }
                if let Some((_, code)) = FAILING.iter().find(|(own, _)| *own == name) {
                    assert_eq!(each(&json!(errors), "/extensions/code"), [*code]);
                    continue;
                }
                for error in errors {
                    let at = error["path"]
                        .as_array()
                        .and_then(|path| path.last()?.as_str())
                        .unwrap_or_default()
                        .to_owned();
                    let guarded = GUARDED
                        .iter()
                        .any(|(field, least)| *field == at && level < least);
                    assert!(
                        guarded && error["extensions"]["code"] == "FORBIDDEN",
                        "{name} as {level:?}: {error}"
                    );
                    refused_fields.insert(at);
                }
                let text = response["data"].to_string();
                for (field, _) in GUARDED.iter().filter(|(_, least)| level < least) {
                    assert_eq!(
                        text.matches(&format!("\"{field}\":")).count(),
                        text.matches(&format!("\"{field}\":null")).count(),
                        "{name} as {level:?}"
                    );
                }
                assert!(
                    *level > Technician || !text.to_lowercase().contains("other"),
                    "{name} shows someone else: {text}"
                );
                assert!(
                    *level >= Support || !text.contains("Hidden group"),
                    "{name} as {level:?}: {text}"
                );
            }
        }
    }
    assert!(
        expected.is_empty(),
        "not in the schema: {:?}",
        expected.keys()
    );
    assert_eq!(
        refused_fields,
        GUARDED
            .iter()
            .map(|(field, _)| (*field).to_owned())
            .collect()
    );
}

#[tokio::test]
async fn an_id_gives_no_more_than_the_query_for_its_type() {
    let (site, callers) = scene().await;
    let query = "{ me: user(by: {memberId: 2}) { id externalLogins { id provider { id } }
                 containers { id database { id } resource { id labor { id } } } }
                 settings { id } changes { nodes { id } } cases { nodes { id } }
                 apiTokens { id } }";
    let all = site.graphql(query, json!({})).await["data"].take();
    for (pointer, kind, least) in [
        ("/me", "User", Viewer),
        ("/me/externalLogins/0", "ExternalLogin", Viewer),
        ("/me/containers/0", "UserContainer", Viewer),
        ("/me/containers/0/database", "Database", Viewer),
        ("/me/containers/0/resource", "UserContainerResource", Viewer),
        ("/me/containers/0/resource/labor", "Labor", Viewer),
        ("/me/externalLogins/0/provider", "Provider", Support),
        ("/settings", "Settings", Support),
        ("/changes/nodes/0", "Change", Support),
        ("/cases/nodes/0", "Case", Support),
        ("/apiTokens/0", "ApiToken", Admin),
    ] {
        let id = &all.pointer(pointer).unwrap()["id"];
        for (level, caller) in &callers {
            let found = caller
                .attempt(&format!("{{ node(id: {id}) {{ __typename id }} }}"))
                .await
                .ok();
            assert_eq!(
                found,
                (*level >= least).then(|| json!({ "__typename": kind, "id": id })),
                "{kind} as {level:?}"
            );
        }
    }
}

#[tokio::test]
async fn support_cannot_touch_staff_by_any_plan() {
    let (site, callers) = scene().await;
    let support = &callers[3].1;
    let own = site.labor("prod", "BOSS", "").await;
    let free = site.labor("prod", "FREE", "").await;
    let adas = site.labor_id("prod", "ADA").await;
    let boss = site.staff("Boss", "boss@example.com", "ADMIN").await;
    let colleague = site
        .staff("Colleague", "colleague@example.com", "VIEWER")
        .await;
    let ada = site.member(1, "{ id }").await["id"].take();
    let linked = site
        .change("linkUser", json!({ "user": boss, "labor": own }))
        .await;
    site.add_login(&boss, "sso", "boss").await;
    let settings = site.settings(json!({ "moveLinkedLabor": false })).await;
    let case = site.get("{ cases { nodes { id } } }").await["nodes"][0]["id"].take();
    let login = |subject| json!({ "provider": "sso", "subject": subject });
    let before = site.tables().await;
    for (mutation, given) in [
        (
            "createUser",
            json!({ "input": { "name": "Me", "role": "VIEWER" } }),
        ),
        (
            "updateUser",
            json!({ "id": ada, "input": { "role": "ADMIN" } }),
        ),
        (
            "updateUser",
            json!({ "id": boss, "input": { "email": "mine@example.com" } }),
        ),
        (
            "updateLabor",
            json!({ "id": own, "input": { "email": "mine@example.com" } }),
        ),
        (
            "addExternalLogin",
            json!({ "user": boss, "login": login("mine") }),
        ),
        (
            "moveExternalLogin",
            json!({ "login": login("ada"), "toUser": boss }),
        ),
        (
            "moveExternalLogin",
            json!({ "login": login("boss"), "toUser": ada }),
        ),
        ("removeExternalLogin", json!({ "login": login("boss") })),
        (
            "linkUser",
            json!({ "user": ada, "labor": own, "takeOver": true }),
        ),
        ("unlinkUser", json!({ "user": boss, "database": "prod" })),
        ("offboardUser", json!({ "user": colleague })),
        ("eraseUser", json!({ "user": ada })),
        (
            "followAccessRules",
            json!({ "user": boss, "database": "prod" }),
        ),
        ("swapLabors", json!({ "a": adas, "b": own })),
        ("mergeLabors", json!({ "keep": free, "duplicate": own })),
        ("mergeUsers", json!({ "keep": boss, "duplicate": ada })),
        (
            "resolveCase",
            json!({ "id": case, "resolution": { "user": boss } }),
        ),
        (
            "provisionUser",
            json!({
                "identity": {
                    "provider": "sso",
                    "subject": "boss",
                    "email": "mine@example.com",
                    "emailStatus": "VERIFIED"
                }
            }),
        ),
        ("undoChange", json!({ "id": linked["change"]["id"] })),
        ("undoChange", json!({ "id": settings["change"]["id"] })),
    ] {
        for dry_run in [true, false] {
            let mut given = given.clone();
            given["options"] = json!({ "dryRun": dry_run });
            assert_eq!(
                support.refused(mutation, given.clone()).await["code"],
                "FORBIDDEN",
                "{mutation} {given}"
            );
        }
    }
    assert_eq!(
        support
            .attempt(&format!(
                "mutation {{ inviteUser(user: {boss}) {{ url }} }}"
            ))
            .await
            .unwrap_err()["code"],
        "FORBIDDEN"
    );
    assert_eq!(
        support
            .post("/uploads")
            .body("a")
            .send()
            .await
            .unwrap()
            .status(),
        403
    );
    assert_eq!(site.tables().await, before);
}
