//! What the history says of providers, databases and applications that may be gone.

use std::sync::Arc;

use entity::history::{
    change::{self, Column, State},
    change_steps,
};
use rules::{Database, Edit, Kind};
use sea_orm::{ColumnTrait, Condition, EntityTrait, Order, QueryFilter, QuerySelect, QueryTrait};

use super::{Registration, steps::to_steps};
use crate::Result;

impl Registration {
    /// The set-up that has been added after this change, but not by an undo.
    pub async fn added_since(&self, uid: &str) -> Result<Vec<Edit>> {
        let since = change::Entity::find().filter(Column::Uid.eq(uid));
        let since = since.one(&self.db).await?.map_or(0, |change| change.id);
        let kinds = [
            Kind::AddDatabase,
            Kind::CreateProvider,
            Kind::CreateApplication,
        ];
        self.set_up_edits(&kinds, since).await
    }

    /// Each as it was when it was removed, the oldest first. It may be back.
    pub async fn removed_databases(&self) -> Result<Vec<Database>> {
        let edits = self.set_up_edits(&[Kind::RemoveDatabase], 0).await?;
        let removed = |edit: Edit| match edit {
            Edit::Database(diff) => diff.before.map(Arc::unwrap_or_clone),
            _ => None,
        };
        Ok(edits.into_iter().filter_map(removed).collect())
    }

    async fn set_up_edits(&self, kinds: &[Kind], after: i64) -> Result<Vec<Edit>> {
        let changes = change::Entity::find()
            .select_only()
            .column(Column::Id)
            .filter(Column::Id.gt(after))
            .filter(Column::State.eq(State::Done))
            .filter(Column::Undoes.is_null())
            .filter(Column::Kind.is_in(kinds.iter().map(Kind::to_string)));
        let wanted = change_steps::Column::ChangeId.in_subquery(changes.into_query());

        let is_set_up = |edit: &Edit| {
            matches!(
                edit,
                Edit::Database(_) | Edit::Provider(_) | Edit::Application(_)
            )
        };
        let mut edits = Vec::new();
        let mut chunks = self.chunks(Condition::all().add(wanted), Order::Asc);
        while let Some(chunk) = chunks.next().await? {
            let steps = to_steps(&chunk)?.into_iter();
            edits.extend(steps.map(|step| step.edit).filter(is_set_up));
        }
        Ok(edits)
    }
}
