//! Sessions, one-time links and passwords. They are written outside the journal.

use entity::registration::{external_login, installation, password, session, ticket, user};
use rules::{EmailKey, LoginKey, MemberId, User, code_of};
use sea_orm::{ColumnTrait, EntityTrait, IntoActiveModel, QueryFilter, QuerySelect, QueryTrait};
use serde::Serialize;

use super::{
    Registration, Time, comparable,
    people::{login_id, to_user},
};
use crate::{
    Result,
    store::secrets::{digest, random_token},
};

pub const LINK_LIFE: chrono::TimeDelta = chrono::TimeDelta::hours(72);

#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[serde(rename_all = "SCREAMING_SNAKE_CASE")]
pub enum TicketPurpose {
    /// Creates the first administrator.
    SetUp,
    /// Sets a User's password.
    Invitation,
}

impl Registration {
    /// Returns the session's token.
    pub async fn start_session(
        &self,
        member: MemberId,
        login: Option<&LoginKey>,
        expires_at: Time,
    ) -> Result<String> {
        let token = random_token()?;
        let (provider, subject_digest) = login.map(login_id).unzip();
        let row = session::Model {
            digest: digest(&token),
            member_id: member.0,
            provider,
            subject_digest,
            expires_at,
        };
        session::Entity::insert(row.into_active_model()).exec_without_returning(&self.0).await?;
        Ok(token)
    }

    pub async fn note_sign_in(&self, member: MemberId, login: Option<&LoginKey>, now: Time) -> Result {
        let of_user = user::Entity::update_many().col_expr(user::Column::LastSignInAt, now.into());
        of_user.filter(user::Column::MemberId.eq(member.0)).exec(&self.0).await?;
        if let Some((provider, subject_digest)) = login.map(login_id) {
            external_login::Entity::update_many()
                .col_expr(external_login::Column::LastSignInAt, now.into())
                .filter(external_login::Column::Provider.eq(provider))
                .filter(external_login::Column::SubjectDigest.eq(subject_digest))
                .exec(&self.0)
                .await?;
        }
        Ok(())
    }

    pub async fn session_user(&self, token: &str, now: Time) -> Result<Option<User>> {
        let session = session::Entity::find_by_id(digest(token)).filter(session::Column::ExpiresAt.gt(now));
        let member = session.select_only().column(session::Column::MemberId).into_query();
        let select = user::Entity::find().filter(user::Column::MemberId.in_subquery(member));
        let row = select.filter(user::Column::Active.eq(true)).one(&self.0).await?;
        Ok(row.map(to_user).transpose()?.map(|user| user.record))
    }

    pub async fn session_ends_at(&self, token: &str) -> Result<Option<Time>> {
        Ok(session::Entity::find_by_id(digest(token)).one(&self.0).await?.map(|row| row.expires_at))
    }

    pub async fn end_session(&self, token: &str) -> Result {
        session::Entity::delete_by_id(digest(token)).exec(&self.0).await?;
        Ok(())
    }

    pub async fn issue_ticket(
        &self,
        purpose: TicketPurpose,
        member: Option<MemberId>,
        expires_at: Time,
    ) -> Result<String> {
        let token = random_token()?;
        let member_id = member.map(|member| member.0);
        let row = ticket::Model { digest: digest(&token), purpose: code_of(&purpose), member_id, expires_at };
        ticket::Entity::insert(row.into_active_model()).exec_without_returning(&self.0).await?;
        Ok(token)
    }

    /// If the ticket is good, whom it is for.
    pub async fn ticket(
        &self,
        purpose: TicketPurpose,
        token: &str,
        now: Time,
    ) -> Result<Option<Option<MemberId>>> {
        let select = ticket::Entity::find_by_id(digest(token))
            .filter(ticket::Column::Purpose.eq(code_of(&purpose)))
            .filter(ticket::Column::ExpiresAt.gt(now));
        Ok(select.one(&self.0).await?.map(|row| row.member_id.map(MemberId)))
    }

    /// True for only one of those who try at once.
    pub async fn use_ticket(&self, token: &str) -> Result<bool> {
        Ok(ticket::Entity::delete_by_id(digest(token)).exec(&self.0).await?.rows_affected == 1)
    }

    /// The User whose password this email leads to, and its hash.
    pub async fn password(&self, email: &EmailKey) -> Result<Option<(MemberId, String)>> {
        let select =
            password::Entity::find().filter(password::Column::EmailKey.eq(comparable(email.as_str())?));
        Ok(select.one(&self.0).await?.map(|row| (MemberId(row.member_id), row.hash)))
    }

    /// Under the lock, since decisions read who has a password. Ends the User's sessions and invitations.
    pub(crate) async fn set_password(&self, member: MemberId, email: &EmailKey, hash: String) -> Result {
        password::Entity::delete_by_id(member.0).exec(&self.0).await?;
        let row = password::Model { member_id: member.0, email_key: email.as_str().to_owned(), hash };
        password::Entity::insert(row.into_active_model()).exec_without_returning(&self.0).await?;
        self.end_sessions_and_tickets(member).await?;
        self.raise(installation::Column::Revision, 1).await
    }
}
