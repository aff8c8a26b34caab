//! Going over every table for someone who is erased. What counts as theirs is decided in
//! [`rules::erasure`].

mod dossier;
mod history;
mod logins;
mod records;

use rules::{Config, MemberId};
use sea_orm::ConnectionTrait;

use super::{Locked, Registration};
use crate::{Result, store::secrets::Sealer};

impl Locked {
    /// Once the plan that unlinks and renames them is written, and is in the history.
    pub(crate) async fn erase(
        &self,
        members: &[MemberId],
        config: &Config,
        sealer: &Sealer,
    ) -> Result {
        let (dossier, suspects) = self.dossier(members, config).await?;
        if let Some(owner) = members.first() {
            self.refuse_from_now_on(&dossier.logins(), *owner, sealer)
                .await?;
        }

        let eraser = dossier.into_eraser()?;
        self.erase_from_history(&eraser, suspects).await?;
        self.erase_own_records(&eraser, config).await?;
        self.erase_from_other_records(&eraser).await
    }
}

impl Registration {
    /// SQLite keeps what was deleted in its free pages and its log, until they are written anew.
    pub(crate) async fn compact(&self) -> Result {
        if !self.db.is_postgres() {
            for statement in ["VACUUM", "PRAGMA wal_checkpoint(TRUNCATE)"] {
                self.writes().execute_unprepared(statement).await?;
            }
        }
        Ok(())
    }
}
