//! Adding, adopting and opening databases, and the traps in them.

use crate::harness::*;

on_each_backend!(
    a_labor_table_that_fits_is_adopted,
    a_labor_table_that_does_not_fit_is_refused_with_all_that_is_wrong,
    a_database_from_a_newer_version_is_refused,
    a_key_is_never_given_out_twice,
    constraints_hold_what_one_database_can,
    emails_and_labor_ids_are_found_by_index,
);

/// A database that LaborLink has not seen, with this in it. Returns the arguments that add it.
async fn existing(site: &Site, sql: &str) -> Value {
    let url = match site.places.backend {
        Backend::Postgres => Some(site.places.create_postgres("cmms").await),
        Backend::Sqlite | Backend::SqlServer => None,
    };
    site.sql(
        "cmms",
        &sql.replace("SERIAL", if url.is_some() { "SERIAL" } else { "INTEGER" }),
    )
    .await;
    json!({ "input": { "key": "cmms", "name": "CMMS", "url": url } })
}

const COLUMNS: &str = "labor_pk SERIAL PRIMARY KEY, labor_id VARCHAR(20), name VARCHAR(80),
                       email VARCHAR(80), phone TEXT, job_title TEXT, repair_center TEXT,
                       active BOOLEAN, user_guid VARCHAR(36)";

async fn a_labor_table_that_fits_is_adopted(site: Site) {
    let table = format!(
        "CREATE TABLE labor ({COLUMNS}, craft TEXT, member_id INTEGER, \
         hourly_rate INTEGER DEFAULT 40)"
    );
    let given = existing(
        &site,
        &format!(
            "{table}; INSERT INTO labor (labor_id, email, hourly_rate) \
             VALUES ('00417', '{ADA}', 55)"
        ),
    )
    .await;
    site.preview("addDatabase", given.clone()).await;
    site.change("addDatabase", given).await;
    site.add_provider("sso", json!({ "accessRules": [{ "database": "cmms" }] }))
        .await;
    site.provision("sso", "ada", ADA).await;
    site.provision("sso", "bo", "bo@example.com").await;
    assert_eq!(site.labors("cmms").await, ["00417=1", "BO=2"]);
    assert_eq!(
        site.select(
            "cmms",
            "SELECT member_id || ':' || hourly_rate FROM labor ORDER BY 1"
        )
        .await,
        ["1:55", "2:40"]
    );
}

async fn a_labor_table_that_does_not_fit_is_refused_with_all_that_is_wrong(site: Site) {
    let given = existing(
        &site,
        &format!("CREATE TABLE labor ({COLUMNS}, member_id TEXT, site_id INTEGER NOT NULL)"),
    )
    .await;
    let error = site.refused("addDatabase", given).await;
    let expected = "That database cannot be used. Its labor table does not fit: the column craft \
                    is missing; member_id must be an integer; \
                    the extra column site_id needs a default, or must allow NULL.";
    assert_eq!(
        error,
        json!({ "code": "INVALID_INPUT", "field": "input.url", "message": expected })
    );
    assert_eq!(
        each(&site.get("{ databases { key } }").await, "/key"),
        ["prod"]
    );
}

