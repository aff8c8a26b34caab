//! The counters of the whole installation.

use sea_orm::entity::prelude::*;

/// There is one row. Updating it takes the journal's lock.
#[sea_orm::model]
#[derive(Clone, Debug, PartialEq, Eq, DeriveEntityModel)]
#[sea_orm(table_name = "installation")]
pub struct Model {
    /// Always 1.
    #[sea_orm(primary_key, auto_increment = false)]
    pub id: i64,
    /// Rises whenever a change is recorded or settled.
    pub revision: i64,
    /// Rises whenever the configuration changes.
    pub config_revision: i64,
    /// The next new User gets this, or a higher one.
    pub next_member_id: i64,
    /// Where the server last said it was, for the links that commands print.
    pub public_url: Option<String>,
}

impl ActiveModelBehavior for ActiveModel {}
