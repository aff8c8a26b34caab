//! An export of a whole directory.

use super::{NAMES, claims, subject};
use crate::harness::*;

on_each_backend!(an_export_moves_and_offboards_as_one_change_and_twice_writes_nothing);

const HEADER: &str = "id,displayName,mail,accountEnabled,groups\n";

pub fn row(name: &str, enabled: bool, groups: &str) -> String {
    let subject = subject(name);
    format!("{subject},{name},{subject}@example.com,{enabled},{groups}\n")
}

/// Of these people, each enabled and in the Crew.
pub fn export(names: &[&str]) -> String {
    let rows = names.iter().map(|name| row(name, true, "Crew"));
    format!("{HEADER}{}", rows.collect::<String>())
}

impl Site {
    pub(super) async fn sync(&self, file: &str, confirm_many: bool) -> Value {
        let given = json!({ "provider": "sso", "upload": self.upload(file).await, "confirmMany": confirm_many });
        self.change("syncDirectory", given).await
    }

    async fn with_crew(&self, names: &[&str]) {
        self.with_groups(json!({ "followGroups": true, "copyToLabor": true }))
            .await;
        for name in names {
            self.arrives("sso", claims(name, &["Crew"])).await;
        }
    }
}

async fn an_export_moves_and_offboards_as_one_change_and_twice_writes_nothing(site: Site) {
    site.with_crew(&NAMES[..4]).await;
    let before = site.tables().await;
    let file = [
        HEADER.to_owned(),
        row("Ada Eze", true, "\"CN=Testers,DC=corp\""),
        row(NAMES[1], false, "Crew"),
        row(NAMES[3], true, "Crew"),
        row(NAMES[4], true, "Crew"),
    ]
    .concat();

    let done = site.sync(&file, false).await;

    assert_eq!(
        done["plan"]["summary"],
        "Follow SSO: 1 suspended and 2 offboarded"
    );
    assert_eq!(
        [&done["created"], &done["updated"], &done["unchanged"]],
        [0, 3, 1]
    );
    assert_eq!(each(&done["warnings"], "/code"), ["PEOPLE_NOT_CREATED"]);
    assert_eq!(
        site.standing(1).await,
        "active prod:ADA(SUSPENDED) test:ADA"
    );
    assert_eq!(
        site.select("test", "SELECT name FROM labor").await,
        ["Ada Eze"]
    );
    assert_eq!(site.standing(2).await, "disabled prod:BO(inactive)");
    assert_eq!(site.standing(3).await, "disabled prod:CYRUS(inactive)");

    let (revision, after) = (
        site.places
            .rows("registration", "SELECT * FROM installation")
            .await,
        site.tables().await,
    );
    assert_eq!(site.sync(&file, false).await["change"], Value::Null);
    assert_eq!(site.tables().await, after);
    assert_eq!(
        site.places
            .rows("registration", "SELECT * FROM installation")
            .await,
        revision
    );

    let undone = site.undo(&done).await;
    assert_eq!(site.tables().await, before);
    site.undo(&undone).await;
    site.sync(&export(&NAMES[..4]), false).await;
    assert_eq!(site.standing(3).await, "active prod:CYRUS");
}

#[tokio::test]
async fn with_the_switch_it_creates_those_whom_the_rules_let_in() {
    let site = Site::new().await;
    site.with_groups(json!({ "createFromDirectory": true }))
        .await;
    for id in ["X", "Y"] {
        site.labor("prod", id, "bo@example.com").await;
    }
    let file = export(&NAMES[..2])
        + &row(NAMES[2], true, "Sales")
        + &row(NAMES[3], false, "Crew")
        + "room,Room 4,,true,Crew\n";

    for created in [1, 0] {
        let done = site.sync(&file, false).await;
        assert_eq!(done["created"], created);
        assert_eq!(each(&done["skipped"]["nodes"], "/row"), ["3", "4", "6"]);
    }

    assert_eq!(site.labors("prod").await, ["ADA=1", "X", "Y"]);
    let cases = site.get("{ cases { nodes { code attempts } } }").await;
    assert_eq!(
        cases["nodes"],
        json!([{ "code": "DUPLICATE_LABOR_EMAIL", "attempts": 1 }])
    );
}

