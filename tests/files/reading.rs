//! However a table was saved, it reads the same, or the message says why not.

use rust_xlsxwriter::{ExcelDateTime, Format, Workbook};

use super::{counts, places};
use crate::harness::*;

const CLEAN: &str = "labor_id,name,email,job_title\n\
    00417,Renée Roth,renee@example.com,\"Welder, certified\"\nC-77,Jürgen O'Hara,,Planner\n";
const EXPORTED: [&str; 2] = [
    "00417,Renée Roth,renee@example.com,,\"Welder, certified\",,,true",
    "C-77,Jürgen O'Hara,,,Planner,,,true",
];

fn single_byte(text: &str, e_acute: u8, u_umlaut: u8) -> Vec<u8> {
    text.chars()
        .map(|c| match c {
            'é' => e_acute,
            'ü' => u_umlaut,
            plain => plain as u8,
        })
        .collect()
}

fn utf_16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

fn workbook(fill: impl FnOnce(&mut rust_xlsxwriter::Worksheet)) -> Vec<u8> {
    let mut workbook = Workbook::new();
    workbook
        .add_worksheet()
        .set_name("Read me")
        .unwrap()
        .write(0, 0, "From HR")
        .unwrap();
    let sheet = workbook.add_worksheet();
    sheet.write(0, 1, "New hires").unwrap();
    sheet
        .write_row(2, 1, ["Employee Number", "Name", "E-mail", "Title"])
        .unwrap();
    sheet
        .write_row(
            3,
            1,
            [
                "00417",
                "Renée Roth",
                "renee@example.com",
                "Welder, certified",
            ],
        )
        .unwrap();
    sheet
        .write_row(5, 1, ["C-77", "Jürgen O'Hara", "", "Planner"])
        .unwrap();
    fill(sheet);
    workbook.save_to_buffer().unwrap()
}

#[tokio::test]
async fn every_ordinary_way_of_saving_gives_the_same_labors() {
    let site = Site::new().await;
    assert_eq!(counts(&site.import(CLEAN).await), [2, 0, 0]);
    assert_eq!(
        site.exported("export labors --database prod").await,
        EXPORTED
    );

    let semicolons = "labor_id;name;email;job_title\n\
        00417;Renée Roth;renee@example.com;Welder, certified\nC-77;Jürgen O'Hara;;Planner\n";
    let tabs = format!(
        "\u{feff}{}",
        semicolons.replace(';', "\t").replace('\n', "\r\n")
    );
    let from_hr = "New hires, March;;;;;\n;;;;;\n\
                   Last Name;First Name;E-mail;Job Title;Cost Center;Employee #\n\
                   Roth;Renée; renee@example.com ;Welder, certified;4410;00417\n;;;;;\n\
                   O'Hara;Jürgen;;Planner;4410;C-77\n";
    let powershell = "\u{feff}#TYPE Selected.ADUser\r\n\
        \"EmployeeID\",\"DisplayName\",\"mail\",\"Title\"\r\n\
        \"00417\",\"Renée Roth\",\"renee@example.com\",\"Welder, certified\"\r\n\
        \"C-77\",\"Jürgen O'Hara\",,\"Planner\"\r\n";
    let saved: [(&str, Vec<u8>); 20] = [
        ("no last line end", CLEAN.trim_end().into()),
        (
            "old Mac line ends and encoding",
            single_byte(&CLEAN.replace('\n', "\r"), 0x8e, 0x9f),
        ),
        (
            "Windows-1252 with a title",
            single_byte(from_hr, 0xe9, 0xfc),
        ),
        ("Unicode text", utf_16(&tabs, u16::to_le_bytes)),
        ("UTF-16, big end first", utf_16(&tabs, u16::to_be_bytes)),
        ("UTF-16 with no mark", utf_16(CLEAN, u16::to_le_bytes)),
        ("PowerShell", powershell.into()),
        ("a sep= line", format!("sep=;\n{semicolons}").into()),
        ("pipes", semicolons.replace(';', "|").into()),
        (
            "spaces after commas",
            CLEAN.replace(",\"", ", \"").replace(",R", ", R").into(),
        ),
        ("trailing delimiters", CLEAN.replace('\n', ",,\n").into()),
        (
            "an ID kept as text by a formula",
            CLEAN.replace("00417", "=\"00417\"").into(),
        ),
        (
            "an ID kept as text by an apostrophe",
            CLEAN.replace("00417", "'00417").into(),
        ),
        (
            "a line break in a cell",
            CLEAN.replace("Welder, ", "Welder,\r\n").into(),
        ),
        (
            "SQL Server's NULL and dashes",
            CLEAN
                .replace(",,", ",NULL,")
                .replace("title\n", "title\n--------,----,-----,---\n")
                .into(),
        ),
        (
            "two files joined",
            CLEAN
                .replace("C-77", "labor_id,name,email,job_title\nC-77")
                .into(),
        ),
        ("xlsx", workbook(|_| {})),
        (
            "xlsx with a zero-padded number",
            workbook(|sheet| {
                drop(sheet.write_with_format(3, 1, 417, &Format::new().set_num_format("00000")))
            }),
        ),
        ("xls", include_bytes!("../fixtures/labors.xls").into()),
        ("ods", include_bytes!("../fixtures/labors.ods").into()),
    ];
    for (how, content) in saved {
        let report = site.import(content).await;
        assert_eq!(
            (&report["problems"], counts(&report)),
            (&json!([]), [0, 0, 2]),
            "{how}"
        );
        site.sql("prod", "UPDATE labor SET name = 'Stale', job_title = NULL")
            .await;
        site.run(["import", "labors", "file", "--database", "prod"])
            .await;
        assert_eq!(
            site.exported("export labors --database prod").await,
            EXPORTED,
            "{how}"
        );
    }
    assert_has(
        site.import(from_hr).await["warnings"].take(),
        "Not used: Cost Center.",
    );
}

