//! The connections to one database that are kept between statements.

use std::{
    convert::Infallible,
    sync::Arc,
    time::{Duration, Instant},
};

use deadpool::managed::{self, Metrics, Object, RecycleResult};

use super::{
    super::{Cause, EngineResult, Fault},
    connection::Connection,
    statements::session,
};
use crate::store::location::{CLOSED_WHEN_IDLE_FOR, SqlServerAddress, TESTED_WHEN_IDLE_FOR};

const CONNECT_TIMEOUT: Duration = Duration::from_secs(4);

struct Idle {
    connection: Connection,
    since: Instant,
}

/// The pool holds places, and a connection is in its place only while it is idle. So one that a
/// time-out has cut off, in a statement or a transaction, is closed and never used again.
struct Places;

impl managed::Manager for Places {
    type Type = Option<Idle>;
    type Error = Infallible;

    async fn create(&self) -> Result<Self::Type, Infallible> {
        Ok(None)
    }

    async fn recycle(&self, _: &mut Self::Type, _: &Metrics) -> RecycleResult<Infallible> {
        Ok(())
    }
}

pub struct Pool {
    address: Arc<SqlServerAddress>,
    places: managed::Pool<Places>,
}

/// A connection that is out of its pool.
pub struct Lease {
    pub connection: Connection,
    place: Object<Places>,
}

impl Lease {
    /// For a connection that has answered in full, and is in no transaction.
    pub fn give_back(mut self) {
        *self.place = Some(Idle {
            connection: self.connection,
            since: Instant::now(),
        });
    }
}

impl Pool {
    pub fn new(address: Arc<SqlServerAddress>, size: u32) -> EngineResult<Self> {
        let places = managed::Pool::builder(Places)
            .max_size(size as usize)
            .queue_mode(managed::QueueMode::Lifo)
            .build()
            .map_err(|cause| Fault::new(Cause::Outage, cause))?;
        tokio::spawn(close_idle_connections(places.weak()));
        Ok(Self { address, places })
    }

    pub async fn lease(&self) -> EngineResult<Lease> {
        let place = self.places.get().await;
        let mut place = place.map_err(|cause| Fault::new(Cause::Outage, cause))?;
        if let Some(Idle {
            mut connection,
            since,
        }) = place.take()
            && (since.elapsed() < TESTED_WHEN_IDLE_FOR
                || connection.batch(session::PING).await.is_ok())
        {
            return Ok(Lease { connection, place });
        }
        let connection = Connection::open(&self.address, CONNECT_TIMEOUT).await?;
        Ok(Lease { connection, place })
    }

    pub fn close(&self) {
        self.places.close();
    }
}

/// An open connection keeps the database's owner from restoring a backup over it.
async fn close_idle_connections(places: managed::WeakPool<Places>) {
    let is_recent = |idle: &Idle| idle.since.elapsed() < CLOSED_WHEN_IDLE_FOR;
    loop {
        tokio::time::sleep(CLOSED_WHEN_IDLE_FOR / 3).await;
        let Some(places) = places.upgrade() else {
            return;
        };
        places.retain(|place, _| place.as_ref().is_some_and(is_recent));
    }
}
