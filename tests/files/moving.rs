//! Remap and rehearsal.

use std::collections::BTreeSet;

use super::{counts, places};
use crate::harness::*;

on_each_backend!(a_thousand_people_move_and_thirty_duplicates_are_merged);

fn lines(header: &str, count: usize, line: impl FnMut(usize) -> String) -> String {
    [header.to_owned()].into_iter().chain((1..=count).map(line)).collect::<Vec<_>>().join("\n") + "\n"
}

/// Members 1 to `count`, each with the login `pN@corp` and the Labor `LN`.
async fn at_the_old_provider(site: &Site, count: usize) {
    site.add_provider("ad", json!({ "subjectIgnoresCase": true })).await;
    site.add_provider("entra", json!({})).await;
    site.import(lines("labor_id,name,email", count, |n| format!("L{n},Person {n},p{n}@old.example"))).await;
    let users = lines("member_id,name,email,database,labor_id,provider,subject", count, |n| {
        format!("{n},Person {n},p{n}@old.example,prod,L{n},ad,p{n}@corp")
    });
    assert_eq!(counts(&site.with_file("import users file", users).await), [count as u64, 0, 0]);
}

async fn a_thousand_people_move_and_thirty_duplicates_are_merged(site: Site) {
    at_the_old_provider(&site, 1000).await;
    for n in (1..=30).map(|n| n * 33) {
        site.provision("entra", &format!("oid-{n}"), &format!("person{n}@new.example")).await;
    }
    site.add_work_orders("prod").await;
    site.sql("prod", "INSERT INTO work_order SELECT labor_pk, labor_pk FROM labor").await;
    let before = site.tables().await;
    let map = site
        .upload(lines("old_subject,new_subject,new_email", 1000, |n| {
            format!("P{n}@CORP,oid-{n},person{n}@new.example")
        }))
        .await;

    let unmerged = site.change("remapLogins", json!({ "from": "ad", "to": "entra", "upload": map })).await;
    assert_eq!(
        each(&unmerged["problems"]["nodes"], "/row"),
        (1..=30).map(|n| (n * 33 + 1).to_string()).collect::<Vec<_>>()
    );
    assert_eq!(site.tables().await, before);

    let given = json!({ "from": "ad", "to": "entra", "upload": map, "mergeDuplicates": true });
    let moved = site.change("remapLogins", given.clone()).await;
    assert_eq!(counts(&moved), [0, 1000, 0]);
    let selection = r#"{ totalCount nodes { memberId email externalLogins { subject } labor(database: "prod") { laborId email active workCount } } }"#;
    let users = site.ask("users", json!({ "filter": { "active": true }, "first": 1000 }), selection).await;
    assert_eq!((&users["totalCount"], site.count("prod", "labor WHERE active").await), (&json!(1000), 1000));
    for (user, n) in users["nodes"].as_array().unwrap().iter().zip(1..) {
        let email = format!("person{n}@new.example");
        let labor = json!({ "laborId": format!("L{n}"), "email": email, "active": true, "workCount": if n % 33 == 0 { 2 } else { 1 } });
        let logins = json!([{ "subject": format!("p{n}@corp") }, { "subject": format!("oid-{n}") }]);
        assert_eq!(user, &json!({ "memberId": n, "email": email, "externalLogins": logins, "labor": labor }));
    }
    assert_eq!(counts(&site.change("remapLogins", given).await), [0, 0, 1000]);
    site.undo(&moved).await;
    assert_eq!(site.tables().await, before);
}

#[tokio::test]
async fn rows_with_no_login_and_logins_with_no_row_are_listed_and_a_wrong_map_is_refused() {
    let site = Site::new().await;
    at_the_old_provider(&site, 3).await;
    let command =
        "remap file --from ad --to entra --merge-duplicates --column UPN=old_subject --column 2=new_subject";
    let report =
        site.with_file(command, "UPN,Object ID\np1@corp,one\nP2@corp,two\nreception@corp,desk\n").await;
    assert_eq!(
        (counts(&report), each(&report["skipped"], "/row")),
        ([0, 2, 0], vec!["4".to_owned(), "null".to_owned()])
    );
    assert_eq!(each(&report["warnings"], "/code"), ["LOGINS_WITHOUT_ROW", "ROWS_WITHOUT_LOGIN"]);

    let wrong = site.with_file(command, "UPN,Object ID\np3@corp,one\np1@corp,\np2@corp,x\nP2@corp,y\n").await;
    assert_eq!(places(&wrong), ["2 Object ID", "3 Object ID", "5 UPN"], "two real people are never merged");
}

