//! Sessions. One begins only while its credential stands.
//!
//! Whoever begins a session, and whoever ends a credential, first takes the User's row. So a
//! session either sees that its credential has ended, or is there to be ended with it.

use entity::{
    external_login,
    sign_in::{password, session},
    user,
};
use rules::{LoginKey, MemberId, User};
use sea_orm::{ColumnTrait, EntityTrait, IntoActiveModel, QueryFilter, sea_query::Expr};

use super::{
    Locked, Registration, Time,
    people::{login_id, to_user},
};
use crate::{
    Result,
    store::secrets::{digest, random_token},
};

/// What someone has shown.
pub enum Proof {
    Login(LoginKey),
    /// The hash that their password matched.
    Password(String),
}

impl Registration {
    /// Returns the session's token, or None if the proof is no longer that of this active User.
    pub async fn start_session(
        &self,
        member: MemberId,
        proof: &Proof,
        now: Time,
        expires_at: Time,
    ) -> Result<Option<String>> {
        let transaction = self.begin().await?;
        let of_user = user::Entity::update_many()
            .col_expr(user::Column::LastSignInAt, now.into())
            .filter(user::Column::MemberId.eq(member.0))
            .filter(user::Column::Active.eq(true));
        let is_active = of_user.exec(&transaction).await?.rows_affected == 1;

        let mut login = None;
        let proof_stands = match proof {
            Proof::Login(key) => {
                let (provider, subject_digest) = login_id(key);
                let of_login = external_login::Entity::update_many()
                    .col_expr(external_login::Column::LastSignInAt, now.into())
                    .filter(external_login::Column::ProviderKey.eq(&provider))
                    .filter(external_login::Column::SubjectDigest.eq(&subject_digest))
                    .filter(external_login::Column::MemberId.eq(member.0));
                login = Some((provider, subject_digest));
                of_login.exec(&transaction).await?.rows_affected == 1
            }
            Proof::Password(hash) => {
                let stored = password::Entity::find_by_id(member.0)
                    .one(&transaction)
                    .await?;
                stored.is_some_and(|stored| stored.hash == *hash)
            }
        };
        if !(is_active && proof_stands) {
            transaction.rollback().await?;
            return Ok(None);
        }

        let token = random_token()?;
        let (provider, subject_digest) = login.unzip();
        let row = session::Model {
            digest: digest(&token),
            member_id: member.0,
            provider,
            subject_digest,
            expires_at,
        };
        session::Entity::insert(row.into_active_model())
            .exec_without_returning(&transaction)
            .await?;
        transaction.commit().await?;
        Ok(Some(token))
    }

    pub async fn session_user(&self, token: &str, now: Time) -> Result<Option<User>> {
        let row = user::Entity::find()
            .inner_join(session::Entity)
            .filter(session::Column::Digest.eq(digest(token)))
            .filter(session::Column::ExpiresAt.gt(now))
            .filter(user::Column::Active.eq(true))
            .one(&self.db)
            .await?;
        Ok(row.map(to_user).transpose()?.map(|user| user.record))
    }

    pub async fn session_ends_at(&self, token: &str) -> Result<Option<Time>> {
        let row = session::Entity::find_by_id(digest(token))
            .one(&self.db)
            .await?;
        Ok(row.map(|row| row.expires_at))
    }

    pub async fn end_session(&self, token: &str) -> Result {
        session::Entity::delete_by_id(digest(token))
            .exec(self.writes())
            .await?;
        Ok(())
    }
}

impl Locked {
    /// All of the User's sessions, or those that one login began.
    pub(super) async fn end_sessions(&self, member: MemberId, login: Option<&LoginKey>) -> Result {
        // This changes nothing, but takes the User's row.
        user::Entity::update_many()
            .col_expr(user::Column::Active, Expr::col(user::Column::Active))
            .filter(user::Column::MemberId.eq(member.0))
            .exec(&self.db)
            .await?;
        let mut ending =
            session::Entity::delete_many().filter(session::Column::MemberId.eq(member.0));
        if let Some((provider, subject_digest)) = login.map(login_id) {
            ending = ending
                .filter(session::Column::Provider.eq(provider))
                .filter(session::Column::SubjectDigest.eq(subject_digest));
        }
        ending.exec(&self.db).await?;
        Ok(())
    }
}
