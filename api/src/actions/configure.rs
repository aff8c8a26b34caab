//! Databases and providers, whose secrets travel beside the plan.

use rules::{
    DatabaseKey, Draft, ProviderKey, Ruling, SecretName,
    configure::{self, DatabaseFields, ProviderFields},
    input::{Field, Patch},
};

use super::{Actions, Intent};
use crate::{Result, journal::Applied, store::EntityDb};

const MAX_SECRET: usize = 4096;

/// Left out keeps the secret, and null or a blank removes it.
pub type NewSecret = Patch<String>;

fn checked(secret: NewSecret, field: Field) -> Result<NewSecret> {
    Ok(secret.map(|text| field.optional_up_to(text.as_deref(), MAX_SECRET)).transpose()?)
}

impl Actions {
    pub(crate) async fn add_database(
        &self,
        intent: &Intent,
        key: &str,
        fields: DatabaseFields,
        url: Option<String>,
    ) -> Result<Applied<DatabaseKey>> {
        // Always written: an earlier database with this key may have left its URL behind.
        let url = checked(Some(url), Field("input.url", "URL"))?;
        let fields = DatabaseFields { sets_url: matches!(url, Some(Some(_))), ..fields };
        self.set_up_database(intent, url, &fields, |draft| configure::add_database(draft, key, &fields)).await
    }

    pub(crate) async fn update_database(
        &self,
        intent: &Intent,
        key: &DatabaseKey,
        fields: DatabaseFields,
        url: NewSecret,
    ) -> Result<Applied<DatabaseKey>> {
        let old = self.store.secret(&SecretName::DatabaseUrl(key.clone()))?;
        let url = checked(url, Field("input.url", "URL"))?.filter(|url| *url != old);
        let fields = DatabaseFields { sets_url: url.is_some(), ..fields };
        self.set_up_database(intent, url, &fields, |draft| configure::update_database(draft, key, &fields))
            .await
    }

    async fn set_up_database(
        &self,
        intent: &Intent,
        url: NewSecret,
        fields: &DatabaseFields,
        rule: impl Fn(&mut Draft) -> Ruling<DatabaseKey> + Send + Sync,
    ) -> Result<Applied<DatabaseKey>> {
        // Everything that can be refused is, before a table is made in someone's database.
        let mut request = intent.request()?;
        let dry_run = std::mem::replace(&mut request.dry_run, true);
        let key = self.journal.run(&request, &rule, |_| false).await?.answer;
        request.dry_run = dry_run;

        let columns: Vec<String> =
            fields.work_columns.iter().flatten().flatten().map(|name| name.trim().into()).collect();
        if let Some(url) = url {
            let location = self.store.locate(&key, url.as_deref()).map_err(|error| error.at("input.url"))?;
            self.store.must_be_unused(&key, &location).map_err(|error| error.at("input.url"))?;
            EntityDb::prepare(&location, !dry_run, &columns).await?;
            request.secrets.push((SecretName::DatabaseUrl(key), url));
        } else if !columns.is_empty() {
            self.store.entity(&key)?.ping().await?;
            EntityDb::prepare(&self.store.location_of(&key)?, false, &columns).await?;
        }
        self.journal.run(&request, &rule, |_| false).await
    }

    pub(crate) async fn create_provider(
        &self,
        intent: &Intent,
        key: &str,
        subject_ignores_case: bool,
        fields: ProviderFields,
        secret: Option<String>,
    ) -> Result<Applied<ProviderKey>> {
        let secret = checked(Some(secret), CLIENT_SECRET)?;
        let fields = ProviderFields { sets_secret: matches!(secret, Some(Some(_))), ..fields };
        let mut request = intent.request()?;
        request.secrets.extend(secret.map(|secret| (SecretName::ClientSecret(key.into()), secret)));
        let rule = |draft: &mut Draft| configure::create_provider(draft, key, subject_ignores_case, &fields);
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
        let fields = ProviderFields { sets_secret: secret.is_some(), ..fields };
        let mut request = intent.request()?;
        request.secrets.extend(secret.map(|secret| (name, secret)));
        self.journal.run(&request, &|draft| configure::update_provider(draft, key, &fields), |_| false).await
    }
}

const CLIENT_SECRET: Field = Field("input.oidc.clientSecret", "client secret");
