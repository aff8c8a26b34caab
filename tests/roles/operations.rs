//! The least role that each operation and each guarded field takes.

use std::collections::BTreeMap;

use crate::harness::*;

#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub enum Level {
    Nobody,
    Technician,
    Viewer,
    Support,
    Admin,
}
use Level::*;

/// The fields that take more than the way to them does. Every other field must take no more.
pub const GUARDED: [(&str, Level); 29] = [
    ("Database_unusedDefault", Viewer),
    ("Database_engine", Viewer),
    ("Database_reachable", Viewer),
    ("Database_workColumns", Viewer),
    ("Database_copiedColumns", Viewer),
    ("Database_notWork", Viewer),
    ("Database_table", Support),
    ("Database_laborCount", Viewer),
    ("Database_linkCount", Viewer),
    ("Provider_userCount", Support),
    ("Provider_lastUse", Support),
    ("Provider_accessRules", Support),
    ("Provider_overrides", Support),
    ("Provider_trustEmail", Support),
    ("Provider_allowedDomains", Support),
    ("Provider_subjectIgnoresCase", Support),
    ("Provider_laborIdPrefix", Support),
    ("Provider_oidc", Support),
    ("Provider_ldap", Support),
    ("Provider_followGroups", Support),
    ("Provider_copyToLabor", Support),
    ("Provider_createFromDirectory", Support),
    ("Provider_syncMinutes", Support),
    ("Provider_syncPageSize", Support),
    ("Provider_lastSync", Support),
    ("Provider_scim", Support),
    ("Database_openForSignUp", Viewer),
    ("UserContainerResource_suggestedLabors", Support),
    ("SearchResults_matchingCases", Support),
];

/// Those that need a server which this test has not. For whoever may call them, they fail so.
pub const FAILING: [(&str, &str); 1] = [("syncLdap", "INVALID_INPUT")];

