//! How a provider's directory is followed, and what it has done.

use cynic::{Enum, QueryFragment, QueryVariables};

use super::edit::ProviderPayload;
use crate::api::{
    DateTime, Id, Notice, Pending,
    files::{ColumnChoice, Import},
    history::{Action, ChangeOptions, ChangePayload},
    mutate, query, schema,
};

#[derive(Clone, Debug, PartialEq, QueryFragment)]
#[cynic(graphql_type = "Provider")]
pub struct Directory {
    pub key: String,
    pub name: String,
    pub follow_groups: Option<bool>,
    pub copy_to_labor: Option<bool>,
    pub create_from_directory: Option<bool>,
    pub sync_minutes: Option<i32>,
    pub last_sync: Option<SyncRun>,
    pub scim_url: String,
    pub scim: Option<ScimStatus>,
}

#[derive(Clone, Debug, PartialEq, QueryFragment)]
pub struct SyncRun {
    pub at: DateTime,
    pub outcome: SyncOutcome,
    pub message: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Enum)]
pub enum SyncOutcome {
    Done,
    Held,
    Failed,
}

#[derive(Clone, Debug, PartialEq, QueryFragment)]
pub struct ScimStatus {
    pub has_token: bool,
    pub user_count: i32,
    pub group_count: i32,
    pub last_request: Option<ScimRequest>,
    pub errors: Vec<ScimRequest>,
    pub warning: Option<String>,
    pub held_count: i32,
    pub held: Vec<ScimNote>,
    pub waiting_count: i32,
    pub waiting: Vec<ScimNote>,
}

#[derive(Clone, Debug, PartialEq, QueryFragment)]
pub struct ScimRequest {
    pub at: DateTime,
    pub request: String,
    pub status: i32,
    pub detail: Option<String>,
}

#[derive(Clone, Debug, PartialEq, QueryFragment)]
pub struct ScimNote {
    pub user_name: String,
    pub note: String,
}

#[derive(QueryFragment)]
#[cynic(graphql_type = "Query")]
struct DirectoriesQuery {
    providers: Option<Vec<Directory>>,
}

pub fn directories() -> Pending<Vec<Directory>> {
    query((), |data: DirectoriesQuery| data.providers)
}

#[derive(QueryVariables)]
struct TokenVariables {
    provider: String,
}

#[derive(QueryFragment)]
#[cynic(graphql_type = "Mutation", variables = "TokenVariables")]
struct ReplaceScimToken {
    #[arguments(provider: $provider)]
    replace_scim_token: Option<String>,
}

pub fn replace_scim_token(provider: String) -> Pending<String> {
    mutate(TokenVariables { provider }, |data: ReplaceScimToken| {
        data.replace_scim_token
    })
}

#[derive(QueryVariables)]
struct ChangeVariables {
    provider: String,
    options: ChangeOptions,
}

#[derive(QueryFragment)]
#[cynic(graphql_type = "Mutation", variables = "ChangeVariables")]
struct RemoveScimToken {
    #[arguments(provider: $provider, options: $options)]
    remove_scim_token: Option<ProviderPayload>,
}

pub fn remove_scim_token(provider: String) -> Action {
    Action::new(move |options| {
        let provider = provider.clone();
        mutate(
            ChangeVariables { provider, options },
            |data: RemoveScimToken| data.remove_scim_token,
        )
    })
}

#[derive(QueryFragment)]
#[cynic(graphql_type = "Mutation", variables = "ChangeVariables")]
struct ReleaseScimChanges {
    #[arguments(provider: $provider, options: $options)]
    release_scim_changes: Option<ChangePayload>,
}

pub fn release_scim_changes(provider: String) -> Action {
    Action::new(move |options| {
        let provider = provider.clone();
        mutate(
            ChangeVariables { provider, options },
            |data: ReleaseScimChanges| data.release_scim_changes,
        )
    })
}

#[derive(QueryFragment)]
#[cynic(graphql_type = "Mutation", variables = "ChangeVariables")]
struct ReapplyScim {
    #[arguments(provider: $provider, options: $options)]
    reapply_scim: Option<ChangePayload>,
}

pub fn reapply_scim(provider: String) -> Action {
    Action::new(move |options| {
        let provider = provider.clone();
        mutate(
            ChangeVariables { provider, options },
            |data: ReapplyScim| data.reapply_scim,
        )
    })
}

#[derive(QueryVariables)]
struct SyncDirectoryVariables {
    provider: String,
    upload: Id,
    columns: Option<Vec<ColumnChoice>>,
    confirm_many: bool,
    options: ChangeOptions,
}

#[derive(QueryFragment)]
#[cynic(graphql_type = "Mutation", variables = "SyncDirectoryVariables")]
struct SyncDirectory {
    #[arguments(
        provider: $provider,
        upload: $upload,
        columns: $columns,
        confirmMany: $confirm_many,
        options: $options
    )]
    sync_directory: Option<Import>,
}

pub fn sync_directory(
    provider: String,
    upload: Id,
    columns: Option<Vec<ColumnChoice>>,
    options: ChangeOptions,
) -> Pending<Import> {
    past_the_brake(options, move |confirm_many, options| {
        let variables = SyncDirectoryVariables {
            provider: provider.clone(),
            upload: upload.clone(),
            columns: columns.clone(),
            confirm_many,
            options,
        };
        mutate(variables, |data: SyncDirectory| data.sync_directory)
    })
}

#[derive(QueryVariables)]
struct SyncLdapVariables {
    provider: String,
    confirm_many: bool,
    options: ChangeOptions,
}

#[derive(QueryFragment)]
#[cynic(graphql_type = "Mutation", variables = "SyncLdapVariables")]
struct SyncLdap {
    #[arguments(provider: $provider, confirmMany: $confirm_many, options: $options)]
    sync_ldap: Option<Import>,
}

pub fn sync_ldap(provider: String, options: ChangeOptions) -> Pending<Import> {
    past_the_brake(options, move |confirm_many, options| {
        let provider = provider.clone();
        let variables = SyncLdapVariables {
            provider,
            confirm_many,
            options,
        };
        mutate(variables, |data: SyncLdap| data.sync_ldap)
    })
}

/// A preview shows what the brake holds, under its objection. Applying that very plan, by its
/// fingerprint, is the confirmation.
fn past_the_brake(
    options: ChangeOptions,
    send: impl Fn(bool, ChangeOptions) -> Pending<Import> + 'static,
) -> Pending<Import> {
    Box::pin(async move {
        let first = send(options.fingerprint.is_some(), options.clone()).await?;
        let objection = first
            .problems
            .nodes
            .first()
            .filter(|_| first.brake().is_some());
        let Some(objection) = objection.filter(|_| options.dry_run) else {
            return Ok(first);
        };

        let mut released = send(true, options).await?;
        let message = objection.message.clone();
        let warning = first
            .brake()
            .cloned()
            .map(|brake| Notice { message, ..brake });
        released.warnings.splice(..0, warning);
        Ok(released)
    })
}
