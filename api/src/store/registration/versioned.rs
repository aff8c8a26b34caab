//! Plans and configuration as JSON, with the version of their shape.
//!
//! A new field with a default needs no new version. Any other change does, and [`read`] then has to
//! convert the older ones, since no upgrade rewrites the history.

use rules::ErrorCode;
use serde::{Deserialize, Serialize, de::DeserializeOwned};

use crate::{Error, Result};

const VERSION: u32 = 1;

#[derive(Serialize)]
struct Stamped<'a, T> {
    version: u32,
    #[serde(flatten)]
    record: &'a T,
}

#[derive(Deserialize)]
struct Stamp {
    /// The first release wrote none.
    version: Option<u32>,
}

pub(super) fn write(record: &impl Serialize) -> Result<String> {
    let stamped = Stamped {
        version: VERSION,
        record,
    };
    Ok(serde_json::to_string(&stamped)?)
}

/// A newer shape is refused: half understood, a plan could be undone wrongly.
pub(super) fn read<T: DeserializeOwned>(json: &str) -> Result<T> {
    match serde_json::from_str::<Stamp>(json)?.version {
        None | Some(VERSION) => Ok(serde_json::from_str(json)?),
        Some(other) => {
            let message = format!(
                "The registration database was written by a newer LaborLink: a record has version \
                 {other}, and this one reads {VERSION}. Upgrade LaborLink."
            );
            Err(Error::new(ErrorCode::Internal, message))
        }
    }
}
