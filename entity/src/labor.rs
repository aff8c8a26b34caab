//! A Labor: a worker's record in an entity database, which work hangs on.

use sea_orm::entity::prelude::*;

/// The table that LaborLink makes in a database that has none. A maintenance system's own table
/// has other names, so the server reads and writes both through a table map, of which this is the
/// default.
#[sea_orm::model]
#[derive(Clone, Debug, PartialEq, Eq, DeriveEntityModel)]
#[sea_orm(table_name = "labor")]
pub struct Model {
    /// What work refers to.
    #[sea_orm(primary_key)]
    pub labor_pk: i64,
    /// The ID that people know. It is unique, whatever its ASCII case.
    pub labor_id: String,
    /// As "First Last".
    pub name: String,
    /// What a first sign-in is matched by.
    pub email: Option<String>,
    /// Free text.
    pub phone: Option<String>,
    /// Free text.
    pub job_title: Option<String>,
    /// The trade, such as Electrician.
    pub craft: Option<String>,
    /// The site or shop that they work from.
    pub repair_center: Option<String>,
    /// An inactive Labor gives no access.
    pub active: bool,
    /// A copy of its User's GUID, for the maintenance system.
    pub user_guid: Option<String>,
    /// A copy of its User's Member ID.
    pub member_id: Option<i64>,
}

impl ActiveModelBehavior for ActiveModel {}
