//! Reaching a PostgreSQL server, and the rights that a role has there.

use std::process::Stdio;

use sea_orm::ConnectionTrait;
use tokio::{
    io::{AsyncReadExt, AsyncWriteExt},
    net::{TcpListener, TcpSocket, TcpStream},
    process::Command,
};
use url::Url;

use super::with;
use crate::harness::*;

/// Bound, so that no one else has it, and not listening.
fn closed_port() -> (TcpSocket, u16) {
    let socket = TcpSocket::new_v4().unwrap();
    socket.bind(([127, 0, 0, 1], 0).into()).unwrap();
    let port = socket.local_addr().unwrap().port();
    (socket, port)
}

async fn inspected(site: &Site, url: &Url) -> Result<Value, Value> {
    site.attempt(&format!(
        "{{ inspectDatabase(url: \"{url}\") {{ proposal {{ name }} }} }}"
    ))
    .await
}

/// A port that agrees to TLS as PostgreSQL does, and then leads to this one.
async fn agreeing_to_tls(port: u16) -> u16 {
    let listener = TcpListener::bind("127.0.0.1:0").await.unwrap();
    let own = listener.local_addr().unwrap().port();
    tokio::spawn(async move {
        while let Ok((mut outer, _)) = listener.accept().await {
            tokio::spawn(async move {
                outer.read_exact(&mut [0; 8]).await?;
                outer.write_all(b"S").await?;
                tokio::io::copy_bidirectional(
                    &mut outer,
                    &mut TcpStream::connect(("127.0.0.1", port)).await?,
                )
                .await
            });
        }
    });
    own
}

#[tokio::test]
#[ignore = "needs PostgreSQL, PgBouncer and Node: run `.ci/run ignored`"]
async fn each_failure_to_connect_names_its_cause() {
    let plant = Plant::unconnected(Backend::Postgres, Shape::Lean).await;
    let good: Url = plant.url.as_ref().unwrap().parse().unwrap();
    let (_held, closed) = closed_port();
    let changed = |change: &dyn Fn(&mut Url)| {
        let mut url = good.clone();
        change(&mut url);
        url
    };
    for (url, says) in [
        (
            changed(&|url| url.set_port(Some(closed)).unwrap()),
            "Nothing answers at that host and port",
        ),
        (
            changed(&|url| url.set_query(Some("sslmode=require"))),
            "The TLS connection failed: server does not support TLS",
        ),
        (
            changed(&|url| url.set_query(Some("sslmode=sometimes"))),
            "The URL cannot be read",
        ),
        (
            changed(&|url| url.set_path("nowhere")),
            "no database of that name",
        ),
        (
            changed(&|url| {
                url.set_username("needs_a_password")
                    .and(url.set_password(Some("hunter2")))
                    .unwrap()
            }),
            "refused the user name or the password",
        ),
    ] {
        let adding = json!({ "input": { "key": "cmms", "name": "CMMS", "url": url.as_str() } });
        for error in [
            inspected(&plant, &url).await.unwrap_err(),
            plant.refused("addDatabase", adding).await,
        ] {
            assert_eq!(error["field"], "input.url");
            assert!(!error.to_string().contains("hunter2"));
            assert_has(error, says);
        }
    }
}

#[tokio::test]
#[ignore = "needs PostgreSQL, PgBouncer and Node: run `.ci/run ignored`"]
async fn verify_full_trusts_the_authorities_in_ssl_cert_file() {
    let plant = Plant::unconnected(Backend::Postgres, Shape::Lean).await;
    let folder = plant.places.folder.path();
    let mut url = plant.url.as_ref().unwrap().parse::<Url>().unwrap();
    let new = "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 2";
    for rest in [
        "-subj /CN=Authority -keyout ca.key -out ca.pem",
        "-subj /CN=server -CA ca.pem -CAkey ca.key -keyout server.key -out server.pem -addext \
         subjectAltName=IP:127.0.0.1 -addext basicConstraints=CA:FALSE",
    ] {
        let made = Command::new("openssl")
            .current_dir(folder)
            .args(new.split(' '))
            .args(rest.split(' '))
            .output();
        assert!(made.await.unwrap().status.success());
    }
    let files = ["server.pem", "server.key"].map(|name| folder.join(name).display().to_string());
    let mut tls = Peer::start(
        "tls.js",
        &[&url.port().unwrap().to_string(), &files[0], &files[1]],
    );
    url.set_port(Some(
        agreeing_to_tls(tls.json().await["port"].as_u64().unwrap() as u16).await,
    ))
    .unwrap();
    url.set_query(Some("sslmode=verify-full"));

    assert_has(
        inspected(&plant, &url).await.unwrap_err(),
        "The TLS connection failed: invalid peer certificate",
    );
    let mut trusting = plant.places.command();
    trusting.env("SSL_CERT_FILE", folder.join("ca.pem")).args([
        "database",
        "inspect",
        "--url",
        url.as_str(),
    ]);
    assert_has(
        String::from_utf8(trusting.output().await.unwrap().stdout).unwrap(),
        "Table Plant Data.technicians",
    );
}