#[tokio::test]
async fn a_value_that_a_spreadsheet_destroyed_is_named_by_row_and_column() {
    let site = Site::new().await;
    site.import(CLEAN).await;
    let date = |sheet: &mut rust_xlsxwriter::Worksheet| {
        sheet
            .write_with_format(
                5,
                1,
                ExcelDateTime::from_ymd(2026, 3, 1).unwrap(),
                &Format::new().set_num_format("d-mmm"),
            )
            .unwrap();
    };
    let ids = |id: &str| format!("Labor ID,Name\r\n\r\n{id},Someone\r\n").into_bytes();
    for (content, place, cause) in [
        (
            ids("417"),
            "3 Labor ID",
            "there is 00417: the spreadsheet has probably dropped the zeros",
        ),
        (ids("4.17E+11"), "3 Labor ID", "rounded"),
        (ids("1-Mar"), "3 Labor ID", "made the date"),
        (ids("#N/A"), "3 Labor ID", "error #N/A"),
        (ids("1,Roth"), "3 null", "3 cells, and the header 2"),
        (CLEAN.replace('é', "Ã©").into(), "2 name", "wrong encoding"),
        (workbook(date), "6 Employee Number", "made a date"),
        (
            "labor_id,email,E-mail\n1,a@example.com,b@example.com\n".into(),
            "1 null",
            "More than one column could be email",
        ),
    ] {
        let report = site.import(content).await;
        assert_eq!(places(&report), [place], "{cause}");
        assert_has(&report["problems"][0]["message"], cause);
    }
    assert_eq!(
        site.exported("export labors --database prod").await,
        EXPORTED
    );
}

#[tokio::test]
async fn a_file_that_is_empty_cut_short_of_another_kind_or_too_large_writes_nothing() {
    let site = Site::new().await.capped().await;
    let whole = workbook(|_| {});
    let mut inflated = whole.clone();
    let directory = inflated
        .windows(4)
        .position(|bytes| bytes == b"PK\x01\x02")
        .unwrap();
    inflated[directory + 24..directory + 28].copy_from_slice(&(600u32 << 20).to_le_bytes());
    for (content, cause) in [
        (Vec::new(), "empty"),
        (b"\xef\xbb\xbf\r\n ,\r\n".to_vec(), "empty"),
        (
            CLEAN[..CLEAN.find("certified").unwrap()].into(),
            "cut short",
        ),
        (CLEAN[..CLEAN.find("Hara").unwrap()].into(), "cut short"),
        (whole[..whole.len() / 2].to_vec(), "cut short"),
        (
            include_bytes!("../fixtures/labors.xls")[..700].to_vec(),
            "damaged",
        ),
        (b"%PDF-1.7 ...".to_vec(), "a PDF"),
        (b"<html><table></table></html>".to_vec(), "a web page"),
        (br#"[{"labor_id": "1"}]"#.to_vec(), "JSON"),
        ((0..=255).collect(), "a binary file"),
        (single_byte(CLEAN, 0x82, 0x81), "encoding cannot be told"),
        (CLEAN.split_once('\n').unwrap().1.into(), "no header row"),
        (
            b"Part,Quantity\nBolt,4\n".to_vec(),
            "No column is headed labor_id or email",
        ),
        (
            format!("labor_id\n{}", "1\n".repeat(200_001)).into(),
            "limit of 200,000 rows",
        ),
        (vec![b'x'; (50 << 20) + 1], "limit of 50 MB"),
        (inflated, "limit of 500 MB unpacked"),
    ] {
        assert_has(site.import(content).await, cause);
    }
    assert_eq!(site.labors("prod").await, [""; 0]);
    let too_large = site
        .post("/uploads?name=big.csv")
        .body(vec![b'x'; (50 << 20) + 1])
        .send()
        .await
        .unwrap();
    assert_eq!(too_large.status(), 413);
    assert_eq!(
        site.refused("importUsers", json!({ "upload": "gone" }))
            .await["field"],
        "upload"
    );
}
