//! From SQLite to PostgreSQL, and a copy to try things on.

use crate::harness::*;

const EVERYTHING: &str = "{
    users(first: 1000) { nodes { memberId userGuid name hasPassword externalLogins { subject }
        containers { resource { state labor { laborPk laborId } } } } }
    changes { nodes { id actor { name } plan { summary steps { totalCount } } } }
    signIns { nodes { name refusal } } cases { nodes { reference } } apiTokens { id name }
    providers { key oidc { hasClientSecret } } }";

/// A database that the site does not know as its own.
async fn empty_target(site: &Site) -> String {
    site.places.create_postgres("target").await
}

async fn tables_in_target(site: &Site) -> usize {
    site.count("target", "pg_tables WHERE schemaname = 'public'")
        .await
}

#[tokio::test]
#[ignore = "needs PostgreSQL: run `.ci/run ignored`"]
async fn the_registration_database_moves_whole_and_its_source_stays_as_it_was() {
    let mut site = Site::new().await;
    let import = site.import_people(450).await;
    site.provision("sso", "refused", "").await;
    site.scim("sso")
        .await
        .add(account("scim", "Cy Tanaka"))
        .await;
    let sam = site
        .with_password(&site.staff("Sam", "sam@example.com", "ADMIN").await)
        .await;
    let before = site.graphql(EVERYTHING, json!({})).await;
    let url = empty_target(&site).await;

    assert_has(
        site.run(["move", "--to", &url]).await.err,
        "A server is running",
    );
    site.server.signal("TERM").await;
    site.server.exit_code().await;
    let source = site.places.dump("registration").await;
    assert_has(
        site.run(["move", "--to", &url, "--dry-run"]).await.out,
        "empty again",
    );
    assert_eq!(tables_in_target(&site).await, 0);

    let moved = site.run(["move", "--to", &url, "--json"]).await;
    assert_eq!(moved.json()["tables"]["user_account"], 452, "{}", moved.err);
    assert!(site.places.dump("registration").await == source);
    assert_has(site.run(["move", "--to", &url]).await.err, "not empty");

    site.restart_with(&[("LABORLINK_DATABASE_URL", &url)]).await;
    assert_eq!(site.graphql(EVERYTHING, json!({})).await, before);
    assert!(sam.at(&site.url).is_signed_in().await);
    let again = site.nobody();
    again
        .submit(
            "/sign-in",
            &[("email", "sam@example.com"), ("password", PASSWORD)],
        )
        .await;
    assert!(again.is_signed_in().await);

    // Each numbering goes on, and an old change is still undone.
    assert_eq!(site.arrives("sso", ada()).await.outcome, "CREATED");
    site.provision("sso", "refused too", "").await;
    site.undo(&import).await;
    assert_eq!(site.count("target", "user_account").await, 3);
    assert_eq!(site.count("registration", "user_account").await, 452);
}

#[tokio::test]
#[ignore = "needs PostgreSQL: run `.ci/run ignored`"]
async fn an_entity_database_moves_with_its_keys_and_its_receipts() {
    let mut site = Site::new().await;
    site.add_test_database().await;
    let gone = site.labor("test", "GONE", "").await;
    site.user("Ada", ADA, &[&site.labor("test", "ADA", "").await])
        .await;
    let created = site.last_change().await;
    for labor in [gone, site.labor("test", "LAST", "").await] {
        site.change("deleteLabor", json!({ "id": labor })).await;
    }
    let url = empty_target(&site).await;
    site.server.kill().await;

    let moved = site
        .run([
            "move",
            "--to",
            &url,
            "--database",
            "test",
            "--reason",
            "Growth",
        ])
        .await;
    assert_eq!(moved.code, 0, "{}", moved.err);
    site.restart(&[]).await;
    assert_eq!(
        site.get("{ changes { nodes { reason } } }").await["nodes"][0]["reason"],
        "Growth"
    );
    assert_eq!(site.labors("test").await, ["ADA=1"]);

    site.labor("test", "NEXT", "").await;
    site.undo(&created).await;
    let rows = "SELECT labor_pk, labor_id, member_id FROM labor ORDER BY 1";
    assert_eq!(
        site.places.rows("target", rows).await,
        ["2|ADA|", "4|NEXT|"]
    );
    assert_eq!(site.places.rows("test", rows).await, ["2|ADA|1"]);
}

