//! The pairs of labors that need no merge.

use entity::people::distinct_pair::{self, Column};
use rules::{
    DatabaseKey, Sighting,
    people::distinct::{Distinction, Pair},
};
use sea_orm::{ColumnTrait, EntityTrait, IntoActiveModel, QueryFilter};

use super::{Locked, Registration};
use crate::{Result, store::connection::upsert};

impl Registration {
    pub async fn distinct_pairs(&self, database: &DatabaseKey) -> Result<Vec<Pair>> {
        let select =
            distinct_pair::Entity::find().filter(Column::DatabaseKey.eq(database.as_str()));
        let sighting = |pk, id: String| Sighting {
            pk,
            labor_id: id.into(),
            guid: None,
        };
        let pair = |row: distinct_pair::Model| Pair {
            database: database.clone(),
            labors: [
                sighting(row.first_pk, row.first_labor_id),
                sighting(row.second_pk, row.second_labor_id),
            ],
        };
        Ok(select.all(&self.db).await?.into_iter().map(pair).collect())
    }
}

impl Locked {
    pub(super) async fn write_distinction(&self, edit: &Distinction) -> Result {
        let database_key = edit.pair.database.to_string();
        let [first, second] = &edit.pair.labors;
        if !edit.is_distinct {
            distinct_pair::Entity::delete_by_id((database_key, first.pk, second.pk))
                .exec(&self.db)
                .await?;
            return Ok(());
        }
        let row = distinct_pair::Model {
            database_key,
            first_pk: first.pk,
            second_pk: second.pk,
            first_labor_id: first.labor_id.to_string(),
            second_labor_id: second.labor_id.to_string(),
        };
        Ok(upsert(&self.db, row.into_active_model()).await?)
    }
}
