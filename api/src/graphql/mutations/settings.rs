use async_graphql::{Context, InputObject, MaybeUndefined, Object};
use rules::configure;

use super::{ChangeOptions, chosen, payload::SettingsPayload};
use crate::{
    Result,
    graphql::{context::caller, settings::MatchSettingsInput},
};

/// A field that is left out is kept.
#[derive(InputObject)]
struct UpdateSettingsInput {
    #[graphql(flatten)]
    switches: MatchSettingsInput,
    /// Named in every refusal. Null: "your administrator".
    support_contact: MaybeUndefined<String>,
}

#[derive(Default)]
pub struct SettingsMutations;

#[Object]
impl SettingsMutations {
    /// Changes the match switches or the contact.
    async fn update_settings(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "What to change.")] input: UpdateSettingsInput,
        #[graphql(desc = "A dry run, a reason, a fingerprint.")] options: Option<ChangeOptions>,
    ) -> Result<Option<SettingsPayload>> {
        let (admin, switches, contact) =
            (caller(ctx).admin()?, input.switches.into(), input.support_contact.into());
        let rule = |draft: &mut rules::Draft| configure::update_settings(draft, &switches, &contact);
        Ok(Some(SettingsPayload(admin.change(chosen(options), rule).await?)))
    }
}
