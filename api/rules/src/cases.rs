//! Support's answer to a sign-in that the rules could not decide.

use crate::{
    Draft, Labor, LaborKey, Login, MemberId, Problem, Ruling, User, adoption, if_reachable, linking,
    sign_in::Identity, users,
};

#[derive(Clone, Debug)]
pub enum Resolution {
    /// This person is that User.
    User(MemberId),
    /// These are this person's labors.
    Labors(Vec<LaborKey>),
}

pub fn resolve(
    draft: &mut Draft,
    reference: &str,
    identity: &Identity,
    resolution: &Resolution,
) -> Ruling<MemberId> {
    let provider = draft.config.provider(&identity.provider)?.clone();
    let key = provider.login_key(&identity.subject);
    let login = draft.login(&key)?;
    let user = match (resolution, &login) {
        (Resolution::User(member), _) => draft.user(*member)?,
        // Someone who has a User keeps it, and with it their Member ID.
        (Resolution::Labors(_), Some(login)) => draft.user(login.member_id)?,
        (Resolution::Labors(labors), None) => {
            let labors = labors.iter().map(|key| draft.labor(key)).collect::<Ruling<Vec<Labor>>>()?;
            let name = match (&identity.name, labors.first()) {
                (None, Some(labor)) => labor.name.clone(),
                _ => identity.name_or_next_best(&provider),
            };
            let email = identity.trusted_email(&provider).map(|email| email.address);
            adoption::user_for(draft, &labors, name, email)?.0
        }
    }
    .enabled();
    draft.put_user(user.clone());
    let subject = login.map_or_else(|| identity.subject.clone(), |login| login.subject);
    draft.put_login(Login { key, subject, member_id: user.member_id });

    match resolution {
        Resolution::User(_) => reactivate_labors(draft, &user)?,
        Resolution::Labors(labors) => give_labors(draft, &user, labors)?,
    }
    if !provider.enabled {
        let message = format!("{} is switched off. Only an administrator can switch it on.", provider.name);
        draft.warn("PROVIDER_DISABLED", message);
    }
    draft.summarize(format!("Resolve case {reference} for {}", user.name));
    Ok(user.member_id)
}

fn reactivate_labors(draft: &mut Draft, user: &User) -> Ruling {
    let (mut has_one, mut down) = (user.role.is_some(), None);
    for link in draft.links_of(user.member_id)? {
        match if_reachable(draft.linked_labor(&link))? {
            Some(Some(labor)) if !labor.active && !draft.config.database(&link.database)?.may_edit() => {
                let message =
                    format!("{} stays inactive: reactivate it in that system.", draft.name_labor(&labor));
                draft.warn("LABOR_INACTIVE", message);
            }
            Some(Some(labor)) => {
                draft.put_labor(Labor { active: true, ..labor });
                has_one = true;
            }
            Some(None) => {}
            None => down = Some(link.database),
        }
    }
    match down {
        _ if has_one => Ok(()),
        Some(database) => Err(crate::Halt::Unavailable(database)),
        None => {
            let message =
                format!("{} has no active Labor, and would still be refused. Link one first.", user.name);
            Err(Problem::new(crate::ErrorCode::LastDatabase, message).at("resolution.user").into())
        }
    }
}

fn give_labors(draft: &mut Draft, user: &User, labors: &[LaborKey]) -> Ruling {
    if labors.is_empty() {
        return Err(Problem::invalid("Name at least one Labor.").at("resolution.labors").into());
    }
    users::one_for_each_database(labors, "resolution.labors")?;
    for key in labors {
        draft.put_labor(Labor { active: true, ..draft.labor(key)? });
        linking::give(draft, user, key)?;
    }
    Ok(())
}
