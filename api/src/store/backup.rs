//! A consistent copy of a running SQLite installation.

use std::path::Path;

use rules::Problem;

use super::{
    EngineKind, Location, Registration, Store,
    secrets::{KEY_FILE, private_folder},
};
use crate::Result;

/// Whether a copy is cut off from all that the original reaches.
#[derive(Clone, Copy, PartialEq)]
pub enum Detachment {
    /// It can take the original's place.
    AsItIs,
    /// It has no database's URL, no mail server and no recipients.
    Detached,
}

impl Store {
    /// Returns the names of the entity databases that were left out, since they are on a server.
    pub async fn backup(
        &self,
        folder: &Path,
        detachment: Detachment,
    ) -> Result<Vec<(String, EngineKind)>> {
        if let Location::Postgres(_) = self.location() {
            let message =
                "This installation is on PostgreSQL. Back it up with PostgreSQL's own tools.";
            return Err(Problem::invalid(message).into());
        }
        let has_files = folder
            .read_dir()
            .is_ok_and(|mut entries| entries.next().is_some());
        if has_files {
            let message = format!("{} is not empty. Name a new folder.", folder.display());
            return Err(Problem::invalid(message).into());
        }

        let entities = private_folder(&folder.join("entities"))?;
        let key = self.data_dir().join(KEY_FILE);
        if key.exists() {
            std::fs::copy(key, folder.join(KEY_FILE)).map_err(|cause| {
                Problem::invalid(format!("The secret key was not copied: {cause}."))
            })?;
        }

        // Under the lock no change is recorded or settled. One that is pending is in the copy with
        // its receipts, and is finished when the copy is served.
        let locked = self.registration().lock().await?;
        self.refresh_from(&locked).await?;
        let mut left_out = Vec::new();
        for database in self.config().databases.values() {
            match self.location_of(&database.key)? {
                Location::File(_) => {
                    let file = entities.join(format!("{}.sqlite", database.key));
                    self.entity(&database.key)?.copy_to(&file).await?;
                }
                server => left_out.push((database.name.clone(), server.engine())),
            }
        }

        // Last, so that a backup which was cut short cannot be taken for an installation.
        let unfinished = folder.join("registration.unfinished");
        self.registration().copy_to(&unfinished).await?;
        locked.rollback().await?;
        if detachment == Detachment::Detached {
            Registration::detach(&unfinished).await?;
        }
        std::fs::rename(unfinished, folder.join("registration.sqlite"))
            .map_err(|cause| Problem::invalid(format!("The copy was not finished: {cause}.")))?;
        Ok(left_out)
    }
}
