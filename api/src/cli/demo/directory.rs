//! An export of the company's directory, to rehearse and review under Go live.

use std::path::{Path, PathBuf};

use super::{
    people::{self, COMPANY, DemoPerson},
    workforce,
};
use crate::{Error, Result};

const COLUMNS: [&str; 5] = ["id", "displayName", "mail", "accountEnabled", "groups"];

/// Returns where it is.
pub fn export(folder: &Path) -> Result<PathBuf> {
    let others = workforce::others();
    let accounts = others
        .iter()
        .take(90)
        .map(|labor| DemoPerson::named(&labor.name))
        .chain([
            people::NICKNAMED,
            people::OLD_DOMAIN,
            people::PRE_CREATED,
            people::NEW,
            people::MOVING,
            people::NO_MAILBOX,
            people::REHIRE,
        ])
        .chain(people::LIKELY.map(|(who, _)| who));
    let row = |who: DemoPerson| {
        let identity = who.identity(&COMPANY);
        let is_enabled = who != people::REHIRE;
        [
            Some(identity.subject),
            identity.name,
            identity.email,
            Some(is_enabled.to_string()),
            identity.groups.map(|groups| groups.join(";")),
        ]
    };
    let path = folder.join("directory.csv");
    std::fs::write(&path, sheets::to_csv(COLUMNS, accounts.map(row))).map_err(Error::internal)?;
    Ok(path)
}
