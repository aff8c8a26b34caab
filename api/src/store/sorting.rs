//! Lists in the order of any column.
//!
//! They are sorted here and not in SQL, so that every database gives the same order: whatever the
//! case and the accents, and with blanks last. That reads every row that matches.

use std::cmp::Ordering;

use chrono::SecondsFormat;
use rules::{Problem, search_text};
use serde::{Deserialize, Serialize};
use tokio::sync::{Semaphore, SemaphorePermit};

use super::{Page, Paging, Time};

/// Only a few whole lists of one database are in memory at once. Each database has its own, so one
/// that hangs holds up no other.
pub(super) struct WholeLists(Semaphore);

impl Default for WholeLists {
    fn default() -> Self {
        Self(Semaphore::new(2))
    }
}

impl WholeLists {
    pub async fn turn(&self) -> Option<SemaphorePermit<'_>> {
        self.0.acquire().await.ok()
    }
}

/// Where an item is in a sorted list. The key decides between equal values.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Position(Option<String>, i64);

impl Position {
    pub fn of_text(text: Option<&str>, key: i64) -> Self {
        let plain = |text: &str| match search_text(text.trim()) {
            plain if plain.is_empty() => text.trim().to_owned(),
            plain => plain,
        };
        Self(text.map(plain).filter(|plain| !plain.is_empty()), key)
    }

    pub fn of_time(time: Option<Time>, key: i64) -> Self {
        let fixed_width = |time: Time| time.to_rfc3339_opts(SecondsFormat::Nanos, true);
        Self(time.map(fixed_width), key)
    }

    /// For a value that is compared as it stands.
    pub fn of_exact(value: String, key: i64) -> Self {
        Self(Some(value), key)
    }

    pub fn of_key(key: i64) -> Self {
        Self(None, key)
    }

    fn compare(&self, other: &Self, is_reversed: bool) -> Ordering {
        let blanks_last = self.0.is_none().cmp(&other.0.is_none());
        let forwards = (&self.0, self.1).cmp(&(&other.0, other.1));
        blanks_last.then(if is_reversed {
            forwards.reverse()
        } else {
            forwards
        })
    }
}

impl Paging {
    /// Its cursors hold positions, so no item is missed or repeated when others come and go. They
    /// name the `order`, so that one from another is refused.
    pub fn sorted<T>(
        &self,
        order: impl std::fmt::Debug,
        mut all: Vec<(Position, T)>,
    ) -> Result<Page<T>, Problem> {
        let direction = if self.is_reversed { '-' } else { '+' };
        let prefix = format!("{order:?}{direction}");
        let total = all.len() as u64;
        if let Some(cursor) = &self.after {
            let last: Position = cursor
                .strip_prefix(&prefix)
                .and_then(|json| serde_json::from_str(json).ok())
                .ok_or_else(Self::bad_cursor)?;
            all.retain(|(position, _)| position.compare(&last, self.is_reversed).is_gt());
        }
        all.sort_unstable_by(|(a, _), (b, _)| a.compare(b, self.is_reversed));

        let has_next = all.len() > self.skip.saturating_add(self.size);
        let on_page = all.into_iter().skip(self.skip).take(self.size);
        let with_cursor =
            |(position, item)| (format!("{prefix}{}", serde_json::json!(position)), item);
        Ok(Page {
            items: on_page.map(with_cursor).collect(),
            has_previous: self.has_previous(),
            has_next,
            total,
        })
    }
}
