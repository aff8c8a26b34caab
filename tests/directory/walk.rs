//! A seeded walk through SCIM, sign-ins, exports and support's changes, in any order.

use std::collections::BTreeSet;

use proptest::prelude::*;

use super::{NAMES, files::row, subject};
use crate::harness::{
    walks::{Walk, take_walk},
    *,
};

/// Few enough that the brake never holds.
const PEOPLE: usize = 5;
const GROUPS: [&str; 2] = ["Crew", "Testers"];
const DATABASES: [&str; 2] = ["prod", "test"];

on_each_engine!(each_person_has_one_user_and_one_labor_and_a_repeat_changes_nothing);

async fn each_person_has_one_user_and_one_labor_and_a_repeat_changes_nothing(backend: Backend) {
    let step = || (0..PEOPLE, act()).boxed();
    let walk = take_walk::<Company>(backend, 15, (0..160).map(|_| step()).collect()).await;

    for seen in [
        "(SUSPENDED)",
        "(by hand)",
        "(inactive)",
        "disabled",
        "test:",
    ] {
        assert!(
            walk.standings.iter().any(|own| own.contains(seen)),
            "the walk never saw {seen}"
        );
    }
}

#[derive(Clone, Debug)]
enum Act {
    Send { active: bool },
    Delete,
    Marry,
    SetMember { group: usize, is_member: bool },
    SignIn,
    Export,
    Give { database: usize },
    Take { database: usize },
    LeaveToTheRules { database: usize },
    Offboard,
    Enable,
    UndoTheLast,
}

fn act() -> impl Strategy<Value = Act> {
    let mostly = || prop::bool::weighted(0.7);
    prop_oneof![
        5 => mostly().prop_map(|active| Act::Send { active }),
        1 => Just(Act::Delete),
        2 => Just(Act::Marry),
        7 => (0..2_usize, mostly()).prop_map(|(group, is_member)| Act::SetMember { group, is_member }),
        4 => Just(Act::SignIn),
        1 => Just(Act::Export),
        2 => (0..2_usize).prop_map(|database| Act::Give { database }),
        2 => (0..2_usize).prop_map(|database| Act::Take { database }),
        2 => (0..2_usize).prop_map(|database| Act::LeaveToTheRules { database }),
        1 => Just(Act::Offboard),
        1 => Just(Act::Enable),
        2 => Just(Act::UndoTheLast),
    ]
}

/// Someone as the directory has them. Their first name and their email never change.
struct Person {
    name: String,
    active: bool,
    groups: [bool; 2],
    scim_id: Option<String>,
}

impl Person {
    fn groups(&self) -> Vec<&str> {
        let own = GROUPS.into_iter().zip(self.groups);
        own.filter_map(|(group, is_member)| is_member.then_some(group))
            .collect()
    }
}

struct Company {
    site: Site,
    scim: Scim,
    people: Vec<Person>,
    groups: [String; 2],
    standings: BTreeSet<String>,
}

impl Walk for Company {
    type Step = (usize, Act);

    async fn start(backend: Backend) -> Self {
        let site = Site::start(backend).await;
        site.with_groups(
            json!({ "followGroups": true, "copyToLabor": true, "createFromDirectory": true }),
        )
        .await;
        site.labor("prod", "00417", ADA).await;
        let scim = site.scim("sso").await;
        let person = |name: &&str| Person {
            name: (*name).to_owned(),
            active: true,
            groups: [false; 2],
            scim_id: None,
        };
        Self {
            groups: [
                scim.add_group(GROUPS[0], &[]).await,
                scim.add_group(GROUPS[1], &[]).await,
            ],
            people: NAMES[..PEOPLE].iter().map(person).collect(),
            standings: BTreeSet::new(),
            site,
            scim,
        }
    }

    async fn take(&mut self, (who, act): Self::Step) {
        let person = &mut self.people[who];
        match act {
            Act::Send { active } => person.active = active,
            Act::Delete => (person.active, person.groups) = (false, [false; 2]),
            Act::Marry => person.name.push_str("-Eze"),
            Act::SetMember { group, is_member } => person.groups[group] = is_member,
            _ => {}
        }

        self.perform(who, &act).await;
        if !matches!(act, Act::UndoTheLast) {
            let once = self.footprint().await;
            self.perform(who, &act).await;
            assert_eq!(self.footprint().await, once, "the repeat changed something");
        }
        self.check().await;
    }
}

impl Company {
    async fn footprint(&self) -> (usize, usize) {
        (
            self.site.change_count().await,
            self.site.count("registration", "support_case").await,
        )
    }

