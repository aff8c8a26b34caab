//! The second half of a link: which Labor a User is.

use sea_orm::entity::prelude::*;

use crate::{user, user_container};

/// The [Labor](crate::labor) is in another database, so no foreign key or join reaches it. The row
/// remembers enough to tell whether its key still leads to the same person.
#[sea_orm::model]
#[derive(Clone, Debug, PartialEq, Eq, DeriveEntityModel)]
#[sea_orm(table_name = "user_container_resource")]
pub struct Model {
    /// Whose it is.
    #[sea_orm(primary_key, auto_increment = false)]
    pub member_id: i64,
    /// Which database. With `labor_pk` it is unique: a Labor has one User.
    #[sea_orm(primary_key, auto_increment = false)]
    pub database_key: String,
    /// NULL once a broken link has given up its key to the person whose row that now is.
    pub labor_pk: Option<i64>,
    /// As it was last seen. NULL while a sign-up awaits approval.
    pub labor_id: Option<String>,
    /// The GUID that was on the row when it was linked, where LaborLink did not write its own.
    pub seen_guid: Option<String>,
    /// They have lost the group that gave this database.
    pub suspended: bool,
    /// A person gave it, so no group takes it away.
    pub by_hand: bool,

    /// The other half of the link.
    #[sea_orm(
        belongs_to,
        from = "(member_id, database_key)",
        to = "(member_id, database_key)",
        on_delete = "Cascade"
    )]
    pub container: BelongsTo<user_container::Entity>,
    /// The container's User, without a join through the container.
    #[sea_orm(belongs_to, from = "member_id", to = "member_id", skip_fk)]
    pub user: BelongsTo<user::Entity>,
}

impl ActiveModelBehavior for ActiveModel {}
