use std::collections::BTreeMap;

use clap::Args;
use rules::{DatabaseKey, count};
use serde_json::json;

use super::{Report, file::ChangeFlags};
use crate::{Result, access::Admin};

// `--to` and `--database` have variables of their own, since other commands mean other things by them.
#[derive(Args)]
pub struct Move {
    /// An empty database: postgres://user:password@host/database. In the variable, other users of
    /// the machine cannot see it
    #[arg(
        long,
        env = "LABORLINK_MOVE_TO",
        value_name = "URL",
        hide_env_values = true
    )]
    to: String,
    /// An entity database that LaborLink made [default: the registration database]
    #[arg(long, env = "LABORLINK_MOVE_DATABASE", value_name = "KEY")]
    database: Option<String>,
    #[command(flatten)]
    flags: ChangeFlags,
}

impl Move {
    pub async fn run(self, admin: &Admin) -> Result<Report> {
        let database = self.database.map(DatabaseKey::from);
        let options = self.flags.options();
        let dry_run = options.dry_run;
        let copied = admin
            .move_to_postgres(options, database.as_ref(), &self.to)
            .await?;

        let rows: u64 = copied.tables.iter().map(|(_, rows)| rows).sum();
        let mut lines = vec![format!(
            "Copied {} in {}, and compared each with its source, which is as it was.",
            count(rows as usize, "row"),
            count(copied.tables.len(), "table")
        )];
        lines.push(match &database {
            _ if dry_run => "This was a dry run, so the target is empty again.".to_owned(),
            Some(key) => format!("LaborLink now uses it for {key}. Point the maintenance system there too."),
            None => "Now set LABORLINK_DATABASE_URL to it. Keep the data folder, which has the secret key and the \
                     SQLite entity databases, and never serve the old file beside it."
                .to_owned(),
        });

        let tables: BTreeMap<String, u64> = copied.tables.into_iter().collect();
        Ok(Report::new(
            lines,
            json!({ "database": database, "tables": tables, "dryRun": dry_run }),
        ))
    }
}
