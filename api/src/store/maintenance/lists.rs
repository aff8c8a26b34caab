//! Filtered and sorted pages of labors.

use std::collections::BTreeMap;

use rules::{EmailKey, Labor, LaborField, LaborId, search_text};

use super::{
    EntityDb, QUICK, SLOW, decode,
    engine::{Criteria, Cursor, KeyFilter},
};
use crate::{
    Result,
    store::{Page, Paging, Position, connection::BATCH, registration::comparable},
};

/// Between the Labor ID and the key in a cursor.
const SEPARATOR: char = '\u{1f}';

#[derive(Clone, Debug, Default)]
pub struct LaborFilter {
    pub search: Option<String>,
    pub email: Option<String>,
    pub labor_ids: Option<Vec<LaborId>>,
    pub labor_pks: Option<Vec<i64>>,
    pub except_labor_pks: Option<Vec<i64>>,
    pub linked: Option<bool>,
    pub active: Option<bool>,
    /// Active, with the email of another active Labor.
    pub shared_email: Option<bool>,
    pub has_email: Option<bool>,
    /// In any letter case. A blank is for those who have none.
    pub craft: Option<String>,
    /// The same.
    pub repair_center: Option<String>,
    pub order: LaborOrder,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum LaborOrder {
    #[default]
    LaborId,
    Name,
    Email,
    JobTitle,
    Craft,
    RepairCenter,
}

impl LaborFilter {
    /// A label may be in a lookup table, and a name in several columns. So these conditions and
    /// orders go by the labors as they are read, and not by SQL.
    fn needs_every_labor(&self) -> bool {
        self.order != LaborOrder::LaborId
            || self.has_email.is_some()
            || self.craft.is_some()
            || self.repair_center.is_some()
    }

    fn allows_details_of(&self, labor: &Labor) -> bool {
        let is_met = |wanted: &Option<String>, own: &Option<String>| {
            wanted
                .as_deref()
                .is_none_or(|wanted| folded(wanted) == folded(own.as_deref().unwrap_or_default()))
        };
        let has_email = || {
            labor
                .email
                .as_ref()
                .is_some_and(|email| !email.trim().is_empty())
        };
        is_met(&self.craft, &labor.craft)
            && is_met(&self.repair_center, &labor.repair_center)
            && self.has_email.is_none_or(|wanted| has_email() == wanted)
    }
}

fn folded(label: &str) -> String {
    label.trim().to_lowercase()
}

impl EntityDb {
    /// With no `linked_keys`, a row's own GUID says whether it has a User.
    pub(in crate::store) async fn labor_page(
        &self,
        filter: &LaborFilter,
        linked_keys: Option<Vec<i64>>,
        paging: &Paging,
    ) -> Result<Page<Labor>> {
        let mut criteria = self.criteria(filter).await?;
        match (linked_keys, filter.linked) {
            (Some(keys), Some(is_among)) => criteria.keys.push(KeyFilter { keys, is_among }),
            (Some(_), None) => {}
            (None, linked) => criteria.has_guid = linked,
        }
        if filter.needs_every_labor() || paging.is_reversed {
            return self.sorted_page(filter, &criteria, paging).await;
        }

        if let Some(cursor) = paging.after.as_deref() {
            // A folded ID has no capitals, and the cursor of any other order starts with one.
            if cursor.starts_with(|first: char| first.is_ascii_uppercase()) {
                return Err(Paging::bad_cursor().into());
            }
            criteria.after = Some(parse_cursor(comparable(cursor)?));
        }
        let mut page = self.page_by_id(&criteria, paging).await?;
        for (cursor, labor) in &mut page.items {
            *cursor = format!("{}{SEPARATOR}{}", labor.labor_id.folded(), labor.labor_pk);
        }
        Ok(page)
    }

    /// Its cursors are left blank.
    async fn page_by_id(&self, criteria: &Criteria, paging: &Paging) -> Result<Page<Labor>> {
        let engine = self.engine().await?;
        let layout = self.layout().await?;
        let limit = if paging.size > BATCH { SLOW } else { QUICK * 2 };
        let page = self
            .within(limit, engine.page(&layout, criteria, paging))
            .await?;
        Ok(page.map(|row| decode::labor(&self.database.key, &layout, row)))
    }

