//! Against a real Active Directory. Each test has an organizational unit of its own in Samba.

use std::{
    collections::HashSet,
    sync::{
        Arc,
        atomic::{AtomicU64, Ordering},
    },
};

use ldap3::{LdapConnAsync, LdapConnSettings, Mod};
use tokio::{
    io::{AsyncReadExt, copy},
    net::{TcpListener, TcpStream},
};

use super::NAMES;
use crate::harness::*;

const ENABLED: &str = "544";
const DISABLED: &str = "546";

/// What the company's administrator does there.
struct Unit {
    ldap: ldap3::Ldap,
    /// In each name, since accounts and groups are unique in the whole domain.
    tag: String,
}

impl Unit {
    async fn new() -> Self {
        // The product verifies the certificate. This only sets the scene.
        let settings = LdapConnSettings::new().set_no_tls_verify(true);
        let (connection, mut ldap) = LdapConnAsync::with_settings(settings, "ldaps://localhost")
            .await
            .unwrap();
        tokio::spawn(connection.drive());
        let bound = ldap
            .simple_bind("Administrator@corp.example", DIRECTORY_PASSWORD)
            .await;
        bound.unwrap().success().unwrap();

        let tag = uuid::Uuid::new_v4().simple().to_string()[..6].to_owned();
        let mut unit = Self { ldap, tag };
        unit.add(&unit.base(), &[("objectClass", "organizationalUnit")])
            .await;
        unit
    }

    fn base(&self) -> String {
        format!("OU={},DC=corp,DC=example", self.tag)
    }

    fn dn(&self, name: &str) -> String {
        format!("CN={name},{}", self.base())
    }

    fn account(&self, name: &str) -> String {
        format!("{}-{}", super::subject(name), self.tag)
    }

    async fn add(&mut self, dn: &str, attributes: &[(&str, &str)]) {
        let attributes = attributes
            .iter()
            .map(|(name, value)| (*name, HashSet::from([*value])));
        let added = self.ldap.add(dn, attributes.collect()).await;
        added.unwrap().success().unwrap();
    }

    async fn add_person(&mut self, name: &str) {
        let (account, email) = (
            self.account(name),
            format!("{}@example.com", super::subject(name)),
        );
        let attributes = [
            ("objectClass", "user"),
            ("sAMAccountName", &account),
            ("displayName", name),
            ("mail", &email),
            ("userAccountControl", ENABLED),
        ];
        self.add(&self.dn(name), &attributes).await;
    }

    async fn add_group(&mut self, name: &str) {
        let account = self.account(name);
        self.add(
            &self.dn(name),
            &[("objectClass", "group"), ("sAMAccountName", &account)],
        )
        .await;
    }

    /// With no value, takes the attribute away.
    async fn set(&mut self, name: &str, attribute: &str, value: Option<&str>) {
        let dn = self.dn(name);
        let change = vec![Mod::Replace(attribute, HashSet::from_iter(value))];
        self.ldap
            .modify(&dn, change)
            .await
            .unwrap()
            .success()
            .unwrap();
    }

    async fn set_member(&mut self, group: &str, member: Option<&str>) {
        let member = member.map(|name| self.dn(name));
        self.set(group, "member", member.as_deref()).await;
    }

    async fn connect(&self, site: &Site, url: &str, rules: Value) {
        let ldap = samba(json!({ "urls": [url], "baseDn": self.base() }));
        let input = json!({ "key": "ad", "name": "AD", "ldap": ldap, "trustEmail": true, "accessRules": rules });
        site.change("createProvider", json!({ "input": input }))
            .await;
        let switches = json!({ "followGroups": true, "copyToLabor": true, "createFromDirectory": true, "syncPageSize": 2 });
        site.set_provider("ad", switches).await;
    }
}

async fn sync(site: &Site, confirm_many: bool) -> Result<Value, Value> {
    site.try_change(
        "syncLdap",
        json!({ "provider": "ad", "confirmMany": confirm_many }),
    )
    .await
}

async fn last_sync(site: &Site) -> Value {
    site.get("{ providers { lastSync { outcome message } } }")
        .await[0]["lastSync"]
        .take()
}

/// Passes connections on to Samba. It counts them and what comes back, and can cut that short.
#[derive(Default)]
struct Relay {
    connections: AtomicU64,
    bytes: AtomicU64,
    /// With 0, nothing is cut.
    cut_after: AtomicU64,
}

impl Relay {
    /// With its URL.
    async fn start() -> (Arc<Self>, String) {
        let listener = TcpListener::bind("127.0.0.1:0").await.unwrap();
        let url = format!("ldaps://{}", listener.local_addr().unwrap());
        let relay = Arc::new(Self::default());
        let serving = relay.clone();
        tokio::spawn(async move {
            while let Ok((client, _)) = listener.accept().await {
                tokio::spawn(serving.clone().pass_on(client));
            }
        });
        (relay, url)
    }

    async fn pass_on(self: Arc<Self>, mut client: TcpStream) {
        self.connections.fetch_add(1, Ordering::SeqCst);
        let mut server = TcpStream::connect("127.0.0.1:636").await.unwrap();
        let (mut questions, mut to_client) = client.split();
        let (answers, mut to_server) = server.split();
        let limit = Some(self.cut_after.load(Ordering::SeqCst)).filter(|limit| *limit > 0);
        let limit = limit.unwrap_or(u64::MAX);
        let mut answers = answers.take(limit);

        tokio::select! {
            _ = copy(&mut questions, &mut to_server) => {}
            _ = copy(&mut answers, &mut to_client) => {}
        }
        self.bytes.store(limit - answers.limit(), Ordering::SeqCst);
    }
}

