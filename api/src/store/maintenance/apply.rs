//! One database's part of a change: one transaction, with a receipt. Only the journal calls this.

use std::time::Duration;

use rules::{Edit, ErrorCode, Labor, Problem};
use serde::{Deserialize, Serialize};

use super::{
    EntityDb, QUICK, SLOW,
    engine::{Cause, Engine, Fault, Outcome, RECEIPTS, Reads, TableName, Transaction},
    inspect,
    write::{WriteError, Writer, Written},
};
use crate::{Result, progress::Progress};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Phase {
    Apply,
    /// Takes back what was applied, as far as the rows still allow, when the change is not to be.
    Reverse,
    /// Takes back only the marks, where the database has refused the reversal.
    Unlink,
    /// As `Apply`, to be rolled back.
    Trial,
}

impl Phase {
    pub fn is_backwards(self) -> bool {
        matches!(self, Self::Reverse | Self::Unlink)
    }
}

/// For a few rows, `short`.
fn time_for(edits: &[&Edit], short: Duration) -> Duration {
    let is_long = edits.len() > 20 || edits.iter().any(|edit| matches!(edit, Edit::Work(_)));
    if is_long { SLOW } else { short }
}

/// What an entity database made of a change. It is committed there, with the change.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub enum Receipt {
    /// With each new Labor's stand-in key and real key.
    Applied(Vec<(i64, i64)>),
    /// The same, and the rows that were stored otherwise than planned.
    Rewritten(Vec<(i64, i64)>, Vec<Labor>),
    Refused(Problem),
}

impl EntityDb {
    pub(super) fn receipts(&self) -> TableName {
        TableName::new(
            self.database
                .table
                .as_ref()
                .and_then(|table| table.schema.as_deref()),
            RECEIPTS,
        )
    }

    /// As the catalog spells it, since a map's schema may be in another case.
    pub(super) async fn receipts_in(&self, db: &dyn Reads) -> Outcome<TableName> {
        let name = self.receipts();
        if name.schema.is_none() {
            return Ok(name);
        }
        let found = db.describe(std::slice::from_ref(&name)).await?;
        Ok(name
            .find(&found)
            .map_or(name.clone(), |table| table.name.clone()))
    }

    /// A change whose refusal could leave no receipt would stay pending, so it is not recorded.
    pub(crate) async fn must_take_receipts(&self) -> Result {
        if self.database.is_migrated() {
            return Ok(());
        }
        let misfit = self
            .within(
                QUICK,
                inspect::receipts_misfit(self.engine().await?, &self.receipts()),
            )
            .await?;
        let Some(misfit) = misfit else { return Ok(()) };
        let message = format!(
            "Nothing can be written in {}. {}",
            self.database.name, misfit.message
        );
        Err(Problem::new(ErrorCode::Forbidden, message)
            .by(&self.database.key)
            .into())
    }

    pub(super) async fn try_a_receipt(&self) -> Result {
        self.must_take_receipts().await?;
        let engine = self.engine().await?;
        let trying = async {
            let (receipts, transaction) =
                (self.receipts_in(engine).await?, engine.begin(QUICK).await?);
            let id = uuid::Uuid::new_v4().to_string();
            transaction.claim(&receipts, &id, "").await?;
            transaction.set_receipt(&receipts, &id, "tried").await?;
            transaction.rollback().await
        };
        self.within(QUICK, trying).await
    }

    /// With the database's key, so that the receipts in a copy of another database mean nothing.
    fn receipt_id(&self, change: &str, phase: Phase) -> String {
        format!("{change}:{}:{phase:?}", self.database.key)
    }

    /// What the database has made of a change, if it has seen it.
    pub(crate) async fn receipt(&self, change: &str) -> Result<Option<Receipt>> {
        let engine = self.engine().await?;
        let reading = async {
            let receipts = self.receipts_in(engine).await?;
            let receipt = engine
                .receipt(&receipts, &self.receipt_id(change, Phase::Apply))
                .await?;
            receipt.as_deref().map(from_json).transpose()
        };
        self.within(QUICK, reading).await
    }

    /// False only if it is known to lack the receipt.
    pub(crate) async fn may_have_applied(&self, change: &str) -> Result<bool> {
        let misfit = self
            .within(
                QUICK,
                inspect::receipts_misfit(self.engine().await?, &self.receipts()),
            )
            .await?;
        Ok(misfit.is_some() || self.receipt(change).await?.is_some())
    }

    /// Refuses a change in advance, unless it has been applied already. Returns the receipt that stands.
    pub(crate) async fn bar(&self, change: &str, problem: Problem) -> Result<Option<Receipt>> {
        if let Some(receipt) = self.receipt(change).await? {
            return Ok(Some(receipt));
        }
        let (engine, id) = (self.engine().await?, self.receipt_id(change, Phase::Apply));
        self.within(QUICK, async {
            refuse(engine, &self.receipts_in(engine).await?, &id, problem).await
        })
        .await?;
        self.receipt(change).await
    }

