//! No one request takes the server down. It runs with 500 MB.

use std::io::{Cursor, Write};

use crate::harness::*;

#[tokio::test]
async fn nested_lists_are_bounded_by_what_is_really_built() {
    let site = Site::new().await;
    let mut rules = vec![json!({ "database": "prod" })];
    for key in (1..10).map(|number| format!("d{number}")) {
        site.add_database(&key, "Plant", "PRODUCTION").await;
        rules.push(json!({ "database": key }));
    }
    site.add_provider("sso", json!({ "accessRules": rules }))
        .await;
    let site = site.capped().await;
    let technician = site.arrives("sso", ada()).await.visitor;
    let nested = |times| {
        format!(
            "{{ me {{ {} id {} }} }}",
            "containers { user { ".repeat(times),
            "} } ".repeat(times)
        )
    };

    assert_eq!(
        technician.attempt(&nested(6)).await.unwrap_err()["code"],
        "LIMIT_EXCEEDED"
    );
    let large = technician.get(&nested(3)).await.to_string();
    assert_eq!(large.matches("\"id\"").count(), 1000);
}

fn ods(rows: &str) -> Vec<u8> {
    let content = format!(
        "<office:document-content><office:body><office:spreadsheet><table:table \
         table:name=\"A\">{rows}</table:table>\
         </office:spreadsheet></office:body></office:document-content>"
    );
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    let kind = "application/vnd.oasis.opendocument.spreadsheet";
    for (name, text) in [
        ("mimetype", kind),
        ("META-INF/manifest.xml", "<manifest/>"),
        ("content.xml", &content),
    ] {
        archive
            .start_file(name, zip::write::SimpleFileOptions::default())
            .unwrap();
        archive.write_all(text.as_bytes()).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

fn row(times: u32, columns: u32, text: &str) -> String {
    let kind = if text.is_empty() {
        ""
    } else {
        "office:value-type=\"string\""
    };
    format!(
        "<table:table-row table:number-rows-repeated=\"{times}\"><table:table-cell \
         table:number-columns-repeated=\"{columns}\" \
         {kind}><text:p>{text}</text:p></table:table-cell></table:table-row>"
    )
}

#[tokio::test]
async fn a_small_file_that_unfolds_is_refused_with_the_cause() {
    let site = Site::new().await.capped().await;
    let import = async |content: Vec<u8>| {
        site.file("file", content);
        let ran = site
            .run([
                "import",
                "labors",
                "file",
                "--database",
                "prod",
                "--dry-run",
            ])
            .await;
        (ran.code, ran.out + &ran.err)
    };
    let header = row(1, 1, "labor_id");
    for (content, cause) in [
        (
            ods(&(header.clone() + &row(1_000_000, 50, "x"))),
            "200,000 rows",
        ),
        (
            ods(&(header.clone() + &row(100_000, 900, "x"))),
            "repeated and empty cells",
        ),
        (
            ods(&(header.clone() + &row(100_000, 1, "x<text:s text:c=\"30000\"/>"))),
            "repeated and empty cells",
        ),
        (
            ods(&(row(1, 90, "name") + &row(1_000_000, 1, "") + &row(1, 1, "x"))),
            "repeated and empty cells",
        ),
        (
            vec![b','; 45_000_000],
            "Row 1 is past the limit of 1,000 columns",
        ),
    ] {
        let (code, said) = import(content).await;
        assert_eq!(code, 1, "{said}");
        assert_has(said, cause);
    }
    // As LibreOffice ends every sheet.
    site.labor("prod", "ADA", "").await;
    assert_eq!(
        import(ods(&(header
            + &row(1, 1, "Ada")
            + &row(1_048_574, 1024, ""))))
        .await
        .0,
        0
    );
}

#[tokio::test]
async fn strangers_who_start_sign_ins_store_nothing() {
    let site = Site::new().await;
    site.add_provider("sso", json!({})).await;
    let stranger = site.nobody();
    let start = format!("/auth/sso/start?next=/{}", "x".repeat(4000));
    let before = site.places.dump("registration").await.len();
    for _ in 0..100 {
        stranger.redirect(&start).await;
    }
    // Less than one start would take for each ten. The note of the token's use may still be on its
    // way.
    assert!(site.places.dump("registration").await.len() < before + 40_000);
}
