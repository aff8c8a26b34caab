//! Whether the rows that were written are as they were planned.

use std::{collections::BTreeMap, sync::Arc};

use rules::{Diff, Labor, LaborField, Problem};

use super::{
    super::{engine::Layout, identifiers::plain},
    WriteError, Writer,
};
use crate::store::connection::BATCH;

impl Writer<'_> {
    /// A trigger may rewrite a value, and the history must then have what is there. One that drops
    /// a change has refused it.
    pub(super) async fn read_back(
        &self,
        layout: &Arc<Layout>,
        diffs: &[&Diff<Labor>],
        keys: &BTreeMap<i64, i64>,
    ) -> Result<Vec<Labor>, WriteError> {
        let mut rewritten = Vec::new();
        let key_of = |diff: &Diff<Labor>| {
            let planned = diff.states().last()?.labor_pk;
            Some(keys.get(&planned).copied().unwrap_or(planned))
        };
        for batch in diffs.chunks(BATCH) {
            let wanted: Vec<i64> = batch.iter().filter_map(|diff| key_of(diff)).collect();
            let mut now = self.labors(layout, &wanted).await?;
            for diff in batch {
                let stored = key_of(diff).and_then(|key| now.remove(&key));
                rewritten.extend(self.compare(diff, stored)?);
            }
        }
        Ok(rewritten)
    }

    /// Returns the row if it was stored otherwise than planned.
    fn compare(
        &self,
        diff: &Diff<Labor>,
        stored: Option<Labor>,
    ) -> Result<Option<Labor>, WriteError> {
        let (planned, stored) = match (&diff.after, stored) {
            (Some(planned), Some(stored)) => (planned, stored),
            (None, None) => return Ok(None),
            (None, Some(_)) => return Err(self.dropped("kept the row")),
            (Some(_), None) if self.phase.is_backwards() => return Ok(None),
            (Some(_), None) => {
                let name = &self.database.name;
                let message = format!(
                    "The row would be no Labor in {name} afterwards: a trigger has removed it, or \
                     it does not pass the map's filter. Nothing was changed."
                );
                return Err(Problem::invalid(message).into());
            }
        };

        let planned = Labor {
            labor_pk: stored.labor_pk,
            ..Labor::clone(planned)
        };
        if stored == planned {
            return Ok(None);
        }
        match not_taken(diff.before.as_deref(), &planned, &stored) {
            Some(field) => Err(self.dropped(&format!("did not take the new {}", field.noun()))),
            None => Ok(Some(stored)),
        }
    }
}

/// A field that was to change, and has not.
fn not_taken(old: Option<&Labor>, planned: &Labor, stored: &Labor) -> Option<LaborField> {
    // What gives access must be just as planned. Where a new row has no User, the system may give
    // it one.
    let is_missed = |same: fn(&Labor, &Labor) -> bool, is_given: bool| {
        let was_to_change = old.map_or(is_given, |old| !same(old, planned));
        was_to_change && !same(planned, stored)
    };
    if is_missed(|a, b| a.active == b.active, true) {
        return Some(LaborField::Active);
    }
    if is_missed(|a, b| a.guid() == b.guid(), planned.is_marked()) {
        return Some(LaborField::UserGuid);
    }
    let has_member_id = planned.member_id.is_some();
    if is_missed(|a, b| a.member_id == b.member_id, has_member_id) {
        return Some(LaborField::MemberId);
    }

    // Text that is back as it was is dropped, unless the two differ only in what a trigger tidies.
    let old = old?;
    let is_dropped = |&field: &LaborField| {
        text(old, field) == text(stored, field) && tidied(old, field) != tidied(planned, field)
    };
    [LaborField::LaborId, LaborField::Name]
        .into_iter()
        .chain(LaborField::DETAILS)
        .find(is_dropped)
}

fn text(labor: &Labor, field: LaborField) -> String {
    match field {
        LaborField::LaborId => labor.labor_id.to_string(),
        LaborField::Name => labor.name.clone(),
        _ => labor.detail(field).unwrap_or_default().to_owned(),
    }
}

/// Without case, spaces or punctuation, and for a name without the order of its words.
fn tidied(labor: &Labor, field: LaborField) -> String {
    let mut words: Vec<String> = text(labor, field).split_whitespace().map(plain).collect();
    if field == LaborField::Name {
        words.sort();
    }
    words.concat()
}
