//! A page of resources, in the order of their creation.

use scim::{Filter, Kind, Query};
use serde_json::Value;

use super::{Answer, ScimClient, requests::with_members};
use crate::store::ScimRecord;

impl ScimClient {
    /// Of several kinds, all of one come before any of the next.
    pub async fn search(&self, kinds: &[Kind], query: &Query) -> Answer<Value> {
        let registration = self.service.registration();
        let mut page = Vec::new();
        let mut total = 0;
        for kind in kinds {
            let skip = query.skip.saturating_sub(total);
            let count = query.count - page.len();
            let (records, matches) = match &query.filter {
                Some(filter) => self.filtered(*kind, filter, skip, count).await?,
                None => {
                    registration
                        .scim_page(&self.provider.key, *kind, skip, count)
                        .await?
                }
            };
            total += matches;

            for mut record in records {
                if query.projection.has("members") {
                    record = with_members(registration, record).await?;
                }
                page.push(query.projection.of(self.served(record)));
            }
        }
        Ok(scim::list_response(page, query.skip, total))
    }

    /// With how many match in all.
    async fn filtered(
        &self,
        kind: Kind,
        filter: &Filter,
        skip: usize,
        count: usize,
    ) -> Answer<(Vec<ScimRecord>, usize)> {
        let registration = self.service.registration();
        let needs_members = filter.mentions("members");
        let mut page = Vec::new();
        let mut matches = 0;
        let mut after = 0;
        loop {
            let candidates = registration
                .scim_candidates(&self.provider.key, kind, filter, after)
                .await?;
            let Some(last) = candidates.last() else {
                return Ok((page, matches));
            };
            after = last.number;

            for record in candidates {
                let mut whole = record.clone();
                if needs_members {
                    whole = with_members(registration, whole).await?;
                }
                if filter.matches(&self.served(whole)) {
                    matches += 1;
                    if matches > skip && page.len() < count {
                        page.push(record);
                    }
                }
            }
        }
    }
}
