//! Removing a provider, a database or an application. Its secret stays, encrypted, so that an undo
//! brings back all of it.

use crate::{
    DatabaseKey, Draft, ErrorCode, Kind, Problem, ProviderKey, Question, Ruling, User, headcount,
    people::by_hand, sign_in::ways_in::has_a_way_in, words::at_most,
};

/// Someone has to go and help each of them.
const MOST_NAMED: usize = 200;

/// With its logins. Refuses one that is switched on.
pub fn remove_provider(draft: &mut Draft, key: &ProviderKey) -> Ruling {
    let provider = draft.before.config.provider(key);
    let provider = provider.map_err(|problem| problem.at("key"))?;
    let name = &provider.name;
    if provider.enabled {
        let message = format!("{name} is switched on. Switch it off first, and see who misses it.");
        return Err(Problem::new(ErrorCode::InUse, message).at("key").into());
    }

    draft.before.need_all_of(&Question::AllUsers)?;
    let mut stranded = Vec::new();
    for login in draft.logins(Question::AnyLoginAt(key.clone()))? {
        draft.remove_login(&login);
        let user = draft.user(login.member_id)?;
        if user.active && !has_a_way_in(draft, user.member_id)? {
            stranded.push(user);
        }
    }
    draft.config.providers.remove(key);

    warn_of(
        draft,
        "NO_WAY_IN",
        "will have no login and no password",
        &stranded,
    );
    if provider.following.scim {
        let message = format!(
            "What {name} has sent by SCIM is deleted, and an undo does not bring that back."
        );
        draft.warn("NOT_RESTORED", message);
    }
    draft.summarize(Kind::RemoveProvider, format!("Remove the provider {name}"));
    Ok(())
}

/// With the links into it. Nothing in it is read or written, so it may be gone already.
pub fn remove_database(draft: &mut Draft, key: &DatabaseKey) -> Ruling {
    let database = draft.before.config.database(key);
    let name = &database.map_err(|problem| problem.at("key"))?.name;

    draft.before.need_all_of(&Question::AllUsers)?;
    draft.before.need(&Question::Withheld(None))?;
    let mut stranded = Vec::new();
    for link in draft.links(Question::AnyLinkInto(key.clone()))? {
        draft.remove_link(&link);
        let user = draft.user(link.member_id)?;
        if user.active && user.role.is_none() && draft.links_of(user.member_id)?.is_empty() {
            draft.put_user(user.clone().disabled());
            stranded.push(user);
        }
    }
    for (member, _) in draft.before.withheld.iter().filter(|(_, own)| own == key) {
        by_hand::set_withheld(draft, *member, key, false)?;
    }
    warn_of(
        draft,
        "USER_DISABLED",
        "will have no database, and will be disabled",
        &stranded,
    );

    drop_from_access_rules(draft, key);
    drop_from_applications(draft, key);
    draft.config.databases.remove(key);

    let message = format!(
        "Nothing in {name} is deleted or changed. LaborLink keeps its address, encrypted, for an undo."
    );
    draft.warn("DATABASE_STAYS", message);
    draft.summarize(Kind::RemoveDatabase, format!("Remove the database {name}"));
    Ok(())
}

fn drop_from_access_rules(draft: &mut Draft, key: &DatabaseKey) {
    let mut left_without = Vec::new();
    for provider in draft.config.providers.values_mut() {
        let had_rules = !provider.access_rules.is_empty();
        provider.access_rules.retain(|rule| rule.database != *key);
        if had_rules && provider.access_rules.is_empty() {
            left_without.push(provider.name.clone());
        }
    }
    for name in left_without {
        let message = format!(
            "{name} will have no access rule, so no one new gets in there until it has one."
        );
        draft.warn("NO_ACCESS_RULE", message);
    }
}

/// An application that names no database serves all, so one that loses its last is switched off.
fn drop_from_applications(draft: &mut Draft, key: &DatabaseKey) {
    let mut left_without = Vec::new();
    for application in draft.config.applications.values_mut() {
        if application.databases == std::slice::from_ref(key) {
            application.enabled = false;
            left_without.push(application.name.clone());
        }
        application.databases.retain(|own| own != key);
    }
    for name in left_without {
        let message = format!(
            "{name} serves no other database, and is switched off. Choose its databases before you \
             switch it on, or it will serve all."
        );
        draft.warn("APPLICATION_OFF", message);
    }
}

/// Its tokens stop working at once.
pub fn remove_application(draft: &mut Draft, client_id: &str) -> Ruling {
    let Some(application) = draft.config.applications.remove(client_id) else {
        return Err(Problem::not_found("There is no such application.")
            .at("id")
            .into());
    };
    let name = &application.name;
    if application.enabled {
        let message =
            format!("{name} is switched on. Whoever is using it is signed out of it at once.");
        draft.warn("SESSIONS_END", message);
    }
    draft.summarize(
        Kind::RemoveApplication,
        format!("Remove the application {name}"),
    );
    Ok(())
}

fn warn_of(draft: &mut Draft, code: &str, fate: &str, users: &[User]) {
    if users.is_empty() {
        return;
    }
    let named = |user: &User| format!("{} (member {})", user.name, user.member_id);
    let names = at_most(MOST_NAMED, users.iter().map(named).collect());
    draft.warn(code, format!("{} {fate}: {names}.", headcount(users.len())));
}
