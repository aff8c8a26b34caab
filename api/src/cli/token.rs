use clap::{Subcommand, ValueEnum};
use serde_json::json;

use super::Report;
use crate::{Result, access::Admin};

#[derive(Subcommand)]
pub enum Token {
    /// Print a new API token, alone on standard output
    Create {
        /// What the history will call it
        #[arg(long, env = "LABORLINK_NAME")]
        name: String,
        /// What it may do
        #[arg(long, env = "LABORLINK_ROLE", ignore_case = true)]
        role: Role,
    },
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Role {
    Admin,
    Support,
    Viewer,
}

impl Token {
    pub async fn run(self, admin: &Admin) -> Result<Report> {
        let Self::Create { name, role } = self;
        let role = match role {
            Role::Admin => rules::Role::Admin,
            Role::Support => rules::Role::Support,
            Role::Viewer => rules::Role::Viewer,
        };
        let (token, secret) = admin.create_token(&name, role).await?;
        let json = json!({ "token": secret, "name": token.name, "role": token.role });
        Ok(Report::new(vec![secret], json))
    }
}
