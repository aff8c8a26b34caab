use std::path::PathBuf;

use clap::{Args, builder::FalseyValueParser};
use serde_json::json;

use super::Report;
use crate::{Result, access::Admin, store::Detachment};

#[derive(Args)]
pub struct Backup {
    /// A new or empty folder. It can be served as it is, with --data-dir
    #[arg(value_name = "DIR")]
    folder: PathBuf,
    /// Make a copy to try things on, which reaches no outside database and sends no notifications
    #[arg(long, env = "LABORLINK_DETACHED", value_parser = FalseyValueParser::new())]
    detached: bool,
}

impl Backup {
    pub async fn run(self, admin: &Admin) -> Result<Report> {
        let (detachment, fate) = if self.detached {
            (Detachment::Detached, "In the copy it is down.")
        } else {
            (
                Detachment::AsItIs,
                "The copy still points to it. To try things out, use --detached.",
            )
        };
        let left_out = admin.backup(&self.folder, detachment).await?;

        let mut lines = Vec::new();
        for (name, engine) in &left_out {
            lines.push(format!(
                "warning: {name} is on {engine}, and was not copied. {fate}"
            ));
        }
        lines.push(format!("Copied to {}.", self.folder.display()));
        if self.detached {
            lines.push("It has no database's URL, no mail server and no recipients.".to_owned());
        }

        let names: Vec<&String> = left_out.iter().map(|(name, _)| name).collect();
        let json = json!({
            "folder": self.folder.to_string_lossy(),
            "notCopied": names,
            "detached": self.detached
        });
        Ok(Report::new(lines, json))
    }
}
