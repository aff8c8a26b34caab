//! What a provider's directory has done.

pub mod mutations;

use async_graphql::{Context, Enum, SimpleObject};
use rules::ProviderKey;

use super::context::caller;
use crate::{
    Result,
    store::{self, Time},
};

/// What a provider has sent by SCIM, and what has come of it.
#[derive(SimpleObject)]
pub struct ScimStatus {
    /// Whether it can send more.
    has_token: bool,
    /// How many User resources it has.
    user_count: usize,
    /// How many Group resources it has.
    group_count: usize,
    /// The last that came with its token.
    last_request: Option<ScimRequest>,
    /// The last ten requests that were refused, newest first.
    errors: Vec<ScimRequest>,
    /// What an administrator has to mend at the provider, if anything.
    warning: Option<String>,
    /// How many people the brake keeps from being disabled or suspended. See `releaseScimChanges`.
    held_count: usize,
    /// The first twenty of those.
    held: Vec<ScimNote>,
    /// How many others are not in step, such as those who have no User yet, or a leaver whose User is active.
    waiting_count: usize,
    /// The latest twenty of those.
    waiting: Vec<ScimNote>,
}

/// A SCIM request, and how it was answered.
#[derive(SimpleObject)]
struct ScimRequest {
    /// When it came.
    at: Time,
    /// Its method and its path.
    request: String,
    /// The HTTP status of the answer.
    status: i64,
    /// Why it was refused. Only `errors` has it.
    detail: Option<String>,
}

/// A SCIM User who is not in step.
#[derive(SimpleObject)]
struct ScimNote {
    /// As the provider sent it.
    user_name: String,
    /// What is held, or what they wait for.
    note: String,
}

impl ScimStatus {
    pub async fn of(ctx: &Context<'_>, provider: &ProviderKey) -> Result<Option<Self>> {
        let support = caller(ctx).support()?;
        let has_token = support.has_scim_token(provider);
        let status = support.scim_status(provider).await?;
        if !has_token && status.users + status.groups + status.held_count == 0 {
            return Ok(None);
        }

        let last_request = support
            .directory_activity(provider)
            .await?
            .and_then(|last| {
                Some(ScimRequest {
                    at: last.requested_at?,
                    request: last.request?,
                    status: last.request_status?,
                    detail: None,
                })
            });
        let error = |error: store::ScimError| ScimRequest {
            at: error.at,
            request: error.request,
            status: error.status,
            detail: Some(error.detail),
        };
        let note = |store::ScimNote { user_name, note }| ScimNote { user_name, note };
        Ok(Some(Self {
            has_token,
            user_count: status.users,
            group_count: status.groups,
            last_request,
            errors: support
                .scim_errors(provider)
                .await?
                .into_iter()
                .map(error)
                .collect(),
            warning: support.scim_warning(provider).await?,
            held_count: status.held_count,
            held: status.held.into_iter().map(note).collect(),
            waiting_count: status.waiting_count,
            waiting: status.waiting.into_iter().map(note).collect(),
        }))
    }
}

/// One reading of a provider's LDAP directory.
#[derive(SimpleObject)]
pub struct SyncRun {
    /// When it ended.
    at: Time,
    /// How.
    outcome: SyncOutcome,
    /// What it did, or why it did nothing.
    message: String,
}

/// How a sync ended.
#[derive(Clone, Copy, PartialEq, Eq, Enum)]
#[graphql(remote = "store::SyncOutcome")]
enum SyncOutcome {
    /// It was applied.
    Done,
    /// The brake holds it. See `syncLdap` with `confirmMany`.
    Held,
    /// Nothing was changed.
    Failed,
}

impl SyncRun {
    pub async fn last(ctx: &Context<'_>, provider: &ProviderKey) -> Result<Option<Self>> {
        let activity = caller(ctx).support()?.directory_activity(provider).await?;
        Ok(activity.and_then(|last| {
            Some(Self {
                at: last.synced_at?,
                outcome: last.sync_outcome?.into(),
                message: last.sync_message?,
            })
        }))
    }
}
