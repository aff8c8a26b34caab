//! Trying each lookup that a sign-in makes.

use rules::{EmailKey, Labor, LaborField, LaborId, MemberId, Problem};
use uuid::Uuid;

use super::{super::EntityDb, verify::Check};
use crate::Result;

impl EntityDb {
    /// Each is for a Labor of the sample that has such a value. With none it is for no one, which
    /// still shows that the database takes the statement.
    pub(super) async fn verify_lookups(&self, sample: &[Labor]) -> Vec<Check> {
        let has = |field| self.database.has(field);
        let mut checks = Vec::new();

        let id = |labor: &Labor| Some(labor.labor_id.clone()).filter(|id| !id.as_str().is_empty());
        let (owner, id) = example(sample, id, LaborId::from("0".to_owned()));
        checks.push(found("Labor ID", owner, self.labors_by_id(&id).await));

        if has(LaborField::Email)
            && let Some(no_one) = EmailKey::new("a@trial.invalid")
        {
            let (owner, email) = example(sample, Labor::email_key, no_one);
            checks.push(found("email", owner, self.labors_by_email(&email).await));
        }
        if has(LaborField::UserGuid) {
            let (owner, guid) = example(sample, Labor::guid, Uuid::max());
            checks.push(found("GUID", owner, self.labors_by_guid(guid).await));
        }
        if has(LaborField::MemberId) {
            let member = |labor: &Labor| labor.member_id.map(MemberId);
            let (owner, member) = example(sample, member, MemberId(MemberId::HIGHEST));
            let labors = self.labors_by_member(member).await;
            checks.push(found("Member ID", owner, labors));
        }
        checks
    }
}

/// The first Labor that has such a value, and the value.
fn example<T>(
    sample: &[Labor],
    value: impl Fn(&Labor) -> Option<T>,
    of_no_one: T,
) -> (Option<&Labor>, T) {
    sample
        .iter()
        .find_map(|labor| Some((Some(labor), value(labor)?)))
        .unwrap_or((None, of_no_one))
}

fn found(by: &str, owner: Option<&Labor>, labors: Result<Vec<Labor>>) -> Check {
    let outcome = labors.and_then(|labors| match owner {
        Some(owner) if labors.iter().all(|labor| labor.labor_pk != owner.labor_pk) => {
            let message = format!("{} was not found.", owner.name);
            Err(Problem::invalid(message).into())
        }
        _ => Ok(()),
    });
    Check::of(format!("Find a Labor by its {by}"), Some(outcome))
}
