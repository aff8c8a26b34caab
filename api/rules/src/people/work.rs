//! A Labor's work, in words.

use crate::{Draft, LaborKey, Ruling, count, words::list};

/// "12 rows of work_order and 1 row of note", if the Labor has any work, or may have.
pub(crate) fn in_words(draft: &Draft, labor: &LaborKey) -> Ruling<Option<String>> {
    let mut parts = Vec::new();
    for work in draft.work(labor)? {
        let rows = count(work.rows.len(), "row");
        parts.push(format!("{rows} of {}", work.column.table));
    }
    for barred in draft.barred_work(labor)? {
        if !barred.may_read {
            let table = &barred.column.table;
            parts.push(format!("any in {table}, which LaborLink may not read"));
        }
    }
    Ok((!parts.is_empty()).then(|| list(parts)))
}
