//! The mutations that have a plan, and so can be previewed.

use std::sync::Arc;

use cynic::{InputObject, QueryFragment};

use super::{changes::ChangeBrief, plans::Plan};
use crate::api::{
    Pending,
    people::{Labor, UserBrief},
    schema,
};

/// A mutation with its arguments, ready to be previewed and then applied.
#[derive(Clone)]
pub struct Action(Arc<dyn Fn(ChangeOptions) -> Pending<Outcome> + Send + Sync>);

impl Action {
    /// `send` is called for each run, with that run's options.
    pub fn new<Payload: Into<Outcome> + 'static>(
        send: impl Fn(ChangeOptions) -> Pending<Payload> + Send + Sync + 'static,
    ) -> Self {
        Self(Arc::new(
            move |options: ChangeOptions| -> Pending<Outcome> {
                let sent = send(options);
                Box::pin(async move { sent.await.map(Into::<Outcome>::into) })
            },
        ))
    }

    pub fn run(&self, options: ChangeOptions) -> Pending<Outcome> {
        (self.0)(options)
    }
}

/// What an action did, or in a preview would do.
#[derive(Clone)]
pub struct Outcome {
    pub plan: Plan,
    pub change: Option<ChangeBrief>,
    pub labor: Option<Labor>,
    pub user: Option<UserBrief>,
    /// An application's client ID and secret, if the change has made a secret.
    pub client_credentials: Option<(String, String)>,
}

impl Outcome {
    pub fn new(plan: Plan, change: Option<ChangeBrief>) -> Self {
        Self {
            plan,
            change,
            labor: None,
            user: None,
            client_credentials: None,
        }
    }
}

#[derive(Clone, Debug, PartialEq, InputObject)]
pub struct ChangeOptions {
    pub dry_run: bool,
    pub reason: Option<String>,
    pub fingerprint: Option<String>,
    pub request_id: Option<String>,
}

impl ChangeOptions {
    pub const PREVIEW: Self = Self {
        dry_run: true,
        reason: None,
        fingerprint: None,
        request_id: None,
    };
    pub const AT_ONCE: Self = Self {
        dry_run: false,
        reason: None,
        fingerprint: None,
        request_id: None,
    };

    /// Applies exactly the plan that was shown, or nothing.
    pub fn confirming(plan: &Plan, reason: String) -> Self {
        Self {
            reason: Some(reason),
            fingerprint: Some(plan.fingerprint.clone()),
            ..Self::AT_ONCE
        }
    }
}

#[derive(QueryFragment)]
pub struct ChangePayload {
    plan: Plan,
    change: Option<ChangeBrief>,
}

impl From<ChangePayload> for Outcome {
    fn from(payload: ChangePayload) -> Self {
        Self::new(payload.plan, payload.change)
    }
}
