//! Finding labors, and what READ leaves as it is.

use super::on_each_engine_and_shape;
use crate::harness::*;

on_each_engine_and_shape!(
    labors_are_listed_searched_and_filtered,
    with_read_nothing_is_ever_written
);

async fn names(plant: &Plant, filter: Value) -> Vec<String> {
    let page = plant
        .ask(
            "labors",
            json!({ "database": "cmms", "filter": filter }),
            "{ totalCount nodes { name } }",
        )
        .await;
    let names = each(&page["nodes"], "/name");
    assert_eq!(page["totalCount"], names.len());
    names
}

async fn labors_are_listed_searched_and_filtered(backend: Backend, shape: Shape) {
    let plant = Plant::start(backend, shape).await;
    let mut listed = Vec::new();
    let mut after = Value::Null;
    while listed.len() < 5 {
        let selection = "{ nodes { laborId name email active workCount } \
                         pageInfo { hasNextPage endCursor } }";
        let page = plant
            .ask(
                "labors",
                json!({ "database": "cmms", "first": 1, "after": after }),
                selection,
            )
            .await;
        listed.push(page["nodes"][0].clone());
        after = page["pageInfo"]["endCursor"].clone();
        if page["pageInfo"]["hasNextPage"] == false {
            break;
        }
    }
    let labor = |key, name, email, active, work| {
        json!({
            "laborId": shape.id(key),
            "name": name,
            "email": email,
            "active": active,
            "workCount": work
        })
    };
    let expected = [
        labor(1, "Ada Okafor", "Ada@Example.com", true, 1),
        labor(2, "Bo García López", "bo@example.com", true, 0),
        labor(3, "A. Okafor", "a.okafor@example.com", true, 2),
        labor(4, "Lee Left", "lee@example.com", false, 0),
    ];
    assert_eq!(listed, expected);

    for (mut given, expected) in [
        (json!({ "skip": 2 }), ["A. Okafor", "Lee Left"]),
        (
            json!({ "skip": 1, "orderBy": { "field": "NAME" } }),
            ["Ada Okafor", "Bo García López"],
        ),
        (
            json!({ "orderBy": { "field": "LABOR_ID", "descending": true } }),
            ["Lee Left", "A. Okafor"],
        ),
    ] {
        given["database"] = json!("cmms");
        given["first"] = json!(2);
        let page = plant.ask("labors", given, "{ nodes { name } }").await;
        assert_eq!(each(&page["nodes"], "/name"), expected);
    }

    plant.user("Bo", "", &[&plant.at(2).await]).await;
    // Twice, since the second search is narrowed in memory.
    for _ in 0..2 {
        assert_eq!(
            names(&plant, json!({ "search": "garcia bo" })).await,
            ["Bo García López"]
        );
    }
    assert_eq!(names(&plant, json!({ "search": "cy" })).await, [""; 0]);
    assert_eq!(names(&plant, json!({ "email": ADA })).await, ["Ada Okafor"]);
    assert_eq!(
        names(&plant, json!({ "laborIds": [shape.id(4), "CY"] })).await,
        ["Lee Left"]
    );
    assert_eq!(
        names(&plant, json!({ "active": false })).await,
        ["Lee Left"]
    );
    assert_eq!(
        names(&plant, json!({ "linked": true })).await,
        ["Bo García López"]
    );
    assert_eq!(
        names(&plant, json!({ "linked": false, "active": true })).await,
        ["Ada Okafor", "A. Okafor"]
    );
    assert_eq!(names(&plant, json!({ "sharedEmail": true })).await, [""; 0]);
    assert_eq!(plant.findings().await, [""; 0]);
}

async fn with_read_nothing_is_ever_written(backend: Backend, shape: Shape) {
    let plant = Plant::with_rights(backend, shape, "READ").await;
    let before = plant.places.dump("cmms").await;
    assert_eq!(plant.arrives("sso", ada()).await.outcome, "CREATED");
    assert_eq!(plant.arrives("sso", ada()).await.outcome, "RETURNING");
    assert_eq!(
        plant
            .arrives("sso", person("new", "new@example.com"))
            .await
            .outcome,
        "NO_LABOR"
    );
    let ada = plant.at(1).await;
    let bo = plant.at(2).await;
    let user = plant.member(1, "{ id }").await["id"].take();
    assert_eq!(
        plant.read(&ada, "{ userGuid user { memberId } }").await,
        json!({ "userGuid": null, "user": { "memberId": 1 } })
    );
    let relinked = plant
        .change("linkUser", json!({ "user": user, "labor": bo }))
        .await;
    assert_eq!(
        plant
            .get("{ databases { laborCount(filter: {linked: true}) } }")
            .await[0]["laborCount"],
        1
    );
    plant.undo(&relinked).await;

    let upload = plant.upload("labor_id,name\n9,Nine\n").await;
    for (mutation, mut given) in [
        (
            "createLabor",
            json!({ "input": { "database": "cmms", "name": "New" } }),
        ),
        (
            "updateLabor",
            json!({ "id": bo, "input": { "name": "Bob" } }),
        ),
        (
            "updateLabor",
            json!({ "id": bo, "input": { "active": false } }),
        ),
        ("deleteLabor", json!({ "id": bo })),
        (
            "mergeLabors",
            json!({ "keep": ada, "duplicate": plant.at(3).await }),
        ),
        (
            "importLabors",
            json!({ "databases": ["cmms"], "upload": upload }),
        ),
    ] {
        for dry_run in [true, false] {
            given["options"] = json!({ "dryRun": dry_run });
            assert_eq!(
                plant.refused(mutation, given.clone()).await["code"],
                "FORBIDDEN",
                "{mutation}"
            );
        }
    }
    assert_eq!(plant.run(["check", "--repair"]).await.code, 0);
    let verified = plant.run(["database", "verify", "cmms"]).await;
    assert_eq!(verified.code, 0, "{}", verified.out);
    assert_has(verified.out, "Find a Labor by its email");
    plant
        .change("relinkDatabase", json!({ "key": "cmms" }))
        .await;
    assert!(
        plant.places.dump("cmms").await == before,
        "the dump differs"
    );
}
