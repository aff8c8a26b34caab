//! What the sign-in log is told of refusals. A session logs itself.

use std::net::IpAddr;

use rules::{
    MemberId,
    sign_in::{Identity, Refusal},
};

use crate::{
    Result,
    actions::Actions,
    store::{SignInAttempt, Visit},
};

impl Actions {
    /// Anyone can name any application, so only one that is registered counts.
    pub fn visit(&self, address: IpAddr, client_id: Option<String>) -> Visit {
        let config = self.store.config();
        Visit {
            address,
            client_id: client_id.filter(|id| config.applications.contains_key(id)),
        }
    }

    /// For a refusal that has no case.
    pub async fn log_refusal(&self, attempt: &SignInAttempt, code: &str) -> Result {
        self.store
            .registration()
            .log_refusal(attempt, code, None)
            .await
    }

    /// With a password. What was typed for an email is not kept: it may be the password.
    pub(super) async fn attempt_by(
        &self,
        member: Option<MemberId>,
        visit: &Visit,
    ) -> Result<SignInAttempt> {
        let user = match member {
            Some(member) => self.store.registration().user(member).await?,
            None => None,
        };
        Ok(match user {
            Some(user) => SignInAttempt::of(&user.record, visit),
            None => SignInAttempt::unknown(visit),
        })
    }

    pub(super) async fn log_refused_identity(
        &self,
        identity: &Identity,
        visit: &Visit,
        refusal: &Refusal,
        case: Option<&str>,
    ) -> Result {
        let identity = identity.checked()?;
        let config = self.store.config();
        let provider = config.provider(&identity.provider)?;
        let registration = self.store.registration();
        let login = registration
            .login(&provider.login_key(&identity.subject))
            .await?;

        let is_trusted = identity.email_is_trusted(provider);
        let attempt = SignInAttempt {
            member: login.map(|login| login.record.member_id),
            name: identity.name,
            email: identity.email.filter(|_| is_trusted),
            provider: Some(identity.provider),
            ..SignInAttempt::unknown(visit)
        };
        registration
            .log_refusal(&attempt, &refusal.code().to_string(), case)
            .await
    }
}