    /// Does the work once, whoever asks and however often: an existing receipt is the answer.
    pub(crate) async fn apply(
        &self,
        change: &str,
        phase: Phase,
        edits: &[&Edit],
        progress: &Progress,
    ) -> Result<Receipt> {
        let (id, limit) = (self.receipt_id(change, phase), time_for(edits, QUICK * 3));
        let engine = self.engine().await?;
        let applying = async {
            let receipts = self.receipts_in(engine).await?;
            // Read first, so that a database that has answered is not asked for its lock again.
            if let Some(receipt) = engine.receipt(&receipts, &id).await? {
                return from_json(&receipt);
            }
            let transaction = engine.begin(limit).await?;
            if transaction.claim(&receipts, &id, "").await? {
                match self
                    .write_and_commit(transaction, &receipts, &id, phase, edits, progress)
                    .await
                {
                    Ok(receipt) => return Ok(receipt),
                    Err(WriteError::Refused(problem)) => {
                        refuse(engine, &receipts, &id, problem).await?
                    }
                    Err(WriteError::Failed(fault)) => return Err(fault),
                }
            } else {
                transaction.rollback().await?;
            }
            from_json(&engine.receipt(&receipts, &id).await?.unwrap_or_default())
        };
        self.within(limit, applying).await
    }

    /// Makes the edits and rolls them back, to learn whether the database's own rules allow them.
    pub(crate) async fn trial(&self, edits: &[&Edit]) -> Result {
        let engine = self.engine().await?;
        let limit = time_for(edits, QUICK);
        let trying = async {
            let (receipts, progress) = (self.receipts_in(engine).await?, Progress::default());
            let transaction = engine.begin(limit).await?;
            transaction
                .claim(&receipts, &uuid::Uuid::new_v4().to_string(), "")
                .await?;
            let written = Writer::new(&*transaction, &self.database, Phase::Trial, &progress)
                .write(edits)
                .await;
            transaction.rollback().await?;
            match written {
                Ok(_) => Ok(Ok(())),
                Err(WriteError::Refused(problem)) => Ok(Err(problem.by(&self.database.key).into())),
                Err(WriteError::Failed(fault)) => Err(fault),
            }
        };
        self.within(limit, trying).await?
    }

    async fn write_and_commit(
        &self,
        transaction: Box<dyn Transaction>,
        receipts: &TableName,
        id: &str,
        phase: Phase,
        edits: &[&Edit],
        progress: &Progress,
    ) -> Result<Receipt, WriteError> {
        let writing = async {
            let writer = Writer::new(&*transaction, &self.database, phase, progress);
            let backwards = if phase.is_backwards() {
                Some(writer.backwards(edits).await?)
            } else {
                None
            };
            let edits = &backwards
                .as_ref()
                .map_or_else(|| edits.to_vec(), |all| all.iter().collect());
            let Written { keys, rewritten } = writer.write(edits).await?;
            let receipt = if rewritten.is_empty() {
                Receipt::Applied(keys)
            } else {
                Receipt::Rewritten(keys, rewritten)
            };
            self.note_withdrawals(&*transaction, receipts, edits)
                .await
                .map_err(WriteError::Failed)?;
            transaction
                .set_receipt(
                    receipts,
                    id,
                    &to_json(&receipt).map_err(WriteError::Failed)?,
                )
                .await
                .map_err(WriteError::Failed)?;
            Ok(receipt)
        };
        match writing.await {
            Ok(receipt) => {
                let judge =
                    |fault| WriteError::judge(&self.database, fault, &self.database.map().name);
                transaction.commit().await.map(|()| receipt).map_err(judge)
            }
            Err(stop) => Err(transaction
                .rollback()
                .await
                .map_or_else(WriteError::Failed, |()| stop)),
        }
    }
}

/// A refusal counts once its receipt is committed. Until then another instance may yet apply the change.
async fn refuse(engine: &dyn Engine, receipts: &TableName, id: &str, problem: Problem) -> Outcome {
    let transaction = engine.begin(QUICK).await?;
    transaction
        .claim(receipts, id, &to_json(&Receipt::Refused(problem))?)
        .await?;
    transaction.commit().await
}

pub(super) fn to_json(value: &impl Serialize) -> Outcome<String> {
    serde_json::to_string(value).map_err(|cause| Fault::new(Cause::Outage, cause))
}

pub(super) fn from_json<T: serde::de::DeserializeOwned>(text: &str) -> Outcome<T> {
    serde_json::from_str(text)
        .map_err(|cause| Fault::new(Cause::Outage, format!("a receipt cannot be read: {cause}")))
}
