//! A sign-in with no browser.

use async_graphql::{Context, Object, SimpleObject};
use rules::sign_in::Identity;

use super::decision::{IdentityInput, SignInDecision};
use crate::{
    Result,
    actions::Provisioned,
    graphql::{
        context::caller,
        history::{
            change::Change,
            options::{ChangeOptions, chosen},
        },
        people::user::User,
    },
};

/// What provisionUser did, or in a dry run would do.
#[derive(SimpleObject)]
struct ProvisionPayload {
    /// The outcome, the trace and the plan.
    decision: SignInDecision,
    /// Null in a dry run, on a refusal, and when there was nothing to do.
    change: Option<Change>,
    /// Null on a refusal, and in a dry run that would create them.
    user: Option<User>,
}

#[derive(Default)]
pub struct ProvisionMutations;

#[Object]
impl ProvisionMutations {
    /// Does now what this identity's sign-in would do. Starts no session.
    async fn provision_user(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "Who would sign in.")] identity: IdentityInput,
        #[graphql(desc = "A dry run, a reason, a fingerprint.")] options: Option<ChangeOptions>,
    ) -> Result<Option<ProvisionPayload>> {
        let support = caller(ctx).support()?;
        let identity = Identity::from(identity);
        let Provisioned {
            applied,
            member,
            case,
        } = support.provision(chosen(options), &identity).await?;

        let user = match member {
            Some(member) => User::load(ctx, member).await?,
            None => None,
        };
        let decision = SignInDecision {
            decision: applied.answer,
            plan: applied.plan,
            reference: case.map(|case| case.reference),
        };
        Ok(Some(ProvisionPayload {
            decision,
            change: applied.change.map(Change),
            user,
        }))
    }
}
