//! A table map in a file: JSON with the fields of `LaborTableInput`, and what is work beside them.

use std::{fs::OpenOptions, io::Write, path::Path};

use rules::{
    LaborTable, Problem, model::table_map::CopiedColumn, setup::databases::DatabaseFields,
};
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};

use crate::{Result, store::WorkSettings};

const WORK_FIELDS: [&str; 3] = ["workColumns", "copiedColumns", "notWork"];

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
struct Work {
    #[serde(default)]
    work_columns: Vec<String>,
    #[serde(default)]
    copied_columns: Vec<CopiedColumn>,
    #[serde(default)]
    not_work: Vec<String>,
}

#[derive(Serialize)]
pub struct MapFile {
    #[serde(flatten)]
    table: LaborTable,
    #[serde(flatten)]
    work: Work,
}

impl MapFile {
    pub fn new(table: LaborTable, work: WorkSettings) -> Self {
        Self {
            table,
            work: Work {
                work_columns: work.work_columns,
                copied_columns: work.copied_columns,
                not_work: work.not_work,
            },
        }
    }

    pub fn read(path: &Path) -> Result<Self> {
        let fault = |what: String| Problem::invalid(format!("{} {what}.", path.display()));
        let bytes =
            std::fs::read(path).map_err(|cause| fault(format!("cannot be read: {cause}")))?;
        let text = sheets::unicode_text(&bytes)
            .ok_or_else(|| fault("is not Unicode text. Save it as UTF-8".to_owned()))?;

        let no_map = |cause| fault(format!("is no table map: {cause}"));
        let mut table: Map<String, Value> = serde_json::from_str(&text).map_err(no_map)?;
        // Apart, so that a misspelled field is refused: a flattened struct would pass over it.
        let work: Map<String, Value> = WORK_FIELDS
            .iter()
            .filter_map(|name| table.remove_entry(*name))
            .collect();
        Ok(Self {
            table: serde_json::from_value(table.into()).map_err(no_map)?,
            work: serde_json::from_value(work.into()).map_err(no_map)?,
        })
    }

    /// Never over a file that someone may have corrected.
    pub fn write_new(&self, path: &Path) -> Result {
        let text = format!("{}\n", serde_json::to_string_pretty(self)?);
        let file = OpenOptions::new().write(true).create_new(true).open(path);
        if let Err(cause) = file.and_then(|mut file| file.write_all(text.as_bytes())) {
            let message = format!("{} cannot be written: {cause}.", path.display());
            return Err(Problem::invalid(message).into());
        }
        Ok(())
    }

    pub fn fields(&self) -> DatabaseFields {
        DatabaseFields {
            table: Some(Some(self.table.clone())),
            work_columns: Some(Some(self.work.work_columns.clone())),
            copied_columns: Some(Some(self.work.copied_columns.clone())),
            not_work: Some(Some(self.work.not_work.clone())),
            ..DatabaseFields::default()
        }
    }
}