async fn a_database_from_a_newer_version_is_refused(mut site: Site) {
    site.sql(
        "prod",
        "INSERT INTO laborlink_migrations VALUES ('m9999_future', 0)",
    )
    .await;
    site.restart(&[]).await;
    assert_has(
        site.attempt(r#"{ labors(database: "prod") { totalCount } }"#)
            .await
            .unwrap_err(),
        "written by a newer LaborLink",
    );

    site.sql(
        "registration",
        "INSERT INTO laborlink_registration_migrations VALUES ('m9999_future', 0)",
    )
    .await;
    let refused = site.run(["serve", "--listen", "127.0.0.1:0"]).await;
    assert_eq!(refused.code, 1);
    assert_has(refused.err, "written by a newer LaborLink");
}

async fn a_key_is_never_given_out_twice(site: Site) {
    site.add_provider("sso", json!({})).await;
    site.undo(&site.provision("sso", "ada", ADA).await).await;
    site.provision("sso", "bo", "bo@example.com").await;
    assert_eq!(
        site.select("prod", "SELECT labor_pk || ':' || member_id FROM labor")
            .await,
        ["2:2"]
    );
}

async fn constraints_hold_what_one_database_can(site: Site) {
    use sea_orm::ConnectionTrait;
    site.add_provider("sso", json!({})).await;
    site.provision("sso", "ada", ADA).await;
    site.provision("sso", "bo", "bo@example.com").await;
    for (key, sql) in [
        (
            "prod",
            "INSERT INTO labor (labor_id, name) VALUES ('ada', 'The same ID in lower case')",
        ),
        (
            "registration",
            "UPDATE user_container_resource SET labor_pk = 1",
        ),
        ("registration", "UPDATE user_container SET member_id = 1"),
        (
            "registration",
            "UPDATE external_login SET subject_digest = 'one'",
        ),
        ("registration", "UPDATE user_account SET user_guid = 'one'"),
        ("registration", "DELETE FROM user_account"),
        (
            "registration",
            "INSERT INTO password (member_id, email_key, hash) VALUES (1, 'one', 'x'), (2, 'one', 'y')",
        ),
    ] {
        let refusal = site
            .places
            .connect(key)
            .await
            .execute_unprepared(sql)
            .await
            .expect_err(sql);
        assert_has(refusal.to_string().to_lowercase(), "constraint");
    }
}

async fn emails_and_labor_ids_are_found_by_index(mut site: Site) {
    use sea_orm::{ConnectionTrait, Statement};
    site.restart(&["--log", "laborlink::store=trace", "--log-format", "json"])
        .await;
    site.labor("prod", "00417", ADA).await;
    let lines: Vec<Value> = site
        .server
        .log()
        .lines()
        .map(|line| serde_json::from_str(line).unwrap())
        .collect();
    let lookups: Vec<String> = each(&json!(lines), "/fields/sql")
        .into_iter()
        .filter(|sql| sql.contains("FROM \"labor\" WHERE"))
        .collect();
    let db = site.places.connect("prod").await;
    let mut plans = String::new();
    for sql in lookups
        .iter()
        .map(|sql| sql.replace("$1", "'1'").replace('?', "'1'"))
    {
        let (explain, column) = if site.places.backend == Backend::Sqlite {
            ("EXPLAIN QUERY PLAN", 3)
        } else {
            ("EXPLAIN", 0)
        };
        if column == 0 {
            db.execute_unprepared("SET enable_seqscan = off")
                .await
                .unwrap();
        }
        for row in db
            .query_all_raw(Statement::from_string(
                db.get_database_backend(),
                format!("{explain} {sql}"),
            ))
            .await
            .unwrap()
        {
            plans += &row.try_get_by_index::<String>(column).unwrap();
        }
    }
    for index in [
        "laborlink_labor_id",
        "laborlink_email",
        "laborlink_unusual_email",
    ] {
        assert_has(&plans, index);
    }
}

#[tokio::test]
async fn on_sqlite_a_writer_holds_up_no_reader() {
    use sea_orm::ConnectionTrait;
    let site = Site::new().await;
    site.user("Ada", ADA, &[&site.labor("prod", "1", "").await])
        .await;
    let registration = site.places.connect("registration").await;
    let prod = site.places.connect("prod").await;
    for db in [&registration, &prod] {
        db.execute_unprepared("BEGIN EXCLUSIVE").await.unwrap();
    }
    assert_eq!(site.labors("prod").await, ["1=1"]);
}

#[tokio::test]
#[ignore = "needs PostgreSQL: run `.ci/run ignored`"]
async fn sqlite_and_postgres_work_in_any_mix() {
    for backend in [Backend::Sqlite, Backend::Postgres] {
        let site = Site::start(backend).await;
        let url = site.places.create_postgres("server").await;
        site.change(
            "addDatabase",
            json!({ "input": { "key": "server", "name": "Server", "url": url } }),
        )
        .await;
        site.change(
            "addDatabase",
            json!({ "input": { "key": "file", "name": "File" } }),
        )
        .await;
        site.add_provider(
            "sso",
            json!({ "accessRules": [{ "database": "server" }, { "database": "file" }] }),
        )
        .await;
        site.arrives("sso", ada()).await;
        assert_eq!(
            [site.labors("server").await, site.labors("file").await],
            [["ADA=1"], ["ADA=1"]]
        );
        let twice = site
            .refused(
                "addDatabase",
                json!({ "input": { "key": "again", "name": "Again", "url": url } }),
            )
            .await;
        assert_eq!(twice["code"], "ALREADY_EXISTS");
        let missing = site
            .refused(
                "addDatabase",
                json!({
                    "input": { "key": "no", "name": "No", "url": format!("{url}_missing") }
                }),
            )
            .await;
        assert_eq!(missing["code"], "DATABASE_UNAVAILABLE");
        assert!(
            !site
                .get(
                    "{ changes { nodes { plan { steps { nodes { description fields { after } } } } \
                     } } }"
                )
                .await
                .to_string()
                .contains("postgres")
        );
    }
}

#[tokio::test]
async fn secrets_are_encrypted_and_need_their_key() {
    let mut site = Site::new().await;
    site.restart(&["--log", "laborlink=trace"]).await;
    site.add_provider("sso", json!({})).await;
    site.arrives("sso", ada()).await;
    let secret = practice_provider::CLIENT_SECRET;
    assert!(!site.server.log().contains(secret));
    for file in ["registration.sqlite", "registration.sqlite-wal"] {
        let bytes = std::fs::read(site.places.data_dir().join(file)).unwrap();
        assert!(
            !bytes
                .windows(secret.len())
                .any(|window| window == secret.as_bytes()),
            "{file}"
        );
    }
    #[cfg(unix)]
    assert_eq!(
        std::os::unix::fs::MetadataExt::mode(
            &site
                .places
                .data_dir()
                .join("secret.key")
                .metadata()
                .unwrap()
        ) & 0o777,
        0o600
    );
    let other_key = site
        .places
        .command()
        .env("LABORLINK_SECRET_KEY", "k".repeat(40))
        .arg("check")
        .output()
        .await
        .unwrap();
    assert_has(
        String::from_utf8(other_key.stderr).unwrap(),
        "encrypted with another key",
    );
}
