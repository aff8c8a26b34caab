//! Relay connections.

use std::borrow::Cow;

use async_graphql::{Context, Object, OutputType, SimpleObject, TypeName};
use chrono::Datelike;
use rules::{
    ErrorCode, Problem,
    input::{Field, MAX_SUBJECT},
};

use super::{engine::charge_for, id};
use crate::{
    Error, Result,
    store::{Page, Paging, Time},
};

pub const DEFAULT_PAGE: usize = 50;
pub const MAX_PAGE: usize = 1000;

/// Where a page is in its list.
#[derive(SimpleObject)]
pub struct PageInfo {
    /// Whether there is more after this page.
    has_next_page: bool,
    /// Whether it was asked for with `after` or `skip`.
    has_previous_page: bool,
    /// The cursor of the first item.
    start_cursor: Option<String>,
    /// Pass it as `after` for the next page.
    end_cursor: Option<String>,
}

impl PageInfo {
    pub fn of<T>(page: &Page<T>) -> Self {
        let cursor = |item: Option<&(String, T)>| item.map(|(cursor, _)| id::encode(cursor));
        Self {
            has_next_page: page.has_next,
            has_previous_page: page.has_previous,
            start_cursor: cursor(page.items.first()),
            end_cursor: cursor(page.items.last()),
        }
    }
}

pub fn paging(ctx: &Context<'_>, first: Option<i32>, after: Option<String>) -> Result<Paging> {
    let Ok(size) = first.map_or(Ok(DEFAULT_PAGE), usize::try_from) else {
        let problem = Problem::invalid("A page cannot have fewer than 0 items.");
        return Err(problem.at("first").into());
    };
    if size > MAX_PAGE {
        let message =
            format!("The limit for a page is {MAX_PAGE} items. Follow endCursor for the rest.");
        return Err(Error::new(ErrorCode::LimitExceeded, message).at("first"));
    }

    let after = after
        .map(|cursor| id::decode(&cursor).ok_or_else(Paging::bad_cursor))
        .transpose()?;
    Ok(Paging {
        after,
        count: ctx.look_ahead().field("totalCount").exists(),
        ..Paging::first(size)
    })
}

impl Paging {
    pub(super) fn skipping(self, skip: i32) -> Result<Self> {
        let negative = |_| Problem::invalid("No fewer than 0 items can be skipped.").at("skip");
        let skip = usize::try_from(skip).map_err(negative)?;
        Ok(Self { skip, ..self })
    }
}

/// A list in a filter is as long as a page at most.
pub fn bounded<T>(list: Option<Vec<T>>, field: &str) -> Result<Option<Vec<T>>> {
    if list.as_ref().is_some_and(|list| list.len() > MAX_PAGE) {
        let message = format!("The limit for this list is {MAX_PAGE} items.");
        return Err(Error::new(ErrorCode::LimitExceeded, message).at(field));
    }
    Ok(list)
}

/// Search text, trimmed. A blank searches for nothing, and so finds all.
pub fn search_text(text: Option<String>, field: &str) -> Result<Option<String>> {
    let field = Field::new(field, "search text");
    Ok(field.optional_up_to(text.as_deref(), MAX_SUBJECT)?)
}

/// In a year that both databases store and compare alike.
pub fn comparable_time(time: Option<Time>, field: &str) -> Result<Option<Time>> {
    if time.is_some_and(|time| !(1..=9999).contains(&time.year())) {
        return Err(Problem::invalid("The year must be from 1 to 9999.")
            .at(field)
            .into());
    }
    Ok(time)
}

/// In the schema it is named for its items, as `UserConnection`.
pub struct Connection<T>(pub Page<T>);

impl<T: OutputType> TypeName for Connection<T> {
    fn type_name() -> Cow<'static, str> {
        format!("{}Connection", T::type_name()).into()
    }
}

/// One page of a list.
#[Object(name_type)]
impl<T: OutputType> Connection<T> {
    /// The items on this page.
    pub async fn nodes(&self, ctx: &Context<'_>) -> Result<Vec<&T>> {
        charge_for(ctx, self.0.items.iter().map(|(_, node)| node).collect())
    }

    /// The same items, with their cursors.
    pub async fn edges(&self, ctx: &Context<'_>) -> Result<Vec<Edge<'_, T>>> {
        let edges = self.0.items.iter().map(|(cursor, node)| Edge {
            cursor: id::encode(cursor),
            node,
        });
        charge_for(ctx, edges.collect())
    }

    /// How to get the next page.
    async fn page_info(&self) -> PageInfo {
        PageInfo::of(&self.0)
    }

    /// The number of items on all pages.
    async fn total_count(&self) -> u64 {
        self.0.total
    }
}

/// An item with its cursor.
#[derive(SimpleObject)]
#[graphql(name_type)]
pub struct Edge<'a, T: OutputType> {
    /// Pass it as `after` for the items that follow.
    cursor: String,
    /// The item.
    node: &'a T,
}

impl<T: OutputType> TypeName for Edge<'_, T> {
    fn type_name() -> Cow<'static, str> {
        format!("{}Edge", T::type_name()).into()
    }
}
