//! Narrows a search to a few keys, from a copy of the searched text in memory.
//!
//! Other programs write to these tables, so nothing can keep an index of parts of words up to date.
//! The copy is therefore used only while its database has committed nothing at all, as between the
//! keystrokes of a search. Otherwise there is no narrowing, and SQL goes through the table. Either
//! way SQL has the last word.

use std::sync::Arc;

use memchr::memmem;
use rules::search_text;
use sea_orm::DbErr;
use tokio::sync::Mutex;

use super::{readings, watch::Watch, words};
use crate::store::connection::{BATCH, Connection};

#[derive(Default)]
pub struct SearchIndex(Mutex<State>);

#[derive(Default)]
struct State {
    watch: Watch,
    /// For each row, its key, a space, and its text without case or accents.
    lines: Option<Arc<str>>,
}

impl SearchIndex {
    /// The keys of all rows that may have the words, if that is known and they are few. `rows`
    /// selects a `line` for each row, which starts with its key and a space.
    pub async fn narrow(
        &self,
        db: &Connection,
        rows: &str,
        text: &str,
    ) -> Result<Option<Vec<i64>>, DbErr> {
        let [text] = readings(text)[..] else {
            return Ok(None);
        };
        // What a word beyond ASCII matches is left to SQL.
        let words: Vec<String> = words(text)
            .filter(|word| word.is_ascii())
            .map(str::to_ascii_lowercase)
            .collect();
        let lines = self.lines(db, rows).await?;
        Ok(lines.and_then(|lines| keys_with(&lines, &words)))
    }

    async fn lines(&self, db: &Connection, rows: &str) -> Result<Option<Arc<str>>, DbErr> {
        let mut state = self.0.lock().await;
        // Taken out first: a search that is given up halfway must not leave the old copy behind.
        let lines = state.lines.take();
        if state.watch.has_changed(db).await? {
            return Ok(None);
        }
        state.lines = match lines {
            None => load(db, rows)
                .await
                .inspect_err(|cause| tracing::debug!(%cause, "search goes by SQL"))
                .ok(),
            kept => kept,
        };
        Ok(state.lines.clone())
    }

    pub async fn close(&self) {
        let mut state = self.0.lock().await;
        std::mem::take(&mut *state).watch.close().await;
    }
}

async fn load(db: &Connection, rows: &str) -> Result<Arc<str>, DbErr> {
    let sql = format!(
        "SELECT coalesce(string_agg(replace(line, $1, ' '), $1), '') \
         FROM ({rows}) AS lines"
    );
    let statement = db.statement(&sql, ["\n".into()]);
    let all = db.rows::<String>(statement).await?.concat();
    let mut lines = String::with_capacity(all.len() + 1);
    for line in all.split('\n') {
        lines.extend([&search_text(line).replace('\n', " "), "\n"]);
    }
    Ok(lines.into())
}

fn keys_with(lines: &str, words: &[String]) -> Option<Vec<i64>> {
    let offsets = |word| memmem::find_iter(lines.as_bytes(), word);
    let rarest = match words {
        [only] => only,
        _ => words
            .iter()
            .min_by_key(|word| offsets(*word).take(BATCH).count())?,
    };
    let line_at = |offset: usize| {
        let start = lines[..offset].rfind('\n').map_or(0, |end| end + 1);
        lines[start..].lines().next()
    };
    let keys = offsets(rarest)
        .filter_map(line_at)
        .filter(|line| words.iter().all(|word| line.contains(word)))
        .take(BATCH + 1)
        .map(|line| line.split(' ').next()?.parse().ok())
        .collect::<Option<Vec<i64>>>()?;
    (keys.len() <= BATCH).then_some(keys)
}
