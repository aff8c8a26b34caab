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

/// Or else why they cannot be applied. None for a leaver, who need not be.
pub fn of(provider: &Provider, due: &Due) -> Result<Update, Option<&'static str>> {
    let unusable = |why| Some(why).filter(|_| !due.has_left);
    let resource = &due.resource;
    let subject = resource.external_id().ok_or(unusable(NO_SUBJECT))?;
    // Entra sends the mail nickname unless it is told otherwise. A login under that would keep the
    // person from their own Labor.
    if provider.protocol.subject_kind().is_guid() && Uuid::try_parse(subject.trim()).is_err() {
        return Err(unusable(NO_OBJECT_ID));
    }
    if due.is_superseded {
        return Err(None);
    }

    let raw = RawIdentity {
        subject: Some(provider.as_sent(subject)),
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
    let identity = identity.and_then(|identity| identity.checked().ok());
    Ok(Update {
        entry: Entry {
            identity: identity.ok_or(unusable(NO_SUBJECT))?,
            active: Some(!due.has_left),
        },
        former_subject: due
            .former_external_id
            .as_deref()
            .map(|former| provider.as_sent(former)),
        awaits_groups: due.awaits_groups_until > Some(Utc::now()),
        is_held: due.is_held,
    })
}
