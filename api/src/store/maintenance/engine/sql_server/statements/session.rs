//! The settings of a connection, and its transactions. These go as batches: a call with parameters
//! would take its settings, and its transaction, away with it.

use std::time::Duration;

pub const BEGIN: &str = "BEGIN TRANSACTION";
pub const COMMIT: &str = "COMMIT TRANSACTION";
/// An error has usually ended it already.
pub const ROLLBACK: &str = "IF @@TRANCOUNT > 0 ROLLBACK TRANSACTION";
pub const PING: &str = "SELECT 1";

/// Whatever the server's defaults, any error ends the transaction, text that is too long is one,
/// and the maintenance system wins a deadlock.
pub fn settings(lock_timeout: Duration) -> String {
    format!(
        "SET XACT_ABORT ON; SET ANSI_WARNINGS ON; SET ARITHABORT ON; \
         SET IMPLICIT_TRANSACTIONS OFF; SET DEADLOCK_PRIORITY LOW; SET LOCK_TIMEOUT {}",
        lock_timeout.as_millis()
    )
}
