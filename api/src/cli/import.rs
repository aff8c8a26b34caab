use clap::Subcommand;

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
        flags: ChangeFlags,
    },
    /// Create and update Users with their logins and links, keeping Member IDs and GUIDs
    Users {
        #[command(flatten)]
        input: Input,
        #[command(flatten)]
        flags: ChangeFlags,
    },
}

impl Import {
    pub async fn run(self, admin: &Admin) -> Result<Report> {
        match self {
            Self::Labors {
                input,
                database,
                flags,
            } => {
                let databases = database.into_iter().map(Into::into).collect();
                let import = actions::Import::Labors(databases);
                input.import(admin, import, flags).await
            }
            Self::Users { input, flags } => {
                input.import(admin, actions::Import::Users, flags).await
            }
        }
    }
}
