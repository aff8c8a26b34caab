//! Letting someone in once a person has said who they are.

use super::{Resolution, other_databases::give_the_rest};
use crate::{
    DatabaseKey, Draft, ErrorCode, Halt, Labor, LaborKey, Login, MemberId, Problem, Provider,
    Ruling, User, if_reachable,
    people::{
        adoption,
        labors::{self, LaborFields},
        linking, users,
    },
    sign_in::{Identity, ways_in},
};

/// The password has said who they are. What is left is to let them in.
pub(super) fn with_password(
    draft: &mut Draft,
    member: MemberId,
    resolution: &Resolution,
) -> Ruling<User> {
    let user = draft.user(member)?.enabled();
    let chosen = chosen_labors(draft, Some(member), resolution)?;
    draft.put_user(user.clone());
    match resolution {
        Resolution::User(named) if *named != member => {
            let message = format!(
                "They gave the password of {}. If another User is them too, merge the two.",
                user.name
            );
            return Err(Problem::invalid(message).at("resolution.user").into());
        }
        Resolution::User(_) => reactivate_labors(draft, &user)?,
        _ => give_labors(draft, &user, &chosen)?,
    }
    Ok(user)
}

/// Gives the identity's login to a User, who is created if need be.
pub(crate) fn with_login(
    draft: &mut Draft,
    identity: &Identity,
    resolution: &Resolution,
) -> Ruling<User> {
    let provider = draft.config.provider(&identity.provider)?.clone();
    let key = provider.login_key(&identity.subject);
    let login = draft.login(&key)?;
    let member = login.as_ref().map(|login| login.member_id);
    let chosen = chosen_labors(draft, member, resolution)?;
    let user = match (resolution, &login) {
        (Resolution::User(member), _) => draft.user(*member)?,
        // Someone who has a User keeps it, and with it their Member ID.
        (_, Some(login)) => draft.user(login.member_id)?,
        (_, None) => match waiting_holder(draft, &chosen)? {
            Some(waiting) => waiting,
            None => create_user(draft, &chosen, &provider, identity)?,
        },
    };
    let user = user.enabled();
    draft.put_user(user.clone());
    let is_new = login.is_none();
    let was_waiting = is_new && ways_in::is_waiting(draft, &user)?;
    let subject = login.map_or_else(|| identity.subject.clone(), |login| login.subject);
    draft.put_login(Login {
        key,
        subject,
        member_id: user.member_id,
    });

    match resolution {
        Resolution::User(_) => {
            reactivate_labors(draft, &user)?;
            if was_waiting {
                let mut own = Vec::new();
                for link in draft.links_of(user.member_id)? {
                    own.extend(
                        if_reachable(draft.linked_labor(&link))?
                            .flatten()
                            .map(|labor| labor.key()),
                    );
                }
                give_the_rest(draft, &user, &own, &provider, identity)?;
            }
        }
        _ => {
            give_labors(draft, &user, &chosen)?;
            // The access rules apply once, so that what support has taken away stays away.
            if is_new {
                give_the_rest(draft, &user, &chosen, &provider, identity)?;
            }
        }
    }

    Ok(user)
}

fn chosen_labors(
    draft: &mut Draft,
    member: Option<MemberId>,
    resolution: &Resolution,
) -> Ruling<Vec<LaborKey>> {
    Ok(match resolution {
        Resolution::User(_) => Vec::new(),
        Resolution::Labors(labors) => labors.clone(),
        Resolution::NewLabor(database, fields) => vec![new_labor(draft, member, database, fields)?],
    })
}

/// The User of one of these labors who is waiting for their first sign-in.
fn waiting_holder(draft: &Draft, chosen: &[LaborKey]) -> Ruling<Option<User>> {
    for key in chosen {
        if let Some(holder) = draft.linked_user(&draft.labor(key)?)?
            && ways_in::is_waiting(draft, &holder)?
        {
            return Ok(Some(holder));
        }
    }
    Ok(None)
}

/// As a first sign-in would, had it matched these labors.
fn create_user(
    draft: &mut Draft,
    chosen: &[LaborKey],
    provider: &Provider,
    identity: &Identity,
) -> Ruling<User> {
    let labors = chosen
        .iter()
        .map(|key| draft.labor(key))
        .collect::<Ruling<Vec<Labor>>>()?;
    let name = match (&identity.name, labors.first()) {
        (None, Some(labor)) => labor.name.clone(),
        _ => identity.name_or_next_best(provider),
    };
    let email = identity.trusted_email(provider).map(|email| email.address);
    let (user, _) = adoption::user_for(draft, &labors, name, email)?;
    Ok(user)
}

/// Refuses if the User would still not get in.
fn reactivate_labors(draft: &mut Draft, user: &User) -> Ruling {
    let mut gets_in = user.role.is_some();
    let mut down = None;
    for link in draft.links_of(user.member_id)? {
        let Some(linked) = if_reachable(draft.linked_labor(&link))? else {
            down = Some(link.database);
            continue;
        };
        let Some(labor) = linked else { continue };
        if labor.active || draft.config.database(&link.database)?.may_edit() {
            draft.put_labor(Labor {
                active: true,
                ..labor
            });
            gets_in = true;
        } else {
            let labor = draft.name_labor(&labor);
            let message = format!("{labor} stays inactive: reactivate it in that system.");
            draft.warn("LABOR_INACTIVE", message);
        }
    }

    if gets_in {
        return Ok(());
    }
    if let Some(database) = down {
        return Err(Halt::Unavailable(database));
    }
    let message = format!(
        "{} has no active Labor, and would still be refused. Link one first.",
        user.name
    );
    let problem = Problem::new(ErrorCode::LastDatabase, message);
    Err(problem.at("resolution.user").into())
}

fn give_labors(draft: &mut Draft, user: &User, labors: &[LaborKey]) -> Ruling {
    if labors.is_empty() {
        let message = "Name at least one Labor.";
        return Err(Problem::invalid(message).at("resolution.labors").into());
    }
    users::one_for_each_database(labors, "resolution.labors")?;
    for key in labors {
        if let Some(replaced) = linking::replaced_by(draft, user.member_id, key)? {
            let labor = draft.name_labor(&replaced);
            let message = format!("{} loses {labor}, which is theirs now.", user.name);
            draft.warn("LABOR_REPLACED", message);
            linking::warn_of_work_left(draft, &replaced)?;
        }
        draft.put_labor(Labor {
            active: true,
            ..draft.labor(key)?
        });
        linking::give(draft, user, key)?;
    }
    Ok(())
}

fn new_labor(
    draft: &mut Draft,
    member: Option<MemberId>,
    database: &DatabaseKey,
    fields: &LaborFields,
) -> Ruling<LaborKey> {
    if let Some(member) = member
        && let Some(own) = draft.labor_of(member, database)?
        && own.active
    {
        let message = format!(
            "They have {} already. A new one would take its place.",
            draft.name_labor(&own)
        );
        return Err(Problem::invalid(message).at("input.database").into());
    }
    labors::create(draft, database, fields)
}
