//! A rehearsal says what signing in everyone in a provider's export would do.

use std::collections::BTreeSet;

use proptest::{collection::vec, option, sample::select, strategy::Strategy};

use super::{at_the_old_provider, lines};
use crate::harness::{walks::sample, *};

/// Subject, email, Labor ID and groups.
fn exported_person() -> impl Strategy<Value = [String; 4]> {
    let subject = 0..3000_u32;
    let email = option::weighted(0.96, 1..1100_u32);
    let labor_id = option::weighted(0.1, 1..500_u32);
    let groups = select(vec!["plant", "plant", "plant", "plant;testers", "office"]);
    (subject, email, labor_id, groups).prop_map(|(subject, email, labor_id, groups)| {
        [
            format!("s{subject}"),
            email
                .map(|n| format!("p{n}@old.example"))
                .unwrap_or_default(),
            labor_id.map(|n| format!("W{n}")).unwrap_or_default(),
            groups.to_owned(),
        ]
    })
}

#[tokio::test]
async fn exports_from_entra_okta_and_google_are_rehearsed_as_they_are() {
    let site = Site::new().await;
    site.add_provider("sso", json!({ "enabled": false })).await;
    site.labor("prod", "00417", ADA).await;
    for (export, subject) in [
        (
            "userPrincipalName,displayName,surname,mail,givenName,id,userType\n\
             ada@corp.example,Ada Okafor,Okafor,ada@example.com,Ada,9b1f,Member\n",
            "9b1f",
        ),
        (
            "User Id,Username,First name,Last name,Primary email,Status\n\
             00u1,ada@corp.example,Ada,Okafor,ada@example.com,ACTIVE\n",
            "00u1",
        ),
        (
            "First Name [Required],Last Name [Required],Email Address [Required],Org Unit Path \
             [Required]\nAda,Okafor,ada@example.com,/\n",
            ADA,
        ),
    ] {
        let report = site.with_file("rehearse file --provider sso", export).await;
        let ada = json!({
            "row": 2,
            "subject": subject,
            "email": ADA,
            "name": "Ada Okafor",
            "outcome": "LINKED",
            "refusal": null,
            "labors": "prod: 00417",
            "message": null
        });
        assert_eq!(report["people"], json!([ada]));
        assert_has(&report["warnings"], "EMAILS_ASSUMED_VERIFIED");
    }
}

#[tokio::test]
async fn a_rehearsal_of_a_thousand_is_what_signing_them_in_then_does() {
    let site = Site::new().await;
    site.add_test_database().await;
    at_the_old_provider(&site, 300).await;
    let rules = json!([
        { "database": "prod", "group": "plant" },
        { "database": "test", "group": "testers" }
    ]);
    site.change(
        "updateProvider",
        json!({
            "key": "entra",
            "input": {
                "accessRules": rules,
                "overrides": { "matchEmailInRegistration": true }
            }
        }),
    )
    .await;
    site.import(lines("labor_id,name,email,active", 400, |n| {
        format!("W{n},Waiting,p{}@old.example,{}", 300 + n % 350, n % 11 > 0)
    }))
    .await;
    let people = sample(1000, vec(exported_person(), 1000));
    let before = site.tables().await;
    let report = site
        .with_file(
            "rehearse file --provider entra",
            lines("subject,email,labor_id,groups", 1000, |n| {
                people[n - 1].join(",")
            }),
        )
        .await;
    assert_eq!(site.tables().await, before);

    let mut seen = BTreeSet::new();
    for ([subject, email, labor_id, groups], rehearsed) in
        people.iter().zip(report["people"].as_array().unwrap())
    {
        let groups: Vec<&str> = groups.split(';').collect();
        let identity = json!({
            "provider": "entra",
            "subject": subject,
            "email": email,
            "emailStatus": "VERIFIED",
            "laborId": labor_id,
            "groups": groups
        });
        let selection = "{ decision { outcome refusal { code } trace { code } } \
                         user { containers { database { key } resource { labor { laborId } } } } }";
        let real = site
            .get(&format!(
                "mutation {{ provisionUser({}) {selection} }}",
                arguments(&json!({ "identity": identity }))
            ))
            .await;
        let matched = each(&real["decision"]["trace"], "/code")
            .iter()
            .find(|code| code.starts_with("LABOR_"))
            .is_some_and(|code| code != "LABOR_CREATED");
        let outcome = match real["decision"]["outcome"].as_str().unwrap() {
            "CREATED" if matched => "LINKED",
            "CREATED" => "NEW_LABOR",
            other => other,
        };
        let containers = real["user"]["containers"]
            .as_array()
            .cloned()
            .unwrap_or_default();
        let labors = containers.iter().map(|own| {
            format!(
                "{}: {}",
                own["database"]["key"], own["resource"]["labor"]["laborId"]
            )
            .replace('"', "")
        });
        let real = json!([
            outcome,
            real["decision"]["refusal"]["code"],
            labors.collect::<Vec<_>>().join("; ")
        ]);
        assert_eq!(
            json!([
                rehearsed["outcome"],
                rehearsed["refusal"],
                rehearsed["labors"]
            ]),
            real,
            "{rehearsed}"
        );
        seen.insert(format!("{outcome} {}", rehearsed["refusal"]));
    }
    assert!(seen.len() >= 10, "{seen:?}");
    assert_eq!(
        ["returning", "migrated", "linked", "newLabor", "refused"]
            .map(|name| report[name].as_u64().unwrap())
            .iter()
            .sum::<u64>(),
        1000
    );
}
