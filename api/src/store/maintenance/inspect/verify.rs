//! Trying each operation that the rights allow, in transactions that are rolled back.

use std::sync::Arc;

use rules::{Diff, Edit, ErrorCode, Labor, LaborField, LaborKey, Problem, TableFacts, WorkMove};

use super::{
    super::{
        EntityDb, SLOW,
        engine::{Criteria, Engine, EngineResult, Layout, Status, Wanted, WorkSource},
        mismatch::Mismatch,
        work,
    },
    rights,
};
use crate::{Result, store::Paging};

const TEMPLATE_KEY: &str = "input.table.templateKey";

/// One operation that was tried.
#[derive(Clone, Debug, serde::Serialize)]
pub struct Check {
    pub operation: String,
    /// None if there was nothing to try it on.
    pub passed: Option<bool>,
    pub message: Option<String>,
}

impl Check {
    pub(super) fn of(operation: impl Into<String>, tried: Option<Result>) -> Self {
        let (passed, message) = match tried {
            None => (None, Some("There is no row to try it on.".to_owned())),
            Some(Ok(())) => (Some(true), None),
            Some(Err(error)) => (Some(false), Some(error.to_string())),
        };
        Self {
            operation: operation.into(),
            passed,
            message,
        }
    }
}

fn edit(before: Option<&Labor>, after: Labor) -> Edit {
    Edit::Labor(Diff::new(before.cloned(), Some(after)))
}

/// As much of the text as the field's column takes.
fn truncated(table: &TableFacts, field: LaborField, text: &str) -> String {
    let length = table.lengths.get(&field).copied().unwrap_or(usize::MAX);
    text.chars().take(length).collect()
}

/// What only the rows can show.
pub async fn check_rows(engine: &dyn Engine, layout: &Arc<Layout>) -> EngineResult<Vec<Mismatch>> {
    let mut mismatches = Vec::new();
    if let Some(key) = layout.template_key
        && engine.rows(layout, Wanted::Template).await?.is_empty()
    {
        let message = format!(
            "The table {} has no row with the key {key} to be the template.",
            layout.table.name
        );
        mismatches.push(Mismatch::new("MISSING_TEMPLATE", TEMPLATE_KEY, message));
    }
    if !layout.table.is_unique(&layout.key) {
        let rows = engine.rows(layout, Wanted::All).await?;
        let mut keys: Vec<i64> = rows.into_iter().map(|row| row.key).collect();
        keys.sort_unstable();
        if let Some(pair) = keys.windows(2).find(|pair| pair[0] == pair[1]) {
            let name = &layout.key.name;
            let key = pair[0];
            let message = format!(
                "“{name}” is no key: several labors have {key} there. Pick another, or filter the \
                 rows."
            );
            mismatches.push(Mismatch::new("KEY_REPEATS", "input.table.columns", message));
        }
    }
    Ok(mismatches)
}

/// Triggers may fill what the catalog calls for, or refuse what it allows, so only an insert can
/// tell.
pub async fn check_creating(entity: &EntityDb) -> Option<Mismatch> {
    let why = entity.try_creating().await.err()?;
    if why.code() == ErrorCode::DatabaseUnavailable {
        let message = "The database was too busy for a trial, so whether a Labor can be created \
                       is not known yet. Check again.";
        return Some(Mismatch::new("CREATING_UNTRIED", TEMPLATE_KEY, message));
    }
    let message = format!(
        "No Labor can be created here as it is mapped. {why} A template row or a constant can \
         fill a column."
    );
    Some(Mismatch::new("CANNOT_CREATE", TEMPLATE_KEY, message))
}

impl EntityDb {
    async fn try_creating(&self) -> Result {
        let table = self.table_facts().await?;
        if !table.assigns_keys {
            let message = "Its key has no default, so its rows can only be linked to and edited.";
            return Err(Problem::invalid(message).into());
        }
        let id = match table.highest_labor_id {
            Some(highest) => highest.saturating_add(1).to_string(),
            None => truncated(&table, LaborField::LaborId, "ZZ.TRIAL"),
        };
        let key = LaborKey::placeholder(self.database.key.clone(), 1);
        let mut labor = Labor::blank(key, id.into(), "A Trial".into());
        if self.database.has(LaborField::Email) {
            labor.email = Some(truncated(&table, LaborField::Email, "a@trial.invalid"));
        }
        for (field, value) in &table.inherited {
            labor.set_detail(*field, Some(value.clone()));
        }
        self.trial(&[&edit(None, labor)]).await
    }

    async fn try_on(
        &self,
        labor: Option<&Labor>,
        change: impl FnOnce(Labor) -> Labor,
    ) -> Option<Result> {
        let labor = labor?;
        let edit = edit(Some(labor), change(labor.clone()));
        Some(self.trial(&[&edit]).await)
    }

