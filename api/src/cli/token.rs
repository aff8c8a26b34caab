use chrono::{TimeDelta, Utc};
use clap::{Subcommand, ValueEnum, value_parser};
use rules::setup::tokens::NewToken;
use serde_json::json;

use super::{Report, file::Reason};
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
        /// After how many days it stops working [default: never]
        #[arg(long, env = "LABORLINK_EXPIRES_IN_DAYS", value_name = "DAYS", value_parser = value_parser!(u16).range(1..))]
        expires_in_days: Option<u16>,
        #[command(flatten)]
        reason: Reason,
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
        let Self::Create {
            name,
            role,
            expires_in_days,
            reason,
        } = self;
        let role = match role {
            Role::Admin => rules::Role::Admin,
            Role::Support => rules::Role::Support,
            Role::Viewer => rules::Role::Viewer,
        };
        let expires_at = expires_in_days.map(|days| Utc::now() + TimeDelta::days(days.into()));
        let new = NewToken {
            name,
            role,
            expires_at,
        };
        let (token, secret) = admin.create_token(reason.options(), &new).await?;
        let json = json!({ "token": secret, "name": token.name, "role": token.role, "expiresAt": token.expires_at });
        Ok(Report::new(vec![secret], json))
    }
}
