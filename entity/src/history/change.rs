//! A plan that was recorded.

use sea_orm::entity::prelude::*;

use super::{change_party, change_steps};

/// A change.
#[sea_orm::model]
#[derive(Clone, Debug, PartialEq, Eq, DeriveEntityModel)]
#[sea_orm(table_name = "change")]
pub struct Model {
    /// In the order of recording.
    #[sea_orm(primary_key)]
    pub id: i64,
    /// Names the change in receipts, which can outlive this database.
    #[sea_orm(unique)]
    pub uid: String,
    /// How far it has come.
    pub state: State,
    /// When it was asked for.
    pub at: DateTimeUtc,
    /// Who asked, as they were called then.
    pub actor_name: String,
    /// If that was a person.
    pub actor_member_id: Option<i64>,
    /// Why, if they said.
    pub reason: Option<String>,
    /// JSON, with its version: the plan without its steps.
    pub plan: String,
    /// How many steps the plan has.
    pub step_count: i64,
    /// The change that this one took back.
    pub undoes: Option<i64>,
    /// The operation, such as `LINK_USER`. The rules own the list.
    pub kind: String,
    /// The caller's own name for the request, by which a repeat is known.
    pub request_id: Option<String>,
    /// Who gave it up while it was pending.
    pub abandoned_by: Option<String>,
    /// JSON: the databases that a pending change waits for, each with the cause.
    pub waits_for: Option<String>,
    /// Why a change that had been left pending was not made after all.
    pub dropped_because: Option<String>,
    /// When it took effect, if it had to wait. Otherwise that was `at`.
    pub done_at: Option<DateTimeUtc>,
    /// How many of its steps are about someone who was erased since.
    pub erased_steps: i64,

    /// In chunks.
    #[sea_orm(has_many)]
    pub steps: HasMany<change_steps::Entity>,
    /// Whose history it is in.
    #[sea_orm(has_many)]
    pub parties: HasMany<change_party::Entity>,
}

impl ActiveModelBehavior for ActiveModel {}

/// A change ends whole or absent.
#[derive(Clone, Copy, Debug, PartialEq, Eq, EnumIter, DeriveActiveEnum)]
#[sea_orm(
    rs_type = "String",
    db_type = "Text",
    rename_all = "SCREAMING_SNAKE_CASE"
)]
pub enum State {
    /// Recorded, and not yet written everywhere.
    Pending,
    /// Written everywhere.
    Done,
    /// Refused or abandoned, and taken back everywhere.
    Absent,
}
