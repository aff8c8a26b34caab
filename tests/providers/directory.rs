//! Against a real Active Directory: Samba, with the people that `.ci/directory` puts in it.

use std::path::PathBuf;

use super::{who, with_claims};
use crate::harness::*;

const THEIRS: &str = "Pa55word-for-tests";

pub fn folder() -> PathBuf {
    std::env::var("TEST_DIRECTORY")
        .expect("TEST_DIRECTORY is the folder that .ci/directory serves")
        .into()
}

/// As Samba's own tool prints it.
fn adas(attribute: &str) -> String {
    let shown = std::fs::read_to_string(folder().join("ada.txt")).unwrap();
    shown
        .lines()
        .find_map(|line| line.strip_prefix(attribute)?.strip_prefix(": "))
        .unwrap()
        .to_owned()
}

async fn add_directory(site: &Site, key: &str, ldap: Value, group: Option<&str>) {
    let mut all = json!({
        "urls": ["ldaps://localhost"],
        "caCertificate": std::fs::read_to_string(folder().join("ca.pem")).unwrap(),
        "baseDn": "CN=Users,DC=corp,DC=example",
        "bindDn": "laborlink@corp.example",
        "bindPassword": THEIRS,
    });
    all.as_object_mut()
        .unwrap()
        .extend(ldap.as_object().unwrap().clone());
    let input = json!({
        "key": key,
        "name": key,
        "ldap": all,
        "trustEmail": true,
        "accessRules": [{ "database": "prod", "group": group }]
    });
    site.change("createProvider", json!({ "input": input }))
        .await;
}

async fn outcome(site: &Site, key: &str, name: &str, password: &str) -> String {
    let visitor = site.nobody();
    let page = visitor
        .submit(
            &format!("/auth/{key}/directory"),
            &[("name", name), ("password", password)],
        )
        .await;
    if page.status == 401 {
        "wrong".to_owned()
    } else {
        who(&visitor, &page).await
    }
}

#[tokio::test]
#[ignore = "needs Samba: run `.ci/run ignored`"]
async fn any_way_of_typing_the_name_gives_the_guid_and_nested_groups_count() {
    let site = Site::new().await;
    add_directory(&site, "ad", json!({}), Some("maintenance")).await;
    assert_has(
        site.nobody().visit("/auth/ad/start").await.html,
        "Sign in with ad",
    );
    for name in ["ada", "CORP\\Ada", " ADA@corp.example"] {
        assert_eq!(
            outcome(&site, "ad", name, THEIRS).await,
            format!("{} {ADA} ADA", adas("objectGUID"))
        );
    }
    assert_eq!(outcome(&site, "ad", "bo", THEIRS).await, "NO_DATABASE");
}

#[tokio::test]
#[ignore = "needs Samba: run `.ci/run ignored`"]
async fn only_the_right_password_of_a_usable_account_gets_in() {
    let site = Site::new().await;
    add_directory(&site, "ad", json!({}), None).await;
    for _ in 0..5 {
        outcome(&site, "ad", "locked", "wrong").await;
    }
    for (name, password, expected) in [
        ("bo", "wrong", "wrong"),
        ("ada", "", "wrong"),
        ("nobody", THEIRS, "wrong"),
        ("ad*", THEIRS, "wrong"),
        ("x)(sAMAccountName=ada", THEIRS, "wrong"),
        ("disabled", THEIRS, "ACCOUNT_DISABLED"),
        ("locked", THEIRS, "ACCOUNT_LOCKED"),
        ("expired", THEIRS, "PASSWORD_EXPIRED"),
    ] {
        assert_eq!(
            outcome(&site, "ad", name, password).await,
            expected,
            "{name}"
        );
    }
    assert_eq!(site.get("{ users { totalCount } }").await["totalCount"], 0);
    site.sql("registration", "UPDATE guess_count SET guesses = 100")
        .await;
    assert_eq!(
        site.nobody()
            .submit(
                "/auth/ad/directory",
                &[("name", "bo"), ("password", THEIRS)]
            )
            .await
            .status,
        429
    );
}

