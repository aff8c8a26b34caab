//! What every mutation that makes a plan takes.

use async_graphql::InputObject;
use rules::input::Patch;

use crate::actions::Options;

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

/// The options that the caller chose, or else the defaults.
pub fn chosen(options: Option<ChangeOptions>) -> Options {
    let Some(options) = options else {
        return Options::default();
    };
    Options {
        dry_run: options.dry_run,
        reason: options.reason,
        fingerprint: options.fingerprint,
        request_id: options.request_id,
        ..Options::default()
    }
}

/// A field of a creation, as the field of an update that sets it.
pub fn set<T>(value: T) -> Patch<T> {
    Some(Some(value))
}
