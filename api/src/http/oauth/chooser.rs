//! Which database someone opens an application in. A question with one answer is not asked, and a
//! database that they did not mean is never opened without one.

use askama::Template;
use axum::{http::StatusCode, response::Response};
use rules::{Application, Database, DatabaseKey, Labor, User};

use super::Parameters;
use crate::{
    access::LinkEnd,
    http::{cookies::WantedDatabase, pages::render},
};

/// The databases in which this application can be used, with the Labor in each.
pub fn usable_databases<'a>(
    application: &Application,
    links: &'a [(Database, LinkEnd)],
) -> Vec<(&'a Database, &'a Labor)> {
    links
        .iter()
        .filter_map(|(database, end)| match end {
            LinkEnd::Labor(labor) if labor.active && application.serves(&database.key) => {
                Some((database, &**labor))
            }
            _ => None,
        })
        .collect()
}

pub struct Chooser<'a> {
    pub request: &'a Parameters,
    pub user: &'a User,
    pub application: &'a Application,
    pub links: &'a [(Database, LinkEnd)],
    /// With the database that has its key, if any does.
    pub wanted: Option<(WantedDatabase, Option<Database>)>,
    pub last: Option<DatabaseKey>,
}

pub enum Chosen<'a> {
    This(&'a Database),
    TheyMustSay,
    OneIsDown,
    NoneIsTheirs,
}

#[derive(Template)]
#[template(path = "choose_database.html")]
struct ChooserPage<'a> {
    user: &'a User,
    application: &'a str,
    for_someone_else: String,
    /// Why the one that was named was not opened.
    missed: Option<String>,
    choices: Vec<Choice<'a>>,
}

struct Choice<'a> {
    database: &'a Database,
    labor: &'a Labor,
    /// The address that chooses it.
    address: String,
    was_last: bool,
}

impl<'a> Chooser<'a> {
    fn usable(&self) -> Vec<(&'a Database, &'a Labor)> {
        usable_databases(self.application, self.links)
    }

    fn down(&self) -> impl Iterator<Item = &DatabaseKey> {
        self.links
            .iter()
            .filter(|(_, end)| matches!(end, LinkEnd::Unavailable(_)))
            .map(|(database, _)| &database.key)
            .filter(|key| self.application.serves(key))
    }

    pub fn choose(&self) -> Chosen<'a> {
        let usable = self.usable();
        let find = |key: &str| {
            let mut databases = usable.iter().map(|&(database, _)| database);
            databases.find(|database| database.key.as_str() == key)
        };
        let one_is_down = self.down().next().is_some();
        let named = self.request.given("database");
        let is_anothers = self.request.was_chosen_by_another(self.user);
        let found = match (&self.wanted, &usable[..]) {
            _ if is_anothers => None,
            _ if !named.is_empty() => find(named),
            (Some((wanted, _)), _) => find(wanted.key.as_str()).filter(|_| wanted.is_theirs),
            // With one of theirs down, the only one left may be the test database.
            (None, [(only, _)]) if !one_is_down => Some(*only),
            (None, _) if self.request.is_silent() => {
                self.last.as_ref().and_then(|last| find(last.as_str()))
            }
            (None, _) => None,
        };
        match found {
            Some(database) => Chosen::This(database),
            None if (named.is_empty() || is_anothers) && !usable.is_empty() => Chosen::TheyMustSay,
            None if one_is_down => Chosen::OneIsDown,
            None => Chosen::NoneIsTheirs,
        }
    }

    fn missed(&self) -> Option<String> {
        if self.request.was_chosen_by_another(self.user) {
            return Some(
                "That page was someone else's. Check the name, and choose again.".to_owned(),
            );
        }
        let (WantedDatabase { key, .. }, database) = self.wanted.as_ref()?;
        let Some(Database { name, .. }) = database else {
            return Some(format!(
                "Your link was for “{key}”, which is no database here."
            ));
        };
        let why = if self.usable().iter().any(|(own, _)| own.key == *key) {
            return None;
        } else if self.down().any(|down| down == key) {
            "which cannot be reached just now".to_owned()
        } else if self
            .links
            .iter()
            .any(|(own, end)| own.key == *key && matches!(end, LinkEnd::Suspended(_)))
        {
            "where your access is suspended".to_owned()
        } else if self.application.serves(key) {
            "where you have no active Labor".to_owned()
        } else {
            format!("which {} does not use", self.application.name)
        };
        Some(format!("Your link was for {name}, {why}."))
    }

    /// The last choice comes first.
    pub fn page(&self) -> Response {
        let mut choices: Vec<_> = self
            .usable()
            .into_iter()
            .map(|(database, labor)| Choice {
                database,
                labor,
                address: self.request.address_choosing(self.user, database),
                was_last: self.last.as_ref() == Some(&database.key),
            })
            .collect();
        choices.sort_by_key(|choice| !choice.was_last);
        let page = ChooserPage {
            user: self.user,
            application: &self.application.name,
            for_someone_else: self.request.address_for_someone_else(),
            missed: self.missed(),
            choices,
        };
        render(StatusCode::OK, &page)
    }
}
