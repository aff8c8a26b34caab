//! Support's answer to a sign-in that the rules could not decide.

use super::{CaseKey, CaseState, Evidence, set_open, state};
use crate::{
    Database, DatabaseKey, Draft, ErrorCode, Halt, Kind, Labor, LaborKey, Login, MemberId, Problem,
    Provider, Ruling, User, if_reachable,
    people::{
        adoption,
        labors::{self, LaborFields},
        linking, users,
    },
    sign_in::{DATABASE_SKIPPED, ExtraDatabase, Given, Identity, granted},
};

/// Who support says that the person in a case is.
#[derive(Clone, Debug)]
pub enum Resolution {
    /// This person is that User.
    User(MemberId),
    /// These are this person's labors.
    Labors(Vec<LaborKey>),
    /// This person has no Labor in that database yet, and gets this one.
    NewLabor(DatabaseKey, Box<LaborFields>),
}

/// Gives the identity's login to a User, enables them, and closes the case. Refuses a case that is
/// not open.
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
        let message = format!("Case {reference} is closed already.");
        return Err(Problem::stale(message).at("id").into());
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
        (_, None) => create_user(draft, &chosen, &provider, identity)?,
    };
    let user = user.enabled();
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
    let summary = format!("Resolve case {reference} for {}", user.name);
    draft.summarize(Kind::ResolveCase, summary);
    Ok(user.member_id)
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
    login: Option<&Login>,
    database: &DatabaseKey,
    fields: &LaborFields,
) -> Ruling<LaborKey> {
    if let Some(login) = login
        && let Some(own) = draft.labor_of(login.member_id, database)?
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

/// The other databases that their first sign-in would have given them.
fn give_the_rest(
    draft: &mut Draft,
    user: &User,
    chosen: &[LaborKey],
    provider: &Provider,
    identity: &Identity,
) -> Ruling {
    let main = chosen.iter().min_by_key(|key| {
        let database = draft.config.database(&key.database).ok();
        database.map(|database| database.purpose)
    });
    let own = main.map(|key| draft.labor(key)).transpose()?;
    let switches = draft.config.settings.switches.with(provider.overrides);

    for access in granted(draft, provider, identity)? {
        let database = &access.database;
        if draft.link(user.member_id, &database.key)?.is_some() {
            continue;
        }
        let extra = ExtraDatabase {
            user,
            own: own.as_ref(),
            database,
            switches,
            may_create: access.may_create,
            needs_email: false,
        };
        let why = if draft.before.obstacles.refusing.contains_key(&database.key) {
            "it did not accept their labor record".to_owned()
        } else {
            match if_reachable(extra.give(draft))? {
                Some(Given::LeftOut(why)) => why,
                Some(_) => continue,
                None => "it cannot be reached or written to just now".to_owned(),
            }
        };
        let message = format!(
            "{} is skipped: {why}. Link it from their page.",
            database.name
        );
        draft.warn(DATABASE_SKIPPED, message);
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
    if let Some(only) = &evidence.database {
        databases.retain(|database| database.key == *only);
    }
    databases.sort_by_key(|database| (!granted.contains(&database.key), database.purpose));
    for database in databases {
        let Some(login) = &login else {
            return Ok(Some(database.key.clone()));
        };
        let Some(theirs) = if_reachable(draft.labor_of(login.member_id, &database.key))? else {
            continue;
        };
        if theirs.is_none_or(|labor| !labor.active) {
            return Ok(Some(database.key.clone()));
        }
    }
    Ok(None)
}
