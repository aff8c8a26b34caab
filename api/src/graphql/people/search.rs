//! The one search box.

use async_graphql::{Context, Object};
use futures_util::future::join_all;
use rules::{DatabaseKey, LaborId, MemberId};

use super::{labor::Labor, user::User};
use crate::{
    Result,
    access::Reader,
    graphql::{cases::Case, connection::search_text, context::caller},
    store::{LaborFilter, Paging, UserFilter},
};

const MAX_MATCHES: usize = 6;

struct SearchResults {
    text: String,
}

impl SearchResults {
    async fn labors_in(&self, reader: &Reader, database: DatabaseKey) -> Result<Vec<rules::Labor>> {
        let labor_id = LaborId::from(self.text.as_str());
        let exact = reader.labor_by_id(&database, &labor_id).await?;

        let filter = LaborFilter {
            search: Some(self.text.clone()),
            ..LaborFilter::default()
        };
        let paging = Paging::first(MAX_MATCHES);
        let page = reader.labor_page(&database, &filter, &paging).await?;
        let found = page.into_items();
        Ok(exact_first(exact, found, |labor| labor.labor_pk))
    }
}

/// The first few matches of each kind. A whole Member ID or Labor ID puts its record first.
#[Object]
impl SearchResults {
    /// By name, email, subject, Member ID or GUID.
    async fn matching_users(&self, ctx: &Context<'_>) -> Result<Option<Vec<User>>> {
        let reader = caller(ctx).reader()?;
        let filter = UserFilter {
            search: Some(self.text.clone()),
            ..UserFilter::default()
        };
        let paging = Paging::first(MAX_MATCHES);
        let page = reader.user_page(&filter, &paging).await?;
        let found = page.map(User::from).into_items();

        let exact = match self.text.trim_start_matches('#').parse() {
            Ok(member) => User::load(ctx, MemberId(member)).await?,
            Err(_) => None,
        };
        let users = exact_first(exact, found, |user| user.0.record.member_id);
        Ok(Some(users))
    }

    /// By name, email or Labor ID, in every database that can be reached.
    async fn matching_labors(&self, ctx: &Context<'_>) -> Result<Option<Vec<Labor>>> {
        let reader = caller(ctx).reader()?;
        let searches = reader
            .databases()
            .into_iter()
            .map(|database| self.labors_in(&reader, database.key));
        let results = join_all(searches).await;
        let labors = results.into_iter().filter_map(Result::ok).flatten();
        Ok(Some(labors.map(Labor::from).collect()))
    }

    /// By reference, name, email or subject. It takes the role Support.
    async fn matching_cases(&self, ctx: &Context<'_>) -> Result<Option<Vec<Case>>> {
        let support = caller(ctx).support()?;
        let paging = Paging::first(MAX_MATCHES);
        let page = support.case_page(None, Some(&self.text), &paging).await?;
        Ok(Some(page.map(Case).into_items()))
    }
}

fn exact_first<T, K: PartialEq>(exact: Option<T>, mut found: Vec<T>, key: fn(&T) -> K) -> Vec<T> {
    found.retain(|other| exact.as_ref().is_none_or(|exact| key(exact) != key(other)));
    exact.into_iter().chain(found).take(MAX_MATCHES).collect()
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
        let text = search_text(Some(text), "text")?;
        Ok(text.map(|text| SearchResults { text }))
    }
}
