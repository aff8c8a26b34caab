//! The one receipt that lists the rows which undone creations have left in a mapped table.

use std::collections::BTreeMap;

use rules::{Edit, LaborId, LaborKey};

use super::{
    EntityDb, QUICK,
    engine::{EngineResult, Reads, TableName, Transaction},
    inspect,
    receipts::{from_json, to_json},
};
use crate::Result;

/// The ID that each withdrawn row had, by its key.
type Withdrawn = BTreeMap<i64, LaborId>;

impl EntityDb {
    fn withdrawn_id(&self) -> String {
        format!("withdrawn:{}", self.database.key)
    }

    async fn noted_as_withdrawn(
        &self,
        db: &dyn Reads,
        receipts: &TableName,
    ) -> EngineResult<Withdrawn> {
        match db.receipt(receipts, &self.withdrawn_id()).await? {
            Some(noted) => from_json(&noted),
            None => Ok(Withdrawn::new()),
        }
    }

    /// The rows that undone creations have left.
    pub async fn withdrawn(&self) -> Result<Vec<(LaborKey, LaborId)>> {
        let engine = self.engine().await?;
        let reading = async {
            // With no receipts to read, a sign-in that writes nothing must still work.
            let mismatch = inspect::check_receipts(engine, &self.receipts()).await?;
            if mismatch.is_some() {
                return Ok(Withdrawn::new());
            }
            let receipts = self.receipts_in(engine).await?;
            self.noted_as_withdrawn(engine, &receipts).await
        };
        let noted = self.within(QUICK, reading).await?;

        let key = |pk| LaborKey {
            database: self.database.key.clone(),
            pk,
        };
        Ok(noted.into_iter().map(|(pk, id)| (key(pk), id)).collect())
    }

    /// Keeps one receipt that lists them. A row that is reactivated in any way is withdrawn no
    /// longer.
    pub(super) async fn note_withdrawals(
        &self,
        db: &dyn Transaction,
        receipts: &TableName,
        edits: &[&Edit],
    ) -> EngineResult {
        if !self.database.is_mapped() {
            return Ok(());
        }
        let changes = changes(edits);
        if changes.is_empty() {
            return Ok(());
        }

        let receipt_id = self.withdrawn_id();
        db.claim(receipts, &receipt_id, "{}").await?;
        let mut noted = self.noted_as_withdrawn(db, receipts).await?;
        for (key, withdrawn_as) in changes {
            match withdrawn_as {
                Some(id) => noted.insert(key, id),
                None => noted.remove(&key),
            };
        }
        let json = to_json(&noted)?;
        db.set_receipt(receipts, &receipt_id, &json).await
    }
}

/// By each row's key, the ID that it is withdrawn as, or None if it is in use again.
fn changes(edits: &[&Edit]) -> BTreeMap<i64, Option<LaborId>> {
    let mut changes = BTreeMap::new();
    for edit in edits {
        match edit {
            Edit::Labor(diff) => {
                if let (Some(old), Some(new)) = diff.sides()
                    && !old.active
                    && new.active
                {
                    changes.insert(new.labor_pk, None);
                }
            }
            Edit::Withdrawal(withdrawal) => {
                changes.insert(withdrawal.labor.pk, withdrawal.withdrawn_as.clone());
            }
            _ => {}
        }
    }
    changes
}
