//! What a released version stored.

use crate::harness::*;

on_each_backend!(
    a_stored_history_is_classified_and_its_rows_get_their_proof,
    a_record_from_a_newer_release_is_refused_and_not_half_read,
);

/// An installation on a copy of this data folder, and its administrator's browser.
async fn served_from(fixture: &str, databases: &[&str]) -> (Site, Client) {
    let mut site = Site::new().await;
    site.server.kill().await;
    let folder = site.places.data_dir();
    std::fs::remove_dir_all(&folder).unwrap();
    std::fs::create_dir_all(folder.join("entities")).unwrap();
    let fixtures = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("../tests/fixtures");
    let entities = databases.iter().map(|key| format!("entities/{key}.sqlite"));
    for file in entities.chain(["registration.sqlite", "secret.key"].map(String::from)) {
        std::fs::copy(fixtures.join(fixture).join(&file), folder.join(&file)).unwrap();
    }
    site.restart(&[]).await;
    let morgan = site.nobody();
    morgan
        .submit(
            "/sign-in",
            &[("email", "morgan@example.com"), ("password", PASSWORD)],
        )
        .await;
    (site, morgan)
}

/// The folder holds a mapped database, a suspended link, an end date, a leaver, a case, a merge,
/// the sign-in log, and a change to many labors that was pending.
#[tokio::test]
async fn a_data_folder_from_version_0_2_opens_whole() {
    let (site, morgan) = served_from("data-0.2", &["cmms", "prod"]).await;
    let crafts = async || site.count("prod", "labor WHERE craft = 'Welder'").await;
    until("the pending change is finished", async || {
        morgan.get("{ pendingChanges { id } }").await == json!([])
    })
    .await;
    let everything = "{ users { nodes { memberId name active role endsAt externalLogins { subject }
        containers { database { key } resource { state labor { laborId active craft workCount } } } } }
        databases { key rights table { name } } providers { key followGroups oidc { hasClientSecret } }
        apiTokens { name role } cases { nodes { code open } } signIns { totalCount }
        changes { nodes { kind reason plan { summary steps { nodes { description details } } } } }
        findings { totalCount } }";
    insta::assert_json_snapshot!("data_0_2", morgan.graphql(everything, json!({})).await);

    assert_eq!(crafts().await, 2);
    let newest = morgan.get("{ changes(first: 4) { nodes { id } } }").await;
    for id in each(&newest["nodes"], "/id") {
        morgan.change("undoChange", json!({ "id": id })).await;
    }
    assert_eq!(crafts().await, 0);
    assert_eq!(site.count("cmms", "Labor WHERE Active = 1").await, 4);
    let work = "SELECT LaborID FROM WorkOrder JOIN Labor USING (LaborPK) ORDER BY id";
    assert_eq!(site.select("cmms", work).await, ["E1", "E3"]);
}

/// The folder holds a password, a client secret, an application, a case, and a merge that moved
/// work.
#[tokio::test]
async fn a_data_folder_from_version_0_1_opens_whole() {
    let (site, morgan) = served_from("data-0.1", &["prod"]).await;
    let everything = "{ users { nodes { memberId name active role externalLogins { subject }
        labor(database: \"prod\") { laborId workCount } } }
        providers { key oidc { hasClientSecret } } applications { clientId }
        cases { nodes { code open } }
        changes { nodes { plan { summary steps { totalCount nodes { description } } } } }
        findings { totalCount } }";
    insta::assert_json_snapshot!("data_0_1", morgan.graphql(everything, json!({})).await);
    let kinds = morgan.get("{ changes { nodes { kind } } }").await;
    let kinds = each(&kinds["nodes"], "/kind");
    assert!(
        kinds[0].starts_with("MERGE_") && !kinds.contains(&"OTHER".to_owned()),
        "{kinds:?}"
    );
    // The report reaches back through that history: Ada signed in, and then José.
    let history = morgan.get("{ changes { nodes { at } } }").await["nodes"].take();
    for (change, labor_ids) in [(0, vec!["00417", "00418"]), (2, vec!["00417"]), (3, vec![])] {
        let moment = json!({ "database": "prod", "at": history[change]["at"] });
        let access = morgan
            .ask("accessAt", moment, "{ nodes { laborId } }")
            .await;
        assert_eq!(each(&access["nodes"], "/laborId"), labor_ids);
    }

    morgan
        .change(
            "undoChange",
            json!({ "id": morgan.get("{ changes { nodes { id } } }").await["nodes"][0]["id"] }),
        )
        .await;
    let work = "SELECT labor_id FROM work_order JOIN labor USING (labor_pk) ORDER BY id";
    assert_eq!(site.select("prod", work).await, ["00417", "ADA.OKAFOR"]);
}

