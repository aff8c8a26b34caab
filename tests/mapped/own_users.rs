//! The GUIDs and Member IDs of the maintenance system's own users.

use super::warnings;
use crate::harness::*;

on_each_engine!(
    a_first_sign_in_adopts_the_rows_keys_if_they_are_only_its_own,
    users_are_brought_over_and_then_sign_in_as_themselves,
    a_foreign_guid_goes_only_with_a_warning_and_never_in_a_repair,
    with_read_a_link_holds_while_the_guid_that_it_saw_stays,
);

const ADAS: &str = "5f0c1c52-7a5e-4b0a-9c57-0000000000ad";
const SHARED: &str = "5f0c1c52-7a5e-4b0a-9c57-0000000000b0";
const MARKS: &str = r#"SELECT "UserGUID", "MemberID" FROM @"Labor" ORDER BY "LaborPK""#;

/// Ada's keys are her own. Bo and the duplicate share a GUID, and a requester has the highest
/// Member ID.
async fn with_users(backend: Backend, rights: &str) -> Plant {
    let plant = Plant::with_rights(backend, Shape::Classic, rights).await;
    let guids = [
        format!("{{{}}}", ADAS.to_uppercase()),
        SHARED.to_owned(),
        SHARED.to_uppercase(),
    ];
    for (key, guid, member) in [
        (1, &*guids[0], 101),
        (2, &guids[1], 102),
        (3, &guids[2], 103),
        (6, "none", 900),
    ] {
        plant
            .run_sql(&format!(
                r#"UPDATE @"Labor" SET "UserGUID" = '{guid}', "MemberID" = {member}
                   WHERE "LaborPK" = {key}"#
            ))
            .await;
    }
    plant
}