/// Each operation with the least role that it takes, and arguments with which it succeeds.
pub async fn expectations(site: &Site) -> BTreeMap<&'static str, (Level, Value)> {
    let free = site.labor("prod", "FREE", "").await;
    let spare = site.labor("prod", "SPARE", "").await;
    let taken = site.labor_id("prod", "OTHER").await;
    let ada = site.member(1, "{ id }").await["id"].take();
    let other = site.member(2, "{ id }").await["id"].take();
    let change = site.edit_labor(&free, json!({ "phone": "1" })).await["change"]["id"].take();
    let case = site.get("{ cases { nodes { id reference } } }").await["nodes"][0].take();
    let token = site
        .get(r#"mutation { createApiToken(name: "Spare", role: VIEWER) { token { id } } }"#)
        .await["token"]["id"]
        .take();
    let upload = site
        .upload("labor_id,name,member_id,old_subject,new_subject,subject\n9,Nine,9,a,b,c\n")
        .await;
    let identity = json!({ "provider": "sso", "subject": "other", "emailStatus": "UNSTATED" });
    let login = json!({ "provider": "sso", "subject": "other" });
    let key = site
        .get(r#"mutation { replaceSignUpKey(database: "prod") }"#)
        .await;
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
        json!({
            "input": {
                "name": "App",
                "redirectUris": ["https://app.example/"],
                "confidential": true
            }
        }),
    )
    .await;
    site.sql(
        "theirs",
        "CREATE TABLE crew (id INTEGER PRIMARY KEY, name TEXT, guid TEXT)",
    )
    .await;
    let columns = [("KEY", "id"), ("NAME", "name"), ("USER_GUID", "guid")]
        .map(|(field, column)| json!({ "field": field, "column": column }));
    let table = json!({ "name": "crew", "columns": columns });
    let theirs = json!({ "key": "theirs", "name": "Theirs", "table": table, "rights": "READ" });
    site.change("addDatabase", json!({ "input": theirs })).await;
    let application = site.get("{ applications { id } }").await[0]["id"].take();
    // With no mail server, nothing is sent, and the case's mail fails.
    for address in ["kept@example.com", "removed@example.com"] {
        site.get(&format!(
            "mutation {{ addRecipient(input: {{address: \"{address}\"}}) {{ secret }} }}"
        ))
        .await;
    }
    site.provision("sso", "refused too", "").await;
    let told = eventually("two failed deliveries", async || {
        let told = site
            .get("{ notifications { recipients { id } failedDeliveries { id } } }")
            .await;
        if told["failedDeliveries"][1].is_null() {
            Err(told.to_string())
        } else {
            Ok(told)
        }
    })
    .await;
    site.sql(
        "registration",
        "UPDATE change SET state = 'PENDING', at = '2999-01-01 00:00:00+00:00', \
         waits_for = '[{\"database\":\"prod\",\"cause\":\"Locked.\"}]' \
         WHERE kind = 'CREATE_APPLICATION'",
    )
    .await;
    let leaver = site
        .user("Leaver", "", &[&site.labor("prod", "LEAVER", "").await])
        .await;
    site.change("offboardUser", json!({ "user": leaver })).await;
    site.add_provider("off", json!({ "enabled": false })).await;
    let moment = json!({ "database": "prod", "at": "2999-01-01T00:00:00Z" });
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
            (
                Admin,
                json!({ "input": { "name": "New", "redirectUris": ["https://new.example/"] } }),
            ),
        ),
        (
            "updateApplication",
            (Admin, json!({ "id": application, "input": {} })),
        ),
        ("replaceClientSecret", (Admin, json!({ "id": application }))),
        (
            "updateRecipient",
            (
                Admin,
                json!({ "id": told["recipients"][0]["id"], "input": {} }),
            ),
        ),
        ("rotateSigningKey", (Admin, json!({}))),
        ("setMailServer", (Admin, json!({}))),
        (
            "addRecipient",
            (Admin, json!({ "input": { "address": "new@example.com" } })),
        ),
        (
            "removeRecipient",
            (Admin, json!({ "id": told["recipients"][1]["id"] })),
        ),
        (
            "sendTestNotification",
            (Admin, json!({ "id": told["recipients"][0]["id"] })),
        ),
        (
            "retryDelivery",
            (Admin, json!({ "id": told["failedDeliveries"][1]["id"] })),
        ),
        ("me", (Technician, json!({}))),
        ("viewer", (Technician, json!({}))),
        ("node", (Viewer, json!({ "id": other }))),
        ("user", (Viewer, json!({ "by": { "memberId": 2 } }))),
        ("users", (Viewer, json!({ "first": 2 }))),
        (
            "labor",
            (Viewer, json!({ "database": "prod", "laborId": "OTHER" })),
        ),
        (
            "labors",
            (Viewer, json!({ "database": "prod", "first": 2 })),
        ),
        ("mappings", (Viewer, json!({ "first": 2 }))),
        ("databases", (Viewer, json!({}))),
        ("search", (Viewer, json!({ "text": "other" }))),
        ("providers", (Support, json!({}))),
        ("settings", (Support, json!({}))),
        ("simulateSignIn", (Support, json!({ "identity": identity }))),
        (
            "firstSignInForecast",
            (
                Support,
                json!({ "database": "prod", "input": { "name": "A" } }),
            ),
        ),
        ("changes", (Support, json!({ "first": 2 }))),
        ("case", (Support, json!({ "reference": case["reference"] }))),
        ("cases", (Support, json!({ "first": 2 }))),
        ("findings", (Support, json!({ "first": 2 }))),
        (
            "duplicates",
            (Support, json!({ "database": "prod", "first": 2 })),
        ),
        (
            "lookAlikes",
            (
                Support,
                json!({ "database": "prod", "name": "Worker Free" }),
            ),
        ),
        ("markDistinct", (Support, json!({ "a": free, "b": spare }))),
        (
            "mergeDuplicate",
            (Support, json!({ "keep": free, "duplicate": spare })),
        ),
        (
            "confirmMatches",
            (
                Admin,
                json!({ "provider": "sso", "upload": upload, "matches": [{ "row": 2, "labor": free }] }),
            ),
        ),
        ("apiTokens", (Admin, json!({}))),
        ("exportLabors", (Admin, json!({ "database": "prod" }))),
        ("exportUsers", (Admin, json!({}))),
        ("progress", (Admin, json!({ "upload": upload }))),
        (
            "rehearse",
            (Admin, json!({ "provider": "sso", "upload": upload })),
        ),
        (
            "createLabor",
            (
                Support,
                json!({ "input": { "database": "prod", "name": "A" } }),
            ),
        ),
        (
            "updateLabor",
            (Support, json!({ "id": free, "input": { "name": "A" } })),
        ),
        ("deleteLabor", (Support, json!({ "id": free }))),
        (
            "createUser",
            (
                Support,
                json!({ "input": { "name": "A", "labors": [free] } }),
            ),
        ),
        (
            "updateUser",
            (Support, json!({ "id": other, "input": { "name": "A" } })),
        ),
        (
            "linkUser",
            (Support, json!({ "user": other, "labor": free })),
        ),
        (
            "unlinkUser",
            (
                Support,
                json!({ "user": other, "database": "prod", "disableIfLast": true }),
            ),
        ),
        (
            "addExternalLogin",
            (
                Support,
                json!({ "user": other, "login": { "provider": "sso", "subject": "new" } }),
            ),
        ),
        (
            "moveExternalLogin",
            (Support, json!({ "login": login, "toUser": ada })),
        ),
        ("removeExternalLogin", (Support, json!({ "login": login }))),
        ("provisionUser", (Support, json!({ "identity": identity }))),
        ("removePassword", (Support, json!({ "user": other }))),
        ("pendingChanges", (Support, json!({}))),
        ("droppedChanges", (Support, json!({}))),
        ("abandonChange", (Admin, json!({ "id": pending }))),
        ("inviteUser", (Support, json!({ "user": other }))),
        (
            "resolveCase",
            (
                Support,
                json!({ "id": case["id"], "resolution": { "user": other } }),
            ),
        ),
        ("swapLabors", (Support, json!({ "a": free, "b": taken }))),
        (
            "mergeLabors",
            (Support, json!({ "keep": free, "duplicate": spare })),
        ),
        (
            "mergeUsers",
            (Support, json!({ "keep": ada, "duplicate": other })),
        ),
        ("undoChange", (Support, json!({ "id": change }))),
        ("offboardUser", (Support, json!({ "user": other }))),
        (
            "followAccessRules",
            (Support, json!({ "user": other, "database": "prod" })),
        ),
        ("replaceScimToken", (Admin, json!({ "provider": "sso" }))),
        ("removeScimToken", (Admin, json!({ "provider": "sso" }))),
        ("reapplyScim", (Admin, json!({ "provider": "sso" }))),
        ("releaseScimChanges", (Admin, json!({ "provider": "sso" }))),
        (
            "syncDirectory",
            (Admin, json!({ "provider": "sso", "upload": upload })),
        ),
        ("syncLdap", (Admin, json!({ "provider": "sso" }))),
        ("relinkDatabase", (Support, json!({ "key": "prod" }))),
        ("repair", (Support, json!({}))),
        ("updateSettings", (Admin, json!({ "input": {} }))),
        (
            "addDatabase",
            (Admin, json!({ "input": { "key": "new", "name": "New" } })),
        ),
        (
            "updateDatabase",
            (Admin, json!({ "key": "prod", "input": {} })),
        ),
        (
            "inspectDatabase",
            (Admin, json!({ "url": "", "database": "prod" })),
        ),
        ("verifyDatabase", (Admin, json!({ "key": "prod" }))),
        ("surveyDatabase", (Support, json!({ "key": "prod" }))),
        ("laborChoices", (Viewer, json!({ "database": "prod" }))),
        ("adoptUsers", (Admin, json!({ "database": "theirs" }))),
        (
            "createProvider",
            (
                Admin,
                json!({ "input": { "key": "new", "name": "New", "accessRules": [] } }),
            ),
        ),
        (
            "updateProvider",
            (Admin, json!({ "key": "sso", "input": {} })),
        ),
        (
            "importLabors",
            (Admin, json!({ "databases": ["prod"], "upload": upload })),
        ),
        ("importUsers", (Admin, json!({ "upload": upload }))),
        (
            "remapLogins",
            (
                Admin,
                json!({ "from": "sso", "to": "old", "upload": upload }),
            ),
        ),
        (
            "grantDatabase",
            (Admin, json!({ "database": "prod", "filter": {} })),
        ),
        (
            "updateLabors",
            (
                Admin,
                json!({ "database": "prod", "filter": {}, "input": { "craft": "Welder" } }),
            ),
        ),
        (
            "updateUsers",
            (
                Admin,
                json!({ "filter": { "staff": false }, "input": { "active": false } }),
            ),
        ),
        (
            "offboardUsers",
            (Admin, json!({ "filter": { "staff": false } })),
        ),
        (
            "takeDatabase",
            (Admin, json!({ "database": "prod", "filter": {} })),
        ),
        ("labelsInUse", (Viewer, json!({ "database": "prod" }))),
        ("duplicateCount", (Support, json!({ "database": "prod" }))),
        (
            "signInCounts",
            (Support, json!({ "moments": [days_ago(1), days_ago(0)] })),
        ),
        (
            "createApiToken",
            (Admin, json!({ "name": "New", "role": "VIEWER" })),
        ),
        ("revokeApiToken", (Admin, json!({ "id": token }))),
        ("signIns", (Support, json!({ "first": 2 }))),
        ("exportSignIns", (Support, json!({}))),
        ("exportChanges", (Support, json!({}))),
        ("exportDormantUsers", (Support, json!({ "days": 90 }))),
        ("accessAt", (Support, moment.clone())),
        ("exportAccess", (Support, moment)),
        ("removedDatabases", (Support, json!({}))),
        ("removeSecondFactor", (Support, json!({ "user": other }))),
        ("eraseUser", (Admin, json!({ "user": leaver }))),
        ("removeProvider", (Admin, json!({ "key": "off" }))),
        ("removeDatabase", (Admin, json!({ "key": "theirs" }))),
        ("removeApplication", (Admin, json!({ "id": application }))),
    ])
}
