//! Files: read one into a table, and run its rule.

use chrono::{TimeDelta, Utc};
use rules::{
    DatabaseKey, Draft, Overrides, Problem, ProviderKey,
    files::{
        self, Column, Table, Tally, confirm::Confirmation, labors::ImportOptions, layouts,
        layouts::Layout, rehearsal::Rehearsal,
    },
    input::Field,
};
use sheets::Choice;
use tokio::{sync::Semaphore, task::block_in_place};

use super::{Actions, Intent};
use crate::{Error, Result, journal::Applied, progress::Progress, store::Upload};

const UPLOAD_LIFE: TimeDelta = TimeDelta::hours(24);

/// A large file takes hundreds of megabytes to work on, so files take turns.
static ONE_AT_A_TIME: Semaphore = Semaphore::const_new(1);

pub enum Source {
    Bytes(Vec<u8>),
    /// By the ID that it was given.
    Upload(String),
}

pub enum Import {
    Labors(Vec<DatabaseKey>, ImportOptions),
    Users {
        labor_id_prefix: Option<String>,
    },
    /// Of the people in a provider's export of its users.
    Matches(ProviderKey, Vec<Confirmation>),
    /// All of a provider's people.
    Directory {
        provider: ProviderKey,
        confirm_many: bool,
    },
    Remap {
        from: ProviderKey,
        to: ProviderKey,
        merge_duplicates: bool,
    },
}

/// What came of a file, and how it was read.
pub struct Imported<T> {
    pub outcome: T,
    pub columns: Vec<Column>,
    pub fields: Vec<&'static str>,
}

impl<T> Imported<T> {
    fn new(outcome: T, table: Table) -> Self {
        Self {
            outcome,
            columns: table.columns,
            fields: table.layout.fields.iter().map(|field| field.name).collect(),
        }
    }
}

fn no_such_upload() -> Problem {
    let message = "There is no such upload, or it has expired. Upload the file again.";
    Problem::not_found(message).at("upload")
}

impl Actions {
    /// Returns its ID.
    pub(crate) async fn keep_upload(&self, name: Option<&str>, content: Vec<u8>) -> Result<String> {
        let name = Field::new("name", "file name")
            .optional(name)?
            .unwrap_or_default();
        self.store
            .registration()
            .keep_upload(Upload { name, content }, Utc::now() + UPLOAD_LIFE)
            .await
    }

    async fn read(
        &self,
        source: Source,
        layout: &'static Layout,
        choices: Vec<Choice>,
        progress: &Progress,
    ) -> Result<Table> {
        progress.begin("Reading the file", None);
        let bytes = match source {
            Source::Bytes(bytes) => bytes,
            Source::Upload(id) => {
                let upload = self.store.registration().upload(&id, Utc::now()).await?;
                let upload = upload.ok_or_else(no_such_upload)?;
                self.running.add(&id, progress);
                upload.content
            }
        };
        let progress = progress.clone();
        let reading = tokio::task::spawn_blocking(move || {
            sheets::read(&bytes, layout, &choices, &|| progress.advance(1))
        });
        // A workbook that is damaged in just the wrong way can make its reader give up abruptly.
        let damaged = "The file is damaged, and cannot be read. Save it again.";
        let table = reading.await.map_err(|_| Problem::invalid(damaged))??;
        Ok(table)
    }

    pub(crate) async fn import(
        &self,
        intent: &Intent,
        import: Import,
        source: Source,
        choices: Vec<Choice>,
    ) -> Result<Imported<Applied<Tally>>> {
        let _turn = ONE_AT_A_TIME.acquire().await.map_err(Error::internal)?;
        let layout = match import {
            Import::Labors(..) => &layouts::LABORS,
            Import::Users { .. } => &layouts::USERS,
            Import::Matches(ref provider, _) | Import::Directory { ref provider, .. } => {
                self.directory_layout(provider)?
            }
            Import::Remap { .. } => &layouts::REMAP,
        };
        let table = self
            .read(source, layout, choices, &intent.options.progress)
            .await?;
        let applied = match &import {
            Import::Labors(databases, options) => {
                let rule =
                    |draft: &mut Draft| files::labors::import(draft, &table, databases, options);
                self.change(intent, rule).await?
            }
            Import::Users { labor_id_prefix } => {
                let prefix = labor_id_prefix.as_deref();
                self.change(intent, |draft| files::users::import(draft, &table, prefix))
                    .await?
            }
            Import::Matches(provider, matches) => {
                let rule =
                    |draft: &mut Draft| files::confirm::confirm(draft, &table, provider, matches);
                self.change(intent, rule).await?
            }
            Import::Remap {
                from,
                to,
                merge_duplicates,
            } => {
                let rule = |draft: &mut Draft| {
                    files::remap::remap(draft, &table, from, to, *merge_duplicates)
                };
                self.change(intent, rule).await?
            }
            Import::Directory {
                provider,
                confirm_many,
            } => {
                let config = self.store.config();
                let settings = config.provider(provider)?;
                let listing = block_in_place(|| files::listing(&table, settings));
                let syncing = self.sync_directory(intent, provider, &listing, *confirm_many);
                syncing.await?.map(|synced| synced.tally)
            }
        };
        Ok(Imported::new(applied, table))
    }

    fn directory_layout(&self, provider: &ProviderKey) -> Result<&'static Layout> {
        let config = self.store.config();
        let provider = config
            .provider(provider)
            .map_err(|problem| problem.at("provider"))?;
        Ok(layouts::rehearsal(provider.protocol.subject_kind()))
    }

    pub(crate) async fn rehearse(
        &self,
        provider: &ProviderKey,
        assuming: Overrides,
        source: Source,
        choices: Vec<Choice>,
        progress: &Progress,
    ) -> Result<Imported<Rehearsal>> {
        let _turn = ONE_AT_A_TIME.acquire().await.map_err(Error::internal)?;
        let table = self
            .read(source, self.directory_layout(provider)?, choices, progress)
            .await?;
        progress.begin("Playing the sign-ins", None);
        let (rehearsal, _) = self
            .journal
            .ask(|draft| files::rehearsal::rehearse(draft, &table, provider, assuming))
            .await?;
        Ok(Imported::new(rehearsal, table))
    }
}