#[tokio::test]
#[ignore = "needs Samba: run `.ci/run ignored`"]
async fn each_way_of_setting_it_up_works_or_says_why_not() {
    let down = tokio::net::TcpSocket::new_v4().unwrap();
    down.bind(([127, 0, 0, 1], 0).into()).unwrap();
    let down = format!("ldaps://{}", down.local_addr().unwrap());
    let plain = json!({
        "kind": "PLAIN",
        "loginAttribute": "sAMAccountName",
        "subjectAttribute": "sAMAccountName",
        "laborIdAttribute": "description"
    });
    for (ldap, group, expected) in [
        (
            json!({ "urls": [down, "ldap://localhost"], "subjectAttribute": "objectSid" }),
            None,
            format!("{} {ADA} ADA", adas("objectSid")),
        ),
        (plain, Some("Electricians"), format!("ada {ADA} E-ada")),
        (
            json!({ "urls": [down] }),
            None,
            "PROVIDER_UNREACHABLE".into(),
        ),
        (
            json!({ "caCertificate": null }),
            None,
            "CERTIFICATE_NOT_TRUSTED".into(),
        ),
        (
            json!({ "bindDn": "nobody@corp.example" }),
            None,
            "WRONG_SERVICE_ACCOUNT".into(),
        ),
        (
            json!({ "baseDn": "OU=Nowhere,DC=corp,DC=example" }),
            None,
            "WRONG_BASE_DN".into(),
        ),
    ] {
        let site = Site::new().await;
        add_directory(&site, "ad", ldap.clone(), group).await;
        assert_eq!(
            outcome(&site, "ad", "ada", THEIRS).await,
            expected,
            "{ldap}"
        );
    }
}

#[tokio::test]
#[ignore = "needs Samba: run `.ci/run ignored`"]
async fn people_move_from_the_directory_to_entra_as_the_same_users_and_labors() {
    let site = Site::new().await;
    add_directory(
        &site,
        "ad",
        json!({ "subjectAttribute": "userPrincipalName" }),
        None,
    )
    .await;
    site.add_provider("entra", json!({ "oidc": { "preset": "ENTRA" } }))
        .await;
    for name in ["ada", "bo"] {
        outcome(&site, "ad", &format!("{name}@corp.example"), THEIRS).await;
    }
    let map = site
        .upload("old_subject,new_subject\nAda@CORP.example,oid-ada\nbo@corp.example,oid-bo\n")
        .await;
    site.change(
        "remapLogins",
        json!({ "from": "ad", "to": "entra", "upload": map }),
    )
    .await;
    for name in ["ada", "bo"] {
        let claims = json!({
            "sub": "pairwise",
            "oid": format!("oid-{name}"),
            "email": format!("{name}@newco.example"),
            "xms_edov": true
        });
        let expected = format!(
            "{name}@corp.example oid-{name} {name}@newco.example {}",
            name.to_uppercase()
        );
        assert_eq!(site.outcome("entra", with_claims(claims)).await, expected);
    }
    assert_eq!(site.labors("prod").await, ["ADA=1", "BO=2"]);
}

#[tokio::test]
async fn a_try_that_the_directory_never_judged_neither_counts_nor_clears_the_count() {
    let down = tokio::net::TcpSocket::new_v4().unwrap();
    down.bind(([127, 0, 0, 1], 0).into()).unwrap();
    let site = Site::new().await;
    let url = format!("ldap://{}", down.local_addr().unwrap());
    let ldap = json!({
        "urls": [url],
        "baseDn": "DC=corp",
        "bindDn": "service",
        "bindPassword": "secret"
    });
    site.change(
        "createProvider",
        json!({
            "input": { "key": "ad", "name": "AD", "ldap": ldap, "accessRules": [] }
        }),
    )
    .await;
    let status = async |password| {
        site.nobody()
            .submit(
                "/auth/ad/directory",
                &[("name", "ada"), ("password", password)],
            )
            .await
            .status
    };
    for _ in 0..10 {
        assert!(status("while it is down").await >= 500);
        assert_eq!(status("").await, 401);
    }
    assert_eq!(status("").await, 429);
}

#[tokio::test]
async fn a_directory_off_loopback_needs_tls() {
    let site = Site::new().await;
    for (more, field) in [
        (
            json!({ "urls": ["ldap://dc1.corp.example"], "startTls": false }),
            "input.ldap.urls",
        ),
        (
            json!({ "urls": ["ldaps://dc1.corp.example"], "loginAttribute": "uid)(x" }),
            "input.ldap.loginAttribute",
        ),
    ] {
        let mut ldap = more;
        ldap["baseDn"] = json!("DC=corp");
        ldap["bindDn"] = json!("service");
        assert_eq!(
            site.refused(
                "createProvider",
                json!({
                    "input": { "key": "ad", "name": "AD", "ldap": ldap, "accessRules": [] }
                })
            )
            .await["field"],
            field
        );
    }
}
