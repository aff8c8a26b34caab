//! Collations, code pages and types.

use super::people;
use crate::harness::*;

async fn signs_in_to(plant: &Plant, claims: Value) -> Value {
    let arrival = plant.arrives("sso", claims).await;
    let labor = r#"{ me { labor(database: "cmms") { laborPk name } } }"#;
    arrival.visitor.get(labor).await["labor"].take()
}

#[tokio::test]
#[ignore = "needs SQL Server: run `.ci/run sqlserver`"]
async fn no_collation_decides_who_someone_is() {
    for collation in [
        "Latin1_General_CI_AI",
        "Latin1_General_CS_AS",
        "Turkish_CI_AS",
    ] {
        let table = format!(
            "CREATE TABLE people (
                id int IDENTITY PRIMARY KEY,
                code nvarchar(10) COLLATE {collation} NOT NULL,
                name nvarchar(40) COLLATE {collation},
                email nvarchar(40) COLLATE {collation}
            );
            INSERT INTO people VALUES
                (N'É1', N'José Ibáñez', N'josé@example.com'),
                (N'E1', N'Jose 100% [A]', N'jose@example.com'),
                (N' I2  ', N'Ida', N'  IDA@Example.com '),
                (N'é1', N'Other', NULL)"
        );
        let plant = people(&table, &[]).await;
        for (claims, key) in [
            (person("plain", "jose@example.com"), 2),
            (person("accent", "JOSÉ@example.com"), 1),
            (person("ida", "ida@example.com"), 3),
            (json!({ "sub": "other", "employee": "é1" }), 4),
        ] {
            assert_eq!(
                signs_in_to(&plant, claims).await["laborPk"],
                key,
                "{collation}"
            );
        }
        for (filter, keys) in [
            (json!({ "laborIds": ["e1", "i2"] }), &["2", "3"][..]),
            (json!({ "search": "ibanez JOSE" }), &["1"]),
            (json!({ "search": "%" }), &["2"]),
            (json!({ "search": "[a]" }), &["2"]),
            (json!({ "search": "_" }), &[]),
        ] {
            let given = json!({ "database": "cmms", "filter": filter });
            let found = plant.ask("labors", given, "{ nodes { laborPk } }").await;
            assert_eq!(
                each(&found["nodes"], "/laborPk"),
                keys,
                "{collation} {filter}"
            );
        }
        assert_eq!(plant.findings().await, [""; 0]);
    }
}

#[tokio::test]
#[ignore = "needs SQL Server: run `.ci/run sqlserver`"]
async fn no_letter_is_lost_in_silence() {
    let table = "CREATE TABLE people (
        id int IDENTITY PRIMARY KEY,
        code varchar(20) COLLATE SQL_Latin1_General_CP1_CI_AS NOT NULL,
        name varchar(40) COLLATE SQL_Latin1_General_CP1_CI_AS,
        email varchar(40) COLLATE SQL_Latin1_General_CP1_CI_AS,
        title nvarchar(20),
        user_guid uniqueidentifier,
        active bit NOT NULL
    )";
    let plant = people(table, &[]).await;

    let title = "溶接工 🔧 '; --";
    let created = plant
        .create(json!({ "name": "José Müller", "jobTitle": title }))
        .await
        .unwrap();
    assert_eq!(created["plan"]["warnings"], json!([]));
    let jose = &created["labor"]["id"];
    assert_eq!(
        plant.read(jose, "{ name jobTitle }").await,
        json!({ "name": "José Müller", "jobTitle": title })
    );
    for (input, field) in [
        (json!({ "name": "Łukasz" }), "input.name"),
        (json!({ "laborId": "Ł1" }), "input.laborId"),
        (json!({ "email": "Łukasz@example.com" }), "input.email"),
    ] {
        let refused = plant
            .refused("updateLabor", json!({ "id": jose, "input": input }))
            .await;
        assert_eq!(refused["field"], field);
        assert_has(refused, "has “Ł”, which its column in CMMS cannot hold");
    }

    let mut lukasz = person("lukasz", "lukasz@example.com");
    lukasz["name"] = json!("Łukasz Żółć");
    assert_eq!(signs_in_to(&plant, lukasz).await["name"], "Lukasz Zólc");
    // The server spells a uniqueidentifier in capitals, and that is no rewriting.
    let last = plant
        .get("{ changes(first: 1) { nodes { plan { warnings { code } } } } }")
        .await;
    assert_eq!(
        each(&last["nodes"][0]["plan"]["warnings"], "/code"),
        ["NAME_RESPELLED"]
    );
    assert_eq!(plant.findings().await, [""; 0]);
}

#[tokio::test]
#[ignore = "needs SQL Server: run `.ci/run sqlserver`"]
async fn nor_is_a_letter_lost_in_a_copy() {
    let tables = "
        CREATE TABLE people (id int IDENTITY PRIMARY KEY, code nvarchar(9), name nvarchar(40));
        CREATE TABLE orders (
            id int PRIMARY KEY,
            person int REFERENCES people,
            name varchar(40) COLLATE SQL_Latin1_General_CP1_CI_AS
        );
        INSERT INTO people VALUES ('A', N'Łukasz'), ('B', 'Lukasz');
        INSERT INTO orders VALUES (1, 2, 'Lukasz')";
    let plant = people(tables, &[]).await;
    let copied = json!({ "beside": "orders.person", "column": "name", "field": "NAME" });
    let input = json!({ "copiedColumns": [copied] });
    plant
        .change("updateDatabase", json!({ "key": "cmms", "input": input }))
        .await;
    let script = r#"{ inspectDatabase(url: "", database: "cmms", rights: WRITE) { script } }"#;
    let script = plant.get(script).await["script"].take();
    plant.sql("cmms", script.as_str().unwrap()).await;

    let keep = plant.labor_id("cmms", "A").await;
    let duplicate = plant.labor_id("cmms", "B").await;
    let merge = json!({ "keep": keep, "duplicate": duplicate });
    assert_has(
        plant.refused("mergeLabors", merge).await,
        "The column name cannot hold the “Ł” of “Łukasz”.",
    );
    assert_eq!(plant.rows("SELECT * FROM orders").await, ["1|2|Lukasz"]);
}
