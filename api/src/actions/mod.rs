//! What LaborLink does: each action runs a rule through the journal, and does what lies outside a
//! plan.

mod applications;
mod cases;
mod databases;
mod directory;
mod files;
mod health;
mod history;
mod moving;
mod notifications;
mod providers;
mod secrets;
mod sign_in;
mod tokens;

use std::fs::File;

use chrono::{TimeDelta, Utc};
use rules::{
    Draft, ErrorCode, Purpose, Role, Ruling, input::Field, setup::databases::DatabaseFields,
};

pub use applications::ChangedApplication;
pub use databases::InspectionRequest;
pub use files::{Import, Imported, Source};
pub use history::Abandoned;
pub use secrets::NewSecret;
pub use sign_in::{
    Admission, Enrolment, HalfSignIn, Invited, ProviderSession, Provisioned, SelfService, Vouching,
    Wish,
};

use crate::{
    Result,
    journal::{Applied, BesidePlan, Journal, Request},
    outbox::Outbox,
    progress::{Progress, RunningWork},
    store::{Actor, Channel, Location, NewChange, Store, StoreOptions, secrets::Sealer},
};

const MAX_REASON: usize = 1000;
/// The key of the entity database that a new installation on SQLite starts with.
pub const FIRST_DATABASE: &str = "prod";

#[derive(Clone)]
pub struct Actions {
    store: Store,
    journal: Journal,
    /// Work on uploads that this instance is doing now.
    pub(crate) running: RunningWork,
}

#[derive(Clone, Debug, Default)]
pub struct Options {
    pub dry_run: bool,
    pub reason: Option<String>,
    pub fingerprint: Option<String>,
    pub request_id: Option<String>,
    pub progress: Progress,
}

impl Options {
    pub fn because(reason: Option<String>) -> Self {
        Self {
            reason,
            ..Self::default()
        }
    }
}

/// Who wants a change, and how.
#[derive(Clone, Debug)]
pub struct Intent {
    pub actor: Actor,
    pub role: Role,
    pub options: Options,
}

impl Intent {
    /// For what LaborLink does of its own accord, which no role limits.
    pub(crate) fn of(name: impl Into<String>) -> Self {
        Self {
            actor: Actor::named(name),
            role: Role::Admin,
            options: Options::default(),
        }
    }

    fn request(&self) -> Result<Request> {
        let reason = self.options.reason.as_deref().map(single_spaced);
        let reason =
            Field::new("options.reason", "reason").optional_up_to(reason.as_deref(), MAX_REASON)?;
        let request_id = Field::new("options.requestId", "request ID")
            .optional(self.options.request_id.as_deref())?;
        Ok(Request {
            change: NewChange {
                at: Utc::now(),
                actor: self.actor.clone(),
                reason,
                undoes: None,
                request_id,
            },
            role: self.role,
            dry_run: self.options.dry_run,
            fingerprint: self.options.fingerprint.clone(),
            beside: BesidePlan::default(),
            warnings: Vec::new(),
            goes_around_databases: false,
            progress: self.options.progress.clone(),
        })
    }
}

fn single_spaced(text: &str) -> String {
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}

impl Actions {
    /// Opens an installation, or makes a new one.
    pub async fn open(options: &StoreOptions) -> Result<Self> {
        let store = Store::open(options).await?;
        let actions = Self {
            journal: Journal::new(store.clone()),
            store,
            running: RunningWork::default(),
        };
        let is_sqlite = matches!(actions.store.location(), Location::File(_));
        if is_sqlite && actions.store.refresh().await? == 0 {
            actions.add_first_database().await?;
        }
        Ok(actions)
    }

    async fn add_first_database(&self) -> Result {
        let fields = DatabaseFields {
            name: Some(Some("Production".to_owned())),
            purpose: Some(Some(Purpose::Production)),
            ..DatabaseFields::default()
        };
        let intent = Intent::of("LaborLink");
        match self
            .add_database(&intent, FIRST_DATABASE, fields, None)
            .await
        {
            Ok(_) => Ok(()),
            // Another command was started at the same moment.
            Err(error) if error.code() == ErrorCode::AlreadyExists => Ok(()),
            Err(error) => Err(error),
        }
    }

    pub(crate) fn store(&self) -> &Store {
        &self.store
    }

    pub(crate) fn sealer(&self) -> &Sealer {
        self.store.sealer()
    }

    pub(crate) fn journal(&self) -> &Journal {
        &self.journal
    }

    pub(crate) async fn change<T: Send>(
        &self,
        intent: &Intent,
        rule: impl Fn(&mut Draft) -> Ruling<T> + Send + Sync,
    ) -> Result<Applied<T>> {
        self.change_with(intent, BesidePlan::default(), rule).await
    }

    /// The same, with what no plan may hold.
    async fn change_with<T: Send>(
        &self,
        intent: &Intent,
        beside: BesidePlan,
        rule: impl Fn(&mut Draft) -> Ruling<T> + Send + Sync,
    ) -> Result<Applied<T>> {
        let request = Request {
            beside,
            ..intent.request()?
        };
        self.journal.run(&request, &rule, |_| false).await
    }

    pub async fn deliver_notifications(&self, channel: Channel) -> Result {
        Outbox::new(&self.store).deliver_due(channel).await
    }

    pub async fn must_take_writes(&self) -> Result {
        self.store.registration().must_take_writes().await
    }

    /// Keeps the names that look-alikes are looked for among up to date.
    pub async fn renew_rosters(&self) -> Result {
        self.store.renew_rosters().await
    }

    /// Clears away what has expired, and what is older than the settings keep it.
    pub async fn sweep(&self) -> Result {
        let registration = self.store.registration();
        registration.sweep(Utc::now()).await?;

        self.store.refresh().await?;
        let config = self.store.config();
        if let Some(days) = config.settings.retention_days {
            let cutoff = Utc::now() - TimeDelta::days(days.into());
            Box::pin(registration.clear_older_than(cutoff, &config)).await?;
        }
        Ok(())
    }

    /// No move can begin while the file that this returns is open.
    pub async fn serving_at(&self, public_url: &str) -> Result<File> {
        let mark = self.store.mark_as_served()?;
        let registration = self.store.registration();
        registration.remember_public_url(public_url).await?;
        Ok(mark)
    }

    pub async fn close(&self) {
        self.store.close().await;
    }
}
