//! Inspecting, adding and changing a map.

use super::bare;
use super::{warnings, with};
use crate::harness::*;

on_each_engine!(
    the_proposal_is_the_map_that_was_meant,
    what_is_wrong_with_a_map_is_named,
    a_status_that_is_not_understood_yet_keeps_back_neither_script_nor_rows,
    the_commands_connect_a_database,
    a_new_map_previews_the_links_that_break,
    two_tenants_of_one_table_are_two_databases,
);

async fn the_proposal_is_the_map_that_was_meant(backend: Backend) {
    for shape in [Shape::Classic, Shape::Lean] {
        let plant = Plant::unconnected(backend, shape).await;
        let before = plant.places.dump("cmms").await;
        let mut meant = shape.settings();
        let found = plant.inspect(&json!({}), "WRITE").await;
        let table = meant.as_object_mut().unwrap().remove("table").unwrap();
        assert_eq!(
            (
                &found["proposal"]["name"],
                bare(&found["proposal"]["columns"])
            ),
            (&table["name"], table["columns"].clone())
        );
        assert_eq!(found["suggested"], meant);
        assert_eq!(found["ready"], false);
        assert_has(&found["problems"], "laborlink_receipt is missing");
        assert!(plant.places.dump("cmms").await == before);

        plant
            .sql(
                "cmms",
                plant.inspect(&shape.settings(), "WRITE").await["script"]
                    .as_str()
                    .unwrap(),
            )
            .await;
        let before = plant.contents().await;
        let found = plant.inspect(&shape.settings(), "WRITE").await;
        assert_eq!(
            (&found["ready"], &found["problems"]),
            (&json!(true), &json!([]))
        );
        assert_eq!(
            each(&found["sample"], "/name"),
            ["Ada Okafor", "Bo García López", "A. Okafor", "Lee Left"]
        );
        assert_eq!(plant.contents().await, before);
        // The script can be run again.
        plant.connect(&shape.settings(), "WRITE").await;
    }
}

async fn what_is_wrong_with_a_map_is_named(backend: Backend) {
    let plant = Plant::unconnected(backend, Shape::Classic).await;
    plant
        .sql(
            "cmms",
            plant.inspect(&Shape::Classic.settings(), "WRITE").await["script"]
                .as_str()
                .unwrap(),
        )
        .await;
    let hostile = "x\"; DROP TABLE \"Labor\"; --";
    for (pointer, value, says) in [
        ("/table/name", json!("Labour"), "There is no table"),
        ("/table/name", json!(hostile), "There is no table"),
        ("/table/name", json!("a\u{0}b"), "NUL"),
        (
            "/table/columns",
            json!([{ "field": "KEY", "column": "LaborPK" }]),
            "needs a column for NAME",
        ),
        ("/table/columns/5/column", json!(hostile), "has no column"),
        (
            "/table/columns/5/column",
            json!("phonework"),
            "is mapped twice",
        ),
        (
            "/table/columns/0/column",
            json!("LaborType"),
            "KEY must be an integer",
        ),
        (
            "/table/columns/0/column",
            json!("AccessGroupPK"),
            "is no key",
        ),
        (
            "/table/columns/12/column",
            json!("Password"),
            "MEMBER_ID must be an integer",
        ),
        (
            "/table/columns/10/column",
            json!("LaborType"),
            "name the values that mean active",
        ),
        (
            "/table/columns/8/lookup/table",
            json!("Trade"),
            "no lookup table",
        ),
        (
            "/table/columns/8/lookup/label",
            json!("Label"),
            "has no column “Label”",
        ),
        (
            "/table/only/0/column",
            json!("Kind"),
            "has no column “Kind”",
        ),
        ("/table/templateKey", json!(99), "no row with the key 99"),
        (
            "/table/templateColumns",
            json!(["UserGUID"]),
            "“UserGUID” cannot be copied from the template: it is the GUID",
        ),
        (
            "/table/templateColumns",
            json!(["LaborPK"]),
            "it is the key",
        ),
        (
            "/table/constants",
            json!([{ "column": "Email", "value": "a@b" }]),
            "cannot be a constant",
        ),
        (
            "/workColumns",
            json!(["WOLabor.CraftPK"]),
            "has a foreign key to",
        ),
        ("/workColumns", json!(["Labor.LaborPK"]), "has no column"),
        ("/notWork", json!(["WOLabor.Typo"]), "has no column"),
        (
            "/copiedColumns/0/beside",
            json!("WOLabor.Hours"),
            "is no work column",
        ),
    ] {
        let settings = with(Shape::Classic, pointer, value);
        let error = plant
            .refused("addDatabase", plant.adding(&settings, "WRITE"))
            .await;
        assert_eq!(error["code"], "INVALID_INPUT", "{error}");
        assert_has(&error["message"], says);
    }

    // A filter's values are text, and names are found in any case.
    let mut settings = with(
        Shape::Classic,
        "/table/only/0/values",
        json!(["EMP", "') OR ('1'='1", "\\' OR 1=1 --", "$1", "?"]),
    );
    (
        settings["table"]["name"],
        settings["table"]["columns"][5]["column"],
    ) = (json!("LABOR"), json!("email"));
    settings["table"]["schema"] = json!(plant.url.as_ref().map(|_| SCHEMA.to_lowercase()));
    plant.connect(&settings, "WRITE").await;
    assert_eq!(
        plant.provision("sso", "ada", ADA).await["decision"]["outcome"],
        "CREATED"
    );
    assert_eq!(plant.labors("cmms").await, ["00417=1", "00419", "00420"]);
}

