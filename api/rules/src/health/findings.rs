//! What is broken, or will refuse a sign-in.

use super::{
    checks::{broken_links, own_row, stranded, wrongly_marked},
    duplicates::{
        labors_sharing_an_email, repeating_an_id, sole_rows_by_guid, users_sharing_an_email,
    },
    logins::misspelled,
};
use crate::{
    Config, Database, DatabaseKey, Draft, Labor, Party, Question, Ruling, Settings, User, count,
    history::reversal::Leftover, if_reachable, words::list,
};

const MAX_LABORS_NAMED: usize = 5;

/// Something that a health check has found wrong.
#[derive(Clone, Debug, PartialEq)]
pub struct Finding {
    /// What programs and the support guide know it by, such as `BROKEN_LINK`.
    pub code: &'static str,
    /// What is wrong, and with whom.
    pub message: String,
    /// Whether [`repair`](super::repair()) mends it.
    pub repairable: bool,
    /// False for what is allowed, but will refuse a sign-in.
    pub breaks_invariant: bool,
    /// The entity database that it is in, if it is in one.
    pub database: Option<DatabaseKey>,
    /// The Users and labors that it is about. Of many labors, the first few.
    pub parties: Vec<Party>,
    /// What it rests on. While a change is altering one of these, it may come from seeing half of
    /// that change.
    pub grounds: Vec<Question>,
}

impl Finding {
    /// One that breaks an invariant, is about no one, and cannot be repaired.
    pub fn new(code: &'static str, message: String) -> Self {
        Self {
            code,
            message,
            repairable: false,
            breaks_invariant: true,
            database: None,
            parties: Vec::new(),
            grounds: Vec::new(),
        }
    }

    /// For what is allowed in these labors, but gets in someone's way.
    fn about(code: &'static str, message: String, labors: &[&Labor]) -> Self {
        let parties = labors
            .iter()
            .take(MAX_LABORS_NAMED)
            .map(|labor| Party::Labor(labor.key()))
            .collect();
        Self {
            breaks_invariant: false,
            parties,
            ..Self::new(code, message)
        }
    }
}

/// Checks every User and Labor. What breaks an invariant comes first. `leftovers` are the rows that
/// reversals could not take back.
pub fn findings(draft: &mut Draft, leftovers: &[Leftover]) -> Ruling<Vec<Finding>> {
    let users = draft.all_users()?;
    let mut found = Vec::new();
    for user in stranded(draft, &users)? {
        let message = format!(
            "{} (member {}) is active, but has no database and no role.",
            user.name, user.member_id
        );
        found.push(Finding {
            repairable: true,
            parties: vec![Party::User(user.member_id)],
            ..Finding::new("NO_DATABASE", message)
        });
    }

    for database in draft.config.databases.values() {
        let start = found.len();
        match if_reachable(draft.all_labors(&database.key))? {
            Some(labors) => {
                check_links(draft, database, &users, &labors, &mut found)?;
                check_rows(draft, database, &labors, &mut found)?;
                check_leftovers(draft, database, leftovers, &mut found)?;
            }
            None => found.push(not_checked(draft, database)),
        }
        for finding in &mut found[start..] {
            finding.database = Some(database.key.clone());
        }
    }

    if matches_users_by_email(&draft.config) {
        check_user_emails(&users, &draft.config.settings, &mut found);
    }
    check_logins(draft, &mut found)?;
    for finding in found.iter_mut().filter(|finding| finding.breaks_invariant) {
        finding.grounds = grounds(draft, &finding.parties)?;
    }
    found.sort_by_key(|finding| !finding.breaks_invariant);
    Ok(found)
}

fn not_checked(draft: &Draft, database: &Database) -> Finding {
    let cause = draft.before.obstacles.down.get(&database.key);
    let cause = cause.map(ToString::to_string).unwrap_or_default();
    let message = format!("{} was not checked. {cause}", database.name);
    Finding::new("DATABASE_UNAVAILABLE", message)
}

/// In the settings, or for any provider.
fn matches_users_by_email(config: &Config) -> bool {
    let switches = config.settings.switches;
    config
        .providers
        .values()
        .map(|provider| switches.with(provider.overrides))
        .chain([switches])
        .any(|switches| switches.match_email_in_registration)
}

fn check_logins(draft: &Draft, found: &mut Vec<Finding>) -> Ruling {
    for each in misspelled(draft)? {
        let user = draft.user(each.stored.member_id)?;
        let provider = draft.config.provider_name(&each.stored.key.provider);
        let consequence = match &each.rival {
            Some(rival) => format!(
                "They have signed in as {} (member {}) since: merge the two, and then repair.",
                rival.name, rival.member_id
            ),
            None => "Their sign-in will not find it.".to_owned(),
        };
        let message = format!(
            "The login of {} (member {}) is stored as {}, but {provider} sends {}. {consequence}",
            user.name, user.member_id, each.stored.subject, each.right.subject
        );
        let users = [Some(&user), each.rival.as_ref()].into_iter().flatten();
        found.push(Finding {
            repairable: each.rival.is_none(),
            breaks_invariant: false,
            parties: users.map(|user| Party::User(user.member_id)).collect(),
            ..Finding::new("MISSPELLED_LOGIN", message)
        });
    }
    Ok(())
}

