//! Creating, editing and merging, and taking each back.

use super::on_each_engine_and_shape;
use crate::harness::*;

on_each_engine_and_shape!(
    edits_are_undone_to_the_very_same_values,
    a_creation_that_is_taken_back_can_be_tried_again,
    a_merge_moves_the_work_and_its_undo_puts_all_back,
    a_file_goes_in_and_its_export_changes_nothing,
);

async fn edits_are_undone_to_the_very_same_values(backend: Backend, shape: Shape) {
    let plant = Plant::start(backend, shape).await;
    let before = plant.contents().await;
    let bo = plant.at(2).await;
    let lee = plant.at(4).await;
    let user = plant.user("Bo", "", &[&bo]).await;
    let linked = plant.contents().await;
    let edits = [
        (&bo, json!({ "name": "Robert O'Neil", "email": null })),
        (&bo, json!({ "active": false })),
        (&lee, json!({ "active": true, "email": "Lée@example.com" })),
    ];
    let mut changes = Vec::new();
    for (labor, input) in edits {
        changes.push(plant.edit_labor(labor, input.clone()).await);
        let now = plant.read(labor, "{ name email active }").await;
        input
            .as_object()
            .unwrap()
            .iter()
            .for_each(|(field, value)| assert_eq!(&now[field], value));
    }
    assert_eq!(
        plant
            .ask(
                "changes",
                json!({ "filter": { "user": user } }),
                "{ totalCount }"
            )
            .await["totalCount"],
        3
    );
    assert_eq!(
        plant
            .arrives("sso", person("lee", "LÉE@example.com"))
            .await
            .outcome,
        "CREATED"
    );
    let arrival = plant.get("{ changes(first: 1) { nodes { id } } }").await["nodes"][0].take();
    // Not in order: each leaves what the others changed.
    for change in [
        &json!({ "change": arrival }),
        &changes[0],
        &changes[2],
        &changes[1],
    ] {
        plant.undo(change).await;
    }
    assert_eq!(plant.contents().await, linked);
    assert_eq!(linked == before, shape == Shape::Lean);

    let checks = plant
        .ask(
            "verifyDatabase",
            json!({ "key": "cmms" }),
            "{ operation passed message }",
        )
        .await;
    assert!(
        each(&checks, "/passed")
            .iter()
            .all(|passed| passed == "true"),
        "{checks}"
    );
    assert_has(&checks, "Move the work in");
    assert_eq!(plant.contents().await, linked);
}

