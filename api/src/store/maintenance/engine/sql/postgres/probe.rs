//! Why a server cannot be used. A pool only says that it ran out of time, so this connects without
//! one.

use std::time::Duration;

use sqlx::{ConnectOptions, Connection, PgConnection, Row, postgres::PgConnectOptions};
use tokio::time::timeout;
use url::Url;

use crate::store::{
    location::with_our_settings,
    maintenance::engine::{Cause, EngineResult, Fault},
};

const TIMEOUT: Duration = Duration::from_secs(5);
const ON_TLS: &str = "With sslmode=verify-full, the certificate must name the host, and come from \
                      one of the system's authorities or from one in SSL_CERT_FILE.";

pub async fn probe(url: &Url) -> EngineResult {
    let unreadable =
        |cause| Fault::new(Cause::Unusable, format!("The URL cannot be read: {cause}."));
    let options = PgConnectOptions::from_url(url).map_err(unreadable)?;
    let options = with_our_settings(options, url).disable_statement_logging();
    let first = connect(&options).await;
    let mut first = first.map_err(|fault| fault.advised(Cause::Tls, ON_TLS))?;

    // A role that may connect only once cannot be tested, and gets the benefit of the doubt.
    let is_shared = timeout(TIMEOUT, shares_its_session(&mut first, &options)).await;
    // Nothing was written, so nothing can be lost.
    let _ = timeout(TIMEOUT, first.close()).await;
    if let Ok(Ok(true)) = is_shared {
        let message = "two connections shared one session";
        return Err(Fault::new(Cause::Pooler, message));
    }
    Ok(())
}

async fn connect(options: &PgConnectOptions) -> EngineResult<PgConnection> {
    let wrong_host = |message: &str| Fault::new(Cause::Host, message);
    match timeout(TIMEOUT, options.connect()).await {
        Ok(Ok(connection)) => Ok(connection),
        Ok(Err(sqlx::Error::Protocol(_))) => {
            Err(wrong_host("what answers there is not PostgreSQL"))
        }
        Ok(Err(error)) => Err(Fault::from(&error)),
        Err(_) => Err(wrong_host("it did not answer in time")),
    }
}

/// While a second client is in a transaction, a pooler has either given it the first one's session,
/// or must give the first another.
async fn shares_its_session(
    first: &mut PgConnection,
    options: &PgConnectOptions,
) -> sqlx::Result<bool> {
    let before = session(first).await?;
    let mut second = options.connect().await?;
    sqlx::raw_sql("BEGIN").execute(&mut second).await?;
    let is_shared = session(&mut second).await? == before || session(first).await? != before;
    sqlx::raw_sql("ROLLBACK").execute(&mut second).await?;
    second.close().await?;
    Ok(is_shared)
}

async fn session(connection: &mut PgConnection) -> sqlx::Result<i32> {
    sqlx::raw_sql("SELECT pg_backend_pid()")
        .fetch_one(connection)
        .await?
        .try_get(0)
}
