//! The mail server and new recipients, whose secrets travel beside the plan.

use rules::{
    Draft, Recipient, SecretName,
    setup::{recipients, secrets},
};

use super::{Actions, Intent};
use crate::{
    Result,
    journal::BesidePlan,
    outbox::{MailSettings, new_webhook_secret},
};

impl Actions {
    /// None switches mail off.
    pub(crate) async fn set_mail_server(
        &self,
        intent: &Intent,
        new: Option<MailSettings>,
    ) -> Result {
        let old = MailSettings::load(&self.store)?;
        let new = new.map(|new| new.checked(old.as_ref())).transpose()?;
        let json = new.as_ref().map(serde_json::to_string).transpose()?;
        if json == self.store.secret(&SecretName::MailServer)? {
            return Ok(());
        }

        let server = new.map(|new| format!("{}:{} as {}", new.host, new.port, new.from));
        let beside = BesidePlan {
            secrets: vec![(SecretName::MailServer, json)],
            ..BesidePlan::default()
        };
        let rule = |draft: &mut Draft| secrets::set_mail_server(draft, server.as_deref());
        self.change_with(intent, beside, rule).await?;
        Ok(())
    }

    /// A webhook's signing secret is returned this once.
    pub(crate) async fn add_recipient(
        &self,
        intent: &Intent,
        new: &Recipient,
    ) -> Result<(Recipient, Option<String>)> {
        let secret = new.is_webhook().then(new_webhook_secret).transpose()?;
        let beside = BesidePlan {
            new_secret: secret.clone(),
            ..BesidePlan::default()
        };
        let rule = |draft: &mut Draft| recipients::add(draft, new);
        Ok((self.change_with(intent, beside, rule).await?.answer, secret))
    }
}