async fn a_first_sign_in_adopts_the_rows_keys_if_they_are_only_its_own(backend: Backend) {
    let plant = with_users(backend, "WRITE").await;
    let before = plant.rows(MARKS).await;
    let me = r#"{ me { memberId userGuid labor(database: "cmms") { laborPk } } }"#;
    let ada = plant.arrives("sso", ada()).await.visitor.get(me).await;
    assert_eq!(
        ada,
        json!({ "memberId": 101, "userGuid": ADAS, "labor": { "laborPk": 1 } })
    );

    let bo = plant.arrives("sso", person("bo", "bo@example.com")).await;
    let own = bo.visitor.get(me).await;
    assert_eq!(
        (bo.warnings, &own["memberId"], &own["labor"]["laborPk"]),
        (vec!["GUID_KEPT".into()], &json!(901), &json!(2))
    );
    assert_ne!(own["userGuid"], SHARED);
    assert_eq!(
        (plant.rows(MARKS).await, plant.findings().await),
        (before, vec![])
    );

    plant
        .run_sql(r#"UPDATE @"Labor" SET "MemberID" = 950 WHERE "LaborPK" = 6"#)
        .await;
    assert_eq!(
        plant.provision("sso", "new", "new@example.com").await["user"]["memberId"],
        951
    );
}

async fn users_are_brought_over_and_then_sign_in_as_themselves(backend: Backend) {
    let plant = with_users(backend, "LINK").await;
    plant
        .run_sql(r#"UPDATE @"Labor" SET "MemberID" = 104 WHERE "LaborPK" = 4"#)
        .await;
    let before = plant.rows(MARKS).await;
    let given = json!({ "database": "cmms" });
    let survey = async || {
        plant
            .ask(
                "surveyDatabase",
                json!({ "key": "cmms" }),
                "{ toBringOver }",
            )
            .await["toBringOver"]
            .take()
    };
    let preview = plant.preview("adoptUsers", given.clone()).await;
    assert_eq!((&preview["created"], survey().await), (&json!(2), json!(4)));
    assert_has(&preview["skipped"], "another Labor has the same GUID");

    plant.undo(&plant.change("adoptUsers", given).await).await;
    assert_eq!(
        (plant.rows(MARKS).await, survey().await),
        (before, json!(4))
    );
    assert_eq!(
        plant
            .run(["database", "adopt-users", "cmms", "--json"])
            .await
            .json()["created"],
        2
    );
    assert_eq!(
        plant.member(104, "{ name active }").await,
        json!({ "name": "Lee Left", "active": false })
    );

    let ada = plant.arrives("sso", ada()).await;
    assert_eq!(ada.outcome, "MIGRATED");
    assert_eq!(
        ada.visitor.get("{ me { memberId userGuid } }").await,
        json!({ "memberId": 101, "userGuid": ADAS })
    );
    assert_eq!(
        plant
            .arrives("sso", person("someone else", ADA))
            .await
            .outcome,
        "LABOR_ALREADY_LINKED"
    );
    assert_eq!(plant.findings().await, [""; 0]);
}

async fn a_foreign_guid_goes_only_with_a_warning_and_never_in_a_repair(backend: Backend) {
    let plant = with_users(backend, "WRITE").await;
    let before = plant.rows(MARKS).await;
    let user = plant.provision("sso", "bo", "bo@example.com").await["user"]["id"].take();
    plant.change("repair", json!({})).await;
    plant
        .change("relinkDatabase", json!({ "key": "cmms" }))
        .await;
    let merged = plant
        .change(
            "mergeLabors",
            json!({ "keep": plant.at(1).await, "duplicate": plant.at(3).await }),
        )
        .await;
    assert_eq!(
        (warnings(&merged), plant.rows(MARKS).await),
        (
            vec!["GUID_KEPT".into(), "EMAIL_DROPPED".into()],
            before.clone()
        )
    );

    let relinked = plant
        .change(
            "linkUser",
            json!({ "user": user, "labor": plant.at(1).await }),
        )
        .await;
    assert_eq!(warnings(&relinked), ["GUID_OVERWRITTEN"]);
    let now = plant.rows(MARKS).await;
    assert!(
        now[0].ends_with("|901") && now[1..] == before[1..],
        "{now:?}"
    );
    plant.undo(&relinked).await;
    assert_eq!(plant.rows(MARKS).await, before);
    assert_eq!(
        plant.labors("cmms").await,
        ["00417", "00418=901", "00419", "00420"]
    );

    // Member 101 is not ours, so an edit of that row is in no User's history.
    let stranger = plant
        .upload("member_id,name,active\n101,Stranger,false\n")
        .await;
    plant
        .change("importUsers", json!({ "upload": stranger }))
        .await;
    plant
        .edit_labor(&plant.at(1).await, json!({ "phone": "1" }))
        .await;
    let history = json!({ "filter": { "user": plant.member(101, "{ id }").await["id"] } });
    assert_eq!(
        plant.ask("changes", history, "{ totalCount }").await["totalCount"],
        1
    );
}

async fn with_read_a_link_holds_while_the_guid_that_it_saw_stays(backend: Backend) {
    let plant = with_users(backend, "READ").await;
    plant.provision("sso", "bo", "bo@example.com").await;
    plant
        .run_sql(r#"UPDATE @"Labor" SET "LaborID" = 'RENAMED' WHERE "LaborPK" = 2"#)
        .await;
    assert_eq!(plant.labors("cmms").await[3], "RENAMED=901");
    for guid in ["NULL", "'another'"] {
        plant
            .run_sql(&format!(
                r#"UPDATE @"Labor" SET "LaborID" = '00418', "UserGUID" = {guid}
                   WHERE "LaborPK" = 2"#
            ))
            .await;
        assert_eq!(
            plant
                .arrives("sso", person("bo", "bo@example.com"))
                .await
                .outcome,
            "NO_LABOR"
        );
    }
    assert_eq!(plant.findings().await, ["BROKEN_LINK"]);
    plant
        .change("relinkDatabase", json!({ "key": "cmms" }))
        .await;
    assert_eq!(
        plant
            .arrives("sso", person("bo", "bo@example.com"))
            .await
            .outcome,
        "RETURNING"
    );
}