#[tokio::test]
#[ignore = "needs PostgreSQL, PgBouncer and Node: run `.ci/run ignored`"]
async fn a_pooler_in_transaction_mode_is_named_and_one_in_session_mode_works() {
    let plant = Plant::unconnected(Backend::Postgres, Shape::Lean).await;
    let url = plant.url.as_ref().unwrap().parse::<Url>().unwrap();
    let role = plant.places.role("cmms");
    // On a socket in a folder of its own, so it needs no port.
    let folder = tempfile::tempdir().unwrap();
    std::fs::set_permissions(&folder, std::os::unix::fs::PermissionsExt::from_mode(0o777)).unwrap();
    let server = format!(
        "host=127.0.0.1 port={} dbname={role} user={role}",
        url.port().unwrap()
    );
    let settings = format!(
        "[databases]\ntransaction = {server} pool_mode=transaction\n\
         session = {server} pool_mode=session\n[pgbouncer]\nauth_type = any\n\
         unix_socket_dir = {}\n",
        folder.path().display()
    );
    std::fs::write(folder.path().join("pooler.ini"), settings).unwrap();
    let mut pooler = Command::new("/usr/sbin/pgbouncer");
    if std::os::unix::fs::MetadataExt::uid(&folder.path().metadata().unwrap()) == 0 {
        pooler.args(["--user", "nobody"]);
    }
    let _pooler = pooler
        .arg(folder.path().join("pooler.ini"))
        .stderr(Stdio::null())
        .kill_on_drop(true)
        .spawn()
        .unwrap();
    let through = |mode: &str| -> Url {
        format!(
            "postgres://{role}@localhost:6432/{mode}?host={}",
            folder.path().display()
        )
        .parse()
        .unwrap()
    };
    let found = eventually("the pooler", async || {
        inspected(&plant, &through("session"))
            .await
            .map_err(|error| error.to_string())
    });
    assert_eq!(found.await["proposal"]["name"], "technicians");
    assert_has(
        inspected(&plant, &through("transaction"))
            .await
            .unwrap_err(),
        "a pooler in transaction mode",
    );
}

