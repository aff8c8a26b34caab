//! Work that was booked after the plan was made. It is looked for with the labors' rows locked, so a foreign key
//! lets no more in until the transaction ends.

use std::{collections::BTreeSet, sync::Arc};

use rules::{Diff, Edit, ErrorCode, Labor, Problem, history::reversal};

use super::{WriteError, Writer};
use crate::store::{
    connection::BATCH,
    maintenance::{Phase, engine::Layout, resolve, work},
};

impl Writer<'_> {
    /// Those of the labors that work refers to. Where rows are deleted, any foreign key counts, since it may cascade.
    async fn with_work(&self, layout: &Layout, keys: &[i64]) -> Result<BTreeSet<i64>, WriteError> {
        let mut found = BTreeSet::new();
        if keys.is_empty() {
            return Ok(found);
        }
        let sources = work::sources(self.db, layout, self.database)
            .await
            .map_err(self.in_labors())?;
        let deletes = !self.database.is_mapped();
        let cascading = sources
            .excluded
            .iter()
            .filter(|source| deletes && source.column.refers_to.is_some());
        for source in sources.work.iter().chain(cascading) {
            if !source.may_read() {
                found.extend(keys.iter().filter(|_| deletes));
                continue;
            }
            let counting = self.db.work_counts(
                layout,
                source,
                Some(keys).filter(|keys| keys.len() <= BATCH),
            );
            found.extend(counting.await.map_err(self.in_labors())?.into_keys());
        }
        Ok(keys
            .iter()
            .copied()
            .filter(|key| found.contains(key))
            .collect())
    }

    pub(super) async fn must_delete_no_work(
        &self,
        layout: &Layout,
        diffs: &[&Diff<Labor>],
    ) -> Result<(), WriteError> {
        let deleted: Vec<&Labor> = diffs
            .iter()
            .filter(|diff| diff.after.is_none())
            .flat_map(|diff| &diff.before)
            .collect();
        let keys: Vec<i64> = deleted.iter().map(|labor| labor.labor_pk).collect();
        let in_use = self.with_work(layout, &keys).await?;
        let Some(labor) = deleted
            .iter()
            .find(|labor| in_use.contains(&labor.labor_pk))
        else {
            return Ok(());
        };
        let (id, name) = (&labor.labor_id, &self.database.name);
        let message =
            format!("Other rows in {name} refer to Labor {id} now, so nothing was changed.");
        Err(Problem::new(ErrorCode::InUse, message).into())
    }

    /// What takes these edits back, on the rows as they are now.
    pub async fn backwards(&self, edits: &[&Edit]) -> Result<Vec<Edit>, WriteError> {
        let layout = Arc::new(
            resolve::layout(self.db, self.database)
                .await
                .map_err(self.in_labors())?,
        );
        let rows = self.labors(&layout, &reversal::keys(edits)).await?;
        if self.phase == Phase::Unlink {
            return Ok(reversal::unlinking(edits, &rows));
        }
        let with_work = self
            .with_work(&layout, &Vec::from_iter(reversal::created(edits)))
            .await?;
        Ok(reversal::backwards(self.database, edits, &rows, &with_work))
    }
}
