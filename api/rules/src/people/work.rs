//! A Labor's work, in words.

use crate::{Draft, LaborKey, Ruling, count, words::list};

/// "12 rows of work_order and 1 row of note", if the Labor has any work, or may have.
pub(crate) fn in_words(draft: &Draft, labor: &LaborKey) -> Ruling<Option<String>> {
    let counted = draft.work(labor)?.iter();
    let counted =
        counted.map(|work| format!("{} of {}", count(work.rows.len(), "row"), work.column.table));
    let unread = draft
        .barred_work(labor)?
        .iter()
        .filter(|barred| !barred.may_read);
    let unread = unread.map(|barred| {
        format!(
            "any in {}, which LaborLink may not read",
            barred.column.table
        )
    });
    let parts: Vec<String> = counted.chain(unread).collect();
    Ok((!parts.is_empty()).then(|| list(parts)))
}
