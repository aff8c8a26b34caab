//! Reaching the server, and the rights that a login has there.

use tokio::net::TcpSocket;
use url::Url;

use crate::harness::{
    sql_server::{LOGIN_PASSWORD, Tsql, has_tls},
    *,
};

fn url_of(plant: &Plant) -> Url {
    plant.url.as_ref().unwrap().parse().unwrap()
}

async fn inspected(site: &Site, url: &str) -> Result<Value, Value> {
    let url = json!(url);
    let selection = "{ proposal { name } problems { code } }";
    site.attempt(&format!(
        "{{ inspectDatabase(url: {url}, rights: READ) {selection} }}"
    ))
    .await
}

#[tokio::test]
#[ignore = "needs SQL Server: run `.ci/run sqlserver`"]
async fn each_failure_to_connect_names_its_cause() {
    let plant = Plant::unconnected(Backend::SqlServer, Shape::Lean).await;
    let closed = TcpSocket::new_v4().unwrap();
    closed.bind(([127, 0, 0, 1], 0).into()).unwrap();
    let web: Url = plant.server.url.parse().unwrap();
    let changed = |change: &dyn Fn(&mut Url)| {
        let mut url = url_of(&plant);
        change(&mut url);
        url
    };
    let at_this_machine = |port| {
        changed(&|url| {
            url.set_host(Some("127.0.0.1")).unwrap();
            url.set_port(Some(port)).unwrap();
        })
    };
    let with_any_other_name = if has_tls() {
        "The TLS connection failed: the server's certificate was rejected"
    } else {
        "The TLS connection failed"
    };
    for (url, says) in [
        (
            at_this_machine(closed.local_addr().unwrap().port()),
            "Nothing answers at that host and port: Connection refused",
        ),
        (at_this_machine(web.port().unwrap()), "is not SQL Server"),
        (
            changed(&|url| url.set_password(Some("hunter2")).unwrap()),
            "The server refused the user name or the password",
        ),
        (
            changed(&|url| url.set_path("nowhere")),
            "The server has no database of that name",
        ),
        (
            changed(&|url| url.set_query(Some("hostNameInCertificate=elsewhere.example"))),
            with_any_other_name,
        ),
        (
            changed(&|url| url.set_query(Some("serverCertificate=absent.cer"))),
            "absent.cer cannot be read",
        ),
        (
            changed(&|url| url.set_query(Some("sslmode=require"))),
            "unknown parameter “sslmode”",
        ),
    ] {
        let mut adding = plant.adding(&Shape::Lean.settings(), "READ");
        adding["input"]["url"] = json!(url.as_str());
        for error in [
            inspected(&plant, url.as_str()).await.unwrap_err(),
            plant.refused("addDatabase", adding).await,
        ] {
            assert_eq!(error["field"], "input.url");
            assert!(!error.to_string().contains("hunter2"));
            assert_has(error, says);
        }
    }

    let with_no_map = json!({ "input": { "key": "cmms", "name": "CMMS", "url": plant.url } });
    assert_has(
        plant.refused("addDatabase", with_no_map).await,
        "On SQL Server, LaborLink makes no labor table of its own",
    );
}

