//! What an auditor finds beside the sign-ins: a leaver who was erased, and tokens that expire.

use chrono::{TimeDelta, Utc};
use rules::{Draft, MemberId, Role, erasure, people::offboarding, setup::tokens::NewToken};

use super::{
    people::{COMPANY, ERASED},
    plant::because,
};
use crate::{
    Error, Result,
    access::Admin,
    actions::{Actions, Admission, Vouching},
};

/// The one who will be erased.
pub async fn hire(actions: &Actions) -> Result<MemberId> {
    let identity = ERASED.identity(&COMPANY);
    let visit = actions.visit([10, 20, 4, 31].into(), None);
    let Admission::Admitted(session) = actions
        .sign_in(&identity, &Vouching::default(), &visit)
        .await?
    else {
        return Err(Error::internal("the demo's hire was refused"));
    };
    Ok(session.member)
}

pub async fn build(admin: &Admin, leaver: MemberId) -> Result {
    let new = NewToken {
        name: "Nightly HR export".to_owned(),
        role: Role::Viewer,
        expires_at: Some(Utc::now() + TimeDelta::days(75)),
    };
    admin
        .create_token(because("Renewed each quarter"), &new)
        .await?;

    let offboard = |draft: &mut Draft| offboarding::offboard(draft, leaver);
    admin
        .change(because("Did not pass probation"), offboard)
        .await?;
    let erase = |draft: &mut Draft| erasure::erase(draft, leaver);
    admin
        .change(because("Asked for it, ticket 5120"), erase)
        .await?;
    Ok(())
}
