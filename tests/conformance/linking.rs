//! Who gets which row.

use super::on_each_engine_and_shape;
use crate::harness::*;

on_each_engine_and_shape!(
    a_sign_in_finds_its_row_or_makes_one,
    with_link_only_the_marks_are_written
);

const LABOR: &str = r#"{ me { labor(database: "cmms") { laborPk laborId name email active } } }"#;

async fn a_sign_in_finds_its_row_or_makes_one(backend: Backend, shape: Shape) {
    let plant = Plant::start(backend, shape).await;
    let by_email = plant.arrives("sso", ada()).await.visitor.get(LABOR).await;
    assert_eq!(by_email["labor"]["laborPk"], 1);
    let by_id = plant
        .arrives("sso", json!({ "sub": "bo", "employee": shape.id(2) }))
        .await
        .visitor
        .get(LABOR)
        .await;
    assert_eq!(by_id["labor"]["laborPk"], 2);
    assert_eq!(
        plant
            .arrives("sso", person("lee", "lee@example.com"))
            .await
            .outcome,
        "LABOR_INACTIVE"
    );

    // Rows that are no labors have these emails, and the ID CY.
    for (subject, id) in [("cy", "CY2"), ("template", "TEMPLATE2")] {
        let email = format!("{subject}@example.com");
        let claims = json!({
            "sub": subject,
            "email": email,
            "email_verified": true,
            "name": "Jan van der Berg"
        });
        let new = plant.arrives("sso", claims).await.visitor.get(LABOR).await["labor"].take();
        let id = match shape {
            Shape::Lean => new["laborPk"].to_string(),
            Shape::Own => subject.to_uppercase(),
            Shape::Tenants if subject == "template" => "TEMPLATE".to_owned(),
            _ => id.to_owned(),
        };
        let expected = json!({
            "laborPk": new["laborPk"],
            "laborId": id,
            "name": "Jan van der Berg",
            "email": email,
            "active": true
        });
        assert_eq!(new, expected);
        assert!(new["laborPk"].as_i64() > Some(4));
    }
    assert_eq!(plant.findings().await, [""; 0]);
}

async fn with_link_only_the_marks_are_written(backend: Backend, shape: Shape) {
    let plant = Plant::with_rights(backend, shape, "LINK").await;
    let before = plant.contents().await;
    let ada = plant.at(1).await;
    let bo = plant.at(2).await;
    let first = plant.provision("sso", "ada", ADA).await;
    let second = plant.provision("sso", "bo", "bo@example.com").await;
    let swapped = plant
        .change("swapLabors", json!({ "a": ada, "b": bo }))
        .await;
    let marks = plant
        .read(&ada, "{ userGuid memberId user { userGuid memberId } }")
        .await;
    assert_eq!(marks["user"]["memberId"], 2);
    assert_eq!(
        marks["userGuid"],
        if shape == Shape::Lean {
            Value::Null
        } else {
            marks["user"]["userGuid"].clone()
        }
    );
    assert_eq!(
        marks["memberId"],
        json!(matches!(shape, Shape::Own | Shape::Classic).then_some(2))
    );
    let history = plant
        .ask(
            "changes",
            json!({ "filter": { "labor": ada } }),
            "{ totalCount }",
        )
        .await;
    assert_eq!(history["totalCount"], 2);

    let refused = plant
        .refused(
            "updateLabor",
            json!({ "id": bo, "input": { "name": "Bob" } }),
        )
        .await;
    assert_has(
        &refused["message"],
        "LaborLink has LINK rights in CMMS, so it cannot edit labors there",
    );
    assert_eq!(
        plant
            .arrives("sso", person("new", "new@example.com"))
            .await
            .outcome,
        "NO_LABOR"
    );
    assert_eq!(plant.run(["database", "verify", "cmms"]).await.code, 0);
    for change in [swapped, second, first] {
        plant.undo(&change).await;
    }
    assert_eq!(plant.contents().await, before);
}