#[tokio::test]
async fn an_empty_cut_or_wrong_file_is_never_everyone_leaving() {
    let site = Site::new().await;
    site.with_crew(&NAMES[..3]).await;
    let before = site.tables().await;
    let whole = export(&NAMES[..2]);

    for (file, says) in [
        (HEADER, ""),
        (&whole[..whole.len() - 14], "cut short"),
        (&(whole.clone() + "cyr"), "cut short"),
        (
            "mail,accountEnabled\nada@example.com,true\n",
            "No column has the subjects",
        ),
        (
            &(whole.clone() + ",Cyrus Tanaka,cyrus@example.com,true,Crew\n"),
            "cannot be empty",
        ),
        (
            &(whole.clone() + &row(NAMES[0], false, "")),
            "Row 2 has the same subject",
        ),
    ] {
        let given =
            json!({ "provider": "sso", "upload": site.upload(file).await, "confirmMany": true });
        let problem = match site.try_change("syncDirectory", given).await {
            Ok(answer) => answer["problems"]["nodes"][0].clone(),
            Err(error) => error,
        };
        assert_has(problem["message"].as_str().expect(file), says);
    }
    let of_another_company = site.sync(&export(&NAMES[5..]), false).await;
    assert_has(
        &of_another_company["problems"],
        "It lists none of the 3 people",
    );

    assert_eq!(site.tables().await, before);
}

#[tokio::test]
async fn what_a_file_does_not_say_changes_nothing() {
    let site = Site::new().await;
    site.with_crew(&NAMES[..2]).await;
    site.sync(&export(&NAMES[..1]), false).await;
    let before = site.tables().await;

    for file in [
        "id,status\nada,On leave\nbo,On leave\n",
        "id,givenName\nada,Ada\n",
        "id,displayName\nada,\"Okafor, Ada (Mill)\"\n",
        "id,displayName\nada,Ada Ok?for\n",
        "id,displayName\nada,Ada\u{a0} Okafor\n",
        "id,groups\nada,7f3c1a52-9b0e-4d6f-8a21-5c4e9d07b3aa\n",
    ] {
        let done = site.sync(file, false).await;
        assert_eq!(done["plan"]["summary"], "Nothing to change", "{file}");
    }
    assert_eq!(site.tables().await, before);
}

#[tokio::test]
async fn someone_with_two_accounts_has_left_when_both_are_gone() {
    let site = Site::new().await;
    site.with_crew(&NAMES[..2]).await;
    site.add_login(&site.user_id(1).await, "sso", "before")
        .await;

    assert_eq!(
        site.sync(&export(&NAMES[..2]), false).await["change"],
        Value::Null
    );
    site.sync(&export(&NAMES[1..2]), false).await;

    assert_eq!(site.standing(1).await, "disabled prod:ADA(inactive)");
    assert_eq!(site.open_cases().await, [""; 0]);
}

#[tokio::test]
async fn a_row_that_its_database_will_not_deactivate_keeps_no_leaver_in() {
    let site = Site::new().await;
    site.with_crew(&NAMES[..2]).await;
    site.sql("prod", &site.refusing("UPDATE")).await;

    let done = site.sync(&export(&NAMES[..1]), false).await;
    assert_eq!(
        each(&done["warnings"], "/code"),
        ["GROUPS_NOT_LISTED", "LABOR_STAYS_ACTIVE"]
    );
    assert_eq!(site.standing(2).await, "disabled prod:BO");

    site.stop_refusing("prod", "UPDATE").await;
    site.sync(&export(&NAMES[..1]), false).await;
    assert_eq!(site.standing(2).await, "disabled prod:BO(inactive)");
}
