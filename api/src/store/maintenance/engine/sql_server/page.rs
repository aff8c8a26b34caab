//! One page of the labor table. The server has no index in the order of folded IDs, and its
//! collation would decide what a search finds. So it lists a few columns, and the page is picked
//! here.

use std::collections::{BTreeMap, BTreeSet};

use rules::{LaborField, LaborId};

use super::{
    super::{Column, Criteria, EngineResult, Layout, Row},
    SqlServer,
    statements::{MAX_PARAMETERS, rows},
};
use crate::store::{Page, Paging, search};

/// A Labor's folded ID and its key.
type Position = (String, i64);

impl SqlServer {
    pub(super) async fn pick_page(
        &self,
        layout: &Layout,
        criteria: &Criteria,
        paging: &Paging,
    ) -> EngineResult<Page<Row>> {
        let mut positions = self.matching(layout, criteria).await?;
        let total = positions.len() as u64;
        if let Some(cursor) = &criteria.after {
            let last = position(layout, &cursor.folded_id, cursor.key);
            positions.retain(|position| *position > last);
        }
        positions.sort_unstable();
        positions.drain(..paging.skip.min(positions.len()));
        let has_next = positions.len() > paging.size;
        positions.truncate(paging.size);

        let keys: Vec<i64> = positions.into_iter().map(|(_, key)| key).collect();
        let rows = self.by_keys(layout, &keys).await?;
        let mut rows: BTreeMap<i64, Row> = rows.into_iter().map(|row| (row.key, row)).collect();
        let items = keys
            .iter()
            .filter_map(|key| Some((String::new(), rows.remove(key)?)))
            .collect();
        Ok(Page {
            items,
            has_previous: paging.has_previous(),
            has_next,
            total,
        })
    }

    async fn matching(&self, layout: &Layout, criteria: &Criteria) -> EngineResult<Vec<Position>> {
        let few_keys = criteria
            .keys
            .iter()
            .find(|filter| filter.is_among && filter.keys.len() <= MAX_PARAMETERS)
            .map(|filter| &filter.keys[..]);
        if few_keys.is_some_and(<[i64]>::is_empty) {
            return Ok(Vec::new());
        }
        let listing = rows::listing(layout, &listed_columns(layout, criteria), few_keys);
        let records = self.session.run(listing).await?;

        let key_filters: Vec<(BTreeSet<i64>, bool)> = criteria
            .keys
            .iter()
            .map(|filter| (filter.keys.iter().copied().collect(), filter.is_among))
            .collect();
        let ids: Option<BTreeSet<String>> = criteria
            .labor_ids
            .as_ref()
            .map(|ids| ids.iter().map(LaborId::folded).collect());
        let is_found_in = criteria.search.as_deref().map(search::matcher);

        let mut positions = Vec::new();
        for mut record in records {
            let key = record.number();
            let id = record.text().trim_matches(' ').to_ascii_lowercase();
            let status = record.optional();
            let is_active = || layout.status.is_active(status.as_deref()).unwrap_or(false);
            let line = || {
                let words = record.rest().into_iter().flatten();
                words.fold(id.clone(), |line, words| format!("{line} {words}"))
            };
            let is_wanted = key_filters
                .iter()
                .all(|(keys, is_among)| keys.contains(&key) == *is_among)
                && ids.as_ref().is_none_or(|ids| ids.contains(&id))
                && criteria.active.is_none_or(|wanted| is_active() == wanted)
                && is_found_in
                    .as_ref()
                    .is_none_or(|is_found_in| is_found_in(&line()));
            if is_wanted {
                positions.push(position(layout, &id, key));
            }
        }
        Ok(positions)
    }
}

/// Where the key serves as the ID, it is sorted as a number.
fn position(layout: &Layout, folded_id: &str, key: i64) -> Position {
    match layout.column(LaborField::LaborId) {
        Some(_) => (folded_id.to_owned(), key),
        None => (String::new(), key),
    }
}

/// The ID, the status, and what is searched. The key stands in for a column that the map lacks.
fn listed_columns<'a>(layout: &'a Layout, criteria: &Criteria) -> Vec<&'a Column> {
    let or_the_key = |field| layout.column(field).unwrap_or(&layout.key);
    let mut columns = vec![
        or_the_key(LaborField::LaborId),
        or_the_key(LaborField::Active),
    ];
    if criteria.search.is_some() {
        let searched = LaborField::NAMES.into_iter().chain([LaborField::Email]);
        columns.extend(searched.filter_map(|field| layout.column(field)));
    }
    columns
}
