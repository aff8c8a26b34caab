//! What is SQL Server's own. `.ci/run sqlserver` runs these, and every other test with this word in
//! its name. They are written to pass on SQL Server and on Babelfish alike.

mod connecting;
mod triggers;
mod values;
mod volume;

use crate::harness::*;

async fn plant(shape: Shape) -> Plant {
    Plant::start(Backend::SqlServer, shape).await
}

/// Connected to the table `people` that this SQL makes in `dbo`, by a map that names no schema.
async fn people(sql: &str, work: &[&str]) -> Plant {
    let plant = Plant::empty(Backend::SqlServer, Shape::Lean).await;
    plant.sql("cmms", sql).await;
    let mut table = plant.inspect(&json!({}), "WRITE").await["proposal"].take();
    table["schema"] = json!("dbo");
    let settings = json!({ "table": without_nulls(&table), "workColumns": work });
    plant.connect(&settings, "WRITE").await;

    table["schema"] = Value::Null;
    let input = json!({ "table": without_nulls(&table) });
    plant
        .change("updateDatabase", json!({ "key": "cmms", "input": input }))
        .await;
    plant
}

fn without_nulls(table: &Value) -> Value {
    let columns = table["columns"].as_array().unwrap().iter();
    let columns = columns.map(|map| json!({ "field": map["field"], "column": map["column"] }));
    json!({ "schema": table["schema"], "name": table["name"], "columns": Vec::from_iter(columns) })
}
