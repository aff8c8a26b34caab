//! Whether the registration database takes writes. With a full disk it still reads, but no one can sign in.

use std::time::{Duration, Instant};

use chrono::Utc;
use entity::files::upload;
use sea_orm::{EntityTrait, IntoActiveModel};
use tokio::sync::Mutex;

use super::Registration;
use crate::Result;

/// A proof holds for this long, unless a write fails.
const HOLDS_FOR: Duration = Duration::from_secs(60);
/// More than a sign-in writes, so that the last free page does not pass for room.
const ROOM: usize = 256 << 10;

/// When a write last succeeded as a proof, and how many had failed by then.
#[derive(Default)]
pub(super) struct LastProof(Mutex<Option<(Instant, u64)>>);

impl Registration {
    pub async fn must_take_writes(&self) -> Result {
        let mut last = self.writer.last_proof.0.lock().await;
        let failures = self.writes().failures();
        if last.is_some_and(|(at, failed)| at.elapsed() < HOLDS_FOR && failed == failures) {
            return Ok(());
        }
        let id = uuid::Uuid::new_v4().to_string();
        let row = upload::Model {
            id: id.clone(),
            name: String::new(),
            content: vec![0; ROOM],
            expires_at: Utc::now(),
        };
        upload::Entity::insert(row.into_active_model())
            .exec_without_returning(self.writes())
            .await?;
        upload::Entity::delete_by_id(id).exec(self.writes()).await?;
        *last = Some((Instant::now(), failures));
        Ok(())
    }
}
