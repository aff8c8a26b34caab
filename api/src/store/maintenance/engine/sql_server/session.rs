//! Where a statement runs: on any connection, or in one transaction.

use std::time::Duration;

use tokio::{sync::Mutex, time::timeout};

use super::{
    super::{Cause, EngineResult, Fault},
    pool::{Lease, Pool},
    record::Record,
    statements::{Statement, session},
};

pub enum Session {
    /// Two pools, so that writers who wait for a lock never take a reader's connection.
    Pools { reads: Pool, writes: Pool },
    /// Reads wait for writes here, so a transaction does all its reading on its own connection.
    /// That is gone once a statement has failed, and the transaction with it.
    Transaction {
        lease: Mutex<Option<Lease>>,
        limit: Duration,
    },
}

fn ended() -> Fault {
    Fault::new(Cause::Outage, "the transaction has ended")
}

impl Session {
    pub async fn run(&self, statement: Statement) -> EngineResult<Vec<Record>> {
        match self {
            Self::Pools { reads, .. } => {
                let mut lease = reads.lease().await?;
                let records = lease.connection.run(&statement).await?;
                lease.give_back();
                Ok(records)
            }
            Self::Transaction { lease, limit } => {
                let mut held = lease.lock().await;
                let mut lease = held.take().ok_or_else(ended)?;
                let outcome = timeout(*limit, lease.connection.run(&statement)).await;
                let outcome = outcome.map_err(|_| Fault::timed_out())?;
                match &outcome {
                    Ok(_) => *held = Some(lease),
                    // What follows must not run outside the transaction that this has ended.
                    Err(fault) if fault.is_refusal() => end(lease, session::ROLLBACK).await?,
                    Err(_) => {}
                }
                outcome
            }
        }
    }

    /// The number that the statement returns, or 0.
    pub async fn number(&self, statement: Statement) -> EngineResult<i64> {
        let last = self.run(statement).await?.pop();
        Ok(last.map_or(0, |mut record| record.number()))
    }

    pub async fn begin(&self, limit: Duration) -> EngineResult<Self> {
        let Self::Pools { writes, .. } = self else {
            return Err(Fault::new(Cause::Outage, "a transaction is open already"));
        };
        let mut lease = writes.lease().await?;
        lease.connection.batch(session::BEGIN).await?;
        let lease = Mutex::new(Some(lease));
        Ok(Self::Transaction { lease, limit })
    }

    fn into_lease(self) -> Option<Lease> {
        match self {
            Self::Transaction { lease, .. } => lease.into_inner(),
            Self::Pools { .. } => None,
        }
    }

    pub async fn commit(self) -> EngineResult {
        end(self.into_lease().ok_or_else(ended)?, session::COMMIT).await
    }

    pub async fn rollback(self) -> EngineResult {
        match self.into_lease() {
            Some(lease) => end(lease, session::ROLLBACK).await,
            None => Ok(()),
        }
    }

    pub fn close(&self) {
        if let Self::Pools { reads, writes } = self {
            reads.close();
            writes.close();
        }
    }
}

async fn end(mut lease: Lease, how: &str) -> EngineResult {
    lease.connection.batch(how).await?;
    lease.give_back();
    Ok(())
}
