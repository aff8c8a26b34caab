//! API tokens.

use entity::registration::api_token::{self, Column};
use rules::{Role, code_of, from_code};
use sea_orm::{
    ActiveValue::Set, ColumnTrait, DbErr, EntityTrait, FromQueryResult, QueryFilter, QueryOrder, QueryResult,
    Statement,
};

use super::{Registration, Time};
use crate::{
    Error, Result,
    store::{
        coalesce::Keyed,
        connection::Connection,
        secrets::{digest, random_token},
    },
};

#[derive(Clone, Debug)]
pub struct ApiToken {
    pub id: i64,
    pub name: String,
    pub role: Role,
    pub created_at: Time,
    pub created_by: String,
    pub last_used_at: Option<Time>,
    pub revoked_at: Option<Time>,
}

fn to_token(row: api_token::Model) -> Result<ApiToken> {
    Ok(ApiToken {
        id: row.id,
        name: row.name,
        role: from_code(&row.role).ok_or_else(|| Error::internal("an API token has an unknown role"))?,
        created_at: row.created_at,
        created_by: row.created_by,
        last_used_at: row.last_used_at,
        revoked_at: row.revoked_at,
    })
}

#[derive(Clone)]
pub(super) struct LiveToken {
    row: api_token::Model,
    config_revision: i64,
}

impl LiveToken {
    pub fn select(db: &Connection, digests: Vec<String>) -> Statement {
        let live = "SELECT t.*, i.config_revision FROM api_token t, installation i WHERE revoked_at IS NULL";
        db.statement_in(&format!("{live} AND digest"), digests)
    }
}

impl Keyed for LiveToken {
    type Key = String;

    fn from_row(row: &QueryResult) -> Result<Self, DbErr> {
        let config_revision = row.try_get("", "config_revision")?;
        Ok(Self { row: api_token::Model::from_query_result(row, "")?, config_revision })
    }

    fn key(&self) -> &String {
        &self.row.digest
    }
}

impl Registration {
    /// Returns the secret, which is not kept.
    pub async fn create_token(
        &self,
        name: &str,
        role: Role,
        by: &str,
        now: Time,
    ) -> Result<(ApiToken, String)> {
        // The prefix lets secret scanners recognise one that has leaked.
        let secret = format!("llk_{}", random_token()?);
        let row = api_token::ActiveModel {
            digest: Set(digest(&secret)),
            name: Set(name.to_owned()),
            role: Set(code_of(&role)),
            created_at: Set(now),
            created_by: Set(by.to_owned()),
            ..Default::default()
        };
        Ok((to_token(api_token::Entity::insert(row).exec_with_returning(self.writes()).await?)?, secret))
    }

    /// With the configuration's revision, which saves every API request a statement.
    pub async fn live_token(&self, secret: &str) -> Result<Option<(ApiToken, i64)>> {
        let found = self.shortcuts.tokens.read(&self.db, digest(secret)).await?.pop();
        found.map(|live| Ok((to_token(live.row)?, live.config_revision))).transpose()
    }

    pub async fn note_token_use(&self, id: i64, now: Time) -> Result {
        let update = api_token::Entity::update_many().col_expr(Column::LastUsedAt, now.into());
        update.filter(Column::Id.eq(id)).exec(self.writes()).await?;
        Ok(())
    }

    /// Newest first.
    pub async fn tokens(&self) -> Result<Vec<ApiToken>> {
        api_token::Entity::find()
            .order_by_desc(Column::Id)
            .all(&self.db)
            .await?
            .into_iter()
            .map(to_token)
            .collect()
    }

    pub async fn revoke_token(&self, id: i64, now: Time) -> Result<Option<ApiToken>> {
        let update = api_token::Entity::update_many().col_expr(Column::RevokedAt, now.into());
        update.filter(Column::Id.eq(id)).filter(Column::RevokedAt.is_null()).exec(self.writes()).await?;
        api_token::Entity::find_by_id(id).one(&self.db).await?.map(to_token).transpose()
    }
}
