//! Going over every table for someone who is erased. What counts as theirs is decided in
//! [`rules::erasure`].

mod dossier;
mod history;
mod logins;
mod records;

use rules::{Config, LoginKey, MemberId};
use sea_orm::ConnectionTrait;

use super::{Locked, Registration};
use crate::{Result, store::secrets::Sealer};

impl Locked {
    /// Once the plan that unlinks and renames them is written, and is in the history. `emails` are
    /// refused from then on, as their logins are.
    pub(crate) async fn erase(
        &self,
        members: &[MemberId],
        emails: Vec<LoginKey>,
        config: &Config,
        sealer: &Sealer,
    ) -> Result {
        let was_theirs = self.refused_for(members, sealer).await?;
        let (dossier, suspects) = self.dossier(members, was_theirs, config).await?;
        if let Some(owner) = members.first() {
            self.refuse_from_now_on(&[dossier.logins(), emails].concat(), *owner, sealer)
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
