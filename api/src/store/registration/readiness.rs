//! Whether the registration database takes writes. With a full disk it still reads, but no one can
//! sign in.

use std::time::{Duration, Instant};

use chrono::Utc;
use entity::files::upload;
use sea_orm::{EntityTrait, IntoActiveModel};

use super::Registration;
use crate::Result;

/// A probe holds for this long, unless a write fails.
const HOLDS_FOR: Duration = Duration::from_secs(60);
/// More than a sign-in writes, so that the last free page does not pass for room.
const PROBE_BYTES: usize = 256 << 10;

/// A trial write that succeeded.
#[derive(Clone, Copy)]
pub(super) struct Probe {
    at: Instant,
    /// How many writes had failed by then.
    failures: u64,
}

impl Registration {
    pub async fn must_take_writes(&self) -> Result {
        let mut last = self.writer.last_probe.lock().await;
        let failures = self.writes().failures();
        if last.is_some_and(|probe| probe.at.elapsed() < HOLDS_FOR && probe.failures == failures) {
            return Ok(());
        }
        let id = uuid::Uuid::new_v4().to_string();
        let row = upload::Model {
            id: id.clone(),
            name: String::new(),
            content: vec![0; PROBE_BYTES],
            expires_at: Utc::now(),
        };
        upload::Entity::insert(row.into_active_model())
            .exec_without_returning(self.writes())
            .await?;
        upload::Entity::delete_by_id(id).exec(self.writes()).await?;
        *last = Some(Probe {
            at: Instant::now(),
            failures,
        });
        Ok(())
    }
}
