//! Joiners, movers and leavers: by SCIM, from a file, from LDAP, at a sign-in and by hand.

mod brake;
mod clients;
mod files;
mod joiners;
mod ldap;
mod leavers;
mod movers;
mod protocol;
mod walk;

use crate::harness::*;

/// Names that look nothing alike, so that no one is taken for another.
pub const NAMES: [&str; 12] = [
    "Ada Okafor",
    "Bo Lindqvist",
    "Cyrus Tanaka",
    "Dagny Moreau",
    "Emeka Wojcik",
    "Farah Quintero",
    "Gustav Nakamura",
    "Helga Banerjee",
    "Ivan Castellanos",
    "Jolene Zhou",
    "Kwame Ferreira",
    "Lucia Haddad",
];

/// `ada`, of "Ada Okafor".
fn subject(name: &str) -> String {
    name.split(' ').next().unwrap().to_lowercase()
}

/// The same person as [`account`] makes, as a token has them.
fn claims(name: &str, groups: &[&str]) -> Value {
    let subject = subject(name);
    json!({
        "sub": subject,
        "email": format!("{subject}@example.com"),
        "email_verified": true,
        "name": name,
        "groups": groups,
    })
}

impl Site {
    /// The provider `sso`: the group Crew gives `prod`, and Testers give `test`.
    async fn with_groups(&self, more: Value) {
        self.add_test_database().await;
        let rules = json!([{ "database": "prod", "group": "Crew" }, { "database": "test", "group": "Testers" }]);
        self.add_provider("sso", json!({ "accessRules": rules }))
            .await;
        self.set_provider("sso", more).await;
    }

    async fn set_provider(&self, key: &str, input: Value) -> Value {
        self.change("updateProvider", json!({ "key": key, "input": input }))
            .await
    }

    async fn user_id(&self, member: i64) -> Value {
        self.member(member, "{ id }").await["id"].take()
    }

    /// As "active prod:ADA test:ADA(SUSPENDED)".
    async fn standing(&self, member: i64) -> String {
        let selection = "{ active containers { database { key } resource { state byHand labor { laborId active } } } }";
        let user = self.member(member, selection).await;
        let link = |container: &Value| {
            let resource = &container["resource"];
            let marks = [
                (
                    resource["state"] != "LINKED",
                    resource["state"].as_str().unwrap(),
                ),
                (resource["labor"]["active"] == false, "inactive"),
                (resource["byHand"] == true, "by hand"),
            ];
            let marks = marks
                .iter()
                .filter(|(applies, _)| *applies)
                .map(|(_, mark)| format!("({mark})"));
            let database = container["database"]["key"].as_str().unwrap();
            let labor = resource["labor"]["laborId"].as_str().unwrap_or_default();
            format!(" {database}:{labor}{}", marks.collect::<String>())
        };
        let links: String = user["containers"]
            .as_array()
            .unwrap()
            .iter()
            .map(link)
            .collect();
        let status = if user["active"] == true {
            "active"
        } else {
            "disabled"
        };
        format!("{status}{links}")
    }

    async fn active_users(&self) -> u64 {
        let users = self
            .get("{ users(filter: {active: true}) { totalCount } }")
            .await;
        users["totalCount"].as_u64().unwrap()
    }

    async fn change_count(&self) -> usize {
        self.count("registration", "change").await
    }

    /// Of the last provider by key.
    async fn scim_status(&self, selection: &str) -> Value {
        let providers = self
            .get(&format!("{{ providers {{ scim {selection} }} }}"))
            .await;
        providers.as_array().unwrap().last().unwrap()["scim"].clone()
    }

    async fn resolve_newest_case(&self, resolution: Value) -> Value {
        let case =
            self.get("{ cases(open: true) { nodes { id } } }").await["nodes"][0]["id"].take();
        self.change(
            "resolveCase",
            json!({ "id": case, "resolution": resolution }),
        )
        .await
    }
}

impl Scim {
    async fn add_named(&self, name: &str) -> String {
        self.add(account(&subject(name), name)).await
    }
}
