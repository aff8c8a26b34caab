//! Every query and mutation, with all that can be reached from it, as each role and as no one.

use std::collections::{BTreeMap, BTreeSet};

use crate::harness::*;

#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
enum Level {
    Nobody,
    Technician,
    Viewer,
    Support,
    Admin,
}
use Level::*;

/// The fields that take more than the way to them does. Every other field must take no more.
const GUARDED: [(&str, Level); 17] = [
    ("Database_engine", Viewer),
    ("Database_reachable", Viewer),
    ("Database_workColumns", Viewer),
    ("Database_copiedColumns", Viewer),
    ("Database_notWork", Viewer),
    ("Database_table", Support),
    ("Database_laborCount", Viewer),
    ("Provider_accessRules", Support),
    ("Provider_overrides", Support),
    ("Provider_trustEmail", Support),
    ("Provider_allowedDomains", Support),
    ("Provider_subjectIgnoresCase", Support),
    ("Provider_oidc", Support),
    ("Provider_ldap", Support),
    ("Database_openForSignUp", Viewer),
    ("UserContainerResource_suggestedLabors", Support),
    ("SearchResults_matchingCases", Support),
];

/// Each operation with the least role that it takes, and arguments with which it succeeds.
async fn expectations(site: &Site) -> BTreeMap<&'static str, (Level, Value)> {
    let (free, spare, taken) = (
        site.labor("prod", "FREE", "").await,
        site.labor("prod", "SPARE", "").await,
        site.labor_id("prod", "OTHER").await,
    );
    let (ada, other) =
        (site.member(1, "{ id }").await["id"].take(), site.member(2, "{ id }").await["id"].take());
    let change = site.edit_labor(&free, json!({ "phone": "1" })).await["change"]["id"].take();
    let case = site.get("{ cases { nodes { id reference } } }").await["nodes"][0].take();
    let token = site
        .get(r#"mutation { createApiToken(name: "Spare", role: VIEWER) { token { id } } }"#)
        .await["token"]["id"]
        .take();
    let upload =
        site.upload("labor_id,name,member_id,old_subject,new_subject,subject\n9,Nine,9,a,b,c\n").await;
    let identity = json!({ "provider": "sso", "subject": "other", "emailStatus": "UNSTATED" });
    let login = json!({ "provider": "sso", "subject": "other" });
    let key = site.get(r#"mutation { replaceSignUpKey(database: "prod") }"#).await;
    site.nobody()
        .submit(
            "/sign-up",
            &[
                ("key", key.as_str().unwrap()),
                ("name", "New"),
                ("email", "new@example.com"),
                ("password", PASSWORD),
            ],
        )
        .await;
    let sign_up = site.member(3, "{ id }").await["id"].take();
    site.change(
        "createApplication",
        json!({ "input": { "name": "App", "redirectUris": ["https://app.example/"] } }),
    )
    .await;
    site.sql("theirs", "CREATE TABLE crew (id INTEGER PRIMARY KEY, name TEXT, guid TEXT)").await;
    let columns = [("KEY", "id"), ("NAME", "name"), ("USER_GUID", "guid")]
        .map(|(field, column)| json!({ "field": field, "column": column }));
    let table = json!({ "name": "crew", "columns": columns });
    let theirs = json!({ "key": "theirs", "name": "Theirs", "table": table, "rights": "READ" });
    site.change("addDatabase", json!({ "input": theirs })).await;
    let application = site.get("{ applications { id } }").await[0]["id"].take();
    // With no mail server, nothing is sent, and the case's mail fails.
    for address in ["kept@example.com", "removed@example.com"] {
        site.get(&format!("mutation {{ addRecipient(input: {{address: \"{address}\"}}) {{ secret }} }}"))
            .await;
    }
    site.provision("sso", "refused too", "").await;
    let told = eventually("two failed deliveries", async || {
        let told = site.get("{ notifications { recipients { id } failedDeliveries { id } } }").await;
        if told["failedDeliveries"][1].is_null() { Err(told.to_string()) } else { Ok(told) }
    })
    .await;
    site.sql("registration", "UPDATE change SET state = 'PENDING', at = '2999-01-01 00:00:00+00:00', waits_for = '[{\"database\":\"prod\",\"cause\":\"Locked.\"}]' WHERE kind = 'CREATE_APPLICATION'").await;
    let pending = site.get("{ pendingChanges { id } }").await[0]["id"].take();
    BTreeMap::from([
        ("applications", (Support, json!({}))),
        ("notifications", (Admin, json!({}))),
        ("approveSignUp", (Support, json!({ "user": sign_up }))),
        ("rejectSignUp", (Support, json!({ "user": sign_up }))),
        ("replaceSignUpKey", (Admin, json!({ "database": "prod" }))),
        ("removeSignUpKey", (Admin, json!({ "database": "prod" }))),
        (
            "createApplication",
            (Admin, json!({ "input": { "name": "New", "redirectUris": ["https://new.example/"] } })),
        ),
        ("updateApplication", (Admin, json!({ "id": application, "input": {} }))),
        ("rotateSigningKey", (Admin, json!({}))),
        ("setMailServer", (Admin, json!({}))),
        ("addRecipient", (Admin, json!({ "input": { "address": "new@example.com" } }))),
        ("removeRecipient", (Admin, json!({ "id": told["recipients"][1]["id"] }))),
        ("sendTestNotification", (Admin, json!({ "id": told["recipients"][0]["id"] }))),
        ("retryDelivery", (Admin, json!({ "id": told["failedDeliveries"][1]["id"] }))),
        ("me", (Technician, json!({}))),
        ("viewer", (Technician, json!({}))),
        ("node", (Viewer, json!({ "id": other }))),
        ("user", (Viewer, json!({ "by": { "memberId": 2 } }))),
        ("users", (Viewer, json!({ "first": 2 }))),
        ("labor", (Viewer, json!({ "database": "prod", "laborId": "OTHER" }))),
        ("labors", (Viewer, json!({ "database": "prod", "first": 2 }))),
        ("mappings", (Viewer, json!({ "first": 2 }))),
        ("databases", (Viewer, json!({}))),
        ("search", (Viewer, json!({ "text": "other" }))),
        ("providers", (Support, json!({}))),
        ("settings", (Support, json!({}))),
        ("simulateSignIn", (Support, json!({ "identity": identity }))),
        ("firstSignInForecast", (Support, json!({ "database": "prod", "input": { "name": "A" } }))),
        ("changes", (Support, json!({ "first": 2 }))),
        ("case", (Support, json!({ "reference": case["reference"] }))),
        ("cases", (Support, json!({ "first": 2 }))),
        ("findings", (Support, json!({ "first": 2 }))),
        ("apiTokens", (Admin, json!({}))),
        ("exportLabors", (Admin, json!({ "database": "prod" }))),
        ("exportUsers", (Admin, json!({}))),
        ("progress", (Admin, json!({ "upload": upload }))),
        ("rehearse", (Admin, json!({ "provider": "sso", "upload": upload }))),
        ("createLabor", (Support, json!({ "input": { "database": "prod", "name": "A" } }))),
        ("updateLabor", (Support, json!({ "id": free, "input": { "name": "A" } }))),
        ("deleteLabor", (Support, json!({ "id": free }))),
        ("createUser", (Support, json!({ "input": { "name": "A", "labors": [free] } }))),
        ("updateUser", (Support, json!({ "id": other, "input": { "name": "A" } }))),
        ("linkUser", (Support, json!({ "user": other, "labor": free }))),
        ("unlinkUser", (Support, json!({ "user": other, "database": "prod", "disableIfLast": true }))),
        (
            "addExternalLogin",
            (Support, json!({ "user": other, "login": { "provider": "sso", "subject": "new" } })),
        ),
        ("moveExternalLogin", (Support, json!({ "login": login, "toUser": ada }))),
        ("removeExternalLogin", (Support, json!({ "login": login }))),
        ("provisionUser", (Support, json!({ "identity": identity }))),
        ("removePassword", (Support, json!({ "user": other }))),
        ("pendingChanges", (Support, json!({}))),
        ("droppedChanges", (Support, json!({}))),
        ("abandonChange", (Admin, json!({ "id": pending }))),
        ("inviteUser", (Support, json!({ "user": other }))),
        ("resolveCase", (Support, json!({ "id": case["id"], "resolution": { "user": other } }))),
        ("swapLabors", (Support, json!({ "a": free, "b": taken }))),
        ("mergeLabors", (Support, json!({ "keep": free, "duplicate": spare }))),
        ("mergeUsers", (Support, json!({ "keep": ada, "duplicate": other }))),
        ("undoChange", (Support, json!({ "id": change }))),
        ("relinkDatabase", (Support, json!({ "key": "prod" }))),
        ("repair", (Support, json!({}))),
        ("updateSettings", (Admin, json!({ "input": {} }))),
        ("addDatabase", (Admin, json!({ "input": { "key": "new", "name": "New" } }))),
        ("updateDatabase", (Admin, json!({ "key": "prod", "input": {} }))),
        ("inspectDatabase", (Admin, json!({ "url": "", "database": "prod" }))),
        ("verifyDatabase", (Admin, json!({ "key": "prod" }))),
        ("surveyDatabase", (Support, json!({ "key": "prod" }))),
        ("laborChoices", (Viewer, json!({ "database": "prod" }))),
        ("adoptUsers", (Admin, json!({ "database": "theirs" }))),
        ("createProvider", (Admin, json!({ "input": { "key": "new", "name": "New", "accessRules": [] } }))),
        ("updateProvider", (Admin, json!({ "key": "sso", "input": {} }))),
        ("importLabors", (Admin, json!({ "databases": ["prod"], "upload": upload }))),
        ("importUsers", (Admin, json!({ "upload": upload }))),
        ("remapLogins", (Admin, json!({ "from": "sso", "to": "old", "upload": upload }))),
        ("grantDatabase", (Admin, json!({ "database": "prod", "filter": {} }))),
        ("createApiToken", (Admin, json!({ "name": "New", "role": "VIEWER" }))),
        ("revokeApiToken", (Admin, json!({ "id": token }))),
    ])
}

struct Schema(Value);

impl Schema {
    async fn of(site: &Site) -> Self {
        let kind = "type { kind name ofType { name ofType { name ofType { name } } } }";
        Self(site.get(&format!("{{ __schema {{ types {{ name fields {{ name args {{ name type {{ kind }} }} {kind} }} }} }} }}")).await["types"].take())
    }

    fn fields(&self, name: &str) -> &[Value] {
        let found = self.0.as_array().unwrap().iter().find(|kind| kind["name"] == name);
        found.unwrap()["fields"].as_array().map_or(&[], Vec::as_slice)
    }

    /// Everything under a field, to this depth. Each alias names its type and field.
    fn selection(&self, field: &Value, depth: usize) -> Option<String> {
        let mut kind = &field["type"];
        while kind["name"].is_null() {
            kind = &kind["ofType"];
        }
        let name = kind["name"].as_str().unwrap();
        if self.fields(name).is_empty() {
            return Some(String::new());
        }
        let inner = depth.checked_sub(1)?;
        let plain = self
            .fields(name)
            .iter()
            .filter(|field| !each(&field["args"], "/type/kind").contains(&"NON_NULL".to_owned()));
        let all = plain.filter(|field| field["name"] != "edges").filter_map(|field| {
            let own = field["name"].as_str().unwrap();
            Some(format!("{name}_{own}: {own} {}", self.selection(field, inner)?))
        });
        Some(format!("{{ __typename {} }}", all.collect::<Vec<_>>().join(" ")))
    }
}

/// Ada is member 1, and signed in. Member 2 is someone else, whose name must not reach her.
async fn scene() -> (Site, Vec<(Level, Client)>) {
    let site = Site::new().await;
    site.add_provider(
        "sso",
        json!({ "accessRules": [{ "database": "prod" }, { "database": "prod", "group": "Hidden group" }] }),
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
    let (schema, mut expected) = (Schema::of(&site).await, expectations(&site).await);
    let mut refused_fields = BTreeSet::new();
    for root in ["Query", "Mutation"] {
        for field in schema.fields(root) {
            let name = field["name"].as_str().unwrap();
            let (least, mut given) =
                expected.remove(name).unwrap_or_else(|| panic!("{root}.{name} has no expectation"));
            if each(&field["args"], "/name").contains(&"options".to_owned()) {
                given["options"] = json!({ "dryRun": true });
            }
            let given =
                Some(arguments(&given)).filter(|given| !given.is_empty()).map(|given| format!("({given})"));
            let selection = schema.selection(field, 4).unwrap();
            let query =
                format!("{} {{ {name}{} {selection} }}", root.to_lowercase(), given.unwrap_or_default());
            for (level, caller) in &callers {
                let response = caller.graphql(&query, json!({})).await;
                let errors = response["errors"].as_array().cloned().unwrap_or_default();
                if *level < least {
                    let code = if *level == Nobody { "UNAUTHENTICATED" } else { "FORBIDDEN" };
                    assert_eq!(
                        (&response["data"][name], each(&json!(errors), "/extensions/code")),
                        (&Value::Null, vec![code.to_owned()]),
                        "{name} as {level:?}"
                    );
                    continue;
                }
                for error in errors {
                    let at = error["path"]
                        .as_array()
                        .and_then(|path| path.last()?.as_str())
                        .unwrap_or_default()
                        .to_owned();
                    let guarded = GUARDED.iter().any(|(field, least)| *field == at && level < least);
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
                assert!(*level >= Support || !text.contains("Hidden group"), "{name} as {level:?}: {text}");
            }
        }
    }
    assert!(expected.is_empty(), "not in the schema: {:?}", expected.keys());
    assert_eq!(refused_fields, GUARDED.iter().map(|(field, _)| (*field).to_owned()).collect());
}

#[tokio::test]
async fn an_id_gives_no_more_than_the_query_for_its_type() {
    let (site, callers) = scene().await;
    let query = "{ me: user(by: {memberId: 2}) { id externalLogins { id provider { id } } containers { id database { id } resource { id labor { id } } } }
                   settings { id } changes { nodes { id } } cases { nodes { id } } apiTokens { id } }";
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
            let found = caller.attempt(&format!("{{ node(id: {id}) {{ __typename id }} }}")).await.ok();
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
    let (own, free, adas) = (
        site.labor("prod", "BOSS", "").await,
        site.labor("prod", "FREE", "").await,
        site.labor_id("prod", "ADA").await,
    );
    let (boss, ada) =
        (site.staff("Boss", "boss@example.com", "ADMIN").await, site.member(1, "{ id }").await["id"].take());
    let linked = site.change("linkUser", json!({ "user": boss, "labor": own })).await;
    site.add_login(&boss, "sso", "boss").await;
    let settings = site.settings(json!({ "moveLinkedLabor": false })).await;
    let case = site.get("{ cases { nodes { id } } }").await["nodes"][0]["id"].take();
    let (login, before) = (|subject| json!({ "provider": "sso", "subject": subject }), site.tables().await);
    for (mutation, given) in [
        ("createUser", json!({ "input": { "name": "Me", "role": "VIEWER" } })),
        ("updateUser", json!({ "id": ada, "input": { "role": "ADMIN" } })),
        ("updateUser", json!({ "id": boss, "input": { "email": "mine@example.com" } })),
        ("updateLabor", json!({ "id": own, "input": { "email": "mine@example.com" } })),
        ("addExternalLogin", json!({ "user": boss, "login": login("mine") })),
        ("moveExternalLogin", json!({ "login": login("ada"), "toUser": boss })),
        ("moveExternalLogin", json!({ "login": login("boss"), "toUser": ada })),
        ("removeExternalLogin", json!({ "login": login("boss") })),
        ("linkUser", json!({ "user": ada, "labor": own, "takeOver": true })),
        ("unlinkUser", json!({ "user": boss, "database": "prod" })),
        ("swapLabors", json!({ "a": adas, "b": own })),
        ("mergeLabors", json!({ "keep": free, "duplicate": own })),
        ("mergeUsers", json!({ "keep": boss, "duplicate": ada })),
        ("resolveCase", json!({ "id": case, "resolution": { "user": boss } })),
        (
            "provisionUser",
            json!({ "identity": { "provider": "sso", "subject": "boss", "email": "mine@example.com", "emailStatus": "VERIFIED" } }),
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
        support.attempt(&format!("mutation {{ inviteUser(user: {boss}) {{ url }} }}")).await.unwrap_err()["code"],
        "FORBIDDEN"
    );
    assert_eq!(support.post("/uploads").body("a").send().await.unwrap().status(), 403);
    assert_eq!(site.tables().await, before);
}

#[tokio::test]
async fn a_token_is_stored_hashed_and_stops_when_it_is_revoked() {
    let site = Site::new().await;
    let made = site
        .get(r#"mutation { createApiToken(name: "Reports", role: VIEWER) { secret token { id } } }"#)
        .await;
    let secret = made["secret"].as_str().unwrap();
    let program = site.nobody().with_token(secret);
    assert_eq!(program.get("{ viewer { name role } }").await, json!({ "name": "Reports", "role": "VIEWER" }));
    assert!(
        !site.select("registration", "SELECT digest FROM api_token").await.concat().contains(&secret[4..])
    );
    site.get(&format!("mutation {{ revokeApiToken(id: {}) {{ id }} }}", made["token"]["id"])).await;
    assert_eq!(program.attempt("{ databases { key } }").await.unwrap_err()["code"], "UNAUTHENTICATED");
}