    async fn sorted_page(
        &self,
        filter: &LaborFilter,
        criteria: &Criteria,
        paging: &Paging,
    ) -> Result<Page<Labor>> {
        let _turn = self.shared.whole_lists.turn().await;
        let all = self.page_by_id(criteria, &Paging::everything()).await?;
        let placed = all
            .items
            .into_iter()
            .filter(|(_, labor)| filter.allows_details_of(labor))
            .map(|(_, labor)| (self.position(&labor, filter.order), labor));
        Ok(paging.sorted(filter.order, placed.collect())?)
    }

    fn position(&self, labor: &Labor, order: LaborOrder) -> Position {
        let key = labor.labor_pk;
        let text = match order {
            LaborOrder::LaborId if self.database.has(LaborField::LaborId) => {
                return Position::of_exact(labor.labor_id.folded(), key);
            }
            LaborOrder::LaborId => return Position::of_key(key),
            LaborOrder::Name => Some(labor.name.as_str()),
            LaborOrder::Email => labor.email.as_deref(),
            LaborOrder::JobTitle => labor.job_title.as_deref(),
            LaborOrder::Craft => labor.craft.as_deref(),
            LaborOrder::RepairCenter => labor.repair_center.as_deref(),
        };
        Position::of_text(text, key)
    }

    /// The crafts and the repair centers that its labors have, each in its first spelling.
    pub async fn labels_in_use(&self) -> Result<[Vec<String>; 2]> {
        let _turn = self.shared.whole_lists.turn().await;
        let (labors, _) = self.all_labors().await?;
        Ok([LaborField::Craft, LaborField::RepairCenter].map(|field| {
            let mut labels = BTreeMap::new();
            for label in labors.iter().filter_map(|labor| labor.detail(field)) {
                labels.entry(folded(label)).or_insert(label.trim());
            }
            labels.remove("");
            let mut labels: Vec<String> = labels.into_values().map(str::to_owned).collect();
            labels.sort_by_cached_key(|label| search_text(label));
            labels.truncate(BATCH);
            labels
        }))
    }

    async fn criteria(&self, filter: &LaborFilter) -> Result<Criteria> {
        for id in filter.labor_ids.iter().flatten() {
            comparable(id.as_str())?;
        }
        let mut criteria = Criteria {
            search: filter.search.clone(),
            labor_ids: filter.labor_ids.clone(),
            active: filter.active,
            ..Criteria::default()
        };
        let among = |keys: Vec<i64>| KeyFilter {
            keys,
            is_among: true,
        };
        if let Some(keys) = &filter.labor_pks {
            criteria.keys.push(among(keys.clone()));
        }
        if let Some(keys) = filter.except_labor_pks.clone() {
            criteria.keys.push(KeyFilter {
                keys,
                is_among: false,
            });
        }
        if let Some(email) = &filter.email {
            let found = match EmailKey::new(email) {
                Some(email) => self.labors_by_email(&email).await?,
                None => Vec::new(),
            };
            let keys = found.iter().map(|labor| labor.labor_pk).collect();
            criteria.keys.push(among(keys));
        }
        if let Some(is_among) = filter.shared_email {
            let _turn = self.shared.whole_lists.turn().await;
            let (labors, _) = self.all_labors().await?;
            let keys = sharing_an_email(labors);
            criteria.keys.push(KeyFilter { keys, is_among });
        }
        Ok(criteria)
    }
}

/// One with no key in it comes after every Labor with that ID.
fn parse_cursor(cursor: &str) -> Cursor {
    let with_key = cursor
        .rsplit_once(SEPARATOR)
        .and_then(|(id, key)| Some((id, key.parse().ok()?)));
    let (id, key) = with_key.unwrap_or((cursor, i64::MAX));
    Cursor {
        folded_id: id.to_owned(),
        key,
    }
}

fn sharing_an_email(labors: Vec<Labor>) -> Vec<i64> {
    let mut by_email = BTreeMap::<EmailKey, Vec<i64>>::new();
    for labor in labors.into_iter().filter(|labor| labor.active) {
        if let Some(email) = labor.email_key() {
            by_email.entry(email).or_default().push(labor.labor_pk);
        }
    }
    by_email
        .into_values()
        .filter(|keys| keys.len() > 1)
        .flatten()
        .collect()
}
