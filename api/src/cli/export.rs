use clap::Subcommand;

use super::Report;
use crate::{Result, access::Admin};

#[derive(Subcommand)]
pub enum Export {
    /// The labors of one database, in the order of their Labor IDs
    Labors {
        /// The database
        #[arg(long, env = "LABORLINK_DATABASE", value_name = "KEY")]
        database: String,
    },
    /// Who is who: a row for each of a User's databases and logins
    Users,
}

impl Export {
    pub async fn run(self, admin: &Admin) -> Result<Report> {
        let csv = match self {
            Self::Labors { database } => {
                let database = database.into();
                admin.export_labors(&database, &Default::default()).await?
            }
            Self::Users => admin.export_users(&Default::default()).await?,
        };
        Ok(Report::plain(csv))
    }
}
