//! A User or a Group as SCIM has sent it.

use sea_orm::entity::prelude::*;

use crate::setup::provider;

/// It is stored first, and applied afterwards. So a client is never refused for an outage or for
/// dirty data.
#[sea_orm::model]
#[derive(Clone, Debug, PartialEq, Eq, DeriveEntityModel)]
#[sea_orm(table_name = "scim_resource")]
pub struct Model {
    /// In the order of creation, which is the order of every list.
    #[sea_orm(primary_key)]
    pub number: i64,
    /// What the client knows it by.
    #[sea_orm(unique)]
    pub id: String,
    /// The provider's key.
    pub provider_key: String,
    /// Otherwise it is a User.
    pub is_group: bool,
    /// JSON: as it was sent, without a password or members.
    pub document: String,
    /// Its `userName`, or a group's `displayName`, in lower case.
    pub name_key: String,
    /// Its `externalId`, in lower case.
    pub external_key: Option<String>,
    /// Its emails in lower case, to search in.
    pub emails: String,
    /// When it was first sent.
    pub created_at: DateTimeUtc,
    /// When it last changed.
    pub modified_at: DateTimeUtc,
    /// No client sees it any more. A group stays known, and a User until their leaving is applied.
    pub is_deleted: bool,
    /// Whether it is deleted or not active.
    pub has_left: bool,
    /// Rises with each change to it or its groups, so that an older state is never applied last.
    pub version: i64,
    /// When it is to be applied. NULL once it is.
    pub due_at: Option<DateTimeUtc>,
    /// Whether the brake holds it.
    pub is_held: bool,
    /// What is held, or why the person has no User.
    pub note: Option<String>,
    /// Whether its name or email has changed since they were last applied.
    pub has_new_details: bool,
    /// Of the subject that it was last applied to, as in a login.
    pub subject_digest: Option<String>,
    /// The `externalId` that it had before, while a login may still have that.
    pub former_external_id: Option<String>,
    /// Until then, being in no group means that the groups have yet to come.
    pub awaits_groups_until: Option<DateTimeUtc>,
    /// When it last disabled or suspended someone without an administrator.
    pub took_access_at: Option<DateTimeUtc>,

    /// Whose it is.
    #[sea_orm(belongs_to, from = "provider_key", to = "key", on_delete = "Cascade")]
    pub provider: BelongsTo<provider::Entity>,
}

impl ActiveModelBehavior for ActiveModel {}
