//! A lock on a file, by which a move and a server keep out of each other's way. It ends with its
//! process, however that ends.

use std::fs::{File, TryLockError};

use rules::{ErrorCode, Problem};

use super::{Location, Store};
use crate::{Error, Result};

impl Store {
    /// For as long as the file is open. Any number of servers may have it at once.
    pub fn mark_as_served(&self) -> Result<File> {
        let busy = "This installation is being moved. Start the server when that is done.";
        self.lock_file(File::try_lock_shared, busy)
    }

    /// For as long as the file is open.
    pub(super) fn keep_servers_out(&self) -> Result<File> {
        self.lock_file(
            File::try_lock,
            "A server is running on this installation. Stop it first.",
        )
    }

    fn lock_file(&self, lock: fn(&File) -> Result<(), TryLockError>, busy: &str) -> Result<File> {
        let path = match self.location() {
            Location::File(registration) => registration.with_extension("lock"),
            _ => self.data_dir().join("registration.lock"),
        };
        let unusable =
            |cause| Problem::invalid(format!("{} cannot be locked: {cause}.", path.display()));

        let file = File::create(&path).map_err(unusable)?;
        match lock(&file) {
            Ok(()) => Ok(file),
            Err(TryLockError::WouldBlock) => Err(Error::new(ErrorCode::InUse, busy)),
            Err(TryLockError::Error(cause)) => Err(unusable(cause).into()),
        }
    }
}
