//! The registration database: a file for each group of tables.

mod attempts;
mod cases;
mod changes;
mod config;
mod credentials;
mod grants;
mod lists;
mod outbox;
mod people;
mod sign_up_keys;
mod tokens;
mod uploads;
mod writes;

use std::time::Duration;

use entity::registration::{
    delivery, guess_count, installation, session, sign_in_attempt, signing_key, ticket, upload,
};
use rules::{ErrorCode, Problem};
use sea_orm::{ColumnTrait, DbErr, EntityTrait, ExprTrait, QueryFilter, sea_query::Expr};

pub use attempts::Attempt;
pub use cases::{Case, Evidence};
pub use changes::{Actor, Change, ChangeFilter, NewChange};
pub use config::SealedSecret;
pub(super) use config::Setup;
pub use credentials::{LINK_LIFE, TicketPurpose};
pub use grants::{CodeTerms, Grant, StoredKey};
pub use lists::{MappingFilter, UserFilter};
pub use outbox::{Delivery, Event, Recipient};
pub use people::Seen;
pub use tokens::ApiToken;
pub use uploads::Upload;

use super::{
    coalesce::Coalescer,
    connection::{Connection, Location, Manner},
    search::Sieve,
};
use crate::{Error, Result};

pub type Time = chrono::DateTime<chrono::Utc>;

/// Long, since on SQLite a sign-in has to wait while a large import is written.
const PATIENCE: Duration = Duration::from_secs(30);

/// The pool, or one transaction.
pub struct Registration(Connection, Shortcuts);

/// What makes the most frequent reads quick.
struct Shortcuts {
    tokens: Coalescer<tokens::LiveToken>,
    people: Coalescer<people::UserWithLink>,
    sieve: Sieve,
}

impl Default for Shortcuts {
    fn default() -> Self {
        Self {
            tokens: Coalescer::new(PATIENCE, tokens::LiveToken::select),
            people: Coalescer::new(PATIENCE, people::UserWithLink::select),
            sieve: Sieve::default(),
        }
    }
}

impl Registration {
    pub(super) async fn open(location: &Location) -> Result<Self> {
        let opened = async {
            let connection = location.connect(Manner::Creating, PATIENCE).await?;
            connection.migrate::<migration::registration::Migrator>(true).await?;
            Ok(Self(connection, Shortcuts::default()))
        };
        // Only the operator who started the program reads this, so it keeps the driver's words.
        opened.await.map_err(|cause: DbErr| {
            let cause = if let DbErr::Migration(sentence) = cause { sentence } else { cause.to_string() };
            Error::new(
                ErrorCode::DatabaseUnavailable,
                format!("The registration database cannot be used. {cause}"),
            )
        })
    }

    pub(super) async fn copy_to(&self, file: &std::path::Path) -> Result {
        Ok(self.0.copy_to(file).await?)
    }

    pub(super) async fn close(&self) {
        self.1.sieve.close().await;
        self.0.close().await;
    }

    /// Begins a transaction that holds the journal's lock, against every instance, until it ends.
    pub(crate) async fn lock(&self) -> Result<Self> {
        let locked = Self(self.0.begin(PATIENCE * 4).await?, Shortcuts::default());
        locked.raise(installation::Column::Revision, 0).await?;
        Ok(locked)
    }

    pub(crate) fn is_locked(&self) -> bool {
        matches!(self.0, Connection::Transaction(_))
    }

    pub(crate) async fn commit(self) -> Result {
        Ok(self.0.commit().await?)
    }

    pub(crate) async fn rollback(self) -> Result {
        Ok(self.0.rollback().await?)
    }

    pub async fn installation(&self) -> Result<installation::Model> {
        let row = installation::Entity::find().one(&self.0).await?;
        row.ok_or_else(|| Error::internal("the installation row is missing"))
    }

    async fn raise(&self, counter: installation::Column, by: i64) -> Result {
        installation::Entity::update_many()
            .col_expr(counter, Expr::col(counter).add(by))
            .exec(&self.0)
            .await?;
        Ok(())
    }

    pub async fn remember_public_url(&self, url: &str) -> Result {
        installation::Entity::update_many()
            .col_expr(installation::Column::PublicUrl, url.into())
            .exec(&self.0)
            .await?;
        Ok(())
    }

    /// Removes whatever has expired.
    pub async fn sweep(&self, now: Time) -> Result {
        macro_rules! sweep {
            ($($table:ident),*) => {
                $($table::Entity::delete_many().filter($table::Column::ExpiresAt.lt(now)).exec(&self.0).await?;)*
            };
        }
        sweep!(session, ticket, sign_in_attempt, guess_count, upload, signing_key, delivery);
        Ok(())
    }
}

/// PostgreSQL refuses a NUL even in a comparison, and no stored text has one.
pub(super) fn comparable(text: &str) -> Result<&str, Problem> {
    match text.contains('\0') {
        true => Err(Problem::invalid("Text cannot have a NUL character in it.")),
        false => Ok(text),
    }
}
