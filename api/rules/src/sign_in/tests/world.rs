//! A company with the databases `prod` and `test`, moving from the provider `old` to `new`.

use uuid::Uuid;

use crate::{
    AccessRule, Config, Database, DatabaseKey, Draft, Edit, Facts, Halt, Labor, LaborField,
    LaborKey, LaborTable, Link, Login, MemberId, Outage, Plan, Problem, Provider, Purpose,
    Question, Ruling, Switches, TableFacts, User, decide,
    sign_in::{self, Decision, EmailStatus, Identity, Mode, Outcome, RefusalCode},
};

pub const EMAIL: &str = "ada@example.com";

/// Ada, as the provider `new` vouches for her.
pub fn ada() -> Identity {
    Identity {
        provider: "new".into(),
        subject: "ada-at-new".to_owned(),
        email: Some(EMAIL.to_owned()),
        email_status: EmailStatus::Verified,
        name: Some("Ada Okafor".to_owned()),
        labor_id: None,
        groups: Some(Vec::new()),
        hosted_domain: None,
    }
}

/// For everyone, creating a Labor if none matches.
pub fn access_to(database: &str) -> AccessRule {
    AccessRule {
        database: database.into(),
        group: None,
        craft: None,
        repair_center: None,
        create_labor: true,
    }
}

#[derive(Default)]
pub struct World {
    config: Config,
    users: Vec<User>,
    logins: Vec<Login>,
    links: Vec<Link>,
    labors: Vec<Labor>,
    down: Vec<DatabaseKey>,
    refusing: Vec<DatabaseKey>,
}

impl World {
    /// With the default switches, and one access rule: everyone gets `prod`.
    pub fn new() -> Self {
        let mut world = Self::default();
        for (key, name, purpose) in [
            ("prod", "Production", Purpose::Production),
            ("test", "Test", Purpose::Test),
        ] {
            let database = Database {
                name: name.to_owned(),
                purpose,
                ..Database::blank(key.into())
            };
            world.config.databases.insert(key.into(), database);
        }
        for (key, name) in [("old", "Old"), ("new", "New")] {
            let provider = Provider {
                name: name.to_owned(),
                access_rules: vec![access_to("prod")],
                ..Provider::blank(key.into())
            };
            world.config.providers.insert(key.into(), provider);
        }
        world
    }

    pub fn switches(&mut self) -> &mut Switches {
        &mut self.config.settings.switches
    }

    /// The provider `new`.
    pub fn provider(&mut self) -> &mut Provider {
        self.config.providers.get_mut(&"new".into()).unwrap()
    }

    pub fn database(&mut self, key: &str) -> &mut Database {
        self.config.databases.get_mut(&key.into()).unwrap()
    }

    /// Makes `prod` a maintenance system's own table.
    pub fn map_production(&mut self) {
        self.database("prod").table = Some(LaborTable::own());
        assert!(self.database("prod").has(LaborField::UserGuid));
    }

    pub fn take_down(&mut self, database: &str) {
        self.down.push(database.into());
    }

    /// As after a trigger there has said no.
    pub fn refuse_writes_in(&mut self, database: &str) {
        self.refusing.push(database.into());
    }

    /// An active Labor with no User.
    pub fn add_labor(&mut self, database: &str, id: &str, email: &str) -> &mut Labor {
        let key = LaborKey {
            database: database.into(),
            pk: self.labors.len() as i64 + 1,
        };
        let blank = Labor::blank(key, id.into(), "Ada Okafor".to_owned());
        self.labors.push_mut(Labor {
            email: Some(email.to_owned()),
            ..blank
        })
    }

    pub fn labor(&mut self, database: &str, id: &str) -> &mut Labor {
        let is_it = |labor: &&mut Labor| {
            labor.database.as_str() == database && labor.labor_id.as_str() == id
        };
        self.labors.iter_mut().find(is_it).unwrap()
    }

    /// An active User with nothing else.
    pub fn add_user(&mut self, email: &str) -> MemberId {
        let number = self.users.len() as u16 + 1;
        let user = User {
            member_id: MemberId(number.into()),
            user_guid: Uuid::from_u128(number.into()),
            name: "Ada Okafor".to_owned(),
            email: Some(email.to_owned()),
            active: true,
            role: None,
            moved_to: None,
            ends_at: None,
            departure: None,
            is_erased: false,
        };
        self.users.push_mut(user).member_id
    }

    pub fn user(&mut self, member: MemberId) -> &mut User {
        self.users
            .iter_mut()
            .find(|user| user.member_id == member)
            .unwrap()
    }

