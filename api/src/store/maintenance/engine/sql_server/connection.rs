//! One connection: making it, and running a statement on it.

use std::time::Duration;

use futures_util::TryStreamExt;
use tiberius::{
    Client, Config, EncryptionLevel, QueryItem, QueryStream, SqlBrowser, ToSql, error::Error,
};
use tokio::{net::TcpStream, time::timeout};
use tokio_util::compat::{Compat, TokioAsyncWriteCompatExt};

use super::{
    super::{Cause, EngineResult, Fault},
    faults,
    record::Record,
    statements::{Parameter, Statement, session},
};
use crate::store::location::{Protection, SqlServerAddress};

/// For another program's lock.
const LOCK_TIMEOUT: Duration = Duration::from_secs(2);

/// Dropping it closes the socket, and the server then rolls back whatever it had begun.
///
/// The driver's client and its futures are large. They are boxed, or every caller's future would
/// carry room for them.
pub struct Connection(Box<Client<Compat<TcpStream>>>);

impl Connection {
    pub async fn open(address: &SqlServerAddress, patience: Duration) -> EngineResult<Self> {
        let opening = async {
            let mut connection = Box::pin(sign_in(address)).await?;
            connection.batch(&session::settings(LOCK_TIMEOUT)).await?;
            Ok(connection)
        };
        timeout(patience, opening)
            .await
            .unwrap_or_else(|_| Err(Fault::new(Cause::Host, "it did not answer in time")))
    }

    pub async fn batch(&mut self, sql: &str) -> EngineResult {
        tracing::trace!(sql, "statement");
        let stream = Box::pin(self.0.simple_query(sql)).await?;
        last_result(stream).await.map(drop)
    }

    pub async fn run(&mut self, statement: &Statement) -> EngineResult<Vec<Record>> {
        tracing::trace!(sql = statement.sql, "statement");
        let parameters: Vec<&dyn ToSql> = statement
            .parameters
            .iter()
            .map(|parameter| match parameter {
                Parameter::Text(text) => text as &dyn ToSql,
                Parameter::Number(number) => number,
            })
            .collect();
        let stream = Box::pin(self.0.query(&*statement.sql, &parameters)).await?;
        last_result(stream).await
    }
}

/// A trigger may return rows of its own before it. An error shows only at the very end.
async fn last_result(mut stream: QueryStream<'_>) -> EngineResult<Vec<Record>> {
    let mut records = Vec::new();
    while let Some(item) = stream.try_next().await? {
        match item {
            QueryItem::Metadata(_) => records.clear(),
            QueryItem::Row(row) => records.push(Record::from(row)),
        }
    }
    Ok(records)
}

async fn sign_in(address: &SqlServerAddress) -> EngineResult<Connection> {
    let mut config = address.config();
    // Callers have their own limits.
    config.command_timeout(None);
    config.lossy_utf16_decoding(true);
    // Given a path, the driver would go by its extension, and refuse the `.cer` of Windows.
    if let Some(file) = &address.authority {
        let unreadable = |cause| Fault::new(Cause::Tls, format!("{file} cannot be read: {cause}"));
        config.trust_cert_ca_bundle(tokio::fs::read(file).await.map_err(unreadable)?);
    }

    let mut outcome = attempt(&config).await?;
    // The driver starts a handshake even with a server that has said it has no TLS.
    let has_failed_early = matches!(outcome, Err(Error::Io { .. } | Error::Tls(_)));
    if has_failed_early && address.protection == Protection::LoginOnly {
        config.encryption(EncryptionLevel::NotSupported);
        outcome = attempt(&config).await?;
    }
    // Azure's gateway, or an availability group, names the server that is to be used.
    if let Err(Error::Routing { host, port }) = &outcome {
        config.host(host.split('\\').next().unwrap_or(host));
        config.port(*port);
        outcome = attempt(&config).await?;
    }
    outcome.map_err(faults::of_connecting)
}

/// The outer error is for a host that was not reached at all.
async fn attempt(config: &Config) -> EngineResult<Result<Connection, Error>> {
    let socket = TcpStream::connect_named(config)
        .await
        .map_err(|error| match error {
            Error::Io { message, .. } => Fault::new(Cause::Host, message),
            _ => Fault::new(
                Cause::Host,
                "SQL Server Browser did not name the port of that instance, so give the port",
            ),
        })?;
    let client = Box::pin(Client::connect(config.clone(), socket.compat_write())).await;
    Ok(client.map(Box::new).map(Connection))
}
