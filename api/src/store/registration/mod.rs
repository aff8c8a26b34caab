//! The registration database: a file for each group of tables.

mod access;
mod attempts;
mod cases;
mod changes;
mod config;
mod credentials;
mod detaching;
mod directory;
mod distinct_pairs;
mod erasure;
mod following;
mod grants;
mod history_search;
mod lists;
mod locked;
mod lookups;
mod outbox;
mod parties;
mod pending;
mod people;
mod readiness;
mod recipients;
mod retention;
mod second_factors;
mod sessions;
mod set_up_history;
mod sign_in_log;
mod sign_up_keys;
mod statistics;
mod steps;
mod tokens;
mod uploads;
mod versioned;
mod withheld;
mod writes;

use std::{sync::Arc, time::Duration};

use entity::{
    applications::signing_key,
    files::upload,
    notifications::delivery,
    setup::installation,
    sign_in::{guess_count, session, spent_attempt, ticket},
};
use rules::{ErrorCode, Problem};
use sea_orm::{ColumnTrait, DbErr, EntityTrait, QueryFilter};

pub use cases::Case;
pub use changes::{Actor, Change, NewChange};
pub use history_search::ChangeFilter;
pub use second_factors::NewSecondFactor;
pub use sign_in_log::{SignIn, SignInAttempt, SignInCount, SignInFilter, Visit};

pub use config::SealedSecret;
pub(super) use config::Setup;
pub use credentials::{TICKET_LIFE, TicketPurpose};
pub use directory::{
    Activity, Due, ScimError, ScimNote, ScimRecord, ScimStatus, Settlement, SpokenOf, SyncOutcome,
};
pub use entity::history::change::State as ChangeState;
pub(super) use following::Bookmark;
pub use grants::{CodeTerms, Grant, StoredKey};
pub use lists::{LinkFilter, UserFilter, UserOrder};
pub use locked::Locked;
pub use outbox::{Channel, Delivery, Event};
pub use pending::Hindrance;
pub use people::WithLastSignIn;
pub use recipients::StoredRecipient;
pub use sessions::{Proof, Session, SessionTerms};
pub use tokens::ApiToken;
pub use uploads::Upload;

use super::{
    coalesce::Coalescer,
    connection::Connection,
    location::{LONGEST_STATEMENT, Location, OpenMode, PoolSettings, Pools},
    sorting::WholeLists,
};
use crate::{Error, Result};

pub type Time = chrono::DateTime<chrono::Utc>;

/// Long, since on SQLite a sign-in has to wait while a large import is written.
const PATIENCE: Duration = Duration::from_secs(30);

/// It reads, and writes what no decision rests on. All else is written by [`Locked`].
pub struct Registration {
    /// The pool for reads, or the transaction that holds the lock.
    db: Connection,
    tokens: Coalescer<tokens::LiveToken>,
    lookups: lookups::Lookups,
    whole_lists: WholeLists,
    writer: Arc<Writer>,
}

struct Writer {
    pool: Connection,
    /// This process queues here for the lock, in order, and without holding connections.
    turn: Arc<tokio::sync::Mutex<()>>,
    last_probe: tokio::sync::Mutex<Option<readiness::Probe>>,
}

impl Registration {
    fn on(db: Connection, writer: Arc<Writer>) -> Self {
        Self {
            db,
            tokens: Coalescer::new(PATIENCE, tokens::LiveToken::select),
            lookups: Default::default(),
            whole_lists: WholeLists::default(),
            writer,
        }
    }

    pub(super) async fn open(location: &Location) -> Result<Self> {
        // Only the operator who started the program reads this, so it keeps the driver's words.
        Self::connect(location).await.map_err(|cause| {
            let cause = match cause {
                DbErr::Migration(sentence) => sentence,
                other => other.to_string(),
            };
            let message = format!("The registration database cannot be used. {cause}");
            Error::new(ErrorCode::DatabaseUnavailable, message)
        })
    }

    async fn connect(location: &Location) -> Result<Self, DbErr> {
        let settings = PoolSettings {
            mode: OpenMode::Creating,
            timeout: PATIENCE,
            is_budgeted: false,
        };
        let Pools { reads, writes } = location.connect(settings).await?;
        reads
            .migrate::<migration::registration::Migrator>(true)
            .await?;
        let writer = Writer {
            pool: writes,
            turn: Arc::default(),
            last_probe: Default::default(),
        };
        Ok(Self::on(reads, Arc::new(writer)))
    }

    pub(super) async fn copy_to(&self, file: &std::path::Path) -> Result {
        Ok(self.db.copy_to(file).await?)
    }

    pub(super) async fn close(&self) {
        self.writes().close().await;
        self.db.close().await;
    }

    fn writes(&self) -> &Connection {
        &self.writer.pool
    }

    async fn begin(&self) -> Result<Connection> {
        Ok(self.writes().begin(PATIENCE * 4, LONGEST_STATEMENT).await?)
    }

    pub(crate) fn is_locked(&self) -> bool {
        matches!(self.db, Connection::Transaction(_))
    }

    pub async fn installation(&self) -> Result<installation::Model> {
        let row = installation::Entity::find().one(&self.db).await?;
        row.ok_or_else(|| Error::internal("the installation row is missing"))
    }

    pub async fn remember_public_url(&self, url: &str) -> Result {
        installation::Entity::update_many()
            .col_expr(installation::Column::PublicUrl, url.into())
            .exec(self.writes())
            .await?;
        Ok(())
    }

    /// Removes whatever has expired.
    pub async fn sweep(&self, now: Time) -> Result {
        self.delete_expired::<session::Entity>(session::Column::ExpiresAt, now)
            .await?;
        self.delete_expired::<ticket::Entity>(ticket::Column::ExpiresAt, now)
            .await?;
        self.delete_expired::<spent_attempt::Entity>(spent_attempt::Column::ExpiresAt, now)
            .await?;
        self.delete_expired::<guess_count::Entity>(guess_count::Column::ExpiresAt, now)
            .await?;
        self.delete_expired::<upload::Entity>(upload::Column::ExpiresAt, now)
            .await?;
        self.delete_expired::<signing_key::Entity>(signing_key::Column::ExpiresAt, now)
            .await?;
        self.delete_expired::<delivery::Entity>(delivery::Column::ExpiresAt, now)
            .await?;
        self.forget_deleted_scim_users(now).await
    }

    async fn delete_expired<E: EntityTrait>(&self, expires_at: E::Column, now: Time) -> Result {
        E::delete_many()
            .filter(expires_at.lt(now))
            .exec(self.writes())
            .await?;
        Ok(())
    }
}

/// PostgreSQL refuses a NUL even in a comparison, and no stored text has one.
pub(super) fn comparable(text: &str) -> Result<&str, Problem> {
    if text.contains('\0') {
        return Err(Problem::invalid("Text cannot have a NUL character in it."));
    }
    Ok(text)
}
