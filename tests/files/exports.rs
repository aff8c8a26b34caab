//! The providers' own exports, and the GUIDs in them.

use super::counts;
use crate::harness::*;

const GUID: &str = "9b1f6c1e-52d4-4c7a-a3e8-0c5d7f2b6e91";

async fn add_entra(site: &Site) {
    site.add_provider(
        "entra",
        json!({ "oidc": { "preset": "ENTRA" }, "trustEmail": true }),
    )
    .await;
}

#[tokio::test]
async fn the_subject_column_is_chosen_by_the_provider() {
    let site = Site::new().await;
    add_entra(&site).await;
    site.add_provider("okta", json!({ "oidc": { "preset": "OKTA" } }))
        .await;
    site.add_provider("adfs", json!({ "oidc": { "preset": "ADFS" } }))
        .await;
    let ldap = json!({ "urls": ["ldaps://localhost"], "baseDn": "DC=corp", "bindDn": "service" });
    let input =
        json!({ "key": "ad", "name": "AD", "ldap": ldap, "accessRules": [{ "database": "prod" }] });
    site.change("createProvider", json!({ "input": input }))
        .await;

    let capitals = GUID.to_uppercase();
    let microsoft_365 = format!(
        "Block credential,Display name,Object Id,Proxy addresses,User principal name\n\
         False,Ada,{capitals},smtp:old@example.com+SMTP:{ADA}+SIP:x@example.com,upn@corp.example\n\
         True,Gone,2,SMTP:gone@example.com,gone@corp.example\n"
    );
    let okta = format!(
        "id,status,profile.login,profile.email,profile.firstName\n\
         00u1,PASSWORD_EXPIRED,upn@corp.example,{ADA},Ada\n00u2,DEPROVISIONED,b,b@example.com,Gone\n"
    );
    let get_ad_user = format!(
        "#TYPE Microsoft.ActiveDirectory.Management.ADUser\n\
         Enabled,GivenName,mail,Name,ObjectGUID,SamAccountName,Surname,UserPrincipalName\n\
         True,Ada,{ADA},Ada,{{{capitals}}},ada,,upn@corp.example\nFalse,Gone,,Gone,2,gone,,g@corp.example\n"
    );
    let okta_logins =
        format!("login,email,status\nupn@corp.example,{ADA},ACTIVE\nb,b@example.com,SUSPENDED\n");
    for (provider, export, subject) in [
        ("entra", &microsoft_365, GUID),
        ("okta", &okta, "00u1"),
        ("okta", &okta_logins, ADA),
        ("ad", &get_ad_user, GUID),
        ("adfs", &get_ad_user, "upn@corp.example"),
        ("entra", &get_ad_user, ADA),
    ] {
        let report = site
            .with_file(&format!("rehearse file --provider {provider}"), export)
            .await;
        let read = (
            each(&report["people"], "/subject"),
            each(&report["people"], "/email"),
            each(&report["skipped"], "/message").len(),
        );
        assert_eq!(
            read,
            (vec![subject.to_owned()], vec![ADA.to_owned()], 1),
            "{provider}: {export}"
        );
    }
}

#[tokio::test]
async fn a_column_that_the_file_lacks_is_one_problem_and_refuses_no_one() {
    let site = Site::new().await;
    site.add_provider(
        "sso",
        json!({ "accessRules": [{ "database": "prod", "group": "plant" }] }),
    )
    .await;
    for (file, column) in [
        ("id,groups\n1,plant\n2,plant\n", "email"),
        ("id,mail\n1,a@example.com\n2,b@example.com\n", "groups"),
    ] {
        let report = site.with_file("rehearse file --provider sso", file).await;
        assert_eq!(
            (&report["refused"], each(&report["problems"], "/row")),
            (&json!(0), vec!["null".to_owned()])
        );
        assert_has(
            &report["problems"],
            &format!("No column is headed {column}, so 2 rows"),
        );
    }
}

#[tokio::test]
async fn a_guid_in_capitals_or_braces_is_the_one_that_entra_sends() {
    let site = Site::new().await;
    site.add_provider("old", json!({})).await;
    site.add_provider("other", json!({})).await;
    add_entra(&site).await;
    site.provision("old", "ada", ADA).await;

    let written = format!("{{{}}}", GUID.to_uppercase());
    for to in ["entra", "other"] {
        let map = format!("old_subject,new_subject\nada,{written}\n");
        assert_eq!(
            counts(
                &site
                    .with_file(&format!("remap file --from old --to {to}"), map)
                    .await
            ),
            [0, 1, 0]
        );
    }
    let logins = site.member(1, "{ externalLogins { subject } }").await;
    assert_eq!(
        each(&logins["externalLogins"], "/subject"),
        [GUID, "ada", &written]
    );
    assert_eq!(
        site.provision("entra", GUID, "new@example.com").await["decision"]["outcome"],
        "RETURNING"
    );
}

#[tokio::test]
async fn a_login_that_is_stored_in_capitals_is_repaired_or_merged() {
    let site = Site::new().await;
    add_entra(&site).await;
    let second = GUID.replace("9b", "8b");
    let ada = site.provision("entra", &GUID.to_uppercase(), ADA).await["user"]["id"].take();
    let twin = site.provision("entra", GUID, "ada@new.example").await["user"]["id"].take();
    site.provision("entra", &second.to_uppercase(), "bo@example.com")
        .await;
    let findings = async || {
        let mut all = each(
            &site.get("{ findings { nodes { code repairable } } }").await["nodes"],
            "/repairable",
        );
        all.sort();
        all
    };
    assert_eq!(site.findings().await, ["MISSPELLED_LOGIN"; 2]);
    assert_eq!(findings().await, ["false", "true"]);

    site.change("mergeUsers", json!({ "keep": ada, "duplicate": twin }))
        .await;
    assert_eq!(findings().await, ["true", "true"]);
    site.change("repair", json!({})).await;
    assert_eq!(site.findings().await, [""; 0]);
    for (subject, member) in [(GUID, 1), (&second, 3)] {
        assert_eq!(
            site.provision("entra", subject, "").await["user"]["memberId"],
            member
        );
    }
}
