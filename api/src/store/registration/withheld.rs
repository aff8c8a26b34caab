//! The databases that a person has taken from Users.

use entity::people::withheld_database::{self, Column};
use rules::{DatabaseKey, MemberId, people::by_hand::Withholding};
use sea_orm::{EntityTrait, IntoActiveModel};

use super::{Locked, Registration};
use crate::Result;

impl Registration {
    /// From these members, or from anyone.
    pub async fn withheld(
        &self,
        members: Option<&[MemberId]>,
    ) -> Result<Vec<(MemberId, DatabaseKey)>> {
        let select = withheld_database::Entity::find();
        let rows = self.of_members(select, Column::MemberId, members).await?;
        let pair =
            |row: withheld_database::Model| (MemberId(row.member_id), row.database_key.into());
        Ok(rows.into_iter().map(pair).collect())
    }
}

impl Locked {
    pub(super) async fn write_withholding(&self, edit: &Withholding) -> Result {
        let member_id = edit.member_id.0;
        let database_key = edit.database.to_string();
        withheld_database::Entity::delete_by_id((member_id, database_key.clone()))
            .exec(&self.db)
            .await?;
        if edit.is_withheld {
            let row = withheld_database::Model {
                member_id,
                database_key,
            };
            withheld_database::Entity::insert(row.into_active_model())
                .exec_without_returning(&self.db)
                .await?;
        }
        Ok(())
    }
}
