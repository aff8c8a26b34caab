//! The requests that Microsoft's and Okta's documentation show, in the order in which they come.
//! Neither service is reached.

use crate::harness::*;

const CORE: &str = "urn:ietf:params:scim:schemas:core:2.0:User";
const OBJECT_ID: &str = "7f3c1a52-9b0e-4d6f-8a21-5c4e9d07b3aa";
const GROUP_ID: &str = "c2d94e18-03ab-47f5-b6c9-1e8a7f52d640";

on_each_backend!(
    entra_takes_someone_from_hire_to_deletion,
    okta_takes_someone_from_hire_to_rehire
);

/// Its tokens have the subject in `oid`, and the rule names the group as its SCIM does.
async fn add_entra(site: &Site) -> Scim {
    let rules = json!([{ "database": "prod", "group": "Maintenance" }]);
    let entra = json!({ "oidc": { "preset": "ENTRA" }, "trustEmail": true, "accessRules": rules });
    site.add_provider("entra", entra).await;
    site.set_provider(
        "entra",
        json!({ "followGroups": true, "copyToLabor": true }),
    )
    .await;
    site.scim("entra").await
}

fn as_entra_sends_it(external_id: &str) -> Value {
    json!({
        "schemas": [CORE, ENTERPRISE],
        "externalId": external_id,
        "userName": "aokafor@corp.example",
        "active": true,
        "emails": [{ "primary": true, "type": "work", "value": ADA }],
        "meta": { "resourceType": "User" },
        "name": { "formatted": "Ada Okafor", "familyName": "Okafor", "givenName": "Ada" },
        "phoneNumbers": [{ "type": "work", "value": "55555555555" }],
        "roles": [],
        ENTERPRISE: { "employeeNumber": "00417" },
    })
}

async fn with_a_token_of_entra(site: &Site, groups: &[&str]) -> Value {
    let identity = json!({ "provider": "entra", "subject": OBJECT_ID, "emailStatus": "UNSTATED", "groups": groups });
    let signed_in = site
        .change("provisionUser", json!({ "identity": identity }))
        .await;
    signed_in["decision"]["outcome"].clone()
}