async fn a_status_that_is_not_understood_yet_keeps_back_neither_script_nor_rows(backend: Backend) {
    let plant = Plant::unconnected(backend, Shape::Tenants).await;
    let mut settings = with(Shape::Tenants, "/table/columns/5/activeValues", Value::Null);
    settings["table"]["columns"][5]["inactiveValue"] = Value::Null;
    plant
        .sql(
            "cmms",
            plant.inspect(&settings, "READ").await["script"]
                .as_str()
                .unwrap(),
        )
        .await;
    let found = plant.inspect(&settings, "READ").await;
    assert_eq!(
        (&found["ready"], &found["sample"][0]["name"]),
        (&json!(false), &json!("Ada Okafor"))
    );
    assert_has(&found["problems"], "“On leave” and “Retired”.");
}

async fn the_commands_connect_a_database(backend: Backend) {
    let plant = Plant::unconnected(backend, Shape::Classic).await;
    plant
        .run_sql(r#"UPDATE @"Labor" SET "Email" = NULL WHERE "LaborPK" = 2"#)
        .await;
    let run = async |words: &[&str]| {
        let url = plant.url.iter().flat_map(|url| ["--url", url]);
        plant
            .run(
                ["database"]
                    .into_iter()
                    .chain(words.iter().copied())
                    .chain(url),
            )
            .await
    };
    let proposed = run(&["inspect", "cmms", "--map", "map.json"]).await;
    assert_eq!(proposed.code, 0, "{}", proposed.err);
    assert_has(&proposed.out, "NAME_LAST_FIRST  LaborName");

    let path = plant.places.folder.path().join("map.json");
    let mut map: Value = serde_json::from_slice(&std::fs::read(path).unwrap()).unwrap();
    map["only"] = json!([{ "column": "LaborType", "values": ["EMP", "CON"] }]);
    map["templateKye"] = json!(5);
    plant.file("map.json", map.to_string());
    assert_has(
        run(&["add", "cmms", "--map", "map.json"]).await.err,
        "unknown field `templateKye`",
    );
    // As PowerShell saves it.
    let text = format!("\u{feff}{map}").replace("templateKye", "templateKey");
    plant.file(
        "map.json",
        text.encode_utf16()
            .flat_map(u16::to_le_bytes)
            .collect::<Vec<u8>>(),
    );

    let early = run(&["add", "cmms", "--map", "map.json"]).await;
    assert_eq!(early.code, 1);
    assert_has(early.err, "Have the database's owner run the script");
    plant
        .sql(
            "cmms",
            &run(&["inspect", "cmms", "--map", "map.json", "--script"])
                .await
                .out,
        )
        .await;
    assert_has(
        run(&["inspect", "cmms", "--map", "map.json"]).await.out,
        "Electrician · North",
    );
    let added = run(&["add", "cmms", "--map", "map.json", "--json"])
        .await
        .json();
    assert_eq!(
        (&added["survey"]["labors"], &added["survey"]["withoutEmail"]),
        (&json!(4), &json!(1))
    );
    assert_eq!(plant.run(["database", "verify", "cmms"]).await.code, 0);

    plant
        .run_sql(
            r#"UPDATE @"Labor" SET "AccessGroupPK" = 1 WHERE "LaborPK" = 5;
               CREATE UNIQUE INDEX one ON @"Labor" ("Access", "AccessGroupPK")
               WHERE "LaborPK" > 4"#,
        )
        .await;
    let verified = plant.run(["database", "verify", "cmms"]).await;
    assert_eq!(verified.code, 1, "{}", verified.out);
    assert_has(verified.out, "FAILED     Create a Labor");
}

async fn a_new_map_previews_the_links_that_break(backend: Backend) {
    let plant = Plant::start(backend, Shape::Classic).await;
    plant.provision("sso", "ada", ADA).await;
    plant.provision("sso", "bo", "bo@example.com").await;
    let table = plant.table(&with(
        Shape::Classic,
        "/table/only/0/values",
        json!(["EMP"]),
    ));
    let narrower = json!({ "key": "cmms", "input": { "table": table } });
    assert_has(
        &plant.preview("updateDatabase", narrower.clone()).await["plan"]["warnings"],
        "1 of 2 links into CMMS would break",
    );
    let narrowed = plant.change("updateDatabase", narrower).await;
    assert_eq!(plant.findings().await, ["BROKEN_LINK"]);

    let undone = plant.undo(&narrowed).await;
    assert_eq!(
        (warnings(&undone), plant.findings().await),
        (vec![], vec![])
    );
    assert_eq!(
        warnings(
            &plant
                .preview("undoChange", json!({ "id": undone["change"]["id"] }))
                .await
        ),
        ["LINKS_BREAK"]
    );
    let unmapped = plant
        .refused(
            "updateDatabase",
            json!({ "key": "cmms", "input": { "table": null } }),
        )
        .await;
    assert_has(unmapped, "That database cannot be used");

    if backend == Backend::Postgres {
        let url = plant.places.create_postgres("elsewhere").await;
        let given = json!({
            "key": "cmms",
            "input": { "url": url, "table": null, "copiedColumns": null, "notWork": null }
        });
        assert_eq!(
            warnings(&plant.preview("updateDatabase", given).await),
            ["LINKS_BREAK", "TABLES_MADE"]
        );
        assert_eq!(
            plant
                .count("elsewhere", "pg_tables WHERE schemaname = 'public'")
                .await,
            0
        );
    }
}

async fn two_tenants_of_one_table_are_two_databases(backend: Backend) {
    let plant = Plant::start(backend, Shape::Tenants).await;
    let adding = |values: Value| {
        let mut given = plant.adding(
            &with(Shape::Tenants, "/table/only/0/values", values),
            "WRITE",
        );
        given["input"]["key"] = json!("port");
        given
    };
    if backend == Backend::Sqlite {
        // A file is found by its key, so it is only ever one database.
        return assert_has(
            plant.refused("addDatabase", adding(json!(["port"]))).await,
            "no file entities/port.sqlite",
        );
    }
    assert_eq!(
        plant
            .refused("addDatabase", adding(json!(["port", "MILL"])))
            .await["code"],
        "ALREADY_EXISTS"
    );
    plant.change("addDatabase", adding(json!(["port"]))).await;
    plant.labor("port", "00418", "").await;
    assert_eq!(plant.labors("port").await, ["00418", "00419", "CY"]);
}

#[tokio::test]
async fn no_other_file_of_the_machine_can_be_inspected() {
    let plant = Plant::unconnected(Backend::Sqlite, Shape::Lean).await;
    let inspect = async |path: std::path::PathBuf| {
        let url = json!(format!("sqlite:{}", path.display()));
        plant
            .attempt(&format!(
                "{{ inspectDatabase(url: {url}) {{ proposal {{ name }} }} }}"
            ))
            .await
    };
    assert_eq!(
        inspect(plant.places.sqlite_file("cmms")).await.unwrap()["proposal"]["name"],
        "technicians"
    );
    let beside = plant
        .places
        .data_dir()
        .join("entities/../registration.sqlite");
    assert_has(
        inspect(beside).await.unwrap_err(),
        "has to be in the folder entities",
    );
}
