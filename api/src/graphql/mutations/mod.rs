//! Every mutation takes the same options, and answers with its plan and its change.

mod applications;
mod databases;
mod desk;
mod files;
mod labors;
mod payload;
mod providers;
mod settings;
mod sign_ups;
mod users;

use async_graphql::{InputObject, MergedObject};

pub use labors::UpdateLaborInput;

use super::{notification::NotificationMutations, pending::PendingMutations, token::TokenMutations};
use crate::actions::Options;

/// Everything that can be changed.
#[derive(Default, MergedObject)]
pub struct Mutation(
    labors::LaborMutations,
    users::UserMutations,
    settings::SettingsMutations,
    databases::DatabaseMutations,
    providers::ProviderMutations,
    desk::DeskMutations,
    files::FileMutations,
    applications::ApplicationMutations,
    sign_ups::SignUpMutations,
    NotificationMutations,
    PendingMutations,
    TokenMutations,
);

/// How to make a change.
#[derive(InputObject)]
pub struct ChangeOptions {
    /// Only return the plan. It takes the same role as the real run.
    #[graphql(default = false)]
    dry_run: bool,
    /// Why, for the history.
    reason: Option<String>,
    /// From a dry run: STALE unless the plan is still the one that was previewed.
    fingerprint: Option<String>,
    /// Any text that is yours alone, such as a UUID. If this caller has made a change under it before, nothing is done,
    /// and the error is ALREADY_EXISTS at `options.requestId`. So a request whose answer was lost can be sent again.
    request_id: Option<String>,
}

pub(super) fn chosen(options: Option<ChangeOptions>) -> Options {
    options
        .map(|ChangeOptions { dry_run, reason, fingerprint, request_id }| Options {
            dry_run,
            reason,
            fingerprint,
            request_id,
            ..Options::default()
        })
        .unwrap_or_default()
}

/// A field of a creation, as the field of an update that sets it.
fn set<T>(value: T) -> rules::input::Patch<T> {
    Some(Some(value))
}
