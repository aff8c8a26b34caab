//! A sign-in that needs a person.

use sea_orm::entity::prelude::*;

/// A case.
#[sea_orm::model]
#[derive(Clone, Debug, PartialEq, Eq, DeriveEntityModel)]
#[sea_orm(table_name = "support_case")]
pub struct Model {
    /// Its number.
    #[sea_orm(primary_key)]
    pub id: i64,
    /// What the person is asked to quote, such as `K7Q2-9X`.
    #[sea_orm(unique)]
    pub reference: String,
    /// By this a retry finds the open case. NULL once it is closed.
    #[sea_orm(unique)]
    pub open_key: Option<String>,
    /// The cause, for programs.
    pub code: String,
    /// The cause, for people.
    pub message: String,
    /// JSON: the identity, the trace and the parties of the last attempt.
    pub evidence: String,
    /// The identity's name, email and subject, to search in.
    pub who: String,
    /// How often they have tried.
    pub attempts: i64,
    /// The first attempt.
    pub opened_at: DateTimeUtc,
    /// The latest.
    pub last_attempt_at: DateTimeUtc,
    /// NULL while it is open.
    pub closed_at: Option<DateTimeUtc>,
    /// The name of whoever closed it.
    pub closed_by: Option<String>,
    /// Why it was closed.
    pub note: Option<String>,
}

impl ActiveModelBehavior for ActiveModel {}
