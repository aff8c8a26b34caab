//! Files that could be read wrongly in silence.

use rust_xlsxwriter::{Format, Workbook};

use super::{counts, places};
use crate::harness::*;

impl Site {
    /// What an import into an empty table leaves there, as `ID name email`, and its report.
    async fn read_afresh(&self, flags: &str, content: impl AsRef<[u8]>) -> (Vec<String>, Value) {
        self.sql("prod", "DELETE FROM labor").await;
        let report = self
            .with_file(
                format!("import labors file --database prod {flags}").trim(),
                content,
            )
            .await;
        let rows = "SELECT trim(labor_id || ' ' || name || ' ' || coalesce(email, '') || \
                    iif(active, '', '(left)')) FROM labor ORDER BY labor_pk";
        (self.select("prod", rows).await, report)
    }
}

#[tokio::test]
async fn a_column_that_is_picked_by_number_drops_no_row() {
    let site = Site::new().await;
    let by_number = "--column 1=labor_id --column 2=name";
    let (labors, _) = site
        .read_afresh(
            by_number,
            "Pers.-Nr.;Mitarbeiter\n7;Anna Keller\n1;Jonas Berg\n2;Mia Roth\n",
        )
        .await;
    assert_eq!(labors, ["7 Anna Keller", "1 Jonas Berg", "2 Mia Roth"]);

    let (labors, _) = site
        .read_afresh(by_number, "Nr,Wer,Was\n7,Al One,x\n8,Bo Two,Shop\n")
        .await;
    assert_eq!(labors, ["7 Al One", "8 Bo Two"]);

    let (_, report) = site
        .read_afresh(by_number, "7;Anna Keller\n1;Jonas Berg\n")
        .await;
    assert_has(&report["problems"], "no header row");
    let (_, report) = site
        .read_afresh(by_number, "E7;Anna Keller\nE1;Jonas Berg\n")
        .await;
    assert_has(&report["warnings"], "Row 1 is taken for the header");
}

#[tokio::test]
async fn headers_are_read_with_their_neighbours_and_qualifiers() {
    let site = Site::new().await;
    for (header, row, expected) in [
        (
            "Personalnummer;Name;Vorname",
            "Keller;Anna",
            "1 Anna Keller",
        ),
        (
            "Badge;Name;Vorname",
            "Peter;Hans Peter",
            "1 Hans Peter Peter",
        ),
        ("Badge;Name;Chef [mail]", "Anna;boss@a.example", "1 Anna"),
        ("Badge;Name;Status (Training)", "Anna;Inactive", "1 Anna"),
        ("Badge;Name;Surname", "Anna;Keller", "1 Anna Keller"),
        ("Badge;Name;First name", "Anna Keller;Anna", "1 Anna Keller"),
        (
            "Badge;Name (Last);Name (First)",
            "Keller;Anna",
            "1 Anna Keller",
        ),
        (
            "Badge;Name;Email (Manager)",
            "Anna;boss@a.example",
            "1 Anna",
        ),
        (
            "Badge;Name;Manager (Email)",
            "Anna;boss@a.example",
            "1 Anna",
        ),
        (
            "Badge;Name;Supervisor [mail]",
            "Anna;boss@a.example",
            "1 Anna",
        ),
        (
            "Badge;Name;E-Mail (privat)",
            "Anna;home@a.example",
            "1 Anna",
        ),
        ("Badge;Name (Supervisor);Full name", "Bo;Anna", "1 Anna"),
        (
            "Badge (SAP);Name [displayName] Required;Email (work)",
            "Anna;a@a.example",
            "1 Anna a@a.example",
        ),
    ] {
        let (labors, _) = site.read_afresh("", format!("{header}\n1;{row}\n")).await;
        assert_eq!(labors, [expected], "{header}");
    }
}

#[tokio::test]
async fn a_status_is_read_where_all_of_its_values_are_known() {
    let site = Site::new().await;
    let file = |last: &str| {
        format!("Employee #,Name,Status\nE3,Kim,Active\nE4,Lee,Terminated\nE5,Mo,{last}\n")
    };
    assert_eq!(
        site.read_afresh("", file("")).await.0,
        ["E3 Kim", "E4 Lee (left)", "E5 Mo"]
    );

    let (labors, report) = site.read_afresh("", file("T")).await;
    assert_eq!(labors, ["E3 Kim", "E4 Lee", "E5 Mo"]);
    assert_has(
        &report["warnings"],
        "The column Status is not read, since “T” in row 4",
    );
}

#[tokio::test]
async fn lost_letters_and_half_a_name_overwrite_nothing() {
    let site = Site::new().await;
    site.import("labor_id,name,job_title\n1,José Müller,Mécanicien\n")
        .await;
    for (file, place) in [
        ("labor_id,name\n1,Jos? M?ller\n", "2 name"),
        (
            "labor_id,first name,last name\n1,Jos?,Muller\n",
            "2 first name",
        ),
        ("labor_id,name\n2,???? ??????\n", "2 name"),
        ("labor_id,first name,last name\n1,,Roth\n", "2 name"),
        ("labor_id,job_title\n1,M?canicien\n", "2 job_title"),
    ] {
        assert_eq!(places(&site.import(file).await), [place], "{file}");
    }
    let users = site
        .with_file(
            "import users file",
            "member_id,name,database,labor_id\n5,Jos? M?ller,prod,1\n",
        )
        .await;
    assert_eq!(places(&users), ["2 name"]);

    assert_eq!(
        counts(
            &site
                .import("labor_id,first name,last name\n1,,Müller\n")
                .await
        ),
        [0, 0, 1]
    );
    site.sql("prod", "UPDATE labor SET name = 'Ren?e'").await;
    assert_eq!(
        counts(&site.import("labor_id,name,job_title\n1,Ren?e,\n").await),
        [0, 0, 1]
    );
}

#[tokio::test]
async fn a_number_is_stored_as_the_sheet_shows_it_or_is_a_problem() {
    let site = Site::new().await;
    let workbook = |number: f64, format: &str| {
        let mut workbook = Workbook::new();
        let sheet = workbook.add_worksheet();
        sheet.write_row(0, 0, ["Labor ID", "Name"]).unwrap();
        sheet
            .write_with_format(1, 0, number, &Format::new().set_num_format(format))
            .unwrap();
        sheet.write(1, 1, "Ada").unwrap();
        workbook.save_to_buffer().unwrap()
    };
    for (format, shown) in [
        ("\"E\"00000", "E00417"),
        ("\\E00000", "E00417"),
        ("00\\-000", "00-417"),
        ("00-000", "00-417"),
        ("0000\"-B\"", "0417-B"),
        ("00000;@", "00417"),
        ("#", "417"),
        ("General", "417"),
    ] {
        assert_eq!(
            site.read_afresh("", workbook(417.0, format)).await.0,
            [format!("{shown} Ada")],
            "{format}"
        );
    }
    for (number, format) in [(417.5, "000"), (417_123.0, "0.00E+00"), (417_123.0, "0,")] {
        let (labors, report) = site.read_afresh("", workbook(number, format)).await;
        assert_eq!(
            (labors, places(&report)),
            (vec![], vec!["2 Labor ID".to_owned()]),
            "{format}"
        );
    }
}