    async fn perform(&mut self, who: usize, act: &Act) {
        match *act {
            Act::Send { .. } | Act::Marry => drop(self.send(who).await),
            Act::Delete => {
                if let Some(id) = self.people[who].scim_id.take() {
                    self.scim
                        .expect(204, "DELETE", &format!("/Users/{id}"), Value::Null)
                        .await;
                }
            }
            Act::SetMember { group, is_member } => {
                let id = match self.people[who].scim_id.clone() {
                    Some(id) => id,
                    None => self.send(who).await,
                };
                self.scim
                    .set_member(&self.groups[group], &id, is_member)
                    .await;
            }
            Act::SignIn => {
                let person = &self.people[who];
                self.site
                    .arrives("sso", super::claims(&person.name, &person.groups()))
                    .await;
            }
            Act::Export => {
                let line =
                    |person: &Person| row(&person.name, person.active, &person.groups().join(";"));
                let rows: String = self.people.iter().map(line).collect();
                self.site
                    .sync(&(super::files::export(&[]) + &rows), true)
                    .await;
            }
            _ => self.as_support(who, act).await,
        }
    }

    /// Returns their ID.
    async fn send(&mut self, who: usize) -> String {
        let person = &mut self.people[who];
        let mut sent = account(&subject(&person.name), &person.name);
        sent["active"] = json!(person.active);
        let id = match &person.scim_id {
            Some(id) => {
                self.scim
                    .expect(200, "PUT", &format!("/Users/{id}"), sent)
                    .await;
                id.clone()
            }
            None => self.scim.add(sent).await,
        };
        person.scim_id.insert(id).clone()
    }

    /// They may be refused, but never by a fault of LaborLink's.
    async fn as_support(&self, who: usize, act: &Act) {
        let site = &self.site;
        let subject = subject(&self.people[who].name);
        let login = json!({ "by": { "login": { "provider": "sso", "subject": subject } } });
        let user = site.ask("user", login, "{ id }").await["id"].clone();
        if user.is_null() {
            return;
        }

        let (mutation, given) = match *act {
            Act::Give { database } => {
                let filter = json!({ "email": format!("{subject}@example.com") });
                let given = json!({ "database": DATABASES[database], "filter": filter });
                let theirs = site.ask("labors", given.clone(), "{ nodes { id } }").await;
                match &theirs["nodes"][0]["id"] {
                    Value::Null => ("grantDatabase", given),
                    labor => ("linkUser", json!({ "user": user, "labor": labor })),
                }
            }
            Act::Take { database } => (
                "unlinkUser",
                json!({ "user": user, "database": DATABASES[database] }),
            ),
            Act::LeaveToTheRules { database } => (
                "followAccessRules",
                json!({ "user": user, "database": DATABASES[database] }),
            ),
            Act::Offboard => ("offboardUser", json!({ "user": user })),
            Act::Enable => (
                "updateUser",
                json!({ "id": user, "input": { "active": true } }),
            ),
            _ => {
                let theirs = json!({ "filter": { "user": user }, "first": 1 });
                let last = site.ask("changes", theirs, "{ nodes { id } }").await;
                ("undoChange", json!({ "id": last["nodes"][0]["id"] }))
            }
        };
        if let Err(error) = site.try_change(mutation, given).await {
            assert!(
                ["LAST_DATABASE", "STALE"]
                    .iter()
                    .any(|code| error["code"] == *code),
                "{error}"
            );
        }
    }

    async fn check(&mut self) {
        let site = &self.site;
        let selection = "{ users { nodes { memberId email externalLogins { subject } \
                         containers { resource { labor { email } } } } } }";
        let users = site.get(selection).await["nodes"].take();
        let emails = each(&users, "/email");
        assert_eq!(
            BTreeSet::from_iter(&emails).len(),
            emails.len(),
            "two Users: {users}"
        );

        for (user, email) in users.as_array().unwrap().iter().zip(&emails) {
            let logins = each(&user["externalLogins"], "/subject");
            assert_eq!(format!("{}@example.com", logins.join(" and ")), *email);
            for on_labor in each(&user["containers"], "/resource/labor/email") {
                assert_eq!(on_labor, *email, "someone else's Labor");
            }
            self.standings
                .insert(site.standing(user["memberId"].as_i64().unwrap()).await);
        }
        for database in DATABASES {
            let twice = "SELECT email FROM labor GROUP BY email HAVING count(*) > 1";
            assert_eq!(
                site.select(database, twice).await,
                [""; 0],
                "two labors in {database}"
            );
        }
    }
}
