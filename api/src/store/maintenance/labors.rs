//! Reading labors.

use rules::{EmailKey, Labor, LaborId, LaborKey, MemberId};
use uuid::Uuid;

use super::{EntityDb, QUICK, SLOW, decode, engine::Wanted};
use crate::{
    Result,
    store::{connection::BATCH, registration::comparable},
};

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

        let mut labors = Vec::with_capacity(rows.len());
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
}
