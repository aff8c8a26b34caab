//! Work that was booked after the plan was made. It is looked for with the labors' rows locked, so
//! a foreign key lets no more in until the transaction ends.

use std::collections::BTreeSet;

use rules::{Diff, Edit, ErrorCode, Labor, Problem, history::reversal};

use super::{WriteError, Writer};
use crate::store::{
    connection::BATCH,
    maintenance::{Phase, engine::Layout},
};

impl Writer<'_> {
    /// Those of the labors that work refers to. Where rows are deleted, any foreign key counts,
    /// since it may cascade.
    async fn with_work(&self, layout: &Layout, keys: &[i64]) -> Result<BTreeSet<i64>, WriteError> {
        let mut found = BTreeSet::<i64>::new();
        if keys.is_empty() {
            return Ok(found);
        }
        let sources = self.work_sources(layout).await?;
        let deletes = !self.database.is_mapped();
        let cascading = sources
            .excluded
            .iter()
            .filter(|source| deletes && source.column.refers_to.is_some());
        // More keys than a batch are found by counting all the work.
        let counted = (keys.len() <= BATCH).then_some(keys);
        for source in sources.work.iter().chain(cascading) {
            if !source.may_read() {
                if deletes {
                    found.extend(keys);
                }
                continue;
            }
            let counts = self.db.work_counts(layout, source, counted).await;
            found.extend(counts.map_err(self.labor_table_error())?.into_keys());
        }
        let with_work = keys.iter().copied().filter(|key| found.contains(key));
        Ok(with_work.collect())
    }

    pub(super) async fn must_delete_no_work(
        &self,
        layout: &Layout,
        diffs: &[&Diff<Labor>],
    ) -> Result<(), WriteError> {
        let deleted: Vec<&Labor> = diffs
            .iter()
            .filter(|diff| diff.after.is_none())
            .filter_map(|diff| diff.before.as_deref())
            .collect();
        let keys: Vec<i64> = deleted.iter().map(|labor| labor.labor_pk).collect();
        let in_use = self.with_work(layout, &keys).await?;
        let Some(labor) = deleted
            .iter()
            .find(|labor| in_use.contains(&labor.labor_pk))
        else {
            return Ok(());
        };
        let id = &labor.labor_id;
        let name = &self.database.name;
        let message =
            format!("Other rows in {name} refer to Labor {id} now, so nothing was changed.");
        Err(Problem::new(ErrorCode::InUse, message).into())
    }

    /// What takes these edits back, on the rows as they are now.
    pub async fn backwards(&self, edits: &[&Edit]) -> Result<Vec<Edit>, WriteError> {
        let layout = self.layout().await?;
        let rows = self.labors(&layout, &reversal::keys(edits)).await?;
        if self.phase == Phase::Unlink {
            return Ok(reversal::unlinking(edits, &rows));
        }
        let created = Vec::from_iter(reversal::created(edits));
        let with_work = self.with_work(&layout, &created).await?;
        Ok(reversal::backwards(self.database, edits, &rows, &with_work))
    }
}
