//! Files in and out. All of it takes an administrator.

use rules::{
    DatabaseKey, Draft, Labor, Overrides, ProviderKey,
    files::{Tally, labors, rehearsal::Rehearsal, users},
    people::adoption,
};
use sheets::Choice;
use tokio::task::block_in_place;

use super::handles::Admin;
use crate::{
    Result,
    actions::{Import, Imported, Options, Source},
    journal::Applied,
    progress::{Progress, Stage},
    store::{LaborFilter, Paging, UserFilter},
};

impl Admin {
    pub async fn keep_upload(&self, name: Option<&str>, content: Vec<u8>) -> Result<String> {
        self.actions.keep_upload(name, content).await
    }

    pub fn progress_of(&self, upload: &str) -> Option<Stage> {
        self.actions.running.stage(upload)
    }

    pub async fn import(
        &self,
        options: Options,
        import: Import,
        source: Source,
        choices: Vec<Choice>,
    ) -> Result<Imported<Applied<Tally>>> {
        let intent = self.intent(options);
        self.actions.import(&intent, import, source, choices).await
    }

    pub async fn rehearse(
        &self,
        provider: &ProviderKey,
        assuming: Overrides,
        source: Source,
        choices: Vec<Choice>,
        progress: &Progress,
    ) -> Result<Imported<Rehearsal>> {
        self.actions
            .rehearse(provider, assuming, source, choices, progress)
            .await
    }

    pub async fn export_labors(
        &self,
        database: &DatabaseKey,
        filter: &LaborFilter,
    ) -> Result<String> {
        let everything = Paging::everything();
        let page = self.labor_page(database, filter, &everything).await?;

        let columns = labors::columns(&*self.database(database)?);
        let (fields, header): (Vec<_>, Vec<_>) = columns.into_iter().unzip();
        let row = |labor: Labor| -> Vec<Option<String>> {
            fields
                .iter()
                .map(|field| labors::exported(&labor, *field))
                .collect()
        };
        let rows = page.into_items().into_iter().map(row);
        Ok(block_in_place(|| sheets::to_csv(header, rows)))
    }

    pub async fn export_users(&self, filter: &UserFilter) -> Result<String> {
        let members = self.members(filter).await?;
        let (rows, _) = self.ask(|draft| users::exported(draft, &members)).await?;
        Ok(block_in_place(|| sheets::to_csv(users::COLUMNS, rows)))
    }

    pub async fn adopt_users(
        &self,
        options: Options,
        database: &DatabaseKey,
    ) -> Result<Applied<Tally>> {
        let rule = |draft: &mut Draft| adoption::bring_over(draft, database);
        self.change(options, rule).await
    }
}