#[tokio::test]
#[ignore = "needs SQL Server: run `.ci/run sqlserver`"]
async fn each_way_to_write_an_address_leads_to_the_one_database() {
    let plant = super::plant(Shape::Lean).await;
    let url = url_of(&plant);
    let host = url.host_str().unwrap();
    let port = url.port().unwrap_or(1433);
    let name = url.username();
    let password = url.password().unwrap();
    let unchecked = if has_tls() {
        "Encrypt=Mandatory;Trust Server Certificate=True"
    } else {
        "Encrypt=Optional"
    };
    for address in [
        format!(
            "Data Source=tcp:{host},{port};Initial Catalog={name};Persist Security Info=True;\
             User ID={name};Password={LOGIN_PASSWORD};MultipleActiveResultSets=False;{unchecked};"
        ),
        format!(
            "server={host},{port}; database={name}; UserID={name}; pwd=\"{LOGIN_PASSWORD}\"; encrypt=no"
        ),
        format!(
            "jdbc:sqlserver://{host}:{port};databaseName={name};user={name};\
             password={LOGIN_PASSWORD};{unchecked}"
        ),
        format!("sqlserver://{name}:{password}@{host}:{port}?database={name}&encrypt=disable"),
    ] {
        let found = inspected(&plant, &address).await.unwrap();
        assert_eq!(found["proposal"]["name"], "technicians");
        assert_has(&found["problems"], "UNPROTECTED");

        let mut adding = plant.adding(&Shape::Lean.settings(), "READ");
        adding["input"]["key"] = json!("again");
        adding["input"]["name"] = json!("Again");
        adding["input"]["url"] = json!(address);
        assert_has(
            plant.refused("addDatabase", adding).await,
            "already here as CMMS",
        );
    }

    assert_has(plant.get("{ databases { engine } }").await, "SQL_SERVER");
    let backup = plant.run(["backup", "copy"]).await;
    assert_has(
        backup.out + &backup.err,
        "CMMS is on SQL Server, and was not copied",
    );
}

#[tokio::test]
#[ignore = "needs SQL Server: run `.ci/run sqlserver`"]
async fn the_script_grants_what_the_rights_need_and_no_more() {
    let plant = Plant::unconnected(Backend::SqlServer, Shape::Classic).await;
    let settings = Shape::Classic.settings();
    let mut forbidden = vec![
        "UPDATE [Plant Data].Labor SET MemberID = 1 WHERE 1 = 0",
        "UPDATE [Plant Data].Labor SET Email = '' WHERE 1 = 0",
        "UPDATE [Plant Data].Labor SET [Password] = '' WHERE 1 = 0",
        "UPDATE [Plant Data].WOLabor SET Hours = 0 WHERE 1 = 0",
        "SELECT * FROM [Plant Data].AccessGroup",
    ];
    let mut as_the_login = Tsql::connect(&url_of(&plant)).await;
    for (rights, lacks) in [
        ("READ", "SELECT on"),
        ("LINK", "UPDATE on"),
        ("WRITE", "INSERT on"),
    ] {
        let adding = plant.adding(&settings, rights);
        assert_has(plant.refused("addDatabase", adding.clone()).await, lacks);
        let script = plant.inspect(&settings, rights).await["script"].take();
        // Twice, and from the database that a query window opens in.
        let mut owner = Tsql::connect(&sql_server::server()).await;
        for _ in 0..2 {
            owner.run(script.as_str().unwrap()).await;
        }
        plant.preview("addDatabase", adding).await;

        if rights != "READ" {
            as_the_login.run(forbidden.remove(0)).await;
        }
        for sql in &forbidden {
            assert_has(as_the_login.attempt(sql).await.unwrap_err(), "denied");
        }
    }
}

#[tokio::test]
#[ignore = "needs SQL Server: run `.ci/run sqlserver`"]
async fn work_in_a_table_that_the_catalog_hides_is_never_left_behind() {
    let plant = super::plant(Shape::Classic).await;
    let login = url_of(&plant).username().to_owned();
    let hidden = format!(
        "CREATE SCHEMA payroll\nGO\n\
         CREATE TABLE payroll.pay (labor int REFERENCES [Plant Data].Labor)\nGO\n\
         INSERT INTO payroll.pay VALUES (3)\nGO\n\
         IF SERVERPROPERTY('Babelfish') IS NULL EXEC('REVOKE VIEW DEFINITION TO {login}')"
    );
    plant.sql("cmms", &hidden).await;
    let before = plant.contents().await;

    let merge = json!({ "keep": plant.at(1).await, "duplicate": plant.at(3).await });
    assert_has(
        plant.refused("mergeLabors", merge).await,
        &format!("GRANT VIEW DEFINITION TO [{login}]"),
    );
    assert_eq!(plant.contents().await, before);
    assert_eq!(plant.arrives("sso", ada()).await.outcome, "CREATED");
}
