//! The rows in an entity database that say what it has made of each change.

use rules::{ErrorCode, Labor, Problem};
use serde::{Deserialize, Serialize};

use super::{
    EntityDb, Phase, QUICK,
    engine::{Cause, Engine, EngineResult, Fault, RECEIPTS, Reads, TableName},
    inspect,
    mismatch::Mismatch,
};
use crate::Result;

/// What an entity database made of a change. It is committed there, with the change.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub enum Receipt {
    /// With each new Labor's placeholder key and real key.
    Applied(Vec<(i64, i64)>),
    /// The same, and the rows that were stored otherwise than planned.
    Rewritten(Vec<(i64, i64)>, Vec<Labor>),
    Refused(Problem),
}

impl EntityDb {
    pub(super) fn receipts(&self) -> TableName {
        let map = self.database.table.as_ref();
        TableName::new(map.and_then(|map| map.schema.as_deref()), RECEIPTS)
    }

    /// As the catalog spells it, since a map's schema may be in another case.
    pub(super) async fn receipts_in(&self, db: &dyn Reads) -> EngineResult<TableName> {
        let name = self.receipts();
        if name.schema.is_none() {
            return Ok(name);
        }
        let found = db.find_table(&name).await?;
        Ok(found.map_or(name, |table| table.name))
    }

    /// What keeps the receipt table from being used, if anything.
    async fn receipts_mismatch(&self) -> Result<Option<Mismatch>> {
        let engine = self.engine().await?;
        let receipts = self.receipts();
        let checking = inspect::check_receipts(engine, &receipts);
        self.within(QUICK, checking).await
    }

    /// A change whose refusal could leave no receipt would stay pending, so it is not recorded.
    pub(crate) async fn must_take_receipts(&self) -> Result {
        if self.database.is_migrated() {
            return Ok(());
        }
        let Some(mismatch) = self.receipts_mismatch().await? else {
            return Ok(());
        };
        let message = format!(
            "Nothing can be written in {}. {}",
            self.database.name, mismatch.message
        );
        let problem = Problem::new(ErrorCode::Forbidden, message);
        Err(problem.by(&self.database.key).into())
    }

    pub(super) async fn try_a_receipt(&self) -> Result {
        self.must_take_receipts().await?;
        let engine = self.engine().await?;
        let trying = async {
            let receipts = self.receipts_in(engine).await?;
            let transaction = engine.begin(QUICK).await?;
            let id = uuid::Uuid::new_v4().to_string();
            transaction.claim(&receipts, &id, "").await?;
            transaction.set_receipt(&receipts, &id, "tried").await?;
            transaction.rollback().await
        };
        self.within(QUICK, trying).await
    }

    /// With the database's key, so that the receipts in a copy of another database mean nothing.
    pub(super) fn receipt_id(&self, change: &str, phase: Phase) -> String {
        format!("{change}:{}:{phase:?}", self.database.key)
    }

    /// What the database has made of a change, if it has seen it.
    pub(crate) async fn receipt(&self, change: &str) -> Result<Option<Receipt>> {
        let engine = self.engine().await?;
        let reading = async {
            let receipts = self.receipts_in(engine).await?;
            let id = self.receipt_id(change, Phase::Apply);
            let receipt = engine.receipt(&receipts, &id).await?;
            receipt.as_deref().map(from_json).transpose()
        };
        self.within(QUICK, reading).await
    }

    /// False only if it is known to lack the receipt.
    pub(crate) async fn may_have_applied(&self, change: &str) -> Result<bool> {
        let mismatch = self.receipts_mismatch().await?;
        Ok(mismatch.is_some() || self.receipt(change).await?.is_some())
    }

    /// Refuses a change in advance, unless it has been applied already. Returns the receipt that
    /// stands.
    pub(crate) async fn refuse_in_advance(
        &self,
        change: &str,
        problem: Problem,
    ) -> Result<Option<Receipt>> {
        if let Some(receipt) = self.receipt(change).await? {
            return Ok(Some(receipt));
        }
        let engine = self.engine().await?;
        let id = self.receipt_id(change, Phase::Apply);
        let refusing = async {
            let receipts = self.receipts_in(engine).await?;
            refuse(engine, &receipts, &id, problem).await
        };
        self.within(QUICK, refusing).await?;
        self.receipt(change).await
    }
}

/// A refusal counts once its receipt is committed. Until then another instance may yet apply the
/// change.
pub(super) async fn refuse(
    engine: &dyn Engine,
    receipts: &TableName,
    id: &str,
    problem: Problem,
) -> EngineResult {
    let transaction = engine.begin(QUICK).await?;
    let refusal = to_json(&Receipt::Refused(problem))?;
    transaction.claim(receipts, id, &refusal).await?;
    transaction.commit().await
}

pub(super) fn to_json(value: &impl Serialize) -> EngineResult<String> {
    serde_json::to_string(value).map_err(|cause| Fault::new(Cause::Outage, cause))
}

pub(super) fn from_json<T: serde::de::DeserializeOwned>(text: &str) -> EngineResult<T> {
    serde_json::from_str(text)
        .map_err(|cause| Fault::new(Cause::Outage, format!("a receipt cannot be read: {cause}")))
}
