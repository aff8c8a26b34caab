//! Sessions and grants as they stand now, under the limits that any instance has last set.

use chrono::{TimeDelta, Utc};
use rules::SessionLimits;

use super::{Grant, Session, Store, secrets::digest};
use crate::Result;

/// A use is not noted more often than this. It is well below the shortest idle limit.
const BETWEEN_NOTES: TimeDelta = TimeDelta::seconds(15);

impl Store {
    pub async fn session(&self, token: &str) -> Result<Option<Session>> {
        let limits = self.session_limits().await?;
        let registration = self.registration();
        registration
            .session(&digest(token), limits, Utc::now())
            .await
    }

    pub async fn grant(&self, id: &str) -> Result<Option<Grant>> {
        let limits = self.session_limits().await?;
        self.registration().grant(id, limits, Utc::now()).await
    }

    async fn session_limits(&self) -> Result<SessionLimits> {
        self.refresh().await?;
        Ok(self.config().settings.session_limits)
    }

    /// In the background: on SQLite a write may have to queue, and a read must not.
    pub fn note_use(&self, session: &Session) {
        let now = Utc::now();
        if now - session.last_used_at < BETWEEN_NOTES {
            return;
        }
        let store = self.clone();
        let session = session.clone();
        tokio::spawn(async move { store.registration().note_session_use(&session, now).await });
    }
}