#[tokio::test]
#[ignore = "needs PostgreSQL, PgBouncer and Node: run `.ci/run ignored`"]
async fn without_a_map_no_table_is_made_beside_a_namesake() {
    let site = Site::new().await;
    let owners = site.places.create_postgres("cmms").await;
    let guests = site.places.create_role("cmms").await;
    let adding = |url: &str| json!({ "input": { "key": "cmms", "name": "CMMS", "url": url } });
    assert_has(
        &site.preview("addDatabase", adding(&owners)).await["plan"]["warnings"],
        "makes the tables labor, laborlink_receipt and",
    );
    assert_has(
        site.refused("addDatabase", adding(&guests)).await,
        "Its role lacks the right to make tables",
    );
    for (sql, name) in [
        (r#"CREATE TABLE "Labor" (id INT)"#, "public.Labor"),
        (
            r#"DROP TABLE "Labor"; CREATE SCHEMA mc; CREATE TABLE mc.labor (id INT)"#,
            "mc.labor",
        ),
    ] {
        site.sql("cmms", sql).await;
        for url in [&owners, &guests] {
            assert_has(
                site.refused("addDatabase", adding(url)).await,
                &format!("It has the table {name}, and an empty labor"),
            );
        }
    }
    assert_eq!(
        site.count("cmms", "pg_tables WHERE schemaname = 'public'")
            .await,
        0
    );
}

#[tokio::test]
#[ignore = "needs PostgreSQL, PgBouncer and Node: run `.ci/run ignored`"]
async fn the_script_grants_what_the_rights_need_and_no_more() {
    let plant = Plant::unconnected(Backend::Postgres, Shape::Classic).await;
    let settings = Shape::Classic.settings();
    let elsewhere = with(Shape::Classic, "/table/schema", json!("public"));
    assert_has(
        plant
            .refused("addDatabase", plant.adding(&elsewhere, "READ"))
            .await,
        "There is Plant Data.Labor.",
    );
    let mut forbidden = vec![
        r#"UPDATE "Plant Data"."Labor" SET "MemberID" = 1 WHERE false"#,
        r#"UPDATE "Plant Data"."Labor" SET "Email" = '' WHERE false"#,
        r#"UPDATE "Plant Data"."Labor" SET "Password" = '' WHERE false"#,
        r#"UPDATE "Plant Data"."WOLabor" SET "Hours" = 0 WHERE false"#,
        r#"DELETE FROM "Plant Data"."Labor" WHERE false"#,
        r#"SELECT * FROM "Plant Data"."AccessGroup""#,
        r#"CREATE TABLE "Plant Data".mine (id INT)"#,
    ];
    let as_the_role = sea_orm::Database::connect(plant.url.as_ref().unwrap())
        .await
        .unwrap();
    for (rights, lacks) in [
        ("READ", "SELECT on Plant Data.Labor"),
        ("LINK", "UPDATE on UserGUID and MemberID"),
        ("WRITE", "INSERT on Plant Data.Labor"),
    ] {
        assert_has(
            plant
                .refused("addDatabase", plant.adding(&settings, rights))
                .await,
            lacks,
        );
        plant
            .sql(
                "cmms",
                plant.inspect(&settings, rights).await["script"]
                    .as_str()
                    .unwrap(),
            )
            .await;
        plant
            .preview("addDatabase", plant.adding(&settings, rights))
            .await;
        if rights != "READ" {
            as_the_role
                .execute_unprepared(forbidden.remove(0))
                .await
                .unwrap();
        }
        for sql in &forbidden {
            assert_has(
                as_the_role.execute_unprepared(sql).await.unwrap_err(),
                "permission denied",
            );
        }
    }
}

#[tokio::test]
#[ignore = "needs PostgreSQL, PgBouncer and Node: run `.ci/run ignored`"]
async fn a_read_only_database_is_an_outage_that_the_change_outlasts() {
    let plant = Plant::start(Backend::Postgres, Shape::Classic).await;
    let role = plant.places.role("cmms");
    let bo = plant.at(2).await;
    let set_read_only = async |on: bool| {
        let end = format!(
            "SELECT pg_terminate_backend(pid, 5000) FROM pg_stat_activity WHERE usename = '{role}'"
        );
        plant
            .sql(
                "cmms",
                &format!("ALTER ROLE {role} SET default_transaction_read_only = {on}"),
            )
            .await;
        plant.sql("cmms", &end).await;
    };
    set_read_only(true).await;
    let edit = json!({ "id": bo, "input": { "phone": "1" } });
    eventually("the change to be recorded", async || {
        let error = plant.refused("updateLabor", edit.clone()).await.to_string();
        if error.contains("The change is recorded") {
            Ok(())
        } else {
            Err(error)
        }
    })
    .await;
    let lowering = plant
        .refused(
            "updateDatabase",
            json!({ "key": "cmms", "input": { "rights": "READ" } }),
        )
        .await;
    assert_eq!(lowering["code"], "DATABASE_UNAVAILABLE");
    plant
        .run_sql("ALTER TABLE @laborlink_receipt RENAME TO away")
        .await;
    set_read_only(false).await;
    eventually("the finding to name its cause", async || {
        let found = plant
            .get("{ findings { nodes { message } } }")
            .await
            .to_string();
        if found.contains("laborlink_receipt") {
            Ok(())
        } else {
            Err(found)
        }
    })
    .await;
    plant
        .run_sql("ALTER TABLE @away RENAME TO laborlink_receipt")
        .await;
    eventually("it to be finished", async || {
        let now = plant
            .attempt(r#"{ labor(database: "cmms", laborId: "00418") { phone } }"#)
            .await;
        if now == Ok(json!({ "phone": "1" })) {
            Ok(())
        } else {
            Err(format!("{now:?}"))
        }
    })
    .await;
}
