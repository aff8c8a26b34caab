//! Lists are paged by key, so the last page costs what the first does. A screen with page numbers
//! skips items instead.

use std::str::FromStr;

use rules::Problem;
use sea_orm::{EntityTrait, Order, PaginatorTrait, QuerySelect, Select, sea_query::BinOper};

use super::connection::{BATCH, Connection};

#[derive(Clone, Debug)]
pub struct Paging {
    pub size: usize,
    /// The cursor of the last item on the page before.
    pub after: Option<String>,
    /// How many items to pass over, after the cursor if there is one.
    pub skip: usize,
    /// Whether the list is read from its other end.
    pub is_reversed: bool,
    /// Whether anyone will read the total, which takes a statement of its own.
    pub count: bool,
}

pub struct Page<T> {
    /// Each with its cursor.
    pub items: Vec<(String, T)>,
    pub has_previous: bool,
    pub has_next: bool,
    pub total: u64,
}

impl Paging {
    pub fn first(size: usize) -> Self {
        Self {
            size,
            after: None,
            skip: 0,
            is_reversed: false,
            count: false,
        }
    }

    pub fn count_only() -> Self {
        Self {
            count: true,
            ..Self::first(0)
        }
    }

    pub fn reversed(self, is_reversed: bool) -> Self {
        Self {
            is_reversed,
            ..self
        }
    }

    pub fn has_previous(&self) -> bool {
        self.after.is_some() || self.skip > 0
    }

    pub fn everything() -> Self {
        Self::first(u32::MAX as usize)
    }

    pub fn after<T: FromStr>(&self) -> Result<Option<T>, Problem> {
        self.after
            .as_deref()
            .map(str::parse)
            .transpose()
            .map_err(|_| Self::bad_cursor())
    }

    pub fn bad_cursor() -> Problem {
        let message = "That cursor is not from this list. Pass the endCursor of the page before.";
        Problem::invalid(message).at("after")
    }

    /// A page of a list that is already in memory.
    pub fn slice<T>(&self, all: Vec<T>) -> Result<Page<T>, Problem> {
        let start = self.after::<usize>()?.unwrap_or(0);
        let start = start.saturating_add(self.skip);
        let total = all.len();
        let items = all
            .into_iter()
            .enumerate()
            .skip(start)
            .take(self.size)
            .map(|(index, item)| ((index + 1).to_string(), item))
            .collect();
        Ok(Page {
            items,
            has_previous: self.has_previous(),
            has_next: start.saturating_add(self.size) < total,
            total: total as u64,
        })
    }

    /// For a list that has the newest first, unless it is reversed.
    pub(super) fn by_age(&self) -> (Order, BinOper) {
        if self.is_reversed {
            (Order::Asc, BinOper::GreaterThan)
        } else {
            (Order::Desc, BinOper::SmallerThan)
        }
    }

    /// Counts `all`, and reads the page from what `rest` makes of it: ordered, and past the cursor.
    pub(super) async fn fetch<E: EntityTrait<Model: Sync>>(
        &self,
        db: &Connection,
        all: Select<E>,
        rest: impl FnOnce(Select<E>) -> Select<E>,
        cursor: impl Fn(&E::Model) -> String,
    ) -> Result<Page<E::Model>, sea_orm::DbErr> {
        let total = if self.count {
            all.clone().count(db).await?
        } else {
            0
        };
        let skip = (self.skip > 0).then_some(self.skip as u64);
        let select = rest(all).limit(self.size as u64 + 1).offset(skip);
        let mut rows = if self.size > BATCH {
            db.streamed(select).await?
        } else {
            select.all(db).await?
        };
        let has_next = rows.len() > self.size;
        rows.truncate(self.size);
        Ok(Page {
            items: rows.into_iter().map(|row| (cursor(&row), row)).collect(),
            has_previous: self.has_previous(),
            has_next,
            total,
        })
    }
}

impl<T> Page<T> {
    pub fn map<U>(self, mut convert: impl FnMut(T) -> U) -> Page<U> {
        let items = self
            .items
            .into_iter()
            .map(|(cursor, item)| (cursor, convert(item)))
            .collect();
        Page {
            items,
            has_previous: self.has_previous,
            has_next: self.has_next,
            total: self.total,
        }
    }

    pub fn try_map<U, E>(self, mut convert: impl FnMut(T) -> Result<U, E>) -> Result<Page<U>, E> {
        let items = self
            .items
            .into_iter()
            .map(|(cursor, item)| Ok((cursor, convert(item)?)))
            .collect::<Result<_, E>>()?;
        Ok(Page {
            items,
            has_previous: self.has_previous,
            has_next: self.has_next,
            total: self.total,
        })
    }

    pub fn into_items(self) -> Vec<T> {
        self.items.into_iter().map(|(_, item)| item).collect()
    }
}
