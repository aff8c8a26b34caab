//! Trying each operation that the rights allow, in transactions that are rolled back.

use std::sync::Arc;

use rules::{Diff, Edit, Labor, LaborField, LaborKey, Problem, TableFacts, WorkMove};

use super::{
    super::{
        EntityDb, SLOW,
        engine::{Criteria, Engine, Layout, Outcome, Status, Wanted, WorkSource},
        resolve::Misfit,
        work,
    },
    rights,
};
use crate::{Result, store::Paging};

/// One operation that was tried.
#[derive(Clone, Debug, serde::Serialize)]
pub struct Check {
    pub operation: String,
    /// None if there was nothing to try it on.
    pub passed: Option<bool>,
    pub message: Option<String>,
}

impl Check {
    fn of(operation: impl Into<String>, tried: Option<Result>) -> Self {
        let message = match &tried {
            None => Some("There is no row to try it on.".to_owned()),
            Some(tried) => tried.as_ref().err().map(ToString::to_string),
        };
        Self {
            operation: operation.into(),
            passed: tried.map(|tried| tried.is_ok()),
            message,
        }
    }
}

fn edit(before: Option<&Labor>, after: Labor) -> Edit {
    Edit::Labor(Arc::new(Diff {
        before: before.cloned(),
        after: Some(after),
    }))
}

fn fitting(table: &TableFacts, field: LaborField, text: &str) -> String {
    text.chars()
        .take(table.lengths.get(&field).copied().unwrap_or(usize::MAX))
        .collect()
}

/// What only the rows can show.
pub async fn rows_misfits(engine: &dyn Engine, layout: &Arc<Layout>) -> Outcome<Vec<Misfit>> {
    let mut misfits = Vec::new();
    if let Some(key) = layout.template_key
        && engine.rows(layout, Wanted::Template).await?.is_empty()
    {
        let message = format!(
            "The table {} has no row with the key {key} to be the template.",
            layout.table.name
        );
        misfits.push(Misfit::new(
            "MISSING_TEMPLATE",
            "input.table.templateKey",
            message,
        ));
    }
    if !layout.table.is_unique(&layout.key) {
        let mut keys: Vec<i64> = engine
            .rows(layout, Wanted::All)
            .await?
            .iter()
            .map(|row| row.key)
            .collect();
        keys.sort_unstable();
        if let Some(pair) = keys.windows(2).find(|pair| pair[0] == pair[1]) {
            let (name, key) = (&layout.key.name, pair[0]);
            let message = format!(
                "“{name}” is no key: several labors have {key} there. Pick another, or filter the rows."
            );
            misfits.push(Misfit::new("KEY_REPEATS", "input.table.columns", message));
        }
    }
    Ok(misfits)
}

/// Triggers may fill what the catalog calls for, or refuse what it allows, so only an insert can tell.
pub async fn creating_misfit(entity: &EntityDb) -> Option<Misfit> {
    let why = entity.try_creating().await.err()?;
    let message = format!(
        "No Labor can be created here as it is mapped. {why} A template row or a constant can fill a column."
    );
    Some(Misfit::new(
        "CANNOT_CREATE",
        "input.table.templateKey",
        message,
    ))
}

impl EntityDb {
    async fn try_creating(&self) -> Result {
        let table = self.table_facts().await?;
        if !table.assigns_keys {
            return Err(Problem::invalid(
                "Its key has no default, so its rows can only be linked to and edited.",
            )
            .into());
        }
        let id = match table.highest_labor_id {
            Some(highest) => highest.saturating_add(1).to_string(),
            None => fitting(&table, LaborField::LaborId, "ZZ.TRIAL"),
        };
        let mut labor = Labor::blank(
            LaborKey::placeholder(self.database.key.clone(), 1),
            id.into(),
            "A Trial".into(),
        );
        labor.email = self
            .database
            .has(LaborField::Email)
            .then(|| fitting(&table, LaborField::Email, "a@trial.invalid"));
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
        Some(
            self.trial(&[&edit(Some(labor), change(labor.clone()))])
                .await,
        )
    }

    pub async fn verify(&self) -> Vec<Check> {
        let mut checks = Vec::new();
        if let Err(unreadable) = self.verify_into(&mut checks).await {
            checks.push(Check::of("Read labors", Some(Err(unreadable))));
        }
        checks
    }

    async fn verify_into(&self, checks: &mut Vec<Check>) -> Result {
        let (engine, layout, database) = (
            self.engine().await?,
            self.fresh_layout().await?,
            self.database(),
        );
        let active = Criteria {
            active: Some(true),
            ..Criteria::default()
        };
        let sample = self
            .within(SLOW, engine.page(&layout, &active, &Paging::first(20)))
            .await?
            .into_items();
        let sample = self
            .labors(&sample.iter().map(|row| row.key).collect::<Vec<_>>())
            .await?;
        let (table, first) = (self.table_facts().await?, sample.first());
        let sources = self
            .within(SLOW, work::sources(engine, &layout, database))
            .await?;
        checks.push(Check::of("Read labors", Some(Ok(()))));

        if !rights::updated(&layout, database).is_empty() {
            checks.push(Check::of(
                "Write a receipt",
                Some(self.try_a_receipt().await),
            ));
        }
        let marks = |field| database.marks(field);
        if LaborField::MARKS.into_iter().any(marks) {
            let marked = |labor: Labor| Labor {
                user_guid: marks(LaborField::UserGuid).then(|| uuid::Uuid::new_v4().to_string()),
                member_id: marks(LaborField::MemberId).then_some(table.highest_member_id + 1),
                ..labor
            };
            checks.push(Check::of("Link a Labor", self.try_on(first, marked).await));
        }
        if database.may_edit() {
            checks.push(Check::of("Create a Labor", Some(self.try_creating().await)));
            let renamed = |labor| Labor {
                name: "A Trial".to_owned(),
                ..labor
            };
            checks.push(Check::of("Edit a Labor", self.try_on(first, renamed).await));
            if layout.status != Status::Always {
                let inactive = |labor| Labor {
                    active: false,
                    ..labor
                };
                checks.push(Check::of(
                    "Deactivate a Labor",
                    self.try_on(first, inactive).await,
                ));
            }
        }
        let verb = if database.may_edit() { "Move" } else { "Count" };
        for source in &sources.work {
            let tried = self.try_work(&layout, source, &sample).await.transpose();
            checks.push(Check::of(
                format!("{verb} the work in {}", source.name.name()),
                tried,
            ));
        }
        let misfits = sources
            .misfits
            .into_iter()
            .map(|misfit| Err(Problem::invalid(misfit.message).into()));
        checks.extend(misfits.map(|misfit| Check::of("Find a listed column", Some(misfit))));
        Ok(())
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
            return Err(
                Problem::invalid(format!("LaborLink's role may not {verb} all of it.")).into(),
            );
        }
        let engine = self.engine().await?;
        let counts = self
            .within(SLOW, engine.work_counts(layout, source, None))
            .await?;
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
        let mut rows = self
            .within(SLOW, engine.work_rows(layout, source, Some(&[*from])))
            .await?;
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
