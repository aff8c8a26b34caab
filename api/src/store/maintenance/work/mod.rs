//! A Labor's work: the rows of other tables that refer to it.

mod finder;
mod sources;

use std::collections::BTreeMap;

use rules::{BarredWork, LaborId, Work};

pub use sources::{Sources, sources};

use super::{
    EntityDb, QUICK, SLOW,
    engine::{WorkRow, WorkSource},
};
use crate::Result;

/// A Labor's number of rows in each table that it has any in. None for a table that may not be
/// read.
pub type WorkCounts = BTreeMap<String, Option<i64>>;

/// The rows of each Labor, by its key.
pub fn grouped(source: &WorkSource, mut rows: Vec<WorkRow>) -> Vec<(i64, Work)> {
    rows.sort_by(|a, b| (a.labor, &a.key, &a.saved).cmp(&(b.labor, &b.key, &b.saved)));
    let names: Vec<String> = source
        .saved()
        .iter()
        .map(|column| column.name.clone())
        .collect();
    let work = |same: &[WorkRow]| {
        let mut copies = Vec::new();
        if !names.is_empty() {
            for row in same {
                copies.push(names.iter().cloned().zip(row.saved.clone()).collect());
            }
        }
        Work {
            column: source.name.clone(),
            rows: same.iter().map(|row| row.key.clone()).collect(),
            copies,
        }
    };
    rows.chunk_by(|a, b| a.labor == b.labor)
        .map(|same| (same[0].labor, work(same)))
        .collect()
}

impl EntityDb {
    /// The work of these labors, or of all, and the columns that LaborLink may not use in full.
    pub async fn work(
        &self,
        keys: Option<&[i64]>,
    ) -> Result<(BTreeMap<i64, Vec<Work>>, Vec<BarredWork>)> {
        let engine = self.engine().await?;
        let layout = self.layout().await?;
        let reading = async {
            let sources = sources(engine, &layout, &self.database).await?;
            let mut work = BTreeMap::<_, Vec<_>>::new();
            for source in sources.work.iter().filter(|source| source.may_read()) {
                let rows = engine.work_rows(&layout, source, keys).await?;
                for (labor, theirs) in grouped(source, rows) {
                    work.entry(labor).or_default().push(theirs);
                }
            }
            Ok((work, sources.barred()))
        };
        let limit = if keys.is_some() { QUICK * 6 } else { SLOW };
        self.within(limit, reading).await
    }

    /// The Labor IDs in work that has no foreign key: this one, or all.
    pub async fn ids_in_work(&self, id: Option<&LaborId>) -> Result<Vec<LaborId>> {
        let engine = self.engine().await?;
        let layout = self.layout().await?;
        let reading = async {
            let sources = sources(engine, &layout, &self.database).await?;
            let mut ids = Vec::new();
            for source in &sources.work {
                if source.is_loose && source.may_read() {
                    let found = engine.ids_in_work(source, id).await?;
                    ids.extend(found.into_iter().map(LaborId::from));
                }
            }
            Ok(ids)
        };
        let limit = if id.is_some() { QUICK * 6 } else { SLOW };
        self.within(limit, reading).await
    }

    pub async fn work_counts(&self, keys: &[i64]) -> Result<BTreeMap<i64, WorkCounts>> {
        let engine = self.engine().await?;
        let layout = self.layout().await?;
        let counting = async {
            let sources = sources(engine, &layout, &self.database).await?;
            let unread: WorkCounts = sources
                .barred()
                .into_iter()
                .filter(|barred| !barred.may_read)
                .map(|barred| (barred.column.table, None))
                .collect();
            let mut counts: BTreeMap<i64, WorkCounts> =
                keys.iter().map(|key| (*key, unread.clone())).collect();
            for source in sources.work.iter().filter(|source| source.may_read()) {
                for (labor, rows) in engine.work_counts(&layout, source, Some(keys)).await? {
                    let by_table = counts.entry(labor).or_default();
                    let table = source.name.table.clone();
                    if let Some(count) = by_table.entry(table).or_insert(Some(0)) {
                        *count += rows;
                    }
                }
            }
            Ok(counts)
        };
        self.within(QUICK * 2, counting).await
    }
}
