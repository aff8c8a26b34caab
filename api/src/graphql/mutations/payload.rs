//! What mutations answer.

use async_graphql::{Context, Object};
use rules::{DatabaseKey, LaborKey, MemberId, ProviderKey};

use crate::{
    Result,
    graphql::{
        application::Application, change::Change, context::caller, database::Database, labor::Labor,
        plan::Plan, provider::Provider, settings::Settings, user::User,
    },
    journal::Applied,
};

macro_rules! payload {
    ($name:ident($answer:ty) { $($record:tt)* }) => {
        pub struct $name(pub Applied<$answer>);

        /// What a mutation did, or in a dry run would do.
        #[Object]
        impl $name {
            /// The steps.
            async fn plan(&self) -> Plan {
                Plan::Decided(self.0.plan.clone())
            }

            /// Null in a dry run, and when there was nothing to do.
            async fn change(&self) -> Option<Change> {
                self.0.change.clone().map(Change)
            }

            $($record)*
        }
    };
}

payload!(ChangePayload(()) {});

payload!(LaborPayload(LaborKey) {
    /// As it stands now. Null in a dry run that would create it.
    async fn labor(&self, ctx: &Context<'_>) -> Result<Option<Labor>> {
        let key = self.0.keys.labor(&self.0.answer);
        if key.is_placeholder() { Ok(None) } else { Labor::load(ctx, &key).await }
    }
});

payload!(UserPayload(Option<MemberId>) {
    /// As they stand now. Null in a dry run that would create them.
    async fn user(&self, ctx: &Context<'_>) -> Result<Option<User>> {
        let Some(member) = self.0.answer else { return Ok(None) };
        User::load(ctx, self.0.keys.member(member)).await
    }
});

impl From<Applied<MemberId>> for UserPayload {
    fn from(applied: Applied<MemberId>) -> Self {
        Self(applied.map(Some))
    }
}

payload!(SettingsPayload(()) {
    /// As they stand now.
    async fn settings(&self, ctx: &Context<'_>) -> Result<Option<Settings>> {
        Settings::load(ctx).map(Some)
    }
});

payload!(DatabasePayload(DatabaseKey) {
    /// As it stands now. Null in a dry run that would add it.
    async fn database(&self, ctx: &Context<'_>) -> Result<Option<Database>> {
        Ok(caller(ctx).records()?.database(&self.0.answer).ok().map(Database))
    }
});

payload!(ProviderPayload(ProviderKey) {
    /// As it stands now. Null in a dry run that would create it.
    async fn provider(&self, ctx: &Context<'_>) -> Result<Option<Provider>> {
        Provider::load(ctx, &self.0.answer)
    }
});

payload!(ApplicationPayload(String) {
    /// As it stands now. Null in a dry run that would create it.
    async fn application(&self, ctx: &Context<'_>) -> Result<Option<Application>> {
        Application::load(ctx, &self.0.answer)
    }
});
