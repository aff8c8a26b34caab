use clap::Subcommand;
use rules::{Draft, people::users};
use serde_json::json;

use super::{Report, file::Reason, serve};
use crate::{Result, access::Admin};

#[derive(Subcommand)]
pub enum Admins {
    /// Print a one-time link that sets an administrator's password and ends their second factor,
    /// creating them if need be
    Invite {
        /// The email that they sign in with
        email: String,
        /// Where LaborLink is reached [default: where it was last served]
        #[arg(long, env = "LABORLINK_PUBLIC_URL", value_name = "URL", value_parser = serve::origin)]
        public_url: Option<String>,
        #[command(flatten)]
        reason: Reason,
    },
}

impl Admins {
    pub async fn run(self, admin: &Admin) -> Result<Report> {
        let Self::Invite {
            email,
            public_url,
            reason,
        } = self;
        let options = reason.options();
        let ensure_admin = |draft: &mut Draft| users::ensure_admin(draft, &email, None);
        let applied = admin.change(options.clone(), ensure_admin).await?;
        let invited = admin
            .rescue(options, applied.keys.member(applied.answer))
            .await?;

        let site = public_url
            .or(admin.last_public_url().await?)
            .unwrap_or_else(|| format!("http://{}", serve::DEFAULT_ADDRESS));
        let url = format!("{site}{}", invited.path);
        let json = json!({ "url": url, "expiresAt": invited.expires_at });
        Ok(Report::new(vec![url], json))
    }
}
