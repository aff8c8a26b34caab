//! From a SCIM User to what the rules take.

use chrono::Utc;
use rules::{
    Provider,
    directory::{Entry, Update},
    sign_in::{EmailStatus, Group},
};
use uuid::Uuid;

use crate::{providers::RawIdentity, store::Due};

pub const NO_SUBJECT: &str =
    "They have no externalId, which is what their sign-in would be known by.";
pub const NO_OBJECT_ID: &str =
    "Their externalId is no object ID, so their sign-in would not find them.";

/// What there is to do for one.
pub enum Task {
    Apply(Box<Update>),
    /// No sign-in would find them, and why.
    Unusable(&'static str),
    /// They have left, and have no login or a newer resource.
    Nothing,
}

/// Entra sends the mail nickname unless it is told otherwise. A login under that would keep the
/// person from their own Labor.
fn subject(provider: &Provider, external_id: Option<&str>) -> Result<String, &'static str> {
    let id = external_id.ok_or(NO_SUBJECT)?;
    if provider.protocol.subject_kind().is_guid() && Uuid::try_parse(id.trim()).is_err() {
        return Err(NO_OBJECT_ID);
    }
    Ok(provider.as_sent(id))
}

pub fn task(provider: &Provider, due: &Due) -> Task {
    let resource = &due.resource;
    let former_subject = subject(provider, due.former_external_id.as_deref()).ok();
    let subject = match (subject(provider, resource.external_id()), &former_subject) {
        _ if due.is_superseded => return Task::Nothing,
        (Ok(subject), _) => subject,
        (Err(why), _) if !due.has_left => return Task::Unusable(why),
        (Err(_), Some(former)) => former.clone(),
        (Err(_), None) => return Task::Nothing,
    };

    let raw = RawIdentity {
        subject: Some(subject),
        email: resource.emails().first().map(|email| (*email).to_owned()),
        // The administrator who handed out the token has vouched for it.
        email_status: EmailStatus::Verified,
        name: resource.full_name(),
        labor_id: resource.employee_number(),
        groups: Some(
            due.groups
                .iter()
                .flat_map(Group::names)
                .map(str::to_owned)
                .collect(),
        ),
        hosted_domain: None,
    };
    let identity = raw.identity(provider, "externalId").ok();
    let Some(identity) = identity.and_then(|identity| identity.checked().ok()) else {
        return Task::Unusable(NO_SUBJECT);
    };
    Task::Apply(Box::new(Update {
        entry: Entry {
            identity,
            active: Some(!due.has_left),
            has_new_details: due.has_new_details,
        },
        former_subject,
        awaits_groups: due.awaits_groups_until > Some(Utc::now()),
        is_held: due.is_held,
    }))
}
