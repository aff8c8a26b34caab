//! People who ask for an account, and the keys that let them.

use cynic::{QueryFragment, QueryVariables};

use crate::api::{
    Id, PageInfo, Pending, Slice,
    databases::Database,
    history::{Action, ChangeOptions, ChangePayload},
    mutate,
    people::{Labor, LinkState, UserFilter, UserPayload},
    query, schema,
};

#[derive(Clone, Debug, PartialEq, QueryFragment)]
#[cynic(graphql_type = "UserConnection")]
pub struct SignUps {
    pub nodes: Vec<SignUp>,
    pub page_info: PageInfo,
    pub total_count: i32,
}

#[derive(Clone, Debug, PartialEq, QueryFragment)]
#[cynic(graphql_type = "User")]
pub struct SignUp {
    pub id: Id,
    pub member_id: i32,
    pub name: String,
    pub email: Option<String>,
    #[cynic(rename = "containers")]
    pub links: Vec<SignUpLink>,
}

#[derive(Clone, Debug, PartialEq, QueryFragment)]
#[cynic(graphql_type = "UserContainer")]
pub struct SignUpLink {
    pub database: Database,
    #[cynic(rename = "resource")]
    pub target: SignUpLinkTarget,
}

#[derive(Clone, Debug, PartialEq, QueryFragment)]
#[cynic(graphql_type = "UserContainerResource")]
pub struct SignUpLinkTarget {
    pub state: LinkState,
    pub suggested_labors: Option<Vec<Labor>>,
}

#[derive(QueryVariables)]
struct SignUpsVariables {
    filter: UserFilter,
    first: i32,
    skip: i32,
}

#[derive(QueryFragment)]
#[cynic(graphql_type = "Query", variables = "SignUpsVariables")]
struct SignUpsQuery {
    #[arguments(filter: $filter, first: $first, skip: $skip)]
    users: Option<SignUps>,
}

pub fn sign_ups(filter: UserFilter, Slice { first, skip }: Slice) -> Pending<SignUps> {
    query(
        SignUpsVariables {
            filter,
            first,
            skip,
        },
        |data: SignUpsQuery| data.users,
    )
}

#[derive(QueryVariables)]
struct ApproveSignUpVariables {
    user: Id,
    labor: Option<Id>,
    options: ChangeOptions,
}

#[derive(QueryFragment)]
#[cynic(graphql_type = "Mutation", variables = "ApproveSignUpVariables")]
struct ApproveSignUp {
    #[arguments(user: $user, labor: $labor, options: $options)]
    approve_sign_up: Option<UserPayload>,
}

pub fn approve_sign_up(user: Id, labor: Option<Id>) -> Action {
    Action::new(move |options| {
        let variables = ApproveSignUpVariables {
            user: user.clone(),
            labor: labor.clone(),
            options,
        };
        mutate(variables, |data: ApproveSignUp| data.approve_sign_up)
    })
}

#[derive(QueryVariables)]
struct RejectSignUpVariables {
    user: Id,
    options: ChangeOptions,
}

#[derive(QueryFragment)]
#[cynic(graphql_type = "Mutation", variables = "RejectSignUpVariables")]
struct RejectSignUp {
    #[arguments(user: $user, options: $options)]
    reject_sign_up: Option<ChangePayload>,
}

pub fn reject_sign_up(user: Id) -> Action {
    Action::new(move |options| {
        let variables = RejectSignUpVariables {
            user: user.clone(),
            options,
        };
        mutate(variables, |data: RejectSignUp| data.reject_sign_up)
    })
}

#[derive(Clone, Debug, PartialEq, QueryFragment)]
#[cynic(graphql_type = "Database")]
pub struct SignUpDatabase {
    pub key: String,
    pub name: String,
    pub open_for_sign_up: Option<bool>,
}

#[derive(QueryFragment)]
#[cynic(graphql_type = "Query")]
struct SignUpDatabasesQuery {
    databases: Option<Vec<SignUpDatabase>>,
}

pub fn sign_up_databases() -> Pending<Vec<SignUpDatabase>> {
    query((), |data: SignUpDatabasesQuery| data.databases)
}

#[derive(QueryVariables)]
struct SignUpKeyVariables {
    database: String,
}

#[derive(QueryFragment)]
#[cynic(graphql_type = "Mutation", variables = "SignUpKeyVariables")]
struct ReplaceSignUpKey {
    #[arguments(database: $database)]
    replace_sign_up_key: Option<String>,
}

pub fn replace_sign_up_key(database: String) -> Pending<String> {
    let variables = SignUpKeyVariables { database };
    mutate(variables, |data: ReplaceSignUpKey| data.replace_sign_up_key)
}

#[derive(QueryFragment)]
#[cynic(graphql_type = "Mutation", variables = "SignUpKeyVariables")]
struct RemoveSignUpKey {
    #[arguments(database: $database)]
    remove_sign_up_key: Option<Database>,
}

pub fn remove_sign_up_key(database: String) -> Pending<Database> {
    let variables = SignUpKeyVariables { database };
    mutate(variables, |data: RemoveSignUpKey| data.remove_sign_up_key)
}
