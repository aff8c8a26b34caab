//! Which User a provider's subject belongs to.

use crate::{
    Draft, ErrorCode, Kind, Login, LoginKey, MemberId, Problem, Provider, ProviderKey, Ruling,
    input::Field,
    sign_in::ways_in::{warn_if_disabled, warn_if_locked_out},
};

/// A login as someone names it.
#[derive(Clone, Debug)]
pub struct NamedLogin {
    /// Who vouches for it.
    pub provider: ProviderKey,
    /// The provider's own name for the person, as it was typed.
    pub subject: String,
}

impl NamedLogin {
    fn resolved(&self, draft: &Draft) -> Ruling<(LoginKey, String)> {
        let provider = draft
            .config
            .provider(&self.provider)
            .map_err(|problem| problem.at("login.provider"))?;
        let typed = Field::new("login.subject", "subject").subject(&self.subject)?;
        resolve(draft, provider, &typed)
    }

    fn existing(&self, draft: &Draft) -> Ruling<Login> {
        let (key, _) = self.resolved(draft)?;
        let Some(login) = draft.login(&key)? else {
            let provider = draft.config.provider_name(&self.provider);
            let message = format!("No one has that login at {provider}.");
            return Err(Problem::not_found(message).at("login.subject").into());
        };
        Ok(login)
    }
}

/// A typed subject with its key: as it stands if someone has it so, and otherwise as the provider
/// would send it.
pub(crate) fn resolve(
    draft: &Draft,
    provider: &Provider,
    typed: &str,
) -> Ruling<(LoginKey, String)> {
    let sent = provider.as_sent(typed);
    let is_stored = sent != typed && draft.login(&provider.login_key(typed))?.is_some();
    let subject = if is_stored { typed.to_owned() } else { sent };
    Ok((provider.login_key(&subject), subject))
}

/// Gives the User a login, unless they have it already. Refuses one that is another's.
pub fn add(draft: &mut Draft, member: MemberId, named: &NamedLogin) -> Ruling<MemberId> {
    let user = draft.user(member)?;
    let (key, subject) = named.resolved(draft)?;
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
            subject,
            member_id: member,
        }),
    }
    warn_if_disabled(draft, &user);

    let provider = draft.config.provider_name(&named.provider);
    let summary = format!("Give {} a login at {provider}", user.name);
    draft.summarize(Kind::AddLogin, summary);
    Ok(member)
}

/// Gives a login that exists to this User. Warns if it was its owner's last way in.
pub fn move_to(draft: &mut Draft, named: &NamedLogin, member: MemberId) -> Ruling<MemberId> {
    let user = draft.user(member)?;
    let login = named.existing(draft)?;
    let from = login.member_id;
    draft.put_login(Login {
        member_id: member,
        ..login
    });
    warn_if_locked_out(draft, from)?;
    warn_if_disabled(draft, &user);

    let provider = draft.config.provider_name(&named.provider);
    let summary = format!("Move a login at {provider} to {}", user.name);
    draft.summarize(Kind::MoveLogin, summary);
    Ok(member)
}

/// Returns whose it was. Warns if it was their last way in.
pub fn remove(draft: &mut Draft, named: &NamedLogin) -> Ruling<MemberId> {
    let login = named.existing(draft)?;
    let user = draft.user(login.member_id)?;
    draft.remove_login(&login);
    warn_if_locked_out(draft, user.member_id)?;

    let provider = draft.config.provider_name(&named.provider);
    let summary = format!("Remove a login at {provider} from {}", user.name);
    draft.summarize(Kind::RemoveLogin, summary);
    Ok(user.member_id)
}

/// Whether the User has a login at this provider.
pub(crate) fn has_one_at(draft: &Draft, member: MemberId, provider: &ProviderKey) -> Ruling<bool> {
    let logins = draft.logins_of(member)?;
    Ok(logins.iter().any(|login| login.key.provider == *provider))
}
