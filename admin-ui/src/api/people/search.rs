//! The one search, over cases, Users and Labors.

use cynic::{QueryFragment, QueryVariables};

use super::{labors::Labor, users::UserBrief};
use crate::api::{Pending, cases::CaseBrief, query, schema};

#[derive(Clone, Debug, PartialEq, QueryFragment)]
#[cynic(graphql_type = "SearchResults")]
pub struct Matches {
    pub matching_cases: Option<Vec<CaseBrief>>,
    pub matching_users: Option<Vec<UserBrief>>,
    pub matching_labors: Option<Vec<Labor>>,
}

#[derive(QueryVariables)]
struct SearchVariables {
    text: String,
}

#[derive(QueryFragment)]
#[cynic(graphql_type = "Query", variables = "SearchVariables")]
struct SearchQuery {
    #[arguments(text: $text)]
    search: Option<Matches>,
}

pub fn search(text: String) -> Pending<Matches> {
    query(SearchVariables { text }, |data: SearchQuery| data.search)
}
