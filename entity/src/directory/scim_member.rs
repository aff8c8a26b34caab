//! A member of a SCIM group.

use sea_orm::entity::prelude::*;

use super::scim_resource;

/// There can be very many, so they are stored apart from their group.
#[sea_orm::model]
#[derive(Clone, Debug, PartialEq, Eq, DeriveEntityModel)]
#[sea_orm(table_name = "scim_member")]
pub struct Model {
    /// In the order in which they were added.
    #[sea_orm(primary_key)]
    pub id: i64,
    /// The number of the group's resource.
    pub group_number: i64,
    /// The SCIM ID of the member, which need not exist.
    pub member: String,
    /// JSON: all that was sent of it.
    pub sent: String,

    /// The group.
    #[sea_orm(
        belongs_to,
        from = "group_number",
        to = "number",
        on_delete = "Cascade"
    )]
    pub group: BelongsTo<scim_resource::Entity>,
}

impl ActiveModelBehavior for ActiveModel {}
