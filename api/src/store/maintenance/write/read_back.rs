//! Whether the rows that were written are as they were planned.

use std::{collections::BTreeMap, sync::Arc};

use rules::{Diff, Labor, LaborField, Problem};

use super::{
    super::{engine::Layout, template::plain},
    WriteError, Writer,
};
use crate::store::connection::BATCH;

impl Writer<'_> {
    /// A trigger may rewrite a value, and the history must then have what is there. One that drops a change
    /// has refused it.
    pub(super) async fn read_back(
        &self,
        layout: &Arc<Layout>,
        diffs: &[&Diff<Labor>],
        keys: &BTreeMap<i64, i64>,
    ) -> Result<Vec<Labor>, WriteError> {
        let mut rewritten = Vec::new();
        let key_of = |diff: &Diff<Labor>| {
            diff.states()
                .last()
                .map(|any| *keys.get(&any.labor_pk).unwrap_or(&any.labor_pk))
        };
        for batch in diffs.chunks(BATCH) {
            let wanted: Vec<i64> = batch.iter().filter_map(|diff| key_of(diff)).collect();
            let mut now = self.labors(layout, &wanted).await?;
            for diff in batch {
                match (&diff.after, key_of(diff).and_then(|key| now.remove(&key))) {
                    (None, None) => {}
                    (None, Some(_)) => return Err(self.dropped("kept the row")),
                    (Some(_), None) if self.phase.is_backwards() => {}
                    (Some(_), None) => {
                        let name = &self.database.name;
                        let message = format!(
                            "The row would be no Labor in {name} afterwards: a trigger has removed it, or it does not \
                             pass the map's filter. Nothing was changed."
                        );
                        return Err(Problem::invalid(message).into());
                    }
                    (Some(planned), Some(stored)) => {
                        let planned = Labor {
                            labor_pk: stored.labor_pk,
                            ..planned.clone()
                        };
                        if stored == planned {
                            continue;
                        }
                        if let Some(field) = not_taken(diff.before.as_ref(), &planned, &stored) {
                            return Err(
                                self.dropped(&format!("did not take the new {}", field.noun()))
                            );
                        }
                        rewritten.push(stored);
                    }
                }
            }
        }
        Ok(rewritten)
    }
}

/// A field that was to change, and has not.
fn not_taken(old: Option<&Labor>, planned: &Labor, stored: &Labor) -> Option<LaborField> {
    // What gives access must be just as planned. Where a new row has no User, the system may give it one.
    let is_off = |same: fn(&Labor, &Labor) -> bool, is_given: bool| {
        old.map_or(is_given, |old| !same(old, planned)) && !same(planned, stored)
    };
    let exact = [
        (
            LaborField::Active,
            is_off(|a, b| a.active == b.active, true),
        ),
        (
            LaborField::UserGuid,
            is_off(|a, b| a.guid() == b.guid(), planned.is_marked()),
        ),
        (
            LaborField::MemberId,
            is_off(
                |a, b| a.member_id == b.member_id,
                planned.member_id.is_some(),
            ),
        ),
    ];
    // Text that is back as it was is dropped, unless the two differ only in what a trigger tidies.
    let is_back = |field: &LaborField| {
        let text = |labor: &Labor| match field {
            LaborField::LaborId => labor.labor_id.to_string(),
            LaborField::Name => labor.name.clone(),
            _ => labor.detail(*field).unwrap_or_default().to_owned(),
        };
        let tidied = |labor| {
            let mut words: Vec<String> = text(labor).split_whitespace().map(plain).collect();
            if *field == LaborField::Name {
                words.sort();
            }
            words.concat()
        };
        old.is_some_and(|old| text(old) == text(stored) && tidied(old) != tidied(planned))
    };
    let mut texts = [LaborField::LaborId, LaborField::Name]
        .into_iter()
        .chain(LaborField::DETAILS);
    exact
        .into_iter()
        .find(|(_, is_off)| *is_off)
        .map(|(field, _)| field)
        .or_else(|| texts.find(is_back))
}
