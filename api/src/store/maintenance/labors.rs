//! Reading labors.

use std::collections::BTreeMap;

use rules::{EmailKey, Labor, LaborId, LaborKey, MemberId};
use uuid::Uuid;

use super::{
    EntityDb, QUICK, SLOW, decode,
    engine::{Criteria, Cursor, KeyFilter, Wanted},
};
use crate::{
    Result,
    store::{Page, Paging, connection::BATCH, registration::comparable},
};

/// Between the Labor ID and the key in a cursor.
const SEPARATOR: char = '\u{1f}';

#[derive(Clone, Debug, Default)]
pub struct LaborFilter {
    pub search: Option<String>,
    pub email: Option<String>,
    pub labor_ids: Option<Vec<LaborId>>,
    pub labor_pks: Option<Vec<i64>>,
    pub linked: Option<bool>,
    pub active: Option<bool>,
    /// Active, with the email of another active Labor.
    pub shared_email: Option<bool>,
}

/// What could not be read as it stands, by Labor.
pub type Flaws = Vec<(LaborKey, Vec<String>)>;

impl EntityDb {
    pub(super) async fn read(&self, wanted: Wanted<'_>) -> Result<Vec<Labor>> {
        let engine = self.engine().await?;
        let layout = self.layout().await?;
        let is_long = matches!(wanted, Wanted::Keys(keys) if keys.len() > BATCH);
        let limit = if is_long { SLOW } else { QUICK };
        let rows = self.within(limit, engine.rows(&layout, wanted)).await?;
        let labor = |row| decode::labor(&self.database.key, &layout, row);
        Ok(rows.into_iter().map(labor).collect())
    }

    pub async fn labors(&self, keys: &[i64]) -> Result<Vec<Labor>> {
        self.read(Wanted::Keys(keys)).await
    }

    pub async fn all_labors(&self) -> Result<(Vec<Labor>, Flaws)> {
        self.ping().await?;
        let engine = self.engine().await?;
        let layout = self.layout().await?;
        let rows = self.within(SLOW, engine.rows(&layout, Wanted::All)).await?;

        let mut labors = Vec::new();
        let mut flaws = Vec::new();
        for row in rows {
            let clauses = decode::flaws(&layout, &row);
            let labor = decode::labor(&self.database.key, &layout, row);
            if !clauses.is_empty() {
                flaws.push((labor.key(), clauses));
            }
            labors.push(labor);
        }
        Ok((labors, flaws))
    }

    pub async fn labors_by_id(&self, id: &LaborId) -> Result<Vec<Labor>> {
        comparable(id.as_str())?;
        let mut labors = self.read(Wanted::Id(id)).await?;
        labors.retain(|labor| labor.labor_id.matches(id) && !id.as_str().is_empty());
        Ok(labors)
    }

    pub async fn labors_by_email(&self, email: &EmailKey) -> Result<Vec<Labor>> {
        comparable(email.as_str())?;
        let mut labors = self.read(Wanted::Email(email)).await?;
        labors.retain(|labor| labor.email_key().as_ref() == Some(email));
        labors.sort_by_key(|labor| labor.labor_pk);
        labors.dedup();
        Ok(labors)
    }

    pub async fn labors_by_guid(&self, guid: Uuid) -> Result<Vec<Labor>> {
        self.read(Wanted::Guid(guid)).await
    }

    pub async fn labors_by_member(&self, member: MemberId) -> Result<Vec<Labor>> {
        self.read(Wanted::Member(member.0)).await
    }

    /// The IDs of the rows that the map leaves out: this one, or all.
    pub async fn other_ids(&self, id: Option<&LaborId>) -> Result<Vec<LaborId>> {
        let engine = self.engine().await?;
        let layout = self.layout().await?;
        if !layout.has_other_rows() {
            return Ok(Vec::new());
        }
        let limit = if id.is_some() { QUICK } else { SLOW };
        let ids = self.within(limit, engine.other_ids(&layout, id)).await?;
        Ok(ids.into_iter().map(LaborId::from).collect())
    }

    /// In the order of their Labor IDs. With no `linked_keys`, a row's own GUID says whether it has
    /// a User.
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
        if let Some(cursor) = paging.after.as_deref() {
            criteria.after = Some(parse_cursor(comparable(cursor)?));
        }

        let engine = self.engine().await?;
        let layout = self.layout().await?;
        let limit = if paging.size > BATCH { SLOW } else { QUICK * 2 };
        let reading = engine.page(&layout, &criteria, paging);
        let page = self.within(limit, reading).await?;

        let mut page = page.map(|row| decode::labor(&self.database.key, &layout, row));
        for (cursor, labor) in &mut page.items {
            *cursor = format!("{}{SEPARATOR}{}", labor.labor_id.folded(), labor.labor_pk);
        }
        Ok(page)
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
        if let Some(email) = &filter.email {
            let found = match EmailKey::new(email) {
                Some(email) => self.labors_by_email(&email).await?,
                None => Vec::new(),
            };
            let keys = found.iter().map(|labor| labor.labor_pk).collect();
            criteria.keys.push(among(keys));
        }
        if let Some(is_among) = filter.shared_email {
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
