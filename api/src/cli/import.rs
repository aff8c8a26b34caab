use clap::{Args, Subcommand, builder::FalseyValueParser};
use rules::files::labors::ImportOptions;

use super::{
    Report,
    file::{ChangeFlags, Input},
};
use crate::{Result, access::Admin, actions};

#[derive(Subcommand)]
pub enum Import {
    /// Create and update labors. A blank cell keeps what is there
    Labors {
        #[command(flatten)]
        input: Input,
        /// The databases to import into
        #[arg(
            long,
            env = "LABORLINK_DATABASE",
            value_name = "KEY",
            required = true,
            num_args = 1..,
            value_delimiter = ','
        )]
        database: Vec<String>,
        #[command(flatten)]
        prefix: Prefix,
        /// Leave out each row that would change a Labor on file
        #[arg(long, env = "LABORLINK_CREATE_ONLY", value_parser = FalseyValueParser::new())]
        create_only: bool,
        #[command(flatten)]
        flags: ChangeFlags,
    },
    /// Create and update Users with their logins and links, keeping Member IDs and GUIDs
    Users {
        #[command(flatten)]
        input: Input,
        #[command(flatten)]
        prefix: Prefix,
        #[command(flatten)]
        flags: ChangeFlags,
    },
}

#[derive(Args)]
pub struct Prefix {
    /// Put this before each Labor ID in the file, where another company counts with the same
    /// numbers
    #[arg(long, env = "LABORLINK_LABOR_ID_PREFIX", value_name = "TEXT")]
    labor_id_prefix: Option<String>,
}

impl Import {
    pub async fn run(self, admin: &Admin) -> Result<Report> {
        match self {
            Self::Labors {
                input,
                database,
                prefix,
                create_only,
                flags,
            } => {
                let databases = database.into_iter().map(Into::into).collect();
                let options = ImportOptions {
                    labor_id_prefix: prefix.labor_id_prefix,
                    create_only,
                };
                let import = actions::Import::Labors(databases, options);
                input.import(admin, import, flags).await
            }
            Self::Users {
                input,
                prefix,
                flags,
            } => {
                let import = actions::Import::Users {
                    labor_id_prefix: prefix.labor_id_prefix,
                };
                input.import(admin, import, flags).await
            }
        }
    }
}