#[tokio::test]
async fn exports_from_entra_okta_and_google_are_rehearsed_as_they_are() {
    let site = Site::new().await;
    site.add_provider("sso", json!({ "enabled": false })).await;
    site.labor("prod", "00417", ADA).await;
    for (export, subject) in [
        (
            "userPrincipalName,displayName,surname,mail,givenName,id,userType\nada@corp.example,Ada Okafor,Okafor,ada@example.com,Ada,9b1f,Member\n",
            "9b1f",
        ),
        (
            "User Id,Username,First name,Last name,Primary email,Status\n00u1,ada@corp.example,Ada,Okafor,ada@example.com,ACTIVE\n",
            "00u1",
        ),
        (
            "First Name [Required],Last Name [Required],Email Address [Required],Org Unit Path [Required]\nAda,Okafor,ada@example.com,/\n",
            ADA,
        ),
    ] {
        let report = site.with_file("rehearse file --provider sso", export).await;
        let ada = json!({ "row": 2, "subject": subject, "email": ADA, "name": "Ada Okafor", "outcome": "LINKED", "refusal": null, "labors": "prod: 00417", "message": null });
        assert_eq!(report["people"], json!([ada]));
        assert_has(&report["warnings"], "EMAILS_ASSUMED_VERIFIED");
    }
}

#[tokio::test]
async fn a_rehearsal_of_a_thousand_is_what_signing_them_in_then_does() {
    let site = Site::new().await;
    site.add_test_database().await;
    at_the_old_provider(&site, 300).await;
    let rules = json!([{ "database": "prod", "group": "plant" }, { "database": "test", "group": "testers" }]);
    site.change("updateProvider", json!({ "key": "entra", "input": { "accessRules": rules, "overrides": { "matchEmailInRegistration": true } } })).await;
    site.import(lines("labor_id,name,email,active", 400, |n| {
        format!("W{n},Waiting,p{}@old.example,{}", 300 + n % 350, n % 11 > 0)
    }))
    .await;
    let mut rng = fastrand::Rng::with_seed(1000);
    let people: Vec<[String; 4]> = (0..1000)
        .map(|_| {
            let email =
                if rng.u8(..25) == 0 { String::new() } else { format!("p{}@old.example", rng.u32(1..1100)) };
            let labor_id = if rng.u8(..10) == 0 { format!("W{}", rng.u32(1..500)) } else { String::new() };
            let groups = ["plant", "plant", "plant", "plant;testers", "office"][rng.usize(..5)];
            [format!("s{}", rng.u32(..3000)), email, labor_id, groups.to_owned()]
        })
        .collect();
    let before = site.tables().await;
    let report = site
        .with_file(
            "rehearse file --provider entra",
            lines("subject,email,labor_id,groups", 1000, |n| people[n - 1].join(",")),
        )
        .await;
    assert_eq!(site.tables().await, before);

    let mut seen = BTreeSet::new();
    for ([subject, email, labor_id, groups], rehearsed) in
        people.iter().zip(report["people"].as_array().unwrap())
    {
        let groups: Vec<&str> = groups.split(';').collect();
        let identity = json!({ "provider": "entra", "subject": subject, "email": email, "emailStatus": "VERIFIED", "laborId": labor_id, "groups": groups });
        let selection = "{ decision { outcome refusal { code } trace { code } } user { containers { database { key } resource { labor { laborId } } } } }";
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
        let containers = real["user"]["containers"].as_array().cloned().unwrap_or_default();
        let labors = containers.iter().map(|own| {
            format!("{}: {}", own["database"]["key"], own["resource"]["labor"]["laborId"]).replace('"', "")
        });
        let real =
            json!([outcome, real["decision"]["refusal"]["code"], labors.collect::<Vec<_>>().join("; ")]);
        assert_eq!(
            json!([rehearsed["outcome"], rehearsed["refusal"], rehearsed["labors"]]),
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
