//! Adding and editing entity databases. Each is looked at first, so that its preview tells the
//! truth.

mod inspect;
mod look_ahead;

use rules::{
    Database, DatabaseKey, Diff, Draft, Edit, Plan, Ruling, SecretName,
    input::Field,
    setup::databases::{self, DatabaseFields},
};

pub use inspect::InspectionRequest;

use super::{
    Actions, Intent,
    secrets::{NewSecret, checked},
};
use crate::{Error, Result, journal::Applied};

const URL_PATH: &str = "input.url";
const URL: Field = Field::new(URL_PATH, "URL");

fn at_url(error: Error) -> Error {
    error.at(URL_PATH)
}

/// The database as the plan leaves it, if the plan changes it.
fn edited(plan: &Plan) -> Option<&Diff<Database>> {
    plan.edits().find_map(|edit| match edit {
        Edit::Database(diff) => Some(diff),
        _ => None,
    })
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
        let url = checked(Some(url), URL)?;
        let fields = DatabaseFields {
            sets_url: matches!(url, Some(Some(_))),
            ..fields
        };
        let rule = |draft: &mut Draft| databases::add_database(draft, key, &fields);
        self.set_up_database(intent, url, rule).await
    }

    pub(crate) async fn update_database(
        &self,
        intent: &Intent,
        key: &DatabaseKey,
        fields: DatabaseFields,
        url: NewSecret,
    ) -> Result<Applied<DatabaseKey>> {
        let old = self.store.secret(&SecretName::DatabaseUrl(key.clone()))?;
        let url = checked(url, URL)?.filter(|url| *url != old);
        let fields = DatabaseFields {
            sets_url: url.is_some(),
            ..fields
        };
        let rule = |draft: &mut Draft| databases::update_database(draft, key, &fields);
        self.set_up_database(intent, url, rule).await
    }

    async fn set_up_database(
        &self,
        intent: &Intent,
        url: NewSecret,
        rule: impl Fn(&mut Draft) -> Ruling<DatabaseKey> + Send + Sync,
    ) -> Result<Applied<DatabaseKey>> {
        // Everything that can be refused is, before a table is made in someone's database.
        let mut request = intent.request()?;
        let dry_run = std::mem::replace(&mut request.dry_run, true);
        let Applied {
            answer: key, plan, ..
        } = self.journal.run(&request, &rule, |_| false).await?;
        request.dry_run = dry_run;

        let old = self.store.config().databases.get(&key).cloned();
        let location = match &url {
            Some(url) => Some(self.store.locate(&key, url.as_deref()).map_err(at_url)?),
            None => None,
        };
        let planned = edited(&plan).and_then(|diff| diff.after.as_deref());
        if let Some(new) = planned.or(old.as_ref()) {
            request.warnings = self
                .look_ahead(old.as_ref(), new, location, !dry_run)
                .await?;
        }
        if let Some(url) = url {
            let name = SecretName::DatabaseUrl(key);
            request.beside.secrets.push((name, url));
        }
        self.journal.run(&request, &rule, |_| false).await
    }
}
