//! What a table holds that will get in the way of sign-ins.

use super::duplicates::{repeating_an_id, sharing_an_email};
use crate::{DatabaseKey, Draft, Labor, Notice, Ruling, count};

/// Each figure counts labors.
#[derive(Clone, Copy, Debug, Default, PartialEq, serde::Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Survey {
    pub labors: usize,
    pub active: usize,
    /// Of the active ones.
    pub without_email: usize,
    /// Of the active ones.
    pub sharing_an_email: usize,
    pub repeating_an_id: usize,
    /// With a GUID or a Member ID, and no User here.
    pub to_bring_over: usize,
}

impl Survey {
    /// Of a table that no User is linked into yet.
    pub fn of(labors: &[Labor]) -> Self {
        let active = || labors.iter().filter(|labor| labor.active);
        Self {
            labors: labors.len(),
            active: active().count(),
            without_email: active().filter(|labor| labor.email_key().is_none()).count(),
            sharing_an_email: sharing_an_email(active(), Labor::email_key)
                .iter()
                .map(Vec::len)
                .sum(),
            repeating_an_id: repeating_an_id(labors).iter().map(Vec::len).sum(),
            to_bring_over: labors.iter().filter(|labor| is_someones(labor)).count(),
        }
    }

    /// A sentence for each figure that is not 0.
    pub fn notices(&self) -> Vec<Notice> {
        let notices = [
            (
                "LABORS_WITHOUT_EMAIL",
                self.without_email,
                "active labor",
                "No email, so found by Labor ID alone",
            ),
            (
                "DUPLICATE_LABOR_EMAIL",
                self.sharing_an_email,
                "active labor",
                "An email that is shared",
            ),
            (
                "DUPLICATE_LABOR_ID",
                self.repeating_an_id,
                "labor",
                "A Labor ID that is repeated",
            ),
            (
                "USERS_TO_BRING_OVER",
                self.to_bring_over,
                "labor",
                "A user of the system's own to bring over",
            ),
        ];
        let notices = notices.into_iter().filter(|(_, number, ..)| *number > 0);
        let notice = |(code, number, noun, what)| {
            Notice::new(code, format!("{what}: {}.", count(number, noun)))
        };
        notices.map(notice).collect()
    }
}

fn is_someones(labor: &Labor) -> bool {
    labor.is_marked() || labor.member_id.is_some()
}

pub fn survey(draft: &mut Draft, key: &DatabaseKey) -> Ruling<Survey> {
    let is_mapped = draft.config.database(key)?.is_mapped();
    let labors = draft.all_labors(key)?;
    let mut to_bring_over = 0;
    for labor in labors
        .iter()
        .filter(|labor| is_mapped && is_someones(labor))
    {
        to_bring_over += usize::from(draft.holder(labor)?.is_none());
    }
    Ok(Survey {
        to_bring_over,
        ..Survey::of(&labors)
    })
}