/// Three people have signed in. Bo was merged into Ada, and the server was killed while it merged
/// Cy too.
#[tokio::test]
#[ignore = "needs PostgreSQL: run `.ci/run ignored`"]
async fn postgres_databases_from_version_0_1_open_whole_with_their_pending_change() {
    let mut site = Site::new().await;
    site.server.kill().await;
    std::fs::remove_dir_all(site.places.data_dir()).unwrap();
    site.places.create_postgres("registration").await;
    let prod: url::Url = site.places.create_postgres("prod").await.parse().unwrap();
    site.sql(
        "registration",
        include_str!("fixtures/postgres-0.1/registration.sql"),
    )
    .await;
    site.sql("prod", include_str!("fixtures/postgres-0.1/prod.sql"))
        .await;
    // The stored URL is a bare `postgres://`, which leaves the rest to these variables.
    let command = |words: &[&str]| {
        let mut command = site.places.command();
        command.args(words).env(
            "LABORLINK_SECRET_KEY",
            "the key of the fixture, which guards nothing",
        );
        command
            .env("PGHOST", prod.host_str().unwrap())
            .env("PGPORT", prod.port().unwrap().to_string());
        command
            .env("PGUSER", prod.username())
            .env("PGDATABASE", &prod.path()[1..]);
        command
    };
    let server = Server::start(command(&["serve"]), site.places.folder.path()).await;
    let token = command(&["token", "create", "--name", "New", "--role", "admin"])
        .output()
        .await
        .unwrap();
    let admin =
        Client::new(&server.url).with_token(String::from_utf8(token.stdout).unwrap().trim());
    let site = Site {
        server,
        admin,
        ..site
    };

    assert_eq!(site.findings().await, [""; 0]);
    assert_eq!(site.work_orders("prod").await, ["1:ADA", "2:ADA", "3:ADA"]);
    let merges = "{ changes(filter: { kinds: [\"MERGE_USERS\"] }) { nodes { id } } }";
    for merge in site.get(merges).await["nodes"].as_array().unwrap() {
        site.undo(&json!({ "change": merge })).await;
    }
    assert_eq!(site.work_orders("prod").await, ["1:ADA", "2:BO", "3:CY"]);
    assert_eq!(site.labors("prod").await, ["ADA=1", "BO=2", "CY=3"]);
}

/// The history is put back into the form that format 1 has, and the newest migration runs over it
/// again.
async fn a_stored_history_is_classified_and_its_rows_get_their_proof(mut site: Site) {
    site.add_test_database().await;
    site.labor("prod", "STRANGER", "").await;
    let keep = site.labor("test", "KEEP", "").await;
    let duplicate = site.labor("test", "EXTRA", "").await;
    site.add_work_orders("test").await;
    site.book_work("test", "EXTRA", [1]).await;
    site.change(
        "mergeLabors",
        json!({ "keep": keep, "duplicate": duplicate }),
    )
    .await;
    let upload = site.upload("labor_id,name\n1,One\n").await;
    let undone = site
        .undo(
            &site
                .change(
                    "importLabors",
                    json!({ "databases": ["prod"], "upload": upload }),
                )
                .await,
        )
        .await;
    let sam = site.staff("Sam", "sam@exmaple.com", "VIEWER").await;
    let mistyped = site.invitation(&sam).await;
    site.sql(
        "registration",
        "CREATE TABLE old_ticket AS SELECT * FROM ticket WHERE member_id IS NOT NULL",
    )
    .await;
    site.change(
        "updateUser",
        json!({ "id": sam, "input": { "email": "sam@example.com" } }),
    )
    .await;
    let corrected = site.invitation(&sam).await;
    // Format 1 kept that link, and had no such changes in its history.
    let older = "INSERT INTO ticket SELECT * FROM old_ticket; \
                 UPDATE change SET state = 'ABSENT' WHERE kind IN ('PASSWORD_LINK', 'CREATE_API_TOKEN')";
    site.sql("registration", older).await;
    let links = [mistyped, corrected].map(|link| link.replace(&site.url, ""));
    let history = "{ changes { nodes { kind role } } }";
    let before = site.get(history).await;

    site.server.kill().await;
    let columns = [
        "kind",
        "request_id",
        "abandoned_by",
        "waits_for",
        "dropped_because",
    ]
    .map(|name| format!("ALTER TABLE change DROP COLUMN {name};"));
    let downgrade = format!(
        r#"DROP INDEX change_request_id;
           DROP INDEX change_party_change_id; {} ALTER TABLE change_party DROP COLUMN sightings;
           DROP TABLE leftover; ALTER TABLE spent_attempt RENAME TO sign_in_attempt;
           UPDATE change SET plan = replace(plan, '"role":"ADMIN"', '"role":"SUPPORT"')
           WHERE plan LIKE '%Import%';
           DELETE FROM laborlink_registration_migrations WHERE version LIKE 'm0003%'"#,
        columns.concat()
    );
    site.sql("registration", &downgrade).await;
    site.restart(&[]).await;

    assert_eq!(site.get(history).await, before);
    assert_eq!(
        [
            site.visit(&links[0]).await.status,
            site.visit(&links[1]).await.status
        ],
        [404, 200]
    );
    let support = site.with_role("SUPPORT").await;
    assert_eq!(
        support
            .refused("undoChange", json!({ "id": undone["change"]["id"] }))
            .await["code"],
        "FORBIDDEN"
    );
    let of_the_row = async || {
        site.ask(
            "changes",
            json!({ "filter": { "labor": keep } }),
            "{ totalCount }",
        )
        .await["totalCount"]
            .take()
    };
    assert_eq!(of_the_row().await, 2);
    site.copy_over("prod", "test").await;
    assert_eq!(of_the_row().await, 0);
}

async fn a_record_from_a_newer_release_is_refused_and_not_half_read(site: Site) {
    let from_the_future = async |table: &str, column: &str| {
        let newer = format!(r#"replace({column}, '"version":1', '"version":2')"#);
        site.sql(
            "registration",
            &format!("UPDATE {table} SET {column} = {newer}"),
        )
        .await;
    };
    let input = json!({ "input": { "database": "prod", "laborId": "ADA", "name": "Ada" } });
    let created = site.change("createLabor", input).await;

    from_the_future("change", "plan").await;
    let error = site
        .refused("undoChange", json!({ "id": created["change"]["id"] }))
        .await;
    assert_has(&error["message"], "written by a newer LaborLink");
    assert_eq!(site.labors("prod").await, ["ADA"]);

    from_the_future("entity_database", "definition").await;
    let check = site.run(["check"]).await;
    assert_ne!(check.code, 0);
    assert_has(check.err, "written by a newer LaborLink");
}
