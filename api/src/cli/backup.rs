use std::path::PathBuf;

use clap::Args;
use serde_json::json;

use super::Report;
use crate::{Result, access::Admin};

#[derive(Args)]
pub struct Backup {
    /// A new or empty folder. It can be served as it is, with --data-dir
    #[arg(value_name = "DIR")]
    folder: PathBuf,
}

impl Backup {
    pub async fn run(self, admin: &Admin) -> Result<Report> {
        let left_out = admin.backup(&self.folder).await?;
        let mut lines = Vec::new();
        for name in &left_out {
            lines.push(format!(
                "warning: {name} is on PostgreSQL, and was not copied. The copy still points to it."
            ));
        }
        lines.push(format!("Copied to {}.", self.folder.display()));
        let json = json!({ "folder": self.folder.to_string_lossy(), "notCopied": left_out });
        Ok(Report::new(lines, json))
    }
}
