//! API tokens.

use entity::setup::api_token::{self, Column};
use rules::{Role, Token};
use sea_orm::{
    ColumnTrait, DbErr, EntityTrait, FromQueryResult, IntoActiveModel, QueryFilter, QueryOrder,
    QueryResult, Statement,
};

use super::{
    Change, Locked, Registration, Time,
    people::{stored_role, to_role},
};
use crate::{
    Result,
    store::{coalesce::Keyed, connection::Connection, secrets::digest},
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
    pub expires_at: Option<Time>,
}

impl From<ApiToken> for Token {
    fn from(token: ApiToken) -> Self {
        Self {
            id: token.id,
            name: token.name,
            role: token.role,
            expires_at: token.expires_at,
            revoked: token.revoked_at.is_some(),
        }
    }
}

fn to_token(row: api_token::Model) -> ApiToken {
    ApiToken {
        id: row.id,
        name: row.name,
        role: to_role(row.role),
        created_at: row.created_at,
        created_by: row.created_by,
        last_used_at: row.last_used_at,
        revoked_at: row.revoked_at,
        expires_at: row.expires_at,
    }
}

#[derive(Clone)]
pub(super) struct LiveToken {
    row: api_token::Model,
    config_revision: i64,
}

impl LiveToken {
    pub fn select(db: &Connection, digests: Vec<String>) -> Statement {
        let start = "SELECT id, digest, name, role, created_at, created_by, last_used_at, revoked_at, \
                     expires_at, (SELECT config_revision FROM installation) AS config_revision \
                     FROM api_token WHERE revoked_at IS NULL AND digest";
        db.statement_among(start, digests)
    }
}

impl Keyed for LiveToken {
    type Key = String;

    fn from_row(row: &QueryResult) -> Result<Self, DbErr> {
        let config_revision = row.try_get("", "config_revision")?;
        Ok(Self {
            row: api_token::Model::from_query_result(row, "")?,
            config_revision,
        })
    }

    fn key(&self) -> &String {
        &self.row.digest
    }
}

impl Locked {
    /// Only a digest of the secret is kept.
    pub(crate) async fn put_token(&self, change: &Change, token: &Token, secret: &str) -> Result {
        let row = api_token::Model {
            id: token.id,
            digest: digest(secret),
            name: token.name.clone(),
            role: stored_role(token.role),
            created_at: change.at,
            created_by: change.actor.name.clone(),
            last_used_at: None,
            revoked_at: None,
            expires_at: token.expires_at,
        };
        api_token::Entity::insert(row.into_active_model())
            .exec_without_returning(&self.db)
            .await?;
        Ok(())
    }

    pub(super) async fn revoke_token(&self, id: i64, now: Time) -> Result {
        api_token::Entity::update_many()
            .col_expr(Column::RevokedAt, now.into())
            .filter(Column::Id.eq(id))
            .exec(&self.db)
            .await?;
        Ok(())
    }
}

impl Registration {
    /// With the configuration's revision, which saves every API request a statement.
    pub async fn live_token(&self, secret: &str) -> Result<Option<(ApiToken, i64)>> {
        let found = self
            .tokens
            .read(&self.db, vec![digest(secret)])
            .await?
            .pop();
        Ok(found.map(|live| (to_token(live.row), live.config_revision)))
    }

    pub async fn note_token_use(&self, id: i64, now: Time) -> Result {
        api_token::Entity::update_many()
            .col_expr(Column::LastUsedAt, now.into())
            .filter(Column::Id.eq(id))
            .exec(self.writes())
            .await?;
        Ok(())
    }

    /// Newest first.
    pub async fn tokens(&self) -> Result<Vec<ApiToken>> {
        let rows = api_token::Entity::find()
            .order_by_desc(Column::Id)
            .all(&self.db)
            .await?;
        Ok(rows.into_iter().map(to_token).collect())
    }

    pub async fn token(&self, id: i64) -> Result<Option<ApiToken>> {
        let row = api_token::Entity::find_by_id(id).one(&self.db).await?;
        Ok(row.map(to_token))
    }
}
