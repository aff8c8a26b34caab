//! Sign-ins to applications, and the keys that sign their tokens.

use entity::{
    applications::{grant, last_choice, signing_key},
    sign_in::session,
};
use rules::{DatabaseKey, MemberId, User};
use sea_orm::{
    ColumnTrait, Condition, EntityTrait, IntoActiveModel, QueryFilter, QueryOrder, sea_query::Expr,
};
use serde::{Deserialize, Serialize};

use super::{Locked, Registration, Time, comparable};
use crate::{
    Result,
    store::{
        connection::upsert,
        secrets::{digest, random_token},
    },
};

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct CodeTerms {
    pub redirect_uri: String,
    pub challenge: String,
    pub nonce: Option<String>,
    pub expires_at: Time,
}

/// One that stands: its session has not ended, and its User is active.
#[derive(Clone, Debug)]
pub struct Grant {
    pub id: String,
    pub client_id: String,
    pub database: DatabaseKey,
    pub user: User,
    pub session_ends_at: Time,
    /// Until its code has been exchanged.
    pub code_terms: Option<CodeTerms>,
    session_digest: String,
}

pub use signing_key::Model as StoredKey;

/// A code or refresh token is `ID.SECRET`, so that one which was spent still says whose it was.
fn fresh_secret(id: &str) -> Result<String> {
    Ok(format!("{id}.{}", random_token()?))
}

impl Registration {
    /// Returns the code.
    pub async fn begin_grant(
        &self,
        session: &str,
        client_id: &str,
        database: &DatabaseKey,
        terms: &CodeTerms,
    ) -> Result<String> {
        let id = uuid::Uuid::new_v4().simple().to_string();
        let code = fresh_secret(&id)?;
        let row = grant::Model {
            id,
            session_digest: digest(session),
            client_id: client_id.to_owned(),
            database_key: database.to_string(),
            secret_digest: digest(&code),
            code_terms: Some(serde_json::to_string(terms)?),
        };
        grant::Entity::insert(row.into_active_model())
            .exec_without_returning(self.writes())
            .await?;
        Ok(code)
    }

    pub async fn grant(&self, id: &str, now: Time) -> Result<Option<Grant>> {
        let found = grant::Entity::find_by_id(comparable(id)?)
            .find_also_related(session::Entity)
            .filter(session::Column::ExpiresAt.gt(now))
            .one(&self.db)
            .await?;
        let Some((row, Some(session))) = found else {
            return Ok(None);
        };
        let user = self.user(MemberId(session.member_id)).await?;
        let user = user.map(|user| user.record).filter(|user| user.active);
        let code_terms = row.code_terms.as_deref();
        let code_terms = code_terms.map(serde_json::from_str).transpose()?;
        Ok(user.map(|user| Grant {
            id: row.id,
            client_id: row.client_id,
            database: row.database_key.into(),
            user,
            session_ends_at: session.expires_at,
            code_terms,
            session_digest: row.session_digest,
        }))
    }

    /// Exchanges a code or refresh token for the next. None if it is not the one that is good now.
    pub async fn rotate_grant(&self, id: &str, shown: &str) -> Result<Option<String>> {
        let next = fresh_secret(id)?;
        let rotated = grant::Entity::update_many()
            .col_expr(grant::Column::SecretDigest, digest(&next).into())
            .col_expr(grant::Column::CodeTerms, Expr::value(None::<String>))
            .filter(grant::Column::Id.eq(id))
            .filter(grant::Column::SecretDigest.eq(digest(shown)))
            .exec(self.writes())
            .await?;
        Ok((rotated.rows_affected == 1).then_some(next))
    }

    pub async fn end_grant(&self, id: &str) -> Result {
        grant::Entity::delete_by_id(id).exec(self.writes()).await?;
        Ok(())
    }

    /// And with the session, every grant that came from it.
    pub async fn end_session_of(&self, grant: &Grant) -> Result {
        session::Entity::delete_by_id(&grant.session_digest)
            .exec(self.writes())
            .await?;
        Ok(())
    }

    pub async fn last_choice(
        &self,
        member: MemberId,
        client_id: &str,
    ) -> Result<Option<DatabaseKey>> {
        let row = last_choice::Entity::find_by_id((member.0, client_id.to_owned()))
            .one(&self.db)
            .await?;
        Ok(row.map(|row| row.database_key.into()))
    }

    pub async fn remember_choice(
        &self,
        member: MemberId,
        client_id: &str,
        database: &DatabaseKey,
    ) -> Result {
        let row = last_choice::Model {
            member_id: member.0,
            client_id: client_id.to_owned(),
            database_key: database.to_string(),
        };
        Ok(upsert(self.writes(), row.into_active_model()).await?)
    }

    pub async fn signing_keys(&self, now: Time) -> Result<Vec<StoredKey>> {
        use signing_key::Column;
        let published = Condition::any()
            .add(Column::ExpiresAt.is_null())
            .add(Column::ExpiresAt.gt(now));
        let keys = signing_key::Entity::find()
            .filter(published)
            .order_by_asc(Column::Id)
            .all(&self.db)
            .await?;
        Ok(keys)
    }
}

impl Locked {
    /// The key that was in use stays published until `old_until`.
    pub async fn replace_signing_key(&self, key: StoredKey, old_until: Time) -> Result {
        signing_key::Entity::update_many()
            .col_expr(signing_key::Column::ExpiresAt, old_until.into())
            .filter(signing_key::Column::ExpiresAt.is_null())
            .exec(&self.db)
            .await?;
        signing_key::Entity::insert(key.into_active_model())
            .exec_without_returning(&self.db)
            .await?;
        Ok(())
    }
}
