//! The one-time links that set a password: the set-up link, invitations, and the way back in.

use chrono::Utc;
use rules::{
    Draft, MemberId, User,
    people::users,
    sign_in::{passwords, second_factor},
};

use super::passwords::{Wish, account_key, hash};
use crate::{
    Result,
    actions::{Actions, Admission, Intent},
    journal::{BesidePlan, dead_link},
    outbox::MailSettings,
    store::{Change, TICKET_LIFE, TicketPurpose, Time, Visit, secrets::random_token},
};

pub struct Invited {
    /// The link's path, after the public URL.
    pub path: String,
    pub expires_at: Time,
    pub mailed: bool,
    pub change: Option<Change>,
}

impl Actions {
    /// The path of a link that makes the first administrator, while there is none.
    pub async fn set_up_link(&self) -> Result<Option<String>> {
        if self.has_active_admin().await? {
            return Ok(None);
        }
        let locked = self.store.registration().lock().await?;
        let token = random_token()?;
        locked
            .issue_ticket(TicketPurpose::SetUp, &token, None, Utc::now() + TICKET_LIFE)
            .await?;
        locked.commit().await?;
        Ok(Some(format!("/set-up/{token}")))
    }

    pub async fn check_set_up_link(&self, token: &str) -> Result {
        let registration = self.store.registration();
        let ticket = registration
            .ticket(TicketPurpose::SetUp, token, Utc::now())
            .await?;
        let has_admin = self.has_active_admin().await?;
        if ticket.is_none() || has_admin {
            return Err(dead_link());
        }
        Ok(())
    }

    async fn has_active_admin(&self) -> Result<bool> {
        let admins = self.store.registration().admins().await?;
        Ok(admins.iter().any(|admin| admin.record.active))
    }

    pub async fn set_up(
        &self,
        token: &str,
        name: &str,
        email: &str,
        password: &str,
        visit: &Visit,
    ) -> Result<Admission> {
        self.check_set_up_link(token).await?;
        let hash = hash(password).await?;
        let intent = Intent::of("Set-up link");
        let beside = redeeming(token, &hash);
        let rule = |draft: &mut Draft| users::first_admin(draft, email, name);
        let applied = self.change_with(&intent, beside, rule).await?;
        let member = applied.keys.member(applied.answer);
        self.admit_with_password(member, hash, visit, Wish::SignIn)
            .await
    }

    /// A link with which the User chooses a password. A rescue link also ends their second factor.
    pub(crate) async fn invite(
        &self,
        intent: &Intent,
        member: MemberId,
        is_rescue: bool,
    ) -> Result<Invited> {
        let token = random_token()?;
        let expires_at = Utc::now() + TICKET_LIFE;
        let mailed = !is_rescue && MailSettings::load(&self.store)?.is_some();
        let beside = BesidePlan {
            password_link: Some((token.clone(), expires_at)),
            mails_password_link: mailed,
            is_rescue,
            ..BesidePlan::default()
        };
        let rule = |draft: &mut Draft| passwords::make_link(draft, member);
        let applied = self.change_with(intent, beside, rule).await?;
        Ok(Invited {
            path: format!("/invitation/{token}"),
            expires_at,
            mailed,
            change: applied.change,
        })
    }

    pub async fn invited_user(&self, token: &str) -> Result<User> {
        Ok(self.invitation(token).await?.0)
    }

    async fn invitation(&self, token: &str) -> Result<(User, TicketPurpose)> {
        let registration = self.store.registration();
        for purpose in [TicketPurpose::Invitation, TicketPurpose::Rescue] {
            if let Some(member) = registration
                .ticket(purpose, token, Utc::now())
                .await?
                .flatten()
                && let Some(user) = registration.user(member).await?
            {
                return Ok((user.record, purpose));
            }
        }
        Err(dead_link())
    }

    pub async fn accept_invitation(
        &self,
        token: &str,
        password: &str,
        visit: &Visit,
    ) -> Result<Admission> {
        let (user, purpose) = self.invitation(token).await?;
        let is_rescue = purpose == TicketPurpose::Rescue;
        let member = user.member_id;
        let hash = hash(password).await?;
        // Whoever has the link may be anyone, so the history does not say that it was the User.
        let intent = Intent::of("Password link");
        let beside = BesidePlan {
            is_rescue,
            ..redeeming(token, &hash)
        };
        let rule = |draft: &mut Draft| {
            if is_rescue {
                second_factor::end(draft, member)?;
            }
            passwords::set(draft, member)
        };
        self.change_with(&intent, beside, rule).await?;
        if let Some(email) = user.email_key() {
            self.store
                .registration()
                .forget_guesses(&account_key(&email))
                .await?;
        }
        self.admit_with_password(member, hash, visit, Wish::SignIn)
            .await
    }
}

fn redeeming(token: &str, hash: &str) -> BesidePlan {
    BesidePlan {
        spent_token: Some(token.to_owned()),
        password_hash: Some(hash.to_owned()),
        ..BesidePlan::default()
    }
}
