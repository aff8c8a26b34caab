//! What is broken, or will refuse a sign-in.

use super::{
    checks::{broken_links, own_row, stranded, wrongly_marked},
    duplicates::{repeating_an_id, sharing_an_email, sole_rows_by_guid},
};
use crate::{
    Database, DatabaseKey, Draft, Labor, Party, Question, Ruling, User, count,
    history::reversal::Leftover, if_reachable, words::list,
};

#[derive(Clone, Debug, PartialEq)]
pub struct Finding {
    pub code: &'static str,
    pub message: String,
    pub repairable: bool,
    /// False for what is allowed, but will refuse a sign-in.
    pub breaks_invariant: bool,
    pub database: Option<DatabaseKey>,
    pub parties: Vec<Party>,
    /// What it rests on. While a change is altering one of these, it may come from seeing half of that change.
    pub grounds: Vec<Question>,
}

impl Finding {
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
            .take(5)
            .map(|labor| Party::Labor(labor.key()))
            .collect();
        Self {
            breaks_invariant: false,
            parties,
            ..Self::new(code, message)
        }
    }
}

pub fn findings(draft: &mut Draft, leftovers: &[Leftover]) -> Ruling<Vec<Finding>> {
    let users = draft.all_users()?;
    let mut found = Vec::new();
    for user in stranded(draft, &users)? {
        let message = format!(
            "{} (member {}) is active, but has no database and no role.",
            user.name, user.member_id
        );
        let parties = vec![Party::User(user.member_id)];
        found.push(Finding {
            repairable: true,
            parties,
            ..Finding::new("NO_DATABASE", message)
        });
    }
    for database in draft.config.databases.values() {
        let start = found.len();
        match if_reachable(draft.all_labors(&database.key))? {
            Some(labors) => {
                in_database(draft, database, &users, &labors, &mut found)?;
                left_in(draft, database, leftovers, &mut found)?;
            }
            None => {
                let cause = draft
                    .before
                    .obstacles
                    .down
                    .get(&database.key)
                    .map(ToString::to_string);
                let message = format!(
                    "{} was not checked. {}",
                    database.name,
                    cause.unwrap_or_default()
                );
                found.push(Finding::new("DATABASE_UNAVAILABLE", message));
            }
        }
        found[start..]
            .iter_mut()
            .for_each(|finding| finding.database = Some(database.key.clone()));
    }
    let config = &draft.config;
    let switches = config
        .providers
        .values()
        .map(|provider| config.settings.switches.with(provider.overrides));
    if switches
        .chain([config.settings.switches])
        .any(|switches| switches.match_email_in_registration)
    {
        for sharing in sharing_an_email(users.iter().filter(|user| user.active), User::email_key) {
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
    for finding in found.iter_mut().filter(|finding| finding.breaks_invariant) {
        for party in &finding.parties {
            finding.grounds.extend(match party {
                Party::User(member) => vec![Question::User(*member)],
                Party::Labor(key) => [
                    draft.labor(key)?.questions(),
                    vec![Question::LinkTo(key.clone())],
                ]
                .concat(),
            });
        }
    }
    found.sort_by_key(|finding| !finding.breaks_invariant);
    Ok(found)
}

/// Until someone has done something about the row.
fn left_in(
    draft: &Draft,
    database: &Database,
    leftovers: &[Leftover],
    found: &mut Vec<Finding>,
) -> Ruling {
    for leftover in leftovers
        .iter()
        .filter(|leftover| leftover.labor.database == database.key)
    {
        let labor = &leftover.labor;
        if draft.find_labor(&labor.key())?.as_ref() == Some(labor) {
            found.push(Finding::about(
                "LEFT_BEHIND",
                leftover.explanation(&draft.name_labor(labor)),
                &[labor],
            ));
        }
    }
    Ok(())
}

fn in_database(
    draft: &Draft,
    database: &Database,
    users: &[User],
    labors: &[Labor],
    found: &mut Vec<Finding>,
) -> Ruling {
    let by_guid = sole_rows_by_guid(labors);
    for (user, remembered) in broken_links(draft, users, &database.key)? {
        let message = format!(
            "The link of {} (member {}) to Labor {} in {} is broken: that row is gone, or is now someone else.",
            user.name, user.member_id, remembered.id, database.name
        );
        let repairable = own_row(draft, &by_guid, &user, &remembered)?.is_some();
        let parties = vec![Party::User(user.member_id)];
        found.push(Finding {
            repairable,
            parties,
            ..Finding::new("BROKEN_LINK", message)
        });
    }
    for (labor, holder) in wrongly_marked(draft, labors)? {
        let truth = holder.as_ref().map_or("it has no User".to_owned(), |user| {
            format!("it belongs to {}", user.name)
        });
        let message = format!(
            "The user_guid or member_id of {} is wrong: {truth}.",
            draft.name_labor(&labor)
        );
        let parties = vec![Party::Labor(labor.key())];
        found.push(Finding {
            repairable: true,
            parties,
            ..Finding::new("COLUMNS_DISAGREE", message)
        });
    }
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
        let (labors, id) = (count(repeating.len(), "labor"), &repeating[0].labor_id);
        let message = format!(
            "{labors} in {} have the ID {id}, so it matches none of them.",
            database.name
        );
        found.push(Finding::about("DUPLICATE_LABOR_ID", message, &repeating));
    }
    for sharing in sharing_an_email(labors.iter().filter(|labor| labor.active), Labor::email_key) {
        let mut waiting = false;
        for labor in &sharing {
            waiting |= draft.holder(labor)?.is_none();
        }
        if waiting {
            let message = format!(
                "Labors {} in {} share the email {}, so a first sign-in with it will be refused.",
                list(sharing.iter().take(5).map(|labor| labor.labor_id.as_str())),
                database.name,
                sharing[0].email.as_deref().unwrap_or_default(),
            );
            found.push(Finding::about("DUPLICATE_LABOR_EMAIL", message, &sharing));
        }
    }
    Ok(())
}