#[tokio::test]
#[ignore = "needs PostgreSQL: run `.ci/run ignored`"]
async fn a_move_that_would_lose_something_is_refused_and_leaves_the_target_empty() {
    let mut site = Site::new().await;
    let labor = site.labor("prod", "ADA", "").await;
    let url = empty_target(&site).await;
    let lock = site.lock("prod").await;
    site.refused(
        "updateLabor",
        json!({ "id": labor, "input": { "phone": "1" } }),
    )
    .await;
    site.server.kill().await;
    lock.commit().await;

    assert_has(
        site.run(["move", "--to", &url]).await.err,
        "Still pending: 1 change",
    );
    site.run(["check"]).await;
    for (sql, cause) in [
        (
            "UPDATE labor SET member_id = 'seventeen'",
            "Row 1 of labor cannot be read",
        ),
        ("ALTER TABLE labor ADD badge TEXT", "the column labor.badge"),
        (
            "ALTER TABLE labor DROP badge; CREATE TABLE work_order (id INTEGER)",
            "the table work_order",
        ),
    ] {
        site.sql("prod", sql).await;
        let refused = site.run(["move", "--to", &url, "--database", "prod"]).await;
        assert_eq!(refused.code, 1);
        assert_has(refused.err, cause);
    }
    assert_has(
        site.run(["move", "--to", "mysql://host/db"]).await.err,
        "postgres://",
    );
    assert_has(
        site.run(["move", "--to", &url, "--data-dir", "typo"])
            .await
            .err,
        "no installation",
    );
    assert_eq!(tables_in_target(&site).await, 0);
}

#[tokio::test]
#[ignore = "needs PostgreSQL: run `.ci/run ignored`"]
async fn the_comparison_finds_a_row_that_the_target_has_altered() {
    let mut site = Site::new().await;
    site.labor("prod", "ADA", "").await;
    let url = empty_target(&site).await;
    site.server.kill().await;
    // It puts a trigger on the labor table as soon as that is made.
    site.sql(
        "target",
        "CREATE FUNCTION shout() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN NEW.name = upper(NEW.name); RETURN NEW; END';
        CREATE FUNCTION meddle() RETURNS event_trigger LANGUAGE plpgsql AS
            'BEGIN CREATE OR REPLACE TRIGGER shout BEFORE INSERT ON labor FOR EACH ROW EXECUTE FUNCTION shout(); END';
        CREATE EVENT TRIGGER meddle ON ddl_command_end WHEN TAG IN ('CREATE INDEX') EXECUTE FUNCTION meddle()",
    )
    .await;

    assert_has(
        site.run(["move", "--to", &url, "--database", "prod"])
            .await
            .err,
        "The copy of labor differs from its source",
    );
    assert_eq!(tables_in_target(&site).await, 0);
}

#[tokio::test]
#[ignore = "needs PostgreSQL: run `.ci/run ignored`"]
async fn a_detached_copy_reaches_no_outside_database_and_tells_no_one() {
    let site = Site::new().await;
    let url = site.places.create_postgres("live").await;
    site.change(
        "addDatabase",
        json!({ "input": { "key": "live", "name": "Live", "url": url } }),
    )
    .await;
    site.labor("prod", "LOCAL", "").await;
    site.get(r#"mutation { addRecipient(input: {address: "desk@example.com"}) { secret } }"#)
        .await;
    site.get(r#"mutation { setMailServer(input: {host: "127.0.0.1", port: 1, from: "ll@example.com"}) { __typename } }"#).await;

    let served = async |flags: &[&str]| {
        assert_eq!(site.run([&["backup"], flags].concat()).await.code, 0);
        site.places.serve(&["--data-dir", flags[0]]).await
    };
    let create = json!({ "input": { "database": "live", "laborId": "TRY", "name": "Try" } });
    let told = "{ notifications { mailServer { host } recipients { address } } }";

    let server = served(&["sandbox", "--detached"]).await;
    let sandbox = site.at(&server.url);
    assert_eq!(
        sandbox.refused("createLabor", create.clone()).await["code"],
        "DATABASE_UNAVAILABLE"
    );
    assert_eq!(
        sandbox.get(told).await,
        json!({ "mailServer": null, "recipients": [] })
    );
    assert_eq!(
        sandbox
            .get(r#"{ labors(database: "prod") { totalCount } }"#)
            .await["totalCount"],
        1
    );
    assert_eq!(site.labors("live").await, [""; 0]);

    let server = served(&["spare"]).await;
    let spare = site.at(&server.url);
    assert_eq!(spare.get(told).await, site.get(told).await);
    spare.change("createLabor", create).await;
    assert_eq!(site.labors("live").await, ["TRY"]);
}