    pub async fn verify(&self) -> Vec<Check> {
        let mut checks = Vec::new();
        if let Err(unreadable) = self.verify_into(&mut checks).await {
            checks.push(Check::of("Read labors", Some(Err(unreadable))));
        }
        checks
    }

    async fn verify_into(&self, checks: &mut Vec<Check>) -> Result {
        let engine = self.engine().await?;
        let layout = self.fresh_layout().await?;
        let sample = self.active_sample(engine, &layout).await?;
        let table = self.table_facts().await?;
        let reading = work::sources(engine, &layout, self.database());
        let sources = self.within(SLOW, reading).await?;
        checks.push(Check::of("Read labors", Some(Ok(()))));

        checks.extend(self.verify_lookups(&sample).await);
        checks.extend(self.verify_writes(&layout, &table, sample.first()).await);

        let verb = if self.database.may_edit() {
            "Move"
        } else {
            "Count"
        };
        for source in &sources.work {
            let operation = format!("{verb} the work in {}", source.name.name());
            let tried = self.try_work(&layout, source, &sample).await.transpose();
            checks.push(Check::of(operation, tried));
        }
        for mismatch in sources.mismatches {
            let failed = Err(Problem::invalid(mismatch.message).into());
            checks.push(Check::of("Find a listed column", Some(failed)));
        }
        Ok(())
    }

    /// A few active labors, read both by page and by key.
    async fn active_sample(&self, engine: &dyn Engine, layout: &Arc<Layout>) -> Result<Vec<Labor>> {
        let active = Criteria {
            active: Some(true),
            ..Criteria::default()
        };
        let paging = Paging::first(20);
        let reading = engine.page(layout, &active, &paging);
        let rows = self.within(SLOW, reading).await?.into_items();
        let keys: Vec<i64> = rows.iter().map(|row| row.key).collect();
        self.labors(&keys).await
    }

    /// `labor` is the one to try the edits on.
    async fn verify_writes(
        &self,
        layout: &Layout,
        table: &TableFacts,
        labor: Option<&Labor>,
    ) -> Vec<Check> {
        let database = self.database();
        let mut checks = Vec::new();
        if !rights::updated(layout, database).is_empty() {
            let tried = self.try_a_receipt().await;
            checks.push(Check::of("Write a receipt", Some(tried)));
        }

        let marks = |field| database.marks(field);
        if LaborField::MARKS.into_iter().any(marks) {
            let marked = |labor: Labor| Labor {
                user_guid: marks(LaborField::UserGuid).then(|| uuid::Uuid::new_v4().to_string()),
                member_id: marks(LaborField::MemberId).then_some(table.highest_member_id + 1),
                ..labor
            };
            checks.push(Check::of("Link a Labor", self.try_on(labor, marked).await));
        }
        if !database.may_edit() {
            return checks;
        }

        checks.push(Check::of("Create a Labor", Some(self.try_creating().await)));
        let renamed = |labor| Labor {
            name: "A Trial".to_owned(),
            ..labor
        };
        checks.push(Check::of("Edit a Labor", self.try_on(labor, renamed).await));
        if layout.status != Status::Always {
            let inactive = |labor| Labor {
                active: false,
                ..labor
            };
            let tried = self.try_on(labor, inactive).await;
            checks.push(Check::of("Deactivate a Labor", tried));
        }
        checks
    }

    /// Moves one row to a Labor that has none there, which no unique index can object to.
    async fn try_work(
        &self,
        layout: &Layout,
        source: &WorkSource,
        sample: &[Labor],
    ) -> Result<Option<()>> {
        let is_allowed = if self.database.may_edit() {
            source.may_move()
        } else {
            source.may_read()
        };
        if !is_allowed {
            let verb = if source.may_read() { "update" } else { "read" };
            let message = format!("LaborLink's role may not {verb} all of it.");
            return Err(Problem::invalid(message).into());
        }

        let engine = self.engine().await?;
        let counting = engine.work_counts(layout, source, None);
        let counts = self.within(SLOW, counting).await?;
        if !self.database.may_edit() {
            return Ok(Some(()));
        }

        let Some((from, _)) = counts.iter().min_by_key(|(_, rows)| **rows) else {
            return Ok(None);
        };
        let others = sample
            .iter()
            .filter(|labor| labor.labor_pk != *from && !labor.labor_id.as_str().is_empty());
        let Some(to) = others.min_by_key(|labor| counts.get(&labor.labor_pk)) else {
            return Ok(None);
        };
        let keys = [*from];
        let reading = engine.work_rows(layout, source, Some(&keys));
        let mut rows = self.within(SLOW, reading).await?;
        rows.truncate(1);
        let Some((_, work)) = work::grouped(source, rows).pop() else {
            return Ok(None);
        };

        let from = LaborKey {
            pk: *from,
            ..to.key()
        };
        let moved = WorkMove {
            from,
            to: to.key(),
            work,
            restores: Vec::new(),
        };
        self.trial(&[&Edit::Work(Box::new(moved))]).await.map(Some)
    }
}
