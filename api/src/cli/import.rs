use clap::Subcommand;

use super::{
    Report,
    file::{Input, Manner},
};
use crate::{Result, access::Admin, actions};

#[derive(Subcommand)]
pub enum Import {
    /// Create and update labors. A blank cell keeps what is there
    Labors {
        #[command(flatten)]
        input: Input,
        /// The databases to import into
        #[arg(long, env = "LABORLINK_DATABASE", value_name = "KEY", required = true, num_args = 1.., value_delimiter = ',')]
        database: Vec<String>,
        #[command(flatten)]
        manner: Manner,
    },
    /// Create and update Users with their logins and links, keeping Member IDs and GUIDs
    Users {
        #[command(flatten)]
        input: Input,
        #[command(flatten)]
        manner: Manner,
    },
}

impl Import {
    pub async fn run(self, admin: &Admin) -> Result<Report> {
        match self {
            Self::Labors {
                input,
                database,
                manner,
            } => {
                input
                    .import(
                        admin,
                        actions::Import::Labors(database.into_iter().map(Into::into).collect()),
                        manner,
                    )
                    .await
            }
            Self::Users { input, manner } => {
                input.import(admin, actions::Import::Users, manner).await
            }
        }
    }
}
