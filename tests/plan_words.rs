//! A plan says what it changes in words, and names the switch.

use crate::harness::*;

/// The newest change's summary, and then its details.
async fn told(site: &Site) -> Vec<String> {
    let query = "{ changes(first: 1) { nodes { plan { summary steps { nodes { details } } } } } }";
    let plan = site.get(query).await["nodes"][0]["plan"].take();
    let mut sentences = vec![plan["summary"].as_str().unwrap().to_owned()];
    sentences.extend(each(&plan["steps"]["nodes"][0]["details"], ""));
    sentences
}

#[tokio::test]
async fn edits_of_a_provider_are_told_in_sentences() {
    let site = Site::new().await;
    site.add_test_database().await;
    site.add_provider(
        "sso",
        json!({ "allowedDomains": ["a.example", "b.example"] }),
    )
    .await;
    let rules =
        json!([{ "database": "test", "group": "Crew", "craft": "Welder" }, { "database": "prod" }]);
    for (input, expected) in [
        (
            json!({ "accessRules": rules }),
            vec![
                "Edit the provider SSO: access rules",
                "Add to the access rules: one that gives Test to the group “Crew”, and creates a Labor with the craft “Welder” if none matches.",
            ],
        ),
        (
            json!({ "overrides": { "matchEmailInEntity": false } }),
            vec![
                "Edit the provider SSO: switch “Match Email in Entity Database” off",
                "The switch “Match Email in Entity Database” is off for this provider. It was as in Settings.",
            ],
        ),
        (
            json!({ "allowedDomains": ["b.example", "c.example"] }),
            vec![
                "Edit the provider SSO: allowed domains",
                "Take from the allowed domains: “a.example”.",
                "Add to the allowed domains: “c.example”.",
            ],
        ),
        (
            json!({ "followGroups": true }),
            vec![
                "Edit the provider SSO: switch “Follow groups” on",
                "Turn on the switch “Follow groups”.",
            ],
        ),
    ] {
        site.change("updateProvider", json!({ "key": "sso", "input": input }))
            .await;
        assert_eq!(told(&site).await, expected);
    }
}

#[tokio::test]
async fn a_summary_names_the_setting_and_a_step_the_values() {
    let site = Site::new().await;
    site.settings(json!({ "moveLinkedLabor": false })).await;
    assert_eq!(
        told(&site).await,
        ["Change the settings: Move a Labor from an earlier account off"]
    );

    let labor = site.labor("prod", "1", ADA).await;
    site.edit_labor(
        &labor,
        json!({ "email": null, "craft": "true", "name": "Ada" }),
    )
    .await;
    assert_eq!(
        told(&site).await[1..],
        [
            "Set the craft to “true”.",
            "Clear “ada@example.com” from the email.",
            "Change the name from “Worker 1” to “Ada”.",
        ]
    );
}

#[tokio::test]
async fn no_value_goes_unsaid_beside_another() {
    let site = Site::new().await;
    let ada = site
        .user("Ada", ADA, &[&site.labor("prod", "1", "").await])
        .await;
    let input = json!({ "name": "Ada O.", "endsAt": "2099-06-30T12:00:00Z" });
    site.change("updateUser", json!({ "id": ada, "input": input }))
        .await;
    assert_has(&told(&site).await[1], "Set the end date to 2099-06-30");

    let input = json!({ "name": "App", "redirectUris": ["https://app.example/"] });
    site.change("createApplication", json!({ "input": input }))
        .await;
    let id = site.get("{ applications { id } }").await[0]["id"].take();
    let input = json!({ "enabled": false, "databases": ["prod"] });
    site.change("updateApplication", json!({ "id": id, "input": input }))
        .await;
    assert_eq!(
        told(&site).await,
        [
            "Edit the application App: databases and switched off",
            "Switch it off.",
            "Add to the databases that it is for: Production.",
        ]
    );
}
