//! Support's answer to a sign-in that the rules could not decide.

use super::{CaseKey, CaseState, Evidence, set_open, state};
use crate::{
    Database, DatabaseKey, Draft, Kind, Labor, LaborKey, Login, MemberId, Problem, Provider,
    Ruling, User, if_reachable,
    people::{
        adoption,
        labors::{self, LaborFields},
        linking, users,
    },
    sign_in::{Access, DATABASE_SKIPPED, ExtraDatabase, Given, Identity, granted},
};

#[derive(Clone, Debug)]
pub enum Resolution {
    /// This person is that User.
    User(MemberId),
    /// These are this person's labors.
    Labors(Vec<LaborKey>),
    /// This person has no Labor in that database yet, and gets this one.
    NewLabor(DatabaseKey, Box<LaborFields>),
}

pub fn resolve(
    draft: &mut Draft,
    reference: &str,
    identity: &Identity,
    resolution: &Resolution,
) -> Ruling<MemberId> {
    let provider = draft.config.provider(&identity.provider)?.clone();
    let key = provider.login_key(&identity.subject);
    let case = CaseKey {
        reference: reference.to_owned(),
        login: key.clone(),
    };
    if state(draft, &case)? != Some(CaseState::Open) {
        return Err(
            Problem::stale(format!("Case {reference} is closed already."))
                .at("id")
                .into(),
        );
    }
    let login = draft.login(&key)?;
    let chosen = match resolution {
        Resolution::User(_) => Vec::new(),
        Resolution::Labors(labors) => labors.clone(),
        Resolution::NewLabor(database, fields) => {
            vec![new_labor(draft, login.as_ref(), database, fields)?]
        }
    };
    let user = match (resolution, &login) {
        (Resolution::User(member), _) => draft.user(*member)?,
        // Someone who has a User keeps it, and with it their Member ID.
        (_, Some(login)) => draft.user(login.member_id)?,
        (_, None) => {
            let labors = chosen
                .iter()
                .map(|key| draft.labor(key))
                .collect::<Ruling<Vec<Labor>>>()?;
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
    let is_new = login.is_none();
    let subject = login.map_or_else(|| identity.subject.clone(), |login| login.subject);
    draft.put_login(Login {
        key,
        subject,
        member_id: user.member_id,
    });

    match resolution {
        Resolution::User(_) => reactivate_labors(draft, &user)?,
        _ => {
            give_labors(draft, &user, &chosen)?;
            // The access rules apply once, so that what support has taken away stays away.
            if is_new {
                give_the_rest(draft, &user, &chosen, &provider, identity)?;
            }
        }
    }
    set_open(draft, &case, false)?;
    if !provider.enabled {
        let message = format!(
            "{} is switched off. Only an administrator can switch it on.",
            provider.name
        );
        draft.warn("PROVIDER_DISABLED", message);
    }
    draft.summarize(
        Kind::ResolveCase,
        format!("Resolve case {reference} for {}", user.name),
    );
    Ok(user.member_id)
}

fn reactivate_labors(draft: &mut Draft, user: &User) -> Ruling {
    let (mut has_one, mut down) = (user.role.is_some(), None);
    for link in draft.links_of(user.member_id)? {
        match if_reachable(draft.linked_labor(&link))? {
            Some(Some(labor))
                if !labor.active && !draft.config.database(&link.database)?.may_edit() =>
            {
                let message = format!(
                    "{} stays inactive: reactivate it in that system.",
                    draft.name_labor(&labor)
                );
                draft.warn("LABOR_INACTIVE", message);
            }
            Some(Some(labor)) => {
                draft.put_labor(Labor {
                    active: true,
                    ..labor
                });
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
            let message = format!(
                "{} has no active Labor, and would still be refused. Link one first.",
                user.name
            );
            Err(Problem::new(crate::ErrorCode::LastDatabase, message)
                .at("resolution.user")
                .into())
        }
    }
}

fn give_labors(draft: &mut Draft, user: &User, labors: &[LaborKey]) -> Ruling {
    if labors.is_empty() {
        return Err(Problem::invalid("Name at least one Labor.")
            .at("resolution.labors")
            .into());
    }
    users::one_for_each_database(labors, "resolution.labors")?;
    for key in labors {
        if let Some(left) = draft
            .labor_of(user.member_id, &key.database)?
            .filter(|left| left.key() != *key)
        {
            draft.warn(
                "LABOR_REPLACED",
                format!(
                    "{} loses {}, which is theirs now.",
                    user.name,
                    draft.name_labor(&left)
                ),
            );
            linking::warn_of_work_left(draft, &left)?;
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
    login: Option<&Login>,
    database: &DatabaseKey,
    fields: &LaborFields,
) -> Ruling<LaborKey> {
    if let Some(login) = login
        && let Some(own) = draft
            .labor_of(login.member_id, database)?
            .filter(|own| own.active)
    {
        let message = format!(
            "They have {} already. A new one would take its place.",
            draft.name_labor(&own)
        );
        return Err(Problem::invalid(message).at("input.database").into());
    }
    labors::create(draft, database, fields)
}

/// The other databases that their first sign-in would have given them.
fn give_the_rest(
    draft: &mut Draft,
    user: &User,
    chosen: &[LaborKey],
    provider: &Provider,
    identity: &Identity,
) -> Ruling {
    let main = chosen.iter().min_by_key(|key| {
        draft
            .config
            .database(&key.database)
            .map(|own| own.purpose)
            .ok()
    });
    let own = main.map(|key| draft.labor(key)).transpose()?;
    let switches = draft.config.settings.switches.with(provider.overrides);
    for Access {
        database,
        may_create,
    } in granted(draft, provider, identity)?
    {
        if draft.link(user.member_id, &database.key)?.is_some() {
            continue;
        }
        let extra = ExtraDatabase {
            user,
            own: own.as_ref(),
            database: &database,
            switches,
            may_create,
            needs_email: false,
        };
        let given = match draft.before.obstacles.refusing.get(&database.key) {
            Some(_) => Some(Given::LeftOut(
                "it did not accept their labor record".to_owned(),
            )),
            None => if_reachable(extra.give(draft))?,
        };
        let why = match given {
            Some(Given::LeftOut(why)) => why,
            Some(_) => continue,
            None => "it cannot be reached or written to just now".to_owned(),
        };
        draft.warn(
            DATABASE_SKIPPED,
            format!(
                "{} is skipped: {why}. Link it from their page.",
                database.name
            ),
        );
    }
    Ok(())
}

/// Where this person needs a Labor most: never where they have an active one.
pub fn database_for_a_labor(draft: &Draft, evidence: &Evidence) -> Ruling<Option<DatabaseKey>> {
    let identity = &evidence.identity;
    let Ok(provider) = draft.config.provider(&identity.provider) else {
        return Ok(None);
    };
    let login = draft.login(&provider.login_key(&identity.subject))?;
    let granted: Vec<DatabaseKey> = granted(draft, provider, identity)?
        .into_iter()
        .map(|access| access.database.key)
        .collect();
    let mut databases: Vec<&Database> = draft.config.databases.values().collect();
    databases.retain(|own| {
        evidence
            .database
            .as_ref()
            .is_none_or(|only| *only == own.key)
    });
    databases.sort_by_key(|own| (!granted.contains(&own.key), own.purpose));
    for database in databases {
        let Some(login) = &login else {
            return Ok(Some(database.key.clone()));
        };
        let theirs = if_reachable(draft.labor_of(login.member_id, &database.key))?;
        if theirs.is_some_and(|theirs| theirs.is_none_or(|labor| !labor.active)) {
            return Ok(Some(database.key.clone()));
        }
    }
    Ok(None)
}
