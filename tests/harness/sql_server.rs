//! The server that `TEST_SQLSERVER_URL` names, as the owner of its databases.

use tiberius::{AuthMethod, Client, ColumnData, Config, EncryptionLevel};
use tokio::net::TcpStream;
use tokio_util::compat::{Compat, TokioAsyncWriteCompatExt};
use url::Url;

use super::{SCHEMA, site::Places};

/// It has what a URL must escape, and what a connection string need not.
pub const LOGIN_PASSWORD: &str = "Pa55=w{o}rd/#@'x";

pub fn server() -> Url {
    let url = std::env::var("TEST_SQLSERVER_URL")
        .expect("TEST_SQLSERVER_URL names a SQL Server, and a login that may create databases");
    url.parse().unwrap()
}

pub struct Tsql(Client<Compat<TcpStream>>);

impl Tsql {
    /// As the user of this URL. The tests of TLS are LaborLink's, so this takes what it gets.
    pub async fn connect(url: &Url) -> Self {
        let decoded = |text| percent_encoding::percent_decode_str(text).decode_utf8_lossy();
        let mut config = Config::new();
        config.host(url.host_str().unwrap());
        config.port(url.port().unwrap_or(1433));
        config.database(url.path().trim_start_matches('/'));
        config.authentication(AuthMethod::sql_server(
            decoded(url.username()),
            decoded(url.password().unwrap()),
        ));
        config.trust_cert();
        config.command_timeout(None);
        if !has_tls() {
            config.encryption(EncryptionLevel::NotSupported);
        }
        let socket = TcpStream::connect(config.get_addr()).await.unwrap();
        socket.set_nodelay(true).unwrap();
        Self(
            Client::connect(config, socket.compat_write())
                .await
                .unwrap(),
        )
    }

    /// Batches are parted by `GO`. Returns the rows, as their values with `|` between them.
    pub async fn attempt(&mut self, sql: &str) -> Result<Vec<String>, tiberius::error::Error> {
        let mut rows = Vec::new();
        for batch in sql.split("\nGO\n") {
            let results = self.0.simple_query(batch).await?.into_results().await?;
            for row in results.into_iter().flatten() {
                rows.push(Vec::from_iter(row.into_iter().map(shown)).join("|"));
            }
        }
        Ok(rows)
    }

    pub async fn run(&mut self, sql: &str) -> Vec<String> {
        let rows = self.attempt(sql).await;
        rows.unwrap_or_else(|cause| panic!("{sql}: {cause}"))
    }

    /// Every row of every table, after the table's name.
    pub async fn tables(&mut self) -> Vec<(String, Vec<String>)> {
        let listing = "SELECT name, QUOTENAME(SCHEMA_NAME(schema_id)) + '.' + QUOTENAME(name) \
                       FROM sys.tables ORDER BY name";
        let mut tables = Vec::new();
        for table in self.run(listing).await {
            let (name, quoted) = table.split_once('|').unwrap();
            let mut rows = self.run(&format!("SELECT * FROM {quoted}")).await;
            rows.sort();
            tables.push((name.to_owned(), rows));
        }
        tables
    }
}

pub fn has_tls() -> bool {
    let is_off = |(name, value): (_, _)| name == "encrypt" && value == "false";
    !server().query_pairs().any(is_off)
}

fn shown(value: ColumnData<'static>) -> String {
    let shown = match value {
        ColumnData::String(text) => text.map(Into::into),
        ColumnData::Bit(bit) => bit.map(|bit| u8::from(bit).to_string()),
        ColumnData::I16(number) => number.map(|number| number.to_string()),
        ColumnData::I32(number) => number.map(|number| number.to_string()),
        ColumnData::I64(number) => number.map(|number| number.to_string()),
        ColumnData::Guid(guid) => guid.map(|guid| guid.to_string()),
        ColumnData::DateTime(time) => time.map(|time| format!("{time:?}")),
        other => Some(format!("{other:?}")),
    };
    shown.unwrap_or_default()
}

impl Places {
    /// Makes the database `cmms`, and a login that sees its tables and may not read them. Returns
    /// that login's URL.
    pub async fn create_sql_server(&self) -> String {
        let name = format!("ll_{}", &uuid::Uuid::new_v4().simple().to_string()[..16]);
        let password = LOGIN_PASSWORD.replace('\'', "''");
        // Babelfish has no VIEW DEFINITION. There, rights that LaborLink never uses show a table.
        let setup = format!(
            "CREATE DATABASE {name}\nGO\n\
             CREATE LOGIN {name} WITH PASSWORD = '{password}'\nGO\n\
             USE {name}\nGO\n\
             CREATE USER {name} FOR LOGIN {name}\nGO\n\
             CREATE SCHEMA [{SCHEMA}]\nGO\n\
             IF SERVERPROPERTY('Babelfish') IS NULL EXEC('GRANT VIEW DEFINITION TO {name}')\nGO\n\
             GRANT REFERENCES, DELETE ON SCHEMA::[{SCHEMA}] TO {name}\nGO\n\
             GRANT REFERENCES, DELETE ON SCHEMA::dbo TO {name}"
        );
        Tsql::connect(&server()).await.run(&setup).await;
        self.on_sql_server.set(name.clone()).unwrap();

        let mut url = server();
        url.set_path(&name);
        url.set_username(&name).unwrap();
        url.set_password(Some(LOGIN_PASSWORD)).unwrap();
        url.into()
    }

    /// As its owner, if this database is on SQL Server.
    pub async fn tsql(&self, key: &str) -> Option<Tsql> {
        let name = self.on_sql_server.get().filter(|_| key == "cmms")?;
        let mut url = server();
        url.set_path(name);
        Some(Tsql::connect(&url).await)
    }
}

/// Its sessions end soon after the processes that had them.
pub(super) async fn drop_database(name: &str) {
    let mut master = Tsql::connect(&server()).await;
    for kind in ["DATABASE", "LOGIN"] {
        let dropping = format!("DROP {kind} {name}");
        super::eventually(&dropping, async || {
            let dropped = master.attempt(&dropping).await;
            dropped.map_err(|cause| cause.to_string())
        })
        .await;
    }
}

/// From PostgreSQL's words, which the shapes are written in.
pub(super) fn in_tsql(sql: &str) -> String {
    let words = [
        (" SERIAL", " INT IDENTITY"),
        (" BOOLEAN", " BIT"),
        (" false", " 0"),
        (" true", " 1"),
        (" TEXT", " NVARCHAR(MAX)"),
        (" UUID", " UNIQUEIDENTIFIER"),
        (" TIMESTAMP", " DATETIME"),
        // There it would allow only one NULL.
        ("VARCHAR(38) UNIQUE", "VARCHAR(38)"),
    ];
    words
        .into_iter()
        .fold(sql.to_owned(), |sql, (theirs, own)| {
            sql.replace(theirs, own)
        })
}
