//! The one receipt that lists the rows which undone creations have left in a mapped table.

use std::collections::BTreeMap;

use rules::{Edit, LaborId, LaborKey, people::withdrawal::Withdrawal};

use super::{
    EntityDb, QUICK,
    apply::{from_json, to_json},
    engine::{Outcome, Reads, TableName, Transaction},
    inspect,
};
use crate::Result;

/// The ID that each withdrawn row had, by its key.
type Withdrawn = BTreeMap<i64, LaborId>;

impl EntityDb {
    fn withdrawn_id(&self) -> String {
        format!("withdrawn:{}", self.database.key)
    }

    async fn noted_as_withdrawn(&self, db: &dyn Reads, receipts: &TableName) -> Outcome<Withdrawn> {
        db.receipt(receipts, &self.withdrawn_id())
            .await?
            .map_or(Ok(Withdrawn::new()), |noted| from_json(&noted))
    }

    /// The rows that undone creations have left.
    pub async fn withdrawn(&self) -> Result<Vec<(LaborKey, LaborId)>> {
        let engine = self.engine().await?;
        let reading = async {
            // With no receipts to read, a sign-in that writes nothing must still work.
            if inspect::receipts_misfit(engine, &self.receipts())
                .await?
                .is_some()
            {
                return Ok(Withdrawn::new());
            }
            self.noted_as_withdrawn(engine, &self.receipts_in(engine).await?)
                .await
        };
        let key = |pk| LaborKey {
            database: self.database.key.clone(),
            pk,
        };
        Ok(self
            .within(QUICK, reading)
            .await?
            .into_iter()
            .map(|(pk, id)| (key(pk), id))
            .collect())
    }

    /// Keeps one receipt that lists them. A row that is reactivated in any way is withdrawn no longer.
    pub(super) async fn note_withdrawals(
        &self,
        db: &dyn Transaction,
        receipts: &TableName,
        edits: &[&Edit],
    ) -> Outcome {
        let mut changes = BTreeMap::new();
        for edit in edits.iter().filter(|_| self.database.is_mapped()) {
            match edit {
                Edit::Labor(diff) => {
                    let reactivated = diff.before.as_ref().zip(diff.after.as_ref());
                    let reactivated = reactivated.filter(|(old, new)| !old.active && new.active);
                    changes.extend(reactivated.map(|(_, new)| (new.labor_pk, None)));
                }
                Edit::Withdrawal(Withdrawal {
                    labor,
                    withdrawn_as,
                }) => {
                    changes.insert(labor.pk, withdrawn_as.clone());
                }
                _ => {}
            }
        }
        if changes.is_empty() {
            return Ok(());
        }
        db.claim(receipts, &self.withdrawn_id(), "{}").await?;
        let mut noted = self.noted_as_withdrawn(db, receipts).await?;
        noted.retain(|key, _| !changes.contains_key(key));
        noted.extend(changes.into_iter().filter_map(|(key, id)| Some((key, id?))));
        db.set_receipt(receipts, &self.withdrawn_id(), &to_json(&noted)?)
            .await
    }
}
