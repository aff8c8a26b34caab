//! Providers, whose secrets travel beside the plan.

use rules::{
    Draft, ProviderKey, SecretName,
    input::Field,
    setup::providers::{self, ProviderFields},
};

use super::{
    Actions, Intent,
    secrets::{NewSecret, checked},
};
use crate::{Result, journal::Applied};

const CLIENT_SECRET: Field = Field::new("input.oidc.clientSecret", "client secret");

impl Actions {
    pub(crate) async fn create_provider(
        &self,
        intent: &Intent,
        key: &str,
        subject_ignores_case: bool,
        fields: ProviderFields,
        secret: Option<String>,
    ) -> Result<Applied<ProviderKey>> {
        let secret = checked(Some(secret), CLIENT_SECRET)?;
        let fields = ProviderFields {
            sets_secret: matches!(secret, Some(Some(_))),
            ..fields
        };
        let mut request = intent.request()?;
        if let Some(secret) = secret {
            let name = SecretName::ClientSecret(key.into());
            request.beside.secrets.push((name, secret));
        }
        let rule = |draft: &mut Draft| {
            providers::create_provider(draft, key, subject_ignores_case, &fields)
        };
        self.journal.run(&request, &rule, |_| false).await
    }

    pub(crate) async fn update_provider(
        &self,
        intent: &Intent,
        key: &ProviderKey,
        fields: ProviderFields,
        secret: NewSecret,
    ) -> Result<Applied<ProviderKey>> {
        let name = SecretName::ClientSecret(key.clone());
        let old = self.store.secret(&name)?;
        let secret = checked(secret, CLIENT_SECRET)?.filter(|secret| *secret != old);
        let fields = ProviderFields {
            sets_secret: secret.is_some(),
            ..fields
        };
        let mut request = intent.request()?;
        if let Some(secret) = secret {
            request.beside.secrets.push((name, secret));
        }
        let rule = |draft: &mut Draft| providers::update_provider(draft, key, &fields);
        self.journal.run(&request, &rule, |_| false).await
    }
}
