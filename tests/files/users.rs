//! Users in and out, and giving many a database.

use super::{counts, places};
use crate::harness::*;

const HEADER: &str = "member_id,user_guid,name,email,active,database,labor_id,provider,subject\n";
const GUID: &str = "6f1b2c3d-0a4e-4b5f-8c6d-7e8f9a0b1c2d";

async fn with_labors() -> Site {
    let site = Site::new().await;
    site.add_test_database().await;
    site.add_provider("ad", json!({ "subjectIgnoresCase": true }))
        .await;
    site.with_file(
        "import labors file --database prod test",
        "labor_id,name\n00417,Ada\n00418,Bo\n",
    )
    .await;
    site
}

#[tokio::test]
async fn member_ids_and_guids_are_kept_and_new_ones_continue_above() {
    let site = with_labors().await;
    site.staff("Morgan", "morgan@example.com", "ADMIN").await;
    let rows = format!(
        "101,{{{}}},Ada,{ADA},1,prod,00417,ad,Ada@corp\n101,,Ada,,,Test,00417,,\n\
         250.0,,Bo,,1.0,prod,00418,,\n7,,Left,,false,,,,\n",
        GUID.to_uppercase()
    );
    let file = format!("{HEADER}{rows}");
    assert_eq!(
        counts(&site.with_file("import users file", &file).await),
        [3, 0, 0]
    );
    assert_eq!(
        site.select(
            "test",
            "SELECT user_guid || ' ' || member_id FROM labor WHERE labor_id = '00417'"
        )
        .await,
        [format!("{GUID} 101")]
    );
    assert_eq!(
        site.arrives("ad", person("ADA@CORP", ADA))
            .await
            .visitor
            .get("{ me { memberId } }")
            .await["memberId"],
        101
    );
    assert_eq!(
        site.provision("ad", "new", "new@example.com").await["user"]["memberId"],
        251
    );
    assert_eq!(site.findings().await, [""; 0]);

    let export = site.run(["export", "users"]).await.out;
    assert_has(
        &export,
        &format!("101,{GUID},Ada Okafor,{ADA},true,test,00417,ad,Ada@corp\r\n"),
    );
    assert_eq!(
        counts(&site.with_file("import users file", export).await),
        [0, 0, 5]
    );
}

#[tokio::test]
async fn a_file_never_makes_someone_another_user_or_grants_a_role() {
    let site = with_labors().await;
    site.staff("Morgan", "morgan@example.com", "ADMIN").await;
    let before = site.tables().await;
    let rows = "1,,Morgan,morgan@example.com,,prod,00417,ad,intruder\n2,,Ada,,,prod,00417,ad,same\n\
                3,,Bo,,,prod,00417,ad,SAME\n4,not a guid,Cy,,,prod,00999,,\n5,,Di,,,,,,\n\
                six,,Ed,,,,,,\n2,,Not Ada,,,,,,\n9,,Flo,,,nowhere,1,nobody,flo\n";
    let report = site
        .with_file("import users file", format!("{HEADER}{rows}"))
        .await;
    assert_eq!(
        places(&report),
        [
            "2 member_id",
            "4 subject",
            "4 labor_id",
            "5 user_guid",
            "5 labor_id",
            "6 database",
            "7 member_id",
            "8 name",
            "9 provider",
            "9 database"
        ]
    );
    assert_eq!(site.tables().await, before);
}

#[tokio::test]
async fn many_users_get_a_database_by_the_rules_of_a_first_sign_in() {
    let site = Site::new().await;
    site.add_test_database().await;
    site.add_provider("sso", json!({})).await;
    for name in ["matched", "new", "ambiguous", "has", "unasked"] {
        site.provision(
            "sso",
            name,
            &format!(
                "{name}@{}.example",
                if name == "unasked" { "office" } else { "plant" }
            ),
        )
        .await;
    }
    for (id, email) in [
        ("M", "matched@plant.example"),
        ("A1", "ambiguous@plant.example"),
        ("A2", "ambiguous@plant.example"),
    ] {
        site.labor("test", id, email).await;
    }
    site.change(
        "linkUser",
        json!({
            "user": site.member(4, "{ id }").await["id"],
            "labor": site.labor("test", "H", "").await
        }),
    )
    .await;
    let granted = site
        .change(
            "grantDatabase",
            json!({ "database": "test", "filter": { "search": "@plant" } }),
        )
        .await;
    assert_eq!(counts(&granted), [1, 1, 1]);
    assert_has(
        &granted["skipped"],
        "2 labor records in Test share the email address",
    );
    assert_eq!(
        site.labors("test").await,
        ["A1", "A2", "H=4", "M=1", "NEW=2"]
    );
}
