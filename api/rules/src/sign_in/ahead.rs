//! A directory that speaks of someone before their first sign-in.

use super::{Reason, SignIn, SignInResult, refuse};
use crate::{Draft, Login, Question, Ruling, User, input::Field};

/// What SCIM has sent of someone, and their token does not say.
#[derive(Clone, Debug)]
pub struct Sent {
    /// As it was sent.
    pub labor_id: Option<String>,
    /// Whether they are deleted, or not active.
    pub has_left: bool,
}

impl SignIn {
    /// For a first sign-in that comes before SCIM could give them a User. It ends as that would.
    pub(super) fn heed_scim(&mut self, draft: &Draft) -> SignInResult<()> {
        if self.is_ahead || !self.provider.following.scim {
            return Ok(());
        }
        let login = self.provider.login_key(&self.identity.subject);
        let question = Question::Sent(login.provider.clone(), Some(login.subject.clone()));
        draft.before.need(&question)?;
        let Some(sent) = draft.before.sent.get(&login) else {
            return Ok(());
        };

        if sent.has_left {
            let provider = self.provider.name.clone();
            return refuse(Reason::HasLeft { provider });
        }
        let checked = |id: &str| Field::new("", "").labor_id(Some(id)).ok().flatten();
        let id = sent.labor_id.as_deref().and_then(checked);
        let id = id.and_then(|id| checked(self.provider.labor_id(&id).as_str()));
        if let Some(id) = id.filter(|_| self.labor_id.is_none()) {
            self.note(
                "LABOR_ID_FROM_SCIM",
                format!("SCIM has sent the Labor ID {id} for them."),
            );
            self.labor_id = Some(id);
        }
        Ok(())
    }

    /// Only someone's own sign-in takes away the way in that they use now. Provisioning is often
    /// set up weeks before a provider is switched over to.
    pub(super) fn must_leave_ways_in(
        &self,
        draft: &Draft,
        user: &User,
        loses_labors: bool,
    ) -> SignInResult<()> {
        if self.is_ahead
            && (draft.has_password(user.member_id)?
                || (loses_labors && has_a_working_login(draft, user)?))
        {
            return refuse(Reason::InUseAnotherWay);
        }
        Ok(())
    }
}

fn has_a_working_login(draft: &Draft, user: &User) -> Ruling<bool> {
    let works = |login: &Login| {
        let provider = draft.config.provider(&login.key.provider);
        provider.is_ok_and(|provider| provider.signs_people_in())
    };
    Ok(draft.logins_of(user.member_id)?.iter().any(works))
}
