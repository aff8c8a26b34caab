//! API tokens, for programs.

use cynic::{QueryFragment, QueryVariables};

use crate::api::{DateTime, Id, Pending, mutate, people::Role, query, schema};

#[derive(Clone, Debug, PartialEq, QueryFragment)]
pub struct ApiToken {
    pub id: Id,
    pub name: String,
    pub role: Role,
    pub created_at: DateTime,
    pub created_by: String,
    pub last_used_at: Option<DateTime>,
    pub revoked_at: Option<DateTime>,
    pub expires_at: Option<DateTime>,
}

#[derive(QueryFragment)]
#[cynic(graphql_type = "Query")]
struct ApiTokensQuery {
    api_tokens: Option<Vec<ApiToken>>,
}

pub fn api_tokens() -> Pending<Vec<ApiToken>> {
    query((), |data: ApiTokensQuery| data.api_tokens)
}

#[derive(Clone, Debug, PartialEq, QueryFragment)]
pub struct NewApiToken {
    pub secret: String,
}

#[derive(QueryVariables)]
struct CreateApiTokenVariables {
    name: String,
    role: Role,
    expires_at: Option<DateTime>,
}

#[derive(QueryFragment)]
#[cynic(graphql_type = "Mutation", variables = "CreateApiTokenVariables")]
struct CreateApiToken {
    #[arguments(name: $name, role: $role, expiresAt: $expires_at)]
    create_api_token: Option<NewApiToken>,
}

pub fn create_api_token(
    name: String,
    role: Role,
    expires_at: Option<DateTime>,
) -> Pending<NewApiToken> {
    let variables = CreateApiTokenVariables {
        name,
        role,
        expires_at,
    };
    mutate(variables, |data: CreateApiToken| data.create_api_token)
}

#[derive(QueryVariables)]
struct RevokeApiTokenVariables {
    id: Id,
}

#[derive(QueryFragment)]
#[cynic(graphql_type = "Mutation", variables = "RevokeApiTokenVariables")]
struct RevokeApiToken {
    #[arguments(id: $id)]
    revoke_api_token: Option<ApiToken>,
}

pub fn revoke_api_token(id: Id) -> Pending<ApiToken> {
    let variables = RevokeApiTokenVariables { id };
    mutate(variables, |data: RevokeApiToken| data.revoke_api_token)
}
