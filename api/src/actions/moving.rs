//! From SQLite to PostgreSQL.

use rules::{DatabaseKey, setup::databases::DatabaseFields};

use super::{Actions, Intent};
use crate::{Result, store::Copied};

impl Actions {
    /// An entity database is given its new URL, as a change like any other. Where the registration
    /// database is, only the operator can say.
    pub(crate) async fn move_to_postgres(
        &self,
        intent: &Intent,
        database: Option<&DatabaseKey>,
        url: &str,
    ) -> Result<Copied> {
        intent.request()?;
        let keep = !intent.options.dry_run;
        let copied = self.store.copy_to_postgres(database, url, keep).await?;

        if let Some(key) = database.filter(|_| keep) {
            let url = Some(Some(url.to_owned()));
            let mut intent = intent.clone();
            intent
                .options
                .reason
                .get_or_insert_with(|| "Moved from SQLite to PostgreSQL".to_owned());
            self.update_database(&intent, key, DatabaseFields::default(), url)
                .await?;
        }
        Ok(copied)
    }
}