#[tokio::test]
#[ignore = "needs Samba: run `.ci/run ignored`"]
async fn someone_joins_moves_marries_leaves_and_returns_to_their_one_labor() {
    let (site, mut unit) = (Site::new().await, Unit::new().await);
    site.add_test_database().await;
    for group in ["Crew", "Electricians", "Testers"] {
        unit.add_group(group).await;
    }
    unit.set_member("Crew", Some("Electricians")).await;
    let rules = json!([
        { "database": "prod", "group": unit.account("Crew") },
        { "database": "test", "group": unit.dn("Testers") },
    ]);
    unit.connect(&site, "ldaps://localhost", rules).await;
    let after_a_sync = async || {
        sync(&site, false).await.unwrap();
        site.standing(1).await
    };
    let [ada, bo] = [NAMES[0], NAMES[1]];

    unit.add_person(bo).await;
    unit.add_person(ada).await;
    unit.set_member("Electricians", Some(ada)).await;
    assert_eq!(after_a_sync().await, "active prod:ADA");

    unit.set_member("Electricians", None).await;
    unit.set_member("Testers", Some(ada)).await;
    assert_eq!(after_a_sync().await, "active prod:ADA(SUSPENDED) test:ADA");

    unit.set_member("Electricians", Some(ada)).await;
    unit.set(ada, "displayName", Some("Ada Eze")).await;
    unit.set(ada, "mail", Some("eze@example.com")).await;
    let renamed = unit
        .ldap
        .modifydn(&unit.dn(ada), "CN=Ada Eze", true, None)
        .await;
    renamed.unwrap().success().unwrap();
    assert_eq!(after_a_sync().await, "active prod:ADA test:ADA");

    unit.set("Ada Eze", "userAccountControl", Some(DISABLED))
        .await;
    assert_eq!(
        after_a_sync().await,
        "disabled prod:ADA(inactive) test:ADA(inactive)"
    );

    unit.set("Ada Eze", "userAccountControl", Some(ENABLED))
        .await;
    assert_eq!(site.run(["sync", "--provider", "ad"]).await.code, 0);
    assert_eq!(site.standing(1).await, "active prod:ADA test:ADA");
    let labors = site
        .places
        .rows("prod", "SELECT labor_pk, member_id, name, email FROM labor")
        .await;
    assert_eq!(labors, ["1|1|Ada Eze|eze@example.com"]);
    assert_eq!(site.active_users().await, 1);

    let deleted = unit.ldap.delete(&unit.dn("Testers")).await;
    deleted.unwrap().success().unwrap();
    let without_the_group = sync(&site, false).await.unwrap();
    assert_eq!(without_the_group["change"], Value::Null);
    assert_eq!(
        each(&without_the_group["warnings"], "/code"),
        ["GROUPS_UNKNOWN"]
    );
}

#[tokio::test]
#[ignore = "needs Samba: run `.ci/run ignored`"]
async fn a_directory_that_fails_halfway_through_its_pages_disables_no_one() {
    let (site, mut unit) = (Site::new().await, Unit::new().await);
    let (relay, url) = Relay::start().await;
    unit.connect(&site, &url, json!([{ "database": "prod" }]))
        .await;
    let bytes_of_a_sync = async || {
        let synced = sync(&site, true).await.unwrap();
        until("the connection to close", async || {
            relay.bytes.load(Ordering::SeqCst) > 0
        })
        .await;
        (relay.bytes.swap(0, Ordering::SeqCst), synced)
    };
    let (of_nobody, empty) = bytes_of_a_sync().await;
    assert_has(&empty["problems"], "It lists no one");
    for name in NAMES {
        unit.add_person(name).await;
    }
    let (of_everyone, _) = bytes_of_a_sync().await;
    assert_eq!(site.active_users().await, 12);

    for quarters in 1..=3 {
        let cut = of_nobody + (of_everyone - of_nobody) * quarters / 4;
        relay.cut_after.store(cut, Ordering::SeqCst);
        assert_has(
            &sync(&site, true).await.unwrap_err()["message"],
            "could not be read to the end",
        );
    }

    assert_eq!(site.active_users().await, 12);
    assert_eq!(last_sync(&site).await["outcome"], "FAILED");
}

#[tokio::test]
#[ignore = "needs Samba and PostgreSQL: run `.ci/run ignored`"]
async fn a_scheduled_run_is_made_by_one_instance_and_held_by_the_brake() {
    let (site, mut unit) = (Site::start(Backend::Postgres).await, Unit::new().await);
    let _second = site.places.serve(&[]).await;
    let (relay, url) = Relay::start().await;
    unit.connect(&site, &url, json!([{ "database": "prod" }]))
        .await;
    for name in &NAMES[..7] {
        unit.add_person(name).await;
    }

    site.set_provider("ad", json!({ "syncMinutes": 60 })).await;
    until("the first run", async || {
        last_sync(&site).await["outcome"] == "HELD"
    })
    .await;
    assert_eq!(site.active_users().await, 0);
    sync(&site, true).await.unwrap();

    // An hour has passed, and the instance that had begun the next run has died.
    unit.set(NAMES[0], "userAccountControl", Some(DISABLED))
        .await;
    let earlier = "UPDATE directory_activity SET synced_at = now() - interval '61 minutes', \
                   sync_message = '', claimed_until = now() - interval '1 second'";
    site.sql("registration", earlier).await;
    until("the next run", async || {
        last_sync(&site).await["message"] != ""
    })
    .await;

    assert_eq!(
        last_sync(&site).await["message"],
        "0 created, 1 updated, 6 unchanged and 0 left out."
    );
    assert_eq!(site.active_users().await, 6);
    assert_eq!(relay.connections.load(Ordering::SeqCst), 3);
}
