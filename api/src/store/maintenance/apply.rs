//! One database's part of a change: one transaction, with a receipt. Only the journal calls this.

use std::time::Duration;

use rules::Edit;

use super::{
    EntityDb, QUICK, SLOW,
    engine::{TableName, Transaction},
    receipts::{Receipt, from_json, refuse, to_json},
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

/// How long these edits may take: for a few rows, `short`.
fn time_for(edits: &[&Edit], short: Duration) -> Duration {
    let is_long = edits.len() > 20 || edits.iter().any(|edit| matches!(edit, Edit::Work(_)));
    if is_long { SLOW } else { short }
}

impl EntityDb {
    /// Does the work once, whoever asks and however often: an existing receipt is the answer.
    pub(crate) async fn apply(
        &self,
        change: &str,
        phase: Phase,
        edits: &[&Edit],
        progress: &Progress,
    ) -> Result<Receipt> {
        let id = self.receipt_id(change, phase);
        let limit = time_for(edits, QUICK * 3);
        let engine = self.engine().await?;
        let applying = async {
            let receipts = self.receipts_in(engine).await?;
            // Read first, so that a database that has answered is not asked for its lock again.
            if let Some(receipt) = engine.receipt(&receipts, &id).await? {
                return from_json(&receipt);
            }

            let transaction = engine.begin(limit).await?;
            if transaction.claim(&receipts, &id, "").await? {
                let written = self
                    .write_and_commit(transaction, &receipts, &id, phase, edits, progress)
                    .await;
                match written {
                    Ok(receipt) => return Ok(receipt),
                    Err(WriteError::Refused(problem)) => {
                        refuse(engine, &receipts, &id, problem).await?
                    }
                    Err(WriteError::Failed(fault)) => return Err(fault),
                }
            } else {
                transaction.rollback().await?;
            }

            // The refusal, or what another instance has committed meanwhile.
            let receipt = engine.receipt(&receipts, &id).await?;
            from_json(&receipt.unwrap_or_default())
        };
        self.within(limit, applying).await
    }

    /// Makes the edits and rolls them back, to learn whether the database's own rules allow them.
    pub(crate) async fn trial(&self, edits: &[&Edit]) -> Result {
        let engine = self.engine().await?;
        let limit = time_for(edits, QUICK);
        let trying = async {
            let receipts = self.receipts_in(engine).await?;
            let transaction = engine.begin(limit).await?;
            let id = uuid::Uuid::new_v4().to_string();
            transaction.claim(&receipts, &id, "").await?;

            let progress = Progress::default();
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
            let reversal;
            let edits: Vec<&Edit> = if phase.is_backwards() {
                reversal = writer.backwards(edits).await?;
                reversal.iter().collect()
            } else {
                edits.to_vec()
            };
            let Written { keys, rewritten } = writer.write(&edits).await?;

            let receipt = if rewritten.is_empty() {
                Receipt::Applied(keys)
            } else {
                Receipt::Rewritten(keys, rewritten)
            };
            self.note_withdrawals(&*transaction, receipts, &edits)
                .await
                .map_err(WriteError::Failed)?;
            let json = to_json(&receipt).map_err(WriteError::Failed)?;
            transaction
                .set_receipt(receipts, id, &json)
                .await
                .map_err(WriteError::Failed)?;
            Ok::<_, WriteError>(receipt)
        };

        match writing.await {
            Ok(receipt) => {
                transaction.commit().await.map_err(|fault| {
                    WriteError::from_fault(&self.database, fault, &self.database.map().name)
                })?;
                Ok(receipt)
            }
            Err(error) => {
                transaction.rollback().await.map_err(WriteError::Failed)?;
                Err(error)
            }
        }
    }
}
