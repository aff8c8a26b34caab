//! Two labors that look alike, and need no merge.

use sea_orm::entity::prelude::*;

/// Two rows of one labor table. It holds only while both still have these Labor IDs.
#[sea_orm::model]
#[derive(Clone, Debug, PartialEq, Eq, DeriveEntityModel)]
#[sea_orm(table_name = "distinct_pair")]
pub struct Model {
    /// The entity database that has both.
    #[sea_orm(primary_key, auto_increment = false)]
    pub database_key: String,
    /// The lower of the two keys.
    #[sea_orm(primary_key, auto_increment = false)]
    pub first_pk: i64,
    /// The higher.
    #[sea_orm(primary_key, auto_increment = false)]
    pub second_pk: i64,
    /// Who was in the first row.
    pub first_labor_id: String,
    /// Who was in the second.
    pub second_labor_id: String,
}

impl ActiveModelBehavior for ActiveModel {}
