//! Against a real Active Directory: Samba, with the people that `.ci/directory` puts in it.

use tokio::{
    io::{AsyncReadExt, AsyncWriteExt},
    net::TcpListener,
};

use super::{who, with_claims};
use crate::harness::*;

const THEIRS: &str = DIRECTORY_PASSWORD;

/// As Samba's own tool prints it.
fn adas(attribute: &str) -> String {
    let shown = std::fs::read_to_string(authority_file("ada.txt")).unwrap();
    shown
        .lines()
        .find_map(|line| line.strip_prefix(attribute)?.strip_prefix(": "))
        .unwrap()
        .to_owned()
}

async fn add_directory(site: &Site, key: &str, ldap: Value, group: Option<&str>) {
    let input = json!({
        "key": key,
        "name": key,
        "ldap": samba(ldap),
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
    for name in [
        "ada",
        "plant\\Ada",
        "corp.example\\ada",
        " ADA@corp.example",
    ] {
        assert_eq!(
            outcome(&site, "ad", name, THEIRS).await,
            format!("{} {ADA} ADA", adas("objectGUID"))
        );
    }
    assert_eq!(outcome(&site, "ad", "bo", THEIRS).await, "NO_DATABASE");
    for namesake in ["EMEA\\ada", "CORP\\ada"] {
        assert_eq!(outcome(&site, "ad", namesake, THEIRS).await, "wrong");
    }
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
        ("nights", THEIRS, "ACCOUNT_RESTRICTED"),
        ("nights", "wrong", "wrong"),
        ("kiosk", THEIRS, "ACCOUNT_RESTRICTED"),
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
#[ignore = "needs Samba and Node: run `.ci/run ignored`"]
async fn nested_groups_are_searched_only_for_a_rule_and_after_the_right_password() {
    let site = Site::new().await;
    let mut relay = Peer::start("ldap-relay.js", &[&authority_file("ca.pem")]);
    let url = format!("ldap://127.0.0.1:{}", relay.json().await["port"]);
    let ldap = json!({ "urls": [url], "startTls": false });
    add_directory(&site, "all", ldap.clone(), None).await;
    add_directory(&site, "grouped", ldap, Some("Maintenance")).await;

    for (key, password, searches) in [
        ("grouped", "wrong", false),
        ("grouped", THEIRS, true),
        ("all", THEIRS, false),
    ] {
        let got_in = outcome(&site, key, "ada", password).await.ends_with("ADA");
        assert_eq!(got_in, password == THEIRS);
        let sent = relay.line().await;
        assert_has(&sent, "sAMAccountName");
        assert_eq!(
            sent.contains("1.2.840.113556.1.4.1941"),
            searches,
            "{key} {password}"
        );
    }
}

/// It answers the first bind with `unavailable`, as one that is shutting down does.
async fn unavailable_controller() -> String {
    const BIND_RESPONSE: [u8; 14] = [0x30, 12, 2, 1, 1, 0x61, 7, 10, 1, 52, 4, 0, 4, 0];
    let listener = TcpListener::bind("127.0.0.1:0").await.unwrap();
    let url = format!("ldap://{}", listener.local_addr().unwrap());
    tokio::spawn(async move {
        while let Ok((mut client, _)) = listener.accept().await {
            client.read_u8().await.unwrap();
            client.write_all(&BIND_RESPONSE).await.unwrap();
            let _ = client.read_to_end(&mut Vec::new()).await;
        }
    });
    url
}

#[tokio::test]
#[ignore = "needs Samba: run `.ci/run ignored`"]
async fn each_way_of_setting_it_up_works_or_says_why_not() {
    let down = tokio::net::TcpSocket::new_v4().unwrap();
    down.bind(([127, 0, 0, 1], 0).into()).unwrap();
    let down = format!("ldaps://{}", down.local_addr().unwrap());
    let stopping = unavailable_controller().await;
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
        (
            json!({ "urls": [stopping, "ldaps://localhost"], "startTls": false }),
            None,
            format!("{} {ADA} ADA", adas("objectGUID")),
        ),
        (
            json!({ "urls": [stopping], "startTls": false }),
            None,
            "PROVIDER_UNREACHABLE".into(),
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
