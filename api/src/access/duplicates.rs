//! The labors that look alike, and how many there are.

use chrono::{TimeDelta, Utc};
use rules::{
    DatabaseKey,
    people::duplicates::{self, Duplicate},
};

use super::handles::Support;
use crate::{
    Result,
    store::{DuplicateCount, LaborFilter, Paging},
};

/// Looking for duplicates among more labors than this is too much work for every glance.
const COUNTED_AFRESH_UP_TO: usize = 5_000;
const COUNT_KEPT_FOR: TimeDelta = TimeDelta::minutes(10);

impl Support {
    pub async fn duplicates(&self, database: &DatabaseKey) -> Result<Vec<Duplicate>> {
        let counted_at = Utc::now();
        let (pairs, _) = self.ask(|draft| duplicates::list(draft, database)).await?;
        let count = DuplicateCount {
            pairs: pairs.len(),
            counted_at,
        };
        self.store.entity(database)?.keep_duplicate_count(count);
        Ok(pairs)
    }

    /// In a large table, as of a recent look.
    pub async fn duplicate_count(&self, database: &DatabaseKey) -> Result<DuplicateCount> {
        self.must_exist(database, "database")?;
        let now = Utc::now();
        let kept = self.store.entity(database)?.duplicate_count();
        if let Some(kept) = kept.filter(|kept| now - kept.counted_at < COUNT_KEPT_FOR)
            && self.is_large(database).await?
        {
            return Ok(kept);
        }
        Ok(DuplicateCount {
            pairs: self.duplicates(database).await?.len(),
            counted_at: now,
        })
    }

    async fn is_large(&self, database: &DatabaseKey) -> Result<bool> {
        let past_the_limit = Paging {
            skip: COUNTED_AFRESH_UP_TO,
            ..Paging::first(0)
        };
        let all = LaborFilter::default();
        Ok(self
            .labor_page(database, &all, &past_the_limit)
            .await?
            .has_next)
    }
}
