use std::path::PathBuf;

use clap::{Args, builder::FalseyValueParser};
use sheets::Choice;

use super::{
    Report,
    file::{ChangeFlags, Input, parse_choice, report},
    spinner::with_spinner,
};
use crate::{Result, access::Admin, actions::Import};

#[derive(Args)]
pub struct Sync {
    /// All of the provider's people: CSV, .xlsx, .xls or .ods, or - for standard input [default:
    /// read its LDAP directory]
    file: Option<PathBuf>,
    /// Whose people they are
    #[arg(long, env = "LABORLINK_PROVIDER", value_name = "KEY")]
    provider: String,
    /// Say what a column is, by its header or number: --column UPN=subject. With no field, it is
    /// not used
    #[arg(long, env = "LABORLINK_COLUMN", value_name = "COLUMN=FIELD", value_parser = parse_choice)]
    column: Vec<Choice>,
    /// Go ahead even if it disables, suspends or creates more than a fifth of the provider's people
    #[arg(long, env = "LABORLINK_CONFIRM_MANY", value_parser = FalseyValueParser::new())]
    confirm_many: bool,
    #[command(flatten)]
    flags: ChangeFlags,
}

impl Sync {
    pub async fn run(self, admin: &Admin) -> Result<Report> {
        let Self {
            file,
            provider,
            column,
            confirm_many,
            flags,
        } = self;
        let provider = provider.into();
        if let Some(file) = file {
            let import = Import::Directory {
                provider,
                confirm_many,
            };
            return Input { file, column }.import(admin, import, flags).await;
        }

        let options = flags.options();
        let progress = options.progress.clone();
        let dry_run = options.dry_run;
        let syncing = admin.sync_ldap(options, &provider, confirm_many);
        Ok(report(&with_spinner(progress, syncing).await?, dry_run))
    }
}
