//! One database's part of a change: one transaction, with a receipt. Only the journal calls this.

use std::collections::BTreeMap;

use entity::maintenance::{labor, receipt};
use rules::{Diff, Edit, ErrorCode, Labor, Problem};
use sea_orm::{
    ActiveValue::{NotSet, Set},
    ColumnTrait, ConnectionTrait, DbErr, EntityTrait, IntoActiveModel, QueryFilter, QuerySelect, QueryTrait,
    SqlErr, TryInsertResult,
    sea_query::{Expr, Query},
};
use serde::{Deserialize, Serialize};

use super::{EntityDb, QUICK, SLOW, labors::to_labor};
use crate::{
    Result,
    error::is_refusal,
    progress::Progress,
    store::connection::{BATCH, Connection},
};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Phase {
    Apply,
    /// Takes back what was applied, after another database refused. It checks no before-values: a change
    /// that is absent must leave nothing behind.
    Reverse,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub enum Verdict {
    /// With each new Labor's stand-in key and real key.
    Applied(Vec<(i64, i64)>),
    Refused(Problem),
}

enum Stop {
    Refused(Problem),
    Failed(DbErr),
}

impl EntityDb {
    /// Does the work once, whoever asks and however often: an existing receipt is the answer.
    pub(crate) async fn apply(
        &self,
        change: &str,
        phase: Phase,
        edits: &[&Edit],
        progress: &Progress,
    ) -> Result<Verdict> {
        // With the database's key, so that the receipts in a copy of another database mean nothing.
        let id = format!("{change}:{}:{phase:?}", self.database.key);
        let db = self.connect().await?;
        let applying = async {
            let transaction = db.begin(QUICK * 2).await?;
            let mut refusal = None;
            if claim(&transaction, &id, "").await? {
                match self.write_and_commit(transaction, &id, phase, edits, progress).await {
                    Ok(verdict) => return Ok(verdict),
                    Err(Stop::Refused(problem)) => refusal = Some(Verdict::Refused(problem)),
                    Err(Stop::Failed(cause)) => return Err(cause),
                }
            } else {
                transaction.rollback().await?;
            }
            if let Some(refusal) = &refusal {
                claim(db, &id, &to_json(refusal)?).await?;
            }
            let receipt = receipt::Entity::find_by_id(&id).one(db).await?;
            let outcome = receipt.map(|receipt| receipt.outcome).unwrap_or_default();
            serde_json::from_str(&outcome).map_err(|cause| DbErr::Json(cause.to_string()))
        };
        self.within(if edits.len() > 20 { SLOW } else { QUICK * 3 }, applying).await
    }

    /// Makes the edits and rolls them back, to learn whether the database's own constraints allow them.
    pub(crate) async fn trial(&self, edits: &[&Edit]) -> Result {
        let db = self.connect().await?;
        let trying = async {
            let transaction = db.begin(QUICK * 2).await?;
            let written = self.write(&transaction, Phase::Apply, edits, &Progress::default()).await;
            transaction.rollback().await?;
            match written {
                Ok(_) => Ok(Ok(())),
                Err(Stop::Refused(problem)) => Ok(Err(problem.into())),
                Err(Stop::Failed(cause)) => Err(cause),
            }
        };
        self.within(SLOW, trying).await?
    }

    async fn write_and_commit(
        &self,
        transaction: Connection,
        id: &str,
        phase: Phase,
        edits: &[&Edit],
        progress: &Progress,
    ) -> Result<Verdict, Stop> {
        let verdict = match self.write(&transaction, phase, edits, progress).await {
            Ok(keys) => Verdict::Applied(keys),
            Err(stop) => return Err(transaction.rollback().await.map_or_else(Stop::Failed, |()| stop)),
        };
        let receipt = receipt::ActiveModel {
            id: Set(id.to_owned()),
            outcome: Set(to_json(&verdict).map_err(Stop::Failed)?),
        };
        receipt::Entity::update(receipt).exec(&transaction).await.map_err(Stop::Failed)?;
        transaction.commit().await.map_err(|cause| self.judge(cause, "labor"))?;
        Ok(verdict)
    }

    async fn write(
        &self,
        db: &Connection,
        phase: Phase,
        edits: &[&Edit],
        progress: &Progress,
    ) -> Result<Vec<(i64, i64)>, Stop> {
        let in_labor = |cause| self.judge(cause, "labor");
        if db.is_postgres() {
            db.execute_unprepared("SET CONSTRAINTS ALL IMMEDIATE").await.map_err(Stop::Failed)?;
        }
        let mut diffs = Vec::new();
        for edit in edits {
            if let Edit::Labor(diff) = edit {
                diffs.push(&**diff);
            }
        }
        if phase == Phase::Apply && !self.still_as_planned(db, &diffs).await.map_err(in_labor)? {
            return Err(self.stale("A Labor"));
        }
        let mut moved_in = BTreeMap::new();
        for edit in edits {
            let Edit::Work(moved) = edit else { continue };
            let table = &moved.work.column.table;
            let first_column = *moved_in.entry(table).or_insert(&moved.work.column);
            let found = self.move_work(db, moved).await.map_err(|cause| self.judge(cause, table))?;
            if phase == Phase::Apply && found != moved.work.rows.len() {
                if *first_column == moved.work.column {
                    return Err(self.stale(&format!("The work in {table}")));
                }
                // Moving one column has changed what the rows are known by, so an undo could not find them.
                let message = format!(
                    "Rows of {table} refer to the duplicate in several columns, and have no key of their own to be \
                     told apart by. Give the table a primary key column, or move those rows by hand first."
                );
                return Err(Stop::Refused(Problem::invalid(message)));
            }
        }
        write_labors(db, &diffs, progress).await.map_err(in_labor)
    }

    async fn still_as_planned(&self, db: &Connection, diffs: &[&Diff<Labor>]) -> Result<bool, DbErr> {
        let expected: Vec<&Labor> = diffs.iter().filter_map(|diff| diff.before.as_ref()).collect();
        for batch in expected.chunks(BATCH) {
            let keys = labor::Column::LaborPk.is_in(batch.iter().map(|labor| labor.labor_pk));
            let rows = labor::Entity::find().filter(keys).lock_exclusive().all(db).await?;
            let now: BTreeMap<i64, Labor> =
                rows.into_iter().map(|row| (row.labor_pk, to_labor(&self.database.key, row))).collect();
            if batch.iter().any(|labor| now.get(&labor.labor_pk) != Some(labor)) {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn stale(&self, what: &str) -> Stop {
        let name = &self.database.name;
        Stop::Refused(Problem::stale(format!(
            "{what} in {name} was changed by another program just now. Try again."
        )))
    }

    /// A time-out or a lost connection is never a refusal: the change stays pending, and is tried again.
    fn judge(&self, cause: DbErr, table: &str) -> Stop {
        if !is_refusal(&cause) {
            return Stop::Failed(cause);
        }
        tracing::warn!(database = %self.database.key, %cause, "an entity database refused a change");
        let (code, what) = match cause.sql_err() {
            Some(SqlErr::UniqueConstraintViolation(_)) => (ErrorCode::AlreadyExists, "a unique constraint"),
            Some(SqlErr::ForeignKeyConstraintViolation(_)) => (ErrorCode::InUse, "a foreign key"),
            _ => (ErrorCode::InvalidInput, "a rule"),
        };
        let name = &self.database.name;
        let message =
            format!("This would break {what} of the table {table} in {name}, so nothing was changed.");
        Stop::Refused(Problem::new(code, message))
    }
}

/// False if the receipt is there already. Another instance's open transaction makes this wait for its end.
async fn claim(db: &Connection, id: &str, outcome: &str) -> Result<bool, DbErr> {
    let row = receipt::Model { id: id.to_owned(), outcome: outcome.to_owned() };
    let insert = receipt::Entity::insert(row.into_active_model()).on_conflict_do_nothing();
    Ok(matches!(insert.exec_without_returning(db).await?, TryInsertResult::Inserted(1)))
}

fn to_json(verdict: &Verdict) -> Result<String, DbErr> {
    serde_json::to_string(verdict).map_err(|cause| DbErr::Json(cause.to_string()))
}

/// Deletions first and creations last, so that a Labor ID is free before it is taken.
async fn write_labors(
    db: &Connection,
    diffs: &[&Diff<Labor>],
    progress: &Progress,
) -> Result<Vec<(i64, i64)>, DbErr> {
    let (mut gone, mut edited, mut new) = (Vec::new(), Vec::new(), Vec::new());
    for diff in diffs {
        match (&diff.before, &diff.after) {
            (Some(old), None) => gone.push(old.labor_pk),
            (Some(old), Some(labor)) => edited.push((old, labor)),
            (None, labor) => new.extend(labor),
        }
    }
    for batch in gone.chunks(BATCH) {
        labor::Entity::delete_many().filter(labor::Column::LaborPk.is_in(batch.to_vec())).exec(db).await?;
        progress.advance(batch.len());
    }
    for (old, labor) in edited {
        let update = labor::Entity::update_many().set(row(Some(old), labor));
        update.filter(labor::Column::LaborPk.eq(labor.labor_pk)).exec(db).await?;
        progress.advance(1);
    }
    // A deletion that is undone brings the row back under its old key, which nothing else can have taken.
    let (new, restored): (Vec<&Labor>, Vec<&Labor>) =
        new.into_iter().partition(|labor| labor.key().is_placeholder());
    for batch in restored.chunks(BATCH) {
        let rows = batch
            .iter()
            .map(|labor| labor::ActiveModel { labor_pk: Set(labor.labor_pk), ..row(None, labor) });
        labor::Entity::insert_many(rows).exec_without_returning(db).await?;
    }
    let mut keys = Vec::new();
    for batch in new.chunks(BATCH) {
        let mut insert = labor::Entity::insert_many(batch.iter().map(|labor| row(None, labor))).into_query();
        // By Labor ID, since neither database promises the order of what is returned.
        insert.returning(
            Query::returning().exprs([Expr::cust("labor_id"), Expr::cust("CAST(labor_pk AS BIGINT)")]),
        );
        let stored = db.rows::<(String, i64)>(db.get_database_backend().build(&insert)).await?;
        progress.advance(batch.len());
        let by_id: BTreeMap<String, i64> = stored.into_iter().collect();
        for labor in batch {
            let key =
                by_id.get(labor.labor_id.as_str()).or(by_id.values().next().filter(|_| batch.len() == 1));
            keys.push((labor.labor_pk, *key.ok_or(DbErr::RecordNotInserted)?));
        }
    }
    Ok(keys)
}

/// Only the columns that differ from `old`.
fn row(old: Option<&Labor>, new: &Labor) -> labor::ActiveModel {
    macro_rules! changed {
        ($field:ident, $value:expr) => {
            if old.is_some_and(|old| old.$field == new.$field) { NotSet } else { Set($value) }
        };
        ($field:ident) => {
            changed!($field, new.$field.clone())
        };
    }
    labor::ActiveModel {
        labor_pk: NotSet,
        labor_id: changed!(labor_id, Some(new.labor_id.to_string())),
        name: changed!(name, Some(new.name.clone())),
        email: changed!(email),
        phone: changed!(phone),
        job_title: changed!(job_title),
        craft: changed!(craft),
        repair_center: changed!(repair_center),
        active: changed!(active, Some(new.active)),
        user_guid: changed!(user_guid),
        member_id: changed!(member_id, new.member_id),
    }
}
