//! Sign-ins to applications, and the keys that sign their tokens.

use std::net::IpAddr;

use entity::applications::{grant, last_choice, signing_key};
use rules::{DatabaseKey, MemberId, SessionLimits};
use sea_orm::{
    ColumnTrait, Condition, EntityTrait, IntoActiveModel, QueryFilter, QueryOrder, sea_query::Expr,
};
use serde::{Deserialize, Serialize};

use super::{Locked, Registration, Session, Time, comparable, sign_in_log::log_grant};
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
    /// Only a confidential application may do without.
    pub challenge: Option<String>,
    pub nonce: Option<String>,
    pub expires_at: Time,
}

/// One that stands: its session has not ended, and its User is active.
#[derive(Clone, Debug)]
pub struct Grant {
    pub id: String,
    pub client_id: String,
    pub database: DatabaseKey,
    pub session: Session,
    pub auth_time: Time,
    /// Until its code has been exchanged.
    pub code_terms: Option<CodeTerms>,
}

pub use signing_key::Model as StoredKey;

/// A code or refresh token is `ID.SECRET`, so that one which was spent still says whose it was.
fn fresh_secret(id: &str) -> Result<String> {
    Ok(format!("{id}.{}", random_token()?))
}

impl Registration {
    /// Logs the sign-in too. Returns the code.
    pub async fn begin_grant(
        &self,
        session: &Session,
        client_id: &str,
        database: &DatabaseKey,
        terms: &CodeTerms,
        from: IpAddr,
    ) -> Result<String> {
        let id = uuid::Uuid::new_v4().simple().to_string();
        let code = fresh_secret(&id)?;
        let row = grant::Model {
            id,
            session_digest: session.digest.clone(),
            client_id: client_id.to_owned(),
            database_key: database.to_string(),
            secret_digest: digest(&code),
            code_terms: Some(serde_json::to_string(terms)?),
            auth_time: session.authenticated_at.unwrap_or(session.started_at),
        };
        let transaction = self.begin().await?;
        log_grant(&transaction, session, &row, from).await?;
        grant::Entity::insert(row.into_active_model())
            .exec_without_returning(&transaction)
            .await?;
        transaction.commit().await?;
        Ok(code)
    }

    pub(in crate::store) async fn grant(
        &self,
        id: &str,
        limits: SessionLimits,
        now: Time,
    ) -> Result<Option<Grant>> {
        let select = grant::Entity::find_by_id(comparable(id)?);
        let Some(row) = select.one(&self.db).await? else {
            return Ok(None);
        };
        let session = self.session(&row.session_digest, limits, now).await?;
        let code_terms = row.code_terms.as_deref();
        let code_terms = code_terms.map(serde_json::from_str).transpose()?;
        Ok(session.map(|session| Grant {
            id: row.id,
            client_id: row.client_id,
            database: row.database_key.into(),
            session,
            auth_time: row.auth_time,
            code_terms,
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
        self.end_session_by(&grant.session.digest).await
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
