//! The sign-in log.

use sea_orm::entity::prelude::*;

/// One sign-in, in or refused. It has no foreign key, since it outlives whatever it names.
#[sea_orm::model]
#[derive(Clone, Debug, PartialEq, Eq, DeriveEntityModel)]
#[sea_orm(table_name = "sign_in")]
pub struct Model {
    /// Its number.
    #[sea_orm(primary_key)]
    pub id: i64,
    /// When it was.
    pub at: DateTimeUtc,
    /// NULL for someone who has no User, or who did not show who they are.
    pub member_id: Option<i64>,
    /// As it was then.
    pub name: Option<String>,
    /// As it was then.
    pub email: Option<String>,
    /// The provider's key. NULL for a password.
    pub provider_key: Option<String>,
    /// Where the request came from.
    pub address: Option<String>,
    /// The application that they were going to.
    pub client_id: Option<String>,
    /// The database that they opened it in.
    pub database_key: Option<String>,
    /// The code of the cause. NULL if they got in.
    pub refusal: Option<String>,
    /// Of the refusal's case.
    pub case_reference: Option<String>,
}

impl ActiveModelBehavior for ActiveModel {}