async fn a_creation_that_is_taken_back_can_be_tried_again(backend: Backend, shape: Shape) {
    let plant = Plant::start(backend, shape).await;
    let id = (shape != Shape::Lean).then_some("N1");
    let hire = json!({ "laborId": id, "name": "Noor Haddad", "email": "noor@example.com" });
    let created = plant.create(hire.clone()).await.unwrap();
    let undone = plant.undo(&created).await;
    let left = plant
        .read(&created["labor"]["id"], "{ active email }")
        .await;
    if shape == Shape::Own {
        assert_eq!(left, Value::Null);
    } else {
        assert_eq!(left, json!({ "active": false, "email": null }));
        assert_has(
            &undone["plan"]["warnings"],
            "LaborLink deletes no row in CMMS",
        );
        assert_eq!(
            plant
                .refused("deleteLabor", json!({ "id": created["labor"]["id"] }))
                .await["code"],
            "FORBIDDEN"
        );
    }
    plant.undo(&plant.create(hire).await.unwrap()).await;

    // Production comes after cmms, and refuses, so what was made in cmms is reversed.
    plant.labor("prod", "ONE", "").await;
    plant
        .sql("prod", "CREATE UNIQUE INDEX only_one ON labor (active)")
        .await;
    let upload = plant
        .upload("name,email\nNoor Haddad,noor@example.com\n")
        .await;
    let refused = plant
        .refused(
            "importLabors",
            json!({ "databases": ["cmms", "prod"], "upload": upload }),
        )
        .await;
    assert_eq!(
        refused["message"]
            .as_str()
            .unwrap()
            .contains("what it created there stays"),
        shape != Shape::Own
    );
    assert_eq!(
        plant
            .get("{ databases { laborCount(filter: {active: true}) } }")
            .await[0]["laborCount"],
        3
    );

    let noor = json!({
        "sub": "noor",
        "email": "noor@example.com",
        "email_verified": true,
        "employee": "N1"
    });
    let me = plant
        .arrives("sso", noor)
        .await
        .visitor
        .get(r#"{ me { labor(database: "cmms") { id active } } }"#)
        .await;
    assert_eq!(me["labor"]["active"], true);
    assert_eq!(
        me["labor"]["id"] == created["labor"]["id"],
        !matches!(shape, Shape::Own | Shape::Lean)
    );
    assert_eq!(plant.findings().await, [""; 0]);
}

async fn a_merge_moves_the_work_and_its_undo_puts_all_back(backend: Backend, shape: Shape) {
    let plant = Plant::start(backend, shape).await;
    let keep = plant.at(1).await;
    let duplicate = plant.at(3).await;
    plant.user("Ada", ADA, &[&duplicate]).await;
    let given = json!({ "keep": keep, "duplicate": duplicate });
    let before = plant.contents().await;
    assert_has(
        &plant.preview("mergeLabors", given.clone()).await["plan"],
        "Move 2 rows of",
    );
    assert_eq!(plant.contents().await, before);

    let merged = plant.change("mergeLabors", given).await;
    let selection = "{ active workCount user { name } }";
    assert_eq!(
        plant.read(&keep, selection).await,
        json!({ "active": true, "workCount": 3, "user": { "name": "Ada" } })
    );
    assert_eq!(
        plant.read(&duplicate, selection).await,
        json!({ "active": false, "workCount": 0, "user": null })
    );
    let after = plant.contents().await;
    let work = match shape {
        Shape::Own | Shape::Lean => vec!["1|1", "2|1", "3|1"],
        // The audit column and the craft stay.
        Shape::Classic => {
            vec![
                "1|1|00417|Okafor, Ada|1|2|3",
                "2|1|00417|Okafor, Ada|2|4|3",
                "3|1|00417|Okafor, Ada|1|8|1",
            ]
        }
        Shape::MaintenanceConnection => vec![
            "1|1|00417|Okafor, Ada|7|2|3",
            "2|1|00417|Okafor, Ada|8|4|3",
            "3|1|00417|Okafor, Ada|7|8|1",
        ],
        // The other tenant's 00419 is someone else.
        Shape::Tenants => vec![
            "mill|00417|2",
            "mill|00417|4",
            "mill|00417|4",
            "port|00419|9",
        ],
    };
    assert_eq!(after[1], work);

    let undone = plant.undo(&merged).await;
    assert_eq!(plant.contents().await, before);
    plant.undo(&undone).await;
    assert_eq!(plant.contents().await[1], work);
}

async fn a_file_goes_in_and_its_export_changes_nothing(backend: Backend, shape: Shape) {
    let plant = Plant::start(backend, shape).await;
    let hires = (1..=8).map(|n| format!(",Hire Number{n},a.very.long.mailbox{n}@example.com\n"));
    let file = format!(
        "labor_id,name,email\n{},Ada Lovelace,\n{}",
        shape.id(1),
        hires.collect::<String>()
    );
    let import = async |file: String| {
        let done = plant
            .change(
                "importLabors",
                json!({ "databases": ["cmms"], "upload": plant.upload(file).await }),
            )
            .await;
        assert_eq!(done["problems"]["nodes"], json!([]));
        ["created", "updated", "unchanged"].map(|count| done[count].as_u64().unwrap())
    };
    assert_eq!(import(file.clone()).await, [8, 1, 0]);
    assert_eq!(import(file).await, [0, 0, 9]);

    let export = plant
        .ask("exportLabors", json!({ "database": "cmms" }), "")
        .await
        .as_str()
        .unwrap()
        .to_owned();
    let header = match shape {
        Shape::Own | Shape::Classic | Shape::MaintenanceConnection => {
            "labor_id,name,email,phone,job_title,craft,repair_center,active"
        }
        Shape::Tenants => "labor_id,name,email,craft,active",
        Shape::Lean => "labor_id,name,email,active",
    };
    assert_eq!(
        export
            .lines()
            .next()
            .unwrap()
            .trim_start_matches('\u{feff}'),
        header
    );
    assert_eq!(import(export).await, [0, 0, 12]);
}
