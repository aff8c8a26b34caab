//! A copy of each labor table's names in memory, among which to look for look-alikes.
//!
//! SQL cannot find a name by its likeness, and other programs write to these tables. So the copy
//! follows LaborLink's own history at once, and the table itself within a minute. It only gives
//! keys: the rows are then read as they are.

use std::time::{Duration, Instant};

use rules::{
    DatabaseKey, Labor,
    likeness::{Person, Roster},
};
use tokio::sync::Mutex;

use super::{EntityDb, Registration, Store, registration::Bookmark};
use crate::{Error, Result};

/// An older copy is not used.
const LONGEST_LAG: Duration = Duration::from_secs(60);
/// A server reads the table again ahead of that, so that no sign-in waits for it.
const RENEWED_AFTER: Duration = Duration::from_secs(40);
/// Unless no one has looked for this long. The copy is then dropped.
const KEPT_FOR: Duration = Duration::from_secs(60 * 60);

/// One database's copy, if it has one.
#[derive(Default)]
pub(super) struct KeptRoster(Mutex<Option<Snapshot>>);

struct Snapshot {
    roster: Roster,
    bookmark: Bookmark,
    read_at: Instant,
    used_at: Instant,
}

impl Store {
    /// The labors that may look like this person.
    pub async fn look_alikes(
        &self,
        registration: &Registration,
        database: &DatabaseKey,
        person: &Person,
    ) -> Result<Vec<Labor>> {
        let entity = self.entity(database)?;
        let keys = {
            let mut kept = entity.roster().0.lock().await;
            let is_current = match &mut *kept {
                Some(snapshot) if snapshot.read_at.elapsed() < LONGEST_LAG => {
                    self.catch_up_roster(registration, &entity, snapshot)
                        .await?
                }
                _ => false,
            };
            let snapshot = match &mut *kept {
                Some(snapshot) if is_current => snapshot,
                stale => stale.insert(self.read_roster(registration, &entity).await?),
            };
            snapshot.used_at = Instant::now();
            snapshot.roster.find(person)
        };
        if keys.is_empty() {
            return Ok(Vec::new());
        }
        entity.labors(&keys).await
    }

    /// Reads again those that are in use and will soon be too old, and drops the others.
    pub async fn renew_rosters(&self) -> Result {
        for key in self.config().databases.keys() {
            let entity = self.entity(key)?;
            let kept = &entity.roster().0;
            let is_due = {
                let mut kept = kept.lock().await;
                kept.take_if(|snapshot| snapshot.used_at.elapsed() > KEPT_FOR);
                kept.as_ref()
                    .is_some_and(|snapshot| snapshot.read_at.elapsed() > RENEWED_AFTER)
            };
            if is_due {
                // A database that is down has been logged, and the next sign-in is told.
                let fresh = self.read_roster(self.registration(), &entity).await.ok();
                let mut kept = kept.lock().await;
                *kept = fresh.zip(kept.take()).map(|(fresh, old)| Snapshot {
                    used_at: old.used_at,
                    ..fresh
                });
            }
        }
        Ok(())
    }

    async fn read_roster(
        &self,
        registration: &Registration,
        entity: &EntityDb,
    ) -> Result<Snapshot> {
        let read_at = Instant::now();
        let bookmark = registration.bookmark().await?;
        let (labors, _) = entity.all_labors().await?;
        let config = self.config();
        let filing =
            tokio::task::spawn_blocking(move || Roster::of_labors(&labors, &config.settings));
        Ok(Snapshot {
            roster: filing.await.map_err(Error::internal)?,
            bookmark,
            read_at,
            used_at: read_at,
        })
    }

    /// False if so much has changed that the table is better read again.
    async fn catch_up_roster(
        &self,
        registration: &Registration,
        entity: &EntityDb,
        snapshot: &mut Snapshot,
    ) -> Result<bool> {
        let changed = registration.labors_changed(&entity.database().key, &snapshot.bookmark);
        let Some((keys, bookmark)) = changed.await? else {
            return Ok(false);
        };
        if !keys.is_empty() {
            let config = self.config();
            for labor in entity.labors(&keys).await? {
                snapshot
                    .roster
                    .add(labor.labor_pk, &Person::of(&labor, &config.settings));
            }
        }
        snapshot.bookmark = bookmark;
        Ok(true)
    }
}