fn check_user_emails(users: &[User], settings: &Settings, found: &mut Vec<Finding>) {
    for sharing in users_sharing_an_email(users, settings) {
        let email = sharing[0].email.as_deref().unwrap_or_default();
        let message = format!(
            "{} share the email {email}, so none of them can be migrated.",
            count(sharing.len(), "active User")
        );
        let parties = sharing
            .iter()
            .map(|user| Party::User(user.member_id))
            .collect();
        found.push(Finding {
            breaks_invariant: false,
            parties,
            ..Finding::new("DUPLICATE_USER_EMAIL", message)
        });
    }
}

fn grounds(draft: &Draft, parties: &[Party]) -> Ruling<Vec<Question>> {
    let mut grounds = Vec::new();
    for party in parties {
        match party {
            Party::User(member) => grounds.push(Question::User(*member)),
            Party::Labor(key) => {
                grounds.extend(draft.labor(key)?.questions());
                grounds.push(Question::LinkTo(key.clone()));
            }
        }
    }
    Ok(grounds)
}

/// Each is a finding until someone has done something about the row.
fn check_leftovers(
    draft: &Draft,
    database: &Database,
    leftovers: &[Leftover],
    found: &mut Vec<Finding>,
) -> Ruling {
    for leftover in leftovers {
        let labor = &leftover.labor;
        if labor.database == database.key && draft.find_labor(&labor.key())?.as_ref() == Some(labor)
        {
            let message = leftover.explanation(&draft.name_labor(labor));
            found.push(Finding::about("LEFT_BEHIND", message, &[labor]));
        }
    }
    Ok(())
}

/// Both ends: the link itself, and the marks on the row.
fn check_links(
    draft: &Draft,
    database: &Database,
    users: &[User],
    labors: &[Labor],
    found: &mut Vec<Finding>,
) -> Ruling {
    let by_guid = sole_rows_by_guid(labors);
    for (user, remembered) in broken_links(draft, users, &database.key)? {
        let message = format!(
            "The link of {} (member {}) to Labor {} in {} is broken: that row is gone, or is now \
             someone else.",
            user.name, user.member_id, remembered.id, database.name
        );
        let repairable = own_row(draft, &by_guid, &user, &remembered)?.is_some();
        found.push(Finding {
            repairable,
            parties: vec![Party::User(user.member_id)],
            ..Finding::new("BROKEN_LINK", message)
        });
    }

    for (labor, holder) in wrongly_marked(draft, labors)? {
        let truth = match holder {
            Some(user) => format!("it belongs to {}", user.name),
            None => "it has no User".to_owned(),
        };
        let message = format!(
            "The user_guid or member_id of {} is wrong: {truth}.",
            draft.name_labor(&labor)
        );
        found.push(Finding {
            repairable: true,
            parties: vec![Party::Labor(labor.key())],
            ..Finding::new("COLUMNS_DISAGREE", message)
        });
    }
    Ok(())
}

/// For values that are unreadable, or repeated.
fn check_rows(
    draft: &Draft,
    database: &Database,
    labors: &[Labor],
    found: &mut Vec<Finding>,
) -> Ruling {
    for labor in labors {
        if let Some(flaws) = draft.before.flaws.get(&labor.key()) {
            let message = format!(
                "In the row of {}, {}.",
                draft.name_labor(labor),
                list(flaws)
            );
            found.push(Finding::about("UNREADABLE_VALUE", message, &[labor]));
        }
    }

    for repeating in repeating_an_id(labors) {
        let labors = count(repeating.len(), "labor");
        let id = &repeating[0].labor_id;
        let message = format!(
            "{labors} in {} have the ID {id}, so it matches none of them.",
            database.name
        );
        found.push(Finding::about("DUPLICATE_LABOR_ID", message, &repeating));
    }

    for sharing in labors_sharing_an_email(labors, &draft.config.settings) {
        let mut one_has_no_user = false;
        for labor in &sharing {
            one_has_no_user |= draft.linked_user(labor)?.is_none();
        }
        if one_has_no_user {
            let named = sharing.iter().take(MAX_LABORS_NAMED);
            let message = format!(
                "Labors {} in {} share the email {}, so a first sign-in with it will be refused.",
                list(named.map(|labor| labor.labor_id.as_str())),
                database.name,
                sharing[0].email.as_deref().unwrap_or_default(),
            );
            found.push(Finding::about("DUPLICATE_LABOR_EMAIL", message, &sharing));
        }
    }
    Ok(())
}
