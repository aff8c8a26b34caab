//! The one search box.

use async_graphql::{Context, Object};
use futures_util::future::join_all;
use rules::MemberId;

use super::{labor::Labor, user::User};
use crate::{
    Result,
    graphql::{cases::Case, connection::search_text, context::caller},
    store::{LaborFilter, Paging, UserFilter},
};

const MATCHES: usize = 6;

struct SearchResults(String);

/// The first few matches of each kind. A whole Member ID or Labor ID puts its record first.
#[Object]
impl SearchResults {
    /// By name, email, subject, Member ID or GUID.
    async fn matching_users(&self, ctx: &Context<'_>) -> Result<Option<Vec<User>>> {
        let filter = UserFilter {
            search: Some(self.0.clone()),
            ..UserFilter::default()
        };
        let found = caller(ctx)
            .reader()?
            .user_page(&filter, &Paging::first(MATCHES))
            .await?
            .map(User::from);
        let exact = match self.0.trim_start_matches('#').parse() {
            Ok(member) => User::load(ctx, MemberId(member)).await?,
            Err(_) => None,
        };
        Ok(Some(exact_first(exact, found.into_items(), |user| {
            user.0.record.member_id
        })))
    }

    /// By name, email or Labor ID, in every database that can be reached.
    async fn matching_labors(&self, ctx: &Context<'_>) -> Result<Option<Vec<Labor>>> {
        let reader = caller(ctx).reader()?;
        let filter = LaborFilter {
            search: Some(self.0.clone()),
            ..LaborFilter::default()
        };
        let (reader, filter) = (&reader, &filter);
        let searches = reader.databases().into_iter().map(|database| async move {
            let exact = reader
                .labor_by_id(&database.key, &self.0.as_str().into())
                .await?;
            let found = reader
                .labor_page(&database.key, filter, &Paging::first(MATCHES))
                .await?;
            Result::<_>::Ok(exact_first(exact, found.into_items(), |labor| {
                labor.labor_pk
            }))
        });
        Ok(Some(
            join_all(searches)
                .await
                .into_iter()
                .flatten()
                .flatten()
                .map(Labor::from)
                .collect(),
        ))
    }

    /// By reference, name, email or subject. It takes the role Support.
    async fn matching_cases(&self, ctx: &Context<'_>) -> Result<Option<Vec<Case>>> {
        let found = caller(ctx)
            .support()?
            .case_page(None, Some(&self.0), &Paging::first(MATCHES))
            .await?;
        Ok(Some(found.map(Case).into_items()))
    }
}

fn exact_first<T, K: PartialEq>(exact: Option<T>, mut found: Vec<T>, key: fn(&T) -> K) -> Vec<T> {
    found.retain(|other| exact.as_ref().is_none_or(|exact| key(exact) != key(other)));
    exact.into_iter().chain(found).take(MATCHES).collect()
}

#[derive(Default)]
pub struct SearchQueries;

#[Object]
impl SearchQueries {
    /// Finds a person by whatever support was given. Null for a blank.
    async fn search(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "Part of a name is enough, whatever its case and accents.")] text: String,
    ) -> Result<Option<SearchResults>> {
        caller(ctx).reader()?;
        Ok(search_text(Some(text), "text")?.map(SearchResults))
    }
}
