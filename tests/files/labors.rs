//! What a file of labors does.

use super::{counts, places};
use crate::harness::*;

on_each_backend!(
    rows_update_by_id_or_email_and_a_file_is_one_change,
    an_export_imports_again_unchanged_and_holds_no_formula
);

async fn rows_update_by_id_or_email_and_a_file_is_one_change(site: Site) {
    site.add_test_database().await;
    site.edit_labor(
        &site.labor("prod", "C-77", ADA).await,
        json!({ "phone": "555" }),
    )
    .await;
    site.labor("prod", "00502", "wei@example.com").await;
    site.labor("test", "NOOR", "").await;
    let before = site.tables().await;
    let file = "labor_id,name,email,phone,active\nc-77,Ada,,,\n,Wei,WEI@example.com,,no\n\
                ,Noor,noor@example.com,,\nNOOR2,Other,,,\n";
    let given = json!({ "databases": ["prod", "test"], "upload": site.upload(file).await });
    assert_eq!(
        counts(&site.preview("importLabors", given.clone()).await),
        [6, 2, 0]
    );
    assert_eq!(site.tables().await, before);

    let imported = site.change("importLabors", given.clone()).await;
    let rows = [
        "00502,Wei,WEI@example.com,,,,,false",
        "C-77,Ada,ada@example.com,555,,,,true",
        "NOOR2,Other,,,,,,true",
        "NOOR3,Noor,noor@example.com,,,,,true",
    ];
    assert_eq!(site.exported("export labors --database prod").await, rows);
    assert_eq!(
        site.labors("test").await,
        ["00502", "c-77", "NOOR", "NOOR2", "NOOR3"]
    );
    let again = site.change("importLabors", given).await;
    assert_eq!(
        (counts(&again), &again["change"]),
        ([0, 0, 8], &Value::Null)
    );
    site.undo(&imported).await;
    assert_eq!(site.tables().await, before);
}

async fn an_export_imports_again_unchanged_and_holds_no_formula(site: Site) {
    let rows = "('=1+1', '@SUM(A1)', '+1 555', NULL), ('''007', '''=quoted', '-5', 'no address'), \
                ('x', ' padded \"name\" ', NULL, NULL)";
    site.sql(
        "prod",
        &format!("INSERT INTO labor (labor_id, name, phone, email) VALUES {rows}"),
    )
    .await;
    let export = site
        .run(["export", "labors", "--database", "prod"])
        .await
        .out;
    assert!(export.starts_with('\u{feff}'));
    assert!(
        export.split([',', '\n']).all(|cell| !cell
            .trim_start_matches('"')
            .starts_with(['=', '+', '-', '@'])),
        "{export}"
    );
    assert_eq!(counts(&site.import(export).await), [0, 0, 3]);
}

#[tokio::test]
async fn every_problem_is_listed_at_once_and_nothing_is_written() {
    let site = Site::new().await;
    site.labor("prod", "A", "crew@example.com").await;
    site.labor("prod", "B", "crew@example.com").await;
    let before = site.tables().await;
    let file = "labor_id,name,email,active\nc-80,Ines,,\nC-80,Ravi,,\nC-81,,,\n\
                C-82,Omar,omar@,maybe\n,No one,,\n,Crew,crew@example.com,\n,Kim,kim@example.com,\n\
                ,Lee,kim@example.com,\nC-83,Fine,,\n";
    assert_eq!(
        places(&site.import(file).await),
        [
            "3 labor_id",
            "4 name",
            "5 email",
            "5 active",
            "6 labor_id",
            "7 email",
            "9 email"
        ]
    );
    let answer = site
        .change(
            "importLabors",
            json!({ "databases": ["prod"], "upload": site.upload(file).await }),
        )
        .await;
    assert_eq!(
        (&answer["plan"], &answer["change"], site.tables().await),
        (&Value::Null, &Value::Null, before)
    );
}

#[tokio::test]
async fn the_warning_of_a_shared_email_names_the_labor_on_file() {
    let site = Site::new().await;
    site.labor("prod", "101", ADA).await;
    let report = site
        .import(&format!("labor_id,name,email\nB-101,Bo,{ADA}\n"))
        .await;
    assert_has(
        &report["warnings"][0]["message"],
        "also the email of Labor 101 ",
    );
}

#[tokio::test]
async fn a_shared_mailbox_is_a_warning() {
    let report = Site::new()
        .await
        .import("labor_id,name,email\n1,One,crew@example.com\n2,Two,crew@example.com\n")
        .await;
    assert_eq!(
        (counts(&report), each(&report["warnings"], "/code")),
        ([2, 0, 0], vec!["DUPLICATE_LABOR_EMAIL".to_owned()])
    );
}