    pub fn add_login(&mut self, member_id: MemberId, provider: &str, subject: &str) {
        let key = self
            .config
            .provider(&provider.into())
            .unwrap()
            .login_key(subject);
        self.logins.push(Login {
            key,
            subject: subject.to_owned(),
            member_id,
        });
    }

    /// Creates a Labor with the User's email, and links the two.
    pub fn give_labor(&mut self, member: MemberId, database: &str, id: &str) {
        let user = self.user(member).clone();
        let labor = self.add_labor(database, id, user.email.as_deref().unwrap());
        labor.user_guid = Some(user.user_guid.to_string());
        labor.member_id = Some(member.0);
        let link = Link::to(labor, member, None);
        self.links.push(link);
    }

    pub fn add_sign_up(&mut self, email: &str) -> MemberId {
        let member = self.add_user(email);
        self.links.push(Link::awaiting(member, "prod".into()));
        member
    }

    /// Ada as a User who is Labor 00417 in `prod`, and has signed in with this provider.
    pub fn add_ada_at(&mut self, provider: &str) -> MemberId {
        let member = self.add_user(EMAIL);
        self.add_login(member, provider, &format!("ada-at-{provider}"));
        self.give_labor(member, "prod", "00417");
        member
    }

    pub fn sign_in(&self, identity: Identity) -> SignedIn {
        self.sign_in_as(Mode::Real, identity)
    }

    pub fn sign_in_as(&self, mode: Mode, identity: Identity) -> SignedIn {
        let (decision, plan) = self.run(|draft| sign_in::decide(draft, &identity, mode));
        if decision.outcome.refusal().is_some() {
            assert_eq!(plan.steps, [], "a refusal changes nothing");
        }
        SignedIn { decision, plan }
    }

    /// As the journal runs a rule, but with every record loaded from the start.
    pub fn run<T>(&self, rule: impl Fn(&mut Draft) -> Ruling<T>) -> (T, Plan) {
        let mut facts = Facts::new(self.config.clone(), crate::Time::default());
        facts.add_users(self.users.clone());
        facts.add_logins(self.logins.clone());
        facts.add_links(self.links.clone());
        facts.add_labors(self.labors.clone());
        for key in &self.down {
            facts
                .obstacles
                .down
                .insert(key.clone(), Outage::unreachable(key.as_str()).into());
        }
        for key in &self.refusing {
            facts
                .obstacles
                .refusing
                .insert(key.clone(), Problem::invalid("A trigger says no."));
        }
        loop {
            let question = match decide(&facts, &rule) {
                Ok(decided) => return decided,
                Err(Halt::Need(question)) => question,
                Err(halt) => panic!("the rule halted: {halt:?}"),
            };
            if let Question::Table(key) = &question {
                facts.add_table(
                    key.clone(),
                    TableFacts {
                        assigns_keys: true,
                        ..TableFacts::default()
                    },
                );
            }
            facts.mark_answered(question);
        }
    }
}

#[derive(Debug)]
pub struct SignedIn {
    pub decision: Decision,
    pub plan: Plan,
}

impl SignedIn {
    pub fn outcome(&self) -> Outcome {
        self.decision.outcome.clone()
    }

    pub fn refusal(&self) -> Option<RefusalCode> {
        Some(self.decision.outcome.refusal()?.code())
    }

    pub fn is_a_new_user(&self) -> bool {
        matches!(self.decision.outcome, Outcome::Created(_))
    }

    /// The labors that they gain, as `prod 00417`, or as `prod ADA (new)` for one that is created.
    pub fn labors(&self) -> Vec<String> {
        let links = self.plan.edits().filter_map(|edit| match edit {
            Edit::Link(diff) => diff.after.as_deref(),
            _ => None,
        });
        let in_words = |link: &Link| {
            let is_new = link.labor_key().unwrap().is_placeholder();
            let suffix = if is_new { " (new)" } else { "" };
            format!("{} {}{suffix}", link.database, link.labor_id().unwrap())
        };
        links.map(in_words).collect()
    }

    /// The User as the plan leaves them, if it changes them.
    pub fn edited_user(&self, member: MemberId) -> Option<&User> {
        self.plan.edits().find_map(|edit| match edit {
            Edit::User(diff) => diff
                .after
                .as_deref()
                .filter(|user| user.member_id == member),
            _ => None,
        })
    }

    /// The codes of the cases that open though they get in.
    pub fn concerns(&self) -> Vec<&str> {
        self.decision
            .concerns
            .iter()
            .map(|concern| concern.code.as_str())
            .collect()
    }
}