async fn entra_takes_someone_from_hire_to_deletion(site: Site) {
    let scim = add_entra(&site).await;
    let matches = async |query: &str| scim.get(query).await["totalResults"].clone();
    assert_eq!(
        matches(&format!("/Users?filter=userName eq \"{GROUP_ID}\"")).await,
        0
    );
    assert_eq!(matches("/schemas").await, 3);

    let mut sent = as_entra_sends_it(OBJECT_ID);
    let id = scim.add(sent.clone()).await;
    let user = format!("/Users/{id}");
    let stored = scim.get(&user).await;
    (sent["id"], sent["meta"]) = (json!(id), stored["meta"].clone());
    assert_eq!(stored, sent);
    for filter in [
        r#"userName eq "aokafor@corp.example""#,
        r#"emails[type eq "work"].value eq "ada@example.com""#,
        r#"emails[type eq "work"].value eq "ada@example.com" and active eq true"#,
        &format!("externalId eq {OBJECT_ID}"),
    ] {
        assert_eq!(
            matches(&format!("/Users?filter={filter}")).await,
            1,
            "{filter}"
        );
    }
    assert_eq!(
        (site.active_users().await, site.open_cases().await),
        (0, vec![])
    );

    let group = json!({
        "schemas": ["urn:ietf:params:scim:schemas:core:2.0:Group", "http://schemas.example/2.0/Group"],
        "externalId": GROUP_ID,
        "displayName": "Maintenance",
        "meta": { "resourceType": "Group" },
    });
    let group_id = scim.expect(201, "POST", "/Groups", group).await["id"].take();
    let group = format!("/Groups/{}", group_id.as_str().unwrap());
    let members = |op, ids: &[&str]| {
        let listed: Vec<Value> = ids
            .iter()
            .map(|id| json!({ "$ref": null, "value": id }))
            .collect();
        json!([{ "op": op, "path": "members", "value": listed }])
    };
    scim.patch(&group, members("Add", &[&id, "someone-else"]))
        .await;
    assert_eq!(site.standing(1).await, "active prod:00417");
    let found = scim
        .get(r#"/Groups?excludedAttributes=members&filter=displayName eq "Maintenance""#)
        .await;
    assert_eq!(
        (&found["totalResults"], found["Resources"][0].get("members")),
        (&json!(1), None)
    );
    let has_her = format!("/Groups?filter=id eq {group_id} and members eq \"{id}\"&attributes=id");
    assert_eq!(matches(&has_her).await, 1);
    assert_eq!(with_a_token_of_entra(&site, &[GROUP_ID]).await, "RETURNING");

    let changed = scim
        .patch(
            &user,
            json!([
                { "op": "Replace", "path": "emails[type eq \"work\"].value", "value": "ada.eze@example.com" },
                { "op": "Add", "path": "phoneNumbers[type eq \"mobile\"].value", "value": "0171" },
                { "op": "Add", "path": format!("{ENTERPRISE}:manager"), "value": "boss" },
                { "op": "replace", "value": { "name.familyName": "Eze", format!("{ENTERPRISE}:department"): "Pulp" } },
            ]),
        )
        .await;
    assert_eq!(
        changed["phoneNumbers"][1],
        json!({ "type": "mobile", "value": "0171" })
    );
    assert_eq!(
        changed[ENTERPRISE],
        json!({ "employeeNumber": "00417", "manager": { "value": "boss" }, "department": "Pulp" })
    );
    assert_eq!(
        site.places
            .rows("prod", "SELECT name, email FROM labor")
            .await,
        ["Ada Eze|ada.eze@example.com"]
    );

    scim.patch(&group, members("Remove", &[&id])).await;
    assert_eq!(
        each(&scim.get(&group).await["members"], "/value"),
        ["someone-else"]
    );
    assert_eq!(site.standing(1).await, "active prod:00417(SUSPENDED)");
    assert_eq!(with_a_token_of_entra(&site, &[]).await, "REFUSED");
    scim.patch(&group, members("Add", &[&id])).await;

    let active = |value| json!([{ "op": "Replace", "path": "active", "value": value }]);
    assert_eq!(scim.patch(&user, active("False")).await["active"], false);
    assert_eq!(site.standing(1).await, "disabled prod:00417(inactive)");
    assert_eq!(matches("/Users").await, 1);
    scim.patch(&user, active("True")).await;
    assert_eq!(site.standing(1).await, "active prod:00417");

    scim.expect(204, "DELETE", &user, Value::Null).await;
    scim.expect(404, "GET", &user, Value::Null).await;
    assert_eq!(matches(&has_her).await, 0);
    assert_eq!(site.standing(1).await, "disabled prod:00417(inactive)");
    scim.expect(204, "DELETE", &group, Value::Null).await;
}

#[tokio::test]
async fn entras_mail_nickname_is_noticed_and_takes_no_labor() {
    let site = Site::new().await;
    let scim = add_entra(&site).await;
    let id = scim.add(as_entra_sends_it("aokafor")).await;
    scim.add_group("Maintenance", &[&id]).await;

    assert_eq!(site.active_users().await, 0);
    assert_has(
        &site.scim_status("{ warning }").await["warning"],
        "map objectId to externalId",
    );

    scim.set(&id, "externalId", OBJECT_ID.to_uppercase()).await;
    assert_eq!(
        site.scim_status("{ warning waitingCount }").await,
        json!({ "warning": null, "waitingCount": 0 })
    );
    assert_eq!(
        with_a_token_of_entra(&site, &["id-of-Maintenance"]).await,
        "RETURNING"
    );
}

async fn okta_takes_someone_from_hire_to_rehire(site: Site) {
    site.with_groups(json!({ "followGroups": true })).await;
    let scim = site.scim("sso").await;
    let lookup = r#"/Users?filter=userName eq "ada@example.com"&startIndex=1&count=100"#;
    let nobody = scim.get(lookup).await;
    assert_eq!(
        (&nobody["totalResults"], &nobody["Resources"]),
        (&json!(0), &json!([]))
    );

    let mut user = json!({
        "schemas": [CORE],
        "userName": ADA,
        "name": { "givenName": "Ada", "familyName": "Okafor" },
        "emails": [{ "primary": true, "value": ADA, "type": "work" }],
        "displayName": "Ada Okafor",
        "locale": "en-US",
        "externalId": "00u4k2pq9ZxLm7Rt1d8",
        "groups": [],
        "password": "placeholder-4Qz9",
        "active": true,
    });
    let id = scim.add(user.clone()).await;
    let path = format!("/Users/{id}");
    assert_eq!(
        scim.expect(409, "POST", "/Users", user.clone()).await["scimType"],
        "uniqueness"
    );

    let group_id = scim.add_group("Old name", &[]).await;
    let group = format!("/Groups/{group_id}");
    scim.patch(
        &group,
        json!([{ "op": "add", "path": "members", "value": [{ "value": id, "display": ADA }] }]),
    )
    .await;
    scim.patch(
        &group,
        json!([{ "op": "replace", "value": { "id": group_id, "displayName": "Crew" } }]),
    )
    .await;
    assert_eq!(site.standing(1).await, "active prod:ADA");

    (user["id"], user["displayName"]) = (json!(id), json!("Ada N. Okafor"));
    let replaced = scim.expect(200, "PUT", &path, user).await;
    assert_eq!(replaced.get("password"), None);
    assert_eq!(
        site.member(1, "{ name hasPassword }").await,
        json!({ "name": "Ada N. Okafor", "hasPassword": false })
    );
    assert!(
        !String::from_utf8_lossy(&site.places.dump("registration").await)
            .contains("placeholder-4Qz9")
    );

    scim.patch(
        &group,
        json!([{ "op": "remove", "path": format!("members[value eq \"{id}\"]") }]),
    )
    .await;
    scim.patch(
        &path,
        json!([{ "op": "replace", "value": { "active": false } }]),
    )
    .await;
    assert_eq!(
        site.standing(1).await,
        "disabled prod:ADA(SUSPENDED)(inactive)"
    );

    scim.patch(
        &group,
        json!([{ "op": "replace", "path": "members", "value": [{ "value": id }] }]),
    )
    .await;
    scim.patch(
        &path,
        json!([{ "op": "replace", "value": { "active": true } }]),
    )
    .await;
    assert_eq!(site.standing(1).await, "active prod:ADA");
}
