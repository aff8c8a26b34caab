//! Sign-ins, passwords and sign-ups.

use rules::{DatabaseKey, Draft, MemberId, setup::secrets, sign_in::Identity};

use super::handles::{Admin, Reader, Support};
use crate::{
    Result,
    actions::{Invited, Options, Provisioned},
};

impl Reader {
    pub async fn is_open_for_sign_up(&self, database: &DatabaseKey) -> Result<bool> {
        let open = self.store.registration().open_for_sign_up().await?;
        Ok(open.contains(database))
    }
}

impl Support {
    pub async fn provision(&self, options: Options, identity: &Identity) -> Result<Provisioned> {
        let intent = self.intent(options);
        self.actions.provision(&intent, identity).await
    }

    pub async fn invite(&self, member: MemberId) -> Result<Invited> {
        let intent = self.intent(Options::default());
        self.actions.invite(&intent, member, false).await
    }
}

impl Admin {
    pub async fn replace_sign_up_key(&self, database: &DatabaseKey) -> Result<String> {
        let intent = self.intent(Options::default());
        self.actions.replace_sign_up_key(&intent, database).await
    }

    pub async fn remove_sign_up_key(&self, database: &DatabaseKey) -> Result {
        self.must_exist(database, "database")?;
        if self.is_open_for_sign_up(database).await? {
            let rule = |draft: &mut Draft| secrets::set_sign_up_key(draft, database, false);
            self.change(Options::default(), rule).await?;
        }
        Ok(())
    }

    /// The way back in, for a command on the server alone: it passes a second factor by.
    pub async fn rescue(&self, options: Options, member: MemberId) -> Result<Invited> {
        self.actions
            .invite(&self.intent(options), member, true)
            .await
    }

    pub async fn last_public_url(&self) -> Result<Option<String>> {
        Ok(self.store.registration().installation().await?.public_url)
    }
}
