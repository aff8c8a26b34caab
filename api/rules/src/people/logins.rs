//! Which User a provider's subject belongs to.

use crate::{
    Draft, ErrorCode, Kind, Login, LoginKey, MemberId, Problem, ProviderKey, Ruling,
    input::Field,
    sign_in::ways_in::{warn_if_disabled, warn_if_locked_out},
};

/// A login as someone names it.
#[derive(Clone, Debug)]
pub struct NamedLogin {
    pub provider: ProviderKey,
    pub subject: String,
}

impl NamedLogin {
    fn key(&self, draft: &Draft) -> Result<LoginKey, Problem> {
        let provider = draft
            .config
            .provider(&self.provider)
            .map_err(|problem| problem.at("login.provider"))?;
        Ok(provider.login_key(&Field("login.subject", "subject").subject(&self.subject)?))
    }

    fn existing(&self, draft: &Draft) -> Ruling<Login> {
        let provider = draft.config.provider_name(&self.provider);
        let missing = || {
            Problem::not_found(format!("No one has that login at {provider}.")).at("login.subject")
        };
        Ok(draft.login(&self.key(draft)?)?.ok_or_else(missing)?)
    }
}

pub fn add(draft: &mut Draft, member: MemberId, named: &NamedLogin) -> Ruling<MemberId> {
    let (user, key) = (draft.user(member)?, named.key(draft)?);
    match draft.login(&key)? {
        Some(login) if login.member_id == member => {}
        Some(login) => {
            let owner = draft.user(login.member_id)?;
            let message = format!(
                "That login belongs to {} (member {}). Move it instead.",
                owner.name, owner.member_id
            );
            return Err(Problem::new(ErrorCode::AlreadyExists, message)
                .at("login.subject")
                .into());
        }
        None => draft.put_login(Login {
            key,
            subject: named.subject.clone(),
            member_id: member,
        }),
    }
    warn_if_disabled(draft, &user);
    draft.summarize(
        Kind::AddLogin,
        format!(
            "Give {} a login at {}",
            user.name,
            draft.config.provider_name(&named.provider)
        ),
    );
    Ok(member)
}

pub fn move_to(draft: &mut Draft, named: &NamedLogin, member: MemberId) -> Ruling<MemberId> {
    let (user, login) = (draft.user(member)?, named.existing(draft)?);
    let from = login.member_id;
    draft.put_login(Login {
        member_id: member,
        ..login
    });
    warn_if_locked_out(draft, from)?;
    warn_if_disabled(draft, &user);
    draft.summarize(
        Kind::MoveLogin,
        format!(
            "Move a login at {} to {}",
            draft.config.provider_name(&named.provider),
            user.name
        ),
    );
    Ok(member)
}

pub fn remove(draft: &mut Draft, named: &NamedLogin) -> Ruling<MemberId> {
    let login = named.existing(draft)?;
    let user = draft.user(login.member_id)?;
    draft.remove_login(&login);
    warn_if_locked_out(draft, user.member_id)?;
    let provider = draft.config.provider_name(&named.provider);
    draft.summarize(
        Kind::RemoveLogin,
        format!("Remove a login at {provider} from {}", user.name),
    );
    Ok(user.member_id)
}
