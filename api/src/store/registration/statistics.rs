//! What PostgreSQL's planner knows of the tables.

use sea_orm::ConnectionTrait;

use super::Registration;
use crate::Result;

impl Registration {
    /// Until it has looked at a table that has grown, the planner takes it for as small as it was,
    /// and reads all of it for each lookup.
    pub(crate) async fn analyze(&self) -> Result {
        if self.db.is_postgres() {
            let analyze = "ANALYZE user_account, external_login, user_container, \
                           user_container_resource, change_party";
            self.writes().execute_unprepared(analyze).await?;
        }
        Ok(())
    }
}
