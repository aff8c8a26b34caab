//! Passwords, and the one-time links that set them.

use entity::sign_in::{password, ticket};
use rules::{EmailKey, MemberId};
use sea_orm::{ColumnTrait, EntityTrait, IntoActiveModel, QueryFilter};

pub use ticket::Purpose as TicketPurpose;

use super::{Locked, Registration, Time, comparable};
use crate::{
    Error, Result,
    store::{connection::BATCH, secrets::digest},
};

pub const TICKET_LIFE: chrono::TimeDelta = chrono::TimeDelta::hours(72);

impl Registration {
    /// If the ticket is good, whom it is for.
    pub async fn ticket(
        &self,
        purpose: TicketPurpose,
        token: &str,
        now: Time,
    ) -> Result<Option<Option<MemberId>>> {
        let row = ticket::Entity::find_by_id(digest(token))
            .filter(ticket::Column::Purpose.eq(purpose))
            .filter(ticket::Column::ExpiresAt.gt(now))
            .one(&self.db)
            .await?;
        Ok(row.map(|row| row.member_id.map(MemberId)))
    }

    /// Whether it was set by a rescue link a short while ago.
    pub async fn is_rescued(&self, member: MemberId, now: Time) -> Result<bool> {
        let row = password::Entity::find_by_id(member.0).one(&self.db).await?;
        Ok(row.is_some_and(|row| row.rescue_until > Some(now)))
    }

    /// The User whose password this email leads to, and its hash.
    pub async fn password(&self, email: &EmailKey) -> Result<Option<(MemberId, String)>> {
        let row = password::Entity::find()
            .filter(password::Column::EmailKey.eq(comparable(email.as_str())?))
            .one(&self.db)
            .await?;
        Ok(row.map(|row| (MemberId(row.member_id), row.hash)))
    }
}

impl Locked {
    pub async fn issue_ticket(
        &self,
        purpose: TicketPurpose,
        token: &str,
        member: Option<MemberId>,
        expires_at: Time,
    ) -> Result {
        let member_id = member.map(|member| member.0);
        let row = ticket::Model {
            digest: digest(token),
            purpose,
            member_id,
            expires_at,
        };
        ticket::Entity::insert(row.into_active_model())
            .exec_without_returning(&self.db)
            .await?;
        Ok(())
    }

    /// False if it has been used or ended.
    pub async fn use_ticket(&self, token: &str) -> Result<bool> {
        let deleted = ticket::Entity::delete_by_id(digest(token))
            .exec(&self.db)
            .await?;
        Ok(deleted.rows_affected == 1)
    }

    /// For a User whose plan has just cleared the way.
    pub(crate) async fn put_password(
        &self,
        member: MemberId,
        hash: String,
        rescue_until: Option<Time>,
    ) -> Result {
        let user = self.user(member).await?;
        let email = user
            .and_then(|user| user.record.email_key())
            .ok_or_else(|| Error::internal("a password was planned for a User with no email"))?;
        let row = password::Model {
            member_id: member.0,
            email_key: email.as_str().to_owned(),
            hash,
            rescue_until,
        };
        password::Entity::insert(row.into_active_model())
            .exec_without_returning(&self.db)
            .await?;
        Ok(())
    }

    pub(super) async fn wipe_password(&self, member: MemberId) -> Result {
        self.end_sessions(member, None).await?;
        password::Entity::delete_by_id(member.0)
            .exec(&self.db)
            .await?;
        self.end_password_links(&[member]).await
    }

    /// Also those that are still to be mailed.
    pub(super) async fn end_password_links(&self, members: &[MemberId]) -> Result {
        for batch in members.chunks(BATCH) {
            let theirs = ticket::Column::MemberId.is_in(batch.iter().map(|member| member.0));
            ticket::Entity::delete_many()
                .filter(theirs)
                .exec(&self.db)
                .await?;
            self.drop_password_mails(batch).await?;
        }
        Ok(())
    }
}
