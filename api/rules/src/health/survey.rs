//! What a table holds that will get in the way of sign-ins.

use super::duplicates::{labors_sharing_an_email, repeating_an_id};
use crate::{DatabaseKey, Draft, Labor, Notice, Ruling, Settings, count};

/// Each figure counts labors.
#[derive(Clone, Copy, Debug, Default, PartialEq, serde::Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Survey {
    /// All of them, active or not.
    pub labors: usize,
    /// Those that can give access.
    pub active: usize,
    /// Active ones that a sign-in can find by Labor ID alone.
    pub without_email: usize,
    /// Active ones whose email another active one has too.
    pub sharing_an_email: usize,
    /// Those whose Labor ID another has too, whatever its ASCII case.
    pub repeating_an_id: usize,
    /// With a GUID or a Member ID, and no User here.
    pub to_bring_over: usize,
}

impl Survey {
    /// Of a table that no User is linked into yet.
    pub fn of(labors: &[Labor]) -> Self {
        Self::with(labors, &Settings::default())
    }

    fn with(labors: &[Labor], settings: &Settings) -> Self {
        let active = || labors.iter().filter(|labor| labor.active);
        let sharing = labors_sharing_an_email(labors, settings);
        Self {
            labors: labors.len(),
            active: active().count(),
            without_email: active().filter(|labor| labor.email_key().is_none()).count(),
            sharing_an_email: sharing.iter().map(Vec::len).sum(),
            repeating_an_id: repeating_an_id(labors).iter().map(Vec::len).sum(),
            to_bring_over: labors.iter().filter(|labor| has_marks(labor)).count(),
        }
    }

    /// A sentence for each kind of obstacle that some Labor has.
    pub fn notices(&self) -> Vec<Notice> {
        let figures = [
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
        let mut notices = Vec::new();
        for (code, number, noun, what) in figures {
            if number > 0 {
                let message = format!("{what}: {}.", count(number, noun));
                notices.push(Notice::new(code, message));
            }
        }
        notices
    }
}

fn has_marks(labor: &Labor) -> bool {
    labor.is_marked() || labor.member_id.is_some()
}

/// Of a database that has been added. Only a mapped table has anyone to bring over.
pub fn survey(draft: &mut Draft, key: &DatabaseKey) -> Ruling<Survey> {
    let is_mapped = draft.config.database(key)?.is_mapped();
    let labors = draft.all_labors(key)?;
    let mut to_bring_over = 0;
    for labor in &labors {
        if is_mapped && has_marks(labor) && draft.linked_user(labor)?.is_none() {
            to_bring_over += 1;
        }
    }
    Ok(Survey {
        to_bring_over,
        ..Survey::with(&labors, &draft.config.settings)
    })
}
