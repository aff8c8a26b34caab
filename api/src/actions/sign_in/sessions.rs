//! Beginning and ending sessions.

use chrono::Utc;
use rules::{MemberId, ProviderKey, SessionLimits};

use crate::{
    Result,
    actions::Actions,
    store::{Proof, SessionTerms, Time, Visit},
};

const TOKEN_LABEL: &str = "provider-token";

/// What a provider has said of the sign-in itself.
#[derive(Default)]
pub struct Vouching {
    /// When they last proved who they are, if that is known.
    pub authenticated_at: Option<Time>,
    /// What it is to be shown at sign-out.
    pub token: Option<String>,
}

pub struct NewSession {
    pub token: String,
    pub member: MemberId,
}

/// The session at the provider that one of ours began with.
pub struct ProviderSession {
    pub provider: ProviderKey,
    pub token: Option<String>,
}

impl Actions {
    /// None if the proof no longer stands.
    pub(super) async fn start_session(
        &self,
        member: MemberId,
        proof: &Proof,
        vouching: &Vouching,
        visit: &Visit,
    ) -> Result<Option<NewSession>> {
        let seal = |token| self.store.sealer().seal(TOKEN_LABEL, token);
        let terms = SessionTerms {
            started_at: Utc::now(),
            limits: self.session_limits(),
            authenticated_at: vouching.authenticated_at,
            provider_token: vouching.token.as_deref().map(seal).transpose()?,
            visit: visit.clone(),
        };
        let registration = self.store.registration();
        let token = registration.start_session(member, proof, terms).await?;
        Ok(token.map(|token| NewSession { token, member }))
    }

    pub fn session_limits(&self) -> SessionLimits {
        self.store.config().settings.session_limits
    }

    /// If the earlier session is the same person's, they have only proved again who they are. It
    /// then takes the new one's place, and they stay in their applications, whichever answer of a
    /// double tap the browser keeps. Otherwise it ends, and this returns false.
    pub async fn renew_session(&self, earlier: &str, new: &NewSession) -> Result<bool> {
        let registration = self.store.registration();
        if let Some(session) = self.store.session(earlier).await?
            && session.user.member_id == new.member
            && registration.renew_session(&session, &new.token).await?
        {
            return Ok(true);
        }
        registration.end_session(earlier).await?;
        Ok(false)
    }

    pub async fn sign_out(&self, session: &str) -> Result<Option<ProviderSession>> {
        let ended = self.store.registration().end_session(session).await?;
        let open = |sealed: Vec<u8>| self.store.sealer().open(TOKEN_LABEL, &sealed).ok();
        Ok(ended.map(|(provider, sealed)| ProviderSession {
            provider,
            token: sealed.and_then(open),
        }))
    }
}
