//! More rows than a statement can have parameters.

use super::people;
use crate::harness::*;

const MANY: usize = 2_200;

const PEOPLE: &str = "CREATE TABLE people (
    id int IDENTITY PRIMARY KEY, code varchar(20) NOT NULL, name nvarchar(40), email varchar(40),
    active bit NOT NULL
)";

#[tokio::test]
#[ignore = "needs SQL Server: run `.ci/run sqlserver`"]
async fn a_large_file_goes_in_is_listed_and_is_taken_back() {
    let plant = people(PEOPLE, &[]).await;
    let rows: String = (0..MANY)
        .map(|n| format!("H{n:04},Hire {n},h{n}@example.com\n"))
        .collect();
    let upload = plant.upload(format!("labor_id,name,email\n{rows}")).await;
    let imported = plant
        .change(
            "importLabors",
            json!({ "databases": ["cmms"], "upload": upload }),
        )
        .await;
    assert_eq!(imported["created"], MANY);

    let export = plant
        .ask("exportLabors", json!({ "database": "cmms" }), "")
        .await;
    assert_eq!(export.as_str().unwrap().lines().count(), MANY + 1);
    let given = json!({ "database": "cmms", "first": 2, "filter": { "search": "hire 219" } });
    let page = plant
        .ask("labors", given, "{ totalCount nodes { laborId } }")
        .await;
    assert_eq!(page["totalCount"], 12);
    assert_eq!(each(&page["nodes"], "/laborId"), ["H0219", "H1219"]);

    plant.undo(&imported).await;
    let active = plant
        .rows("SELECT COUNT(*) FROM people WHERE active = 1")
        .await;
    assert_eq!(active, ["0"]);
}

#[tokio::test]
#[ignore = "needs SQL Server: run `.ci/run sqlserver`"]
async fn an_undo_takes_back_just_the_rows_that_moved() {
    // The rows of `hours` have no key, and many are alike in everything.
    let tables = format!(
        "{PEOPLE};
        CREATE TABLE orders (id int PRIMARY KEY, person int REFERENCES people);
        CREATE TABLE hours (person int, worked datetime, amount decimal(5, 2), note ntext);
        INSERT INTO people VALUES ('A', 'Ada', NULL, 1), ('B', 'Ada', NULL, 1);
        DECLARE @n int = 0;
        WHILE @n < {MANY} + 10 BEGIN
            SET @n = @n + 1;
            INSERT INTO orders VALUES (@n, CASE WHEN @n <= 10 THEN 1 ELSE 2 END);
        END;
        INSERT INTO hours VALUES
            (1, '20260102 03:04:05.007', 1.5, N'it''s'), (1, NULL, NULL, NULL),
            (2, '20260102 03:04:05.007', 1.5, N'it''s'), (2, '20260102 03:04:05.007', 1.5, N'it''s'),
            (2, '20260102 03:04:05.010', 1.5, N'it''s'), (2, '20260102 03:04:05.007', 1.5, N'IT''S')"
    );
    let plant = people(&tables, &["hours.person"]).await;
    let work = async || {
        let mut rows = plant
            .rows("SELECT * FROM orders; SELECT * FROM hours")
            .await;
        rows.sort();
        rows
    };
    let before = work().await;
    let keep = plant.labor_id("cmms", "A").await;
    let duplicate = plant.labor_id("cmms", "B").await;

    let merged = plant
        .change(
            "mergeLabors",
            json!({ "keep": keep, "duplicate": duplicate }),
        )
        .await;
    assert_eq!(
        plant.read(&keep, "{ workCount }").await["workCount"],
        MANY + 16
    );
    plant.undo(&merged).await;
    assert!(work().await == before, "the work is not as it was");
}

#[tokio::test]
#[ignore = "needs SQL Server: run `.ci/run sqlserver`"]
async fn an_identity_tells_rows_apart_where_there_is_no_primary_key() {
    let tables = format!(
        "{PEOPLE};
        CREATE TABLE hours (id int IDENTITY, person int REFERENCES people, amount int);
        CREATE TABLE pay (id int IDENTITY UNIQUE, person int REFERENCES people, amount int);
        INSERT INTO people VALUES ('A', 'Ada', NULL, 1), ('B', 'Ada', NULL, 1);
        INSERT INTO hours VALUES (1, 8), (2, 8);
        INSERT INTO pay VALUES (1, 8), (2, 8)"
    );
    let plant = people(&tables, &[]).await;
    let keep = plant.labor_id("cmms", "A").await;
    let duplicate = plant.labor_id("cmms", "B").await;
    let merge = json!({ "keep": keep, "duplicate": duplicate });
    let merged = plant.change("mergeLabors", merge).await;

    plant.sql("cmms", "UPDATE pay SET amount = 9").await;
    plant.undo(&merged).await;
    let work = "SELECT * FROM hours ORDER BY id; SELECT * FROM pay ORDER BY id";
    assert_eq!(plant.rows(work).await, ["1|1|8", "2|2|8", "1|1|9", "2|2|9"]);
}
