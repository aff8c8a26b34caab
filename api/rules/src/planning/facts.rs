//! The part of the world that has been loaded so far.

use std::{
    collections::{BTreeMap, BTreeSet},
    sync::{Arc, OnceLock},
};

use super::records::{Record, Tables};
use crate::{
    BarredWork, CodePage, Config, DatabaseKey, Edit, Halt, Kind, Labor, LaborField, LaborId,
    LaborKey, Link, Login, LoginKey, MemberId, Problem, ProviderKey, Question, Recipient, Ruling,
    Stuck, Time, Token, User, Work,
    cases::{CaseKey, CaseState, Suspicion},
    erasure::ErasedLogins,
    likeness::{Person, Roster},
    people::distinct::Pair,
    sign_in::{Group, Sent},
};

/// What a labor table's catalog and lookups say of the rows that it can take.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct TableFacts {
    /// In characters, for the columns that have a limit.
    pub lengths: BTreeMap<LaborField, usize>,
    /// For the columns that cannot hold every letter.
    pub code_pages: BTreeMap<LaborField, CodePage>,
    /// For the fields that come from a lookup table.
    pub labels: BTreeMap<LaborField, Vec<String>>,
    /// What a new Labor has where it is given nothing.
    pub inherited: BTreeMap<LaborField, String>,
    /// Whether a new row can get its key from the database: by a default, or perhaps a trigger.
    pub assigns_keys: bool,
    /// Whether a constraint keeps Labor IDs unique among all of its rows, labors or not.
    pub ids_are_unique: bool,
    /// None unless the Labor ID column is an integer.
    pub highest_labor_id: Option<i64>,
    /// In a mapped table's Member ID column, up to [`MemberId::HIGHEST`]. Otherwise 0.
    pub highest_member_id: i64,
}

impl TableFacts {
    /// The first of the value's letters that this field's column cannot hold.
    pub(crate) fn letter_lacking(&self, field: LaborField, value: &str) -> Option<char> {
        self.code_pages.get(&field)?.lacking(value)
    }
}

/// The change that gave a login to its User.
#[derive(Clone, Debug)]
pub struct Attachment {
    /// The name of whoever made the change.
    pub by: String,
    /// The day of the change, as `2027-03-31`.
    pub on: String,
    /// It tells a first sign-in from a login that staff attached.
    pub kind: Kind,
}

/// What a decision has to do without: entity databases, each with the cause, and unsettled records.
#[derive(Clone, Debug, Default)]
pub struct Obstacles {
    /// Those that could not be used. A rule that needs one halts with [`Halt::Unavailable`].
    pub down: BTreeMap<DatabaseKey, Problem>,
    /// Those that refused what an earlier decision would have written.
    pub refusing: BTreeMap<DatabaseKey, Problem>,
    /// The pending changes that cannot be finished just now, by their IDs.
    pub stuck: BTreeMap<i64, Arc<Stuck>>,
}

/// What has been loaded for a rule, and which questions that answers.
#[derive(Default)]
pub struct Facts {
    /// Always there in full, so no rule has to ask for it.
    pub config: Config,
    /// When the rule is run.
    pub now: Time,
    pub(crate) tables: Tables,
    pub(crate) passwords: BTreeSet<MemberId>,
    pub(crate) work: BTreeMap<LaborKey, Vec<Work>>,
    pub(crate) barred_work: BTreeMap<DatabaseKey, Vec<BarredWork>>,
    pub(crate) table_facts: BTreeMap<DatabaseKey, TableFacts>,
    /// Folded, and from the rows that a map leaves out.
    pub(crate) other_ids: BTreeSet<(DatabaseKey, String)>,
    pub(crate) ids_in_work: BTreeSet<(DatabaseKey, String)>,
    /// Each with the ID that it had then, since a key alone is no proof.
    pub(crate) withdrawn: BTreeMap<LaborKey, LaborId>,
    /// What could not be read as it stands, in a clause for each value.
    pub(crate) flaws: BTreeMap<LaborKey, Vec<String>>,
    pub(crate) receipts: BTreeSet<(DatabaseKey, String)>,
    pub(crate) cases: BTreeMap<String, CaseState>,
    pub(crate) recipients: BTreeMap<i64, Recipient>,
    pub(crate) tokens: BTreeMap<i64, Token>,
    /// The answer to [`Question::LastChange`].
    pub last_change: i64,
    /// The answers to [`Question::SecondFactor`]: those who have one.
    pub second_factors: BTreeSet<MemberId>,
    /// The answers to [`Question::ErasedLogin`].
    pub erased_logins: ErasedLogins,
    /// The answers to [`Question::MergedWith`].
    pub merged_with: BTreeMap<MemberId, Vec<MemberId>>,
    /// The answer to [`Question::AddedSince`].
    pub added_since: Vec<Edit>,
    pub(crate) newest: BTreeMap<(MemberId, Kind), String>,
    pub(crate) attachments: BTreeMap<LoginKey, Attachment>,
    pub(crate) former_ways_in: BTreeSet<MemberId>,
    pub(crate) used_logins: BTreeSet<LoginKey>,
    pub(crate) distinct_pairs: BTreeMap<[LaborKey; 2], Pair>,
    pub(crate) suspicions: Vec<Suspicion>,
    pub(crate) leaver_cases: BTreeMap<LoginKey, (CaseKey, CaseState)>,
    pub(crate) sent: BTreeMap<LoginKey, Sent>,
    pub(crate) withheld: BTreeSet<(MemberId, DatabaseKey)>,
    pub(crate) groups: BTreeMap<ProviderKey, Vec<Group>>,
    look_alikes: BTreeMap<(DatabaseKey, Person), Vec<i64>>,
    /// Made once from all of a database's labors, however often the rule runs.
    rosters: BTreeMap<DatabaseKey, OnceLock<Roster>>,
    answered: BTreeSet<Question>,
    /// What the rule has to do without.
    pub obstacles: Obstacles,
}

impl Facts {
    /// With nothing loaded but the configuration.
    pub fn new(config: Config, now: Time) -> Self {
        Self {
            config,
            now,
            ..Self::default()
        }
    }

    /// Each replaces any with the same Member ID.
    pub fn add_users(&mut self, users: impl IntoIterator<Item = User>) {
        for user in users {
            self.tables.users.put(user);
        }
    }

    /// Each replaces any with the same provider and subject.
    pub fn add_logins(&mut self, logins: impl IntoIterator<Item = Login>) {
        for login in logins {
            self.tables.logins.put(login);
        }
    }

    /// Each replaces any that its User has into the same database.
    pub fn add_links(&mut self, links: impl IntoIterator<Item = Link>) {
        for link in links {
            self.tables.links.put(link);
        }
    }

    /// Each replaces any with the same key.
    pub fn add_labors(&mut self, labors: impl IntoIterator<Item = Labor>) {
        for labor in labors {
            self.tables.labors.put(labor);
        }
    }

    /// Notes that these Users have a password.
    pub fn add_passwords(&mut self, members: impl IntoIterator<Item = MemberId>) {
        self.passwords.extend(members);
    }

    /// All of one Labor's work, by column.
    pub fn add_work(&mut self, labor: LaborKey, work: Vec<Work>) {
        self.work.insert(labor, work);
    }

    /// All of the database's work columns that LaborLink's role may not use in full.
    pub fn add_barred_work(&mut self, database: DatabaseKey, barred: Vec<BarredWork>) {
        self.barred_work.insert(database, barred);
    }

    /// The answer to [`Question::Table`].
    pub fn add_table(&mut self, database: DatabaseKey, table: TableFacts) {
        self.table_facts.insert(database, table);
    }

    /// The Labor IDs on rows that the database's map leaves out.
    pub fn add_other_ids(&mut self, database: &DatabaseKey, ids: Vec<LaborId>) {
        self.other_ids
            .extend(ids.iter().map(|id| (database.clone(), id.folded())));
    }

    /// The answer to [`Question::IdsInWork`].
    pub fn add_ids_in_work(&mut self, database: &DatabaseKey, ids: Vec<LaborId>) {
        self.ids_in_work
            .extend(ids.iter().map(|id| (database.clone(), id.folded())));
    }

    /// The rows that undone creations have left, each with the ID that it had then.
    pub fn add_withdrawn(&mut self, rows: impl IntoIterator<Item = (LaborKey, LaborId)>) {
        self.withdrawn.extend(rows);
    }

    /// For each row, the values that could not be read as they stand, in a clause each.
    pub fn add_flaws(&mut self, flaws: impl IntoIterator<Item = (LaborKey, Vec<String>)>) {
        self.flaws.extend(flaws);
    }

    /// Notes that the database may have applied the change with this UID.
    pub fn add_receipt(&mut self, database: DatabaseKey, change: String) {
        self.receipts.insert((database, change));
    }

    /// The answer to [`Question::Newest`]: None if the User has no such change.
    pub fn add_newest(&mut self, member: MemberId, kind: Kind, uid: Option<String>) {
        if let Some(uid) = uid {
            self.newest.insert((member, kind), uid);
        }
    }

    /// The answer to [`Question::Case`], for a case that exists.
    pub fn add_case(&mut self, case: &CaseKey, state: CaseState) {
        self.cases.insert(case.reference.clone(), state);
    }

    /// The answer to [`Question::Recipients`].
    pub fn add_recipients(&mut self, recipients: impl IntoIterator<Item = Recipient>) {
        for recipient in recipients {
            self.recipients.insert(recipient.id, recipient);
        }
    }

    /// The answer to [`Question::Tokens`].
    pub fn add_tokens(&mut self, tokens: impl IntoIterator<Item = Token>) {
        for token in tokens {
            self.tokens.insert(token.id, token);
        }
    }

    /// The answer to [`Question::Attachments`].
    pub fn add_attachments(&mut self, attachments: BTreeMap<LoginKey, Attachment>) {
        self.attachments.extend(attachments);
    }

    /// Notes that these Users have had a login or a password.
    pub fn add_former_ways_in(&mut self, members: impl IntoIterator<Item = MemberId>) {
        self.former_ways_in.extend(members);
    }

    /// Notes that someone has signed in with each of these.
    pub fn add_used_logins(&mut self, logins: impl IntoIterator<Item = LoginKey>) {
        self.used_logins.extend(logins);
    }

    /// The answer to [`Question::DistinctPairs`].
    pub fn add_distinct_pairs(&mut self, pairs: Vec<Pair>) {
        self.distinct_pairs
            .extend(pairs.into_iter().map(|pair| (pair.keys(), pair)));
    }

    /// The answer to [`Question::Suspicions`].
    pub fn add_suspicions(&mut self, suspicions: Vec<Suspicion>) {
        self.suspicions.extend(suspicions);
    }

    /// The answer to [`Question::LeaverCases`].
    pub fn add_leaver_cases(&mut self, cases: Vec<(CaseKey, CaseState)>) {
        for (case, state) in cases {
            self.leaver_cases.insert(case.login.clone(), (case, state));
        }
    }

    /// The answer to [`Question::Sent`]. Of two for one login, the later counts.
    pub fn add_sent(&mut self, sent: Vec<(LoginKey, Sent)>) {
        self.sent.extend(sent);
    }

    /// The answer to [`Question::Withheld`].
    pub fn add_withheld(&mut self, withheld: Vec<(MemberId, DatabaseKey)>) {
        self.withheld.extend(withheld);
    }

    /// The answer to [`Question::Groups`].
    pub fn add_groups(&mut self, provider: ProviderKey, groups: Vec<Group>) {
        self.groups.insert(provider, groups);
    }

    /// The answer to [`Question::LookAlikes`], as those rows are now.
    pub fn add_look_alikes(&mut self, database: DatabaseKey, person: Person, labors: Vec<Labor>) {
        let keys = labors.iter().map(|labor| labor.labor_pk).collect();
        self.look_alikes.insert((database, person), keys);
        self.add_labors(labors);
    }

    /// The keys of the loaded rows that may look like the person.
    pub(crate) fn look_alikes(&self, database: &DatabaseKey, person: &Person) -> Ruling<Vec<i64>> {
        self.need(&Question::LookAlikes(
            database.clone(),
            Box::new(person.clone()),
        ))?;
        let Some(roster) = self.rosters.get(database) else {
            let found = self.look_alikes.get(&(database.clone(), person.clone()));
            return Ok(found.cloned().unwrap_or_default());
        };
        let roster = roster.get_or_init(|| {
            let labors = self
                .tables
                .labors
                .all()
                .filter(|labor| labor.database == *database);
            Roster::of_labors(labors, &self.config.settings)
        });
        Ok(roster.find(person))
    }

    /// Says that every record which answers the question has been added.
    pub fn mark_answered(&mut self, question: Question) {
        if let Question::AllLabors(database) = &question {
            self.rosters.insert(database.clone(), OnceLock::new());
        }
        if let Question::WorkOf(database, keys) = &question {
            let of_one = |pk: &i64| {
                Question::Work(LaborKey {
                    database: database.clone(),
                    pk: *pk,
                })
            };
            self.answered.extend(keys.iter().map(of_one));
        }
        self.answered.insert(question);
    }

    /// Everything that the decision depended on.
    pub fn read(&self) -> BTreeSet<Question> {
        // A row that a pending change has created is known to that change by all but its key.
        let by_key = self.answered.iter().filter_map(|question| match question {
            Question::Labor(key) => self.tables.labors.get(key),
            _ => None,
        });
        by_key
            .flat_map(Record::answers)
            .chain(self.answered.iter().cloned())
            .collect()
    }

    /// Halts if a change that is stuck will alter the answer.
    pub(crate) fn must_be_settled(&self, question: &Question) -> Ruling {
        for stuck in self.obstacles.stuck.values() {
            if stuck.questions.contains(question) {
                return Err(Halt::Blocked(stuck.problem.clone()));
            }
        }
        Ok(())
    }

    /// For a rule that goes through all of a table. One that only has it loaded depends on no more
    /// than it asks.
    pub(crate) fn need_all_of(&self, table: &Question) -> Ruling {
        self.need(table)?;
        self.must_be_settled(table)
    }

    /// Halts unless the answer is loaded, and can be relied on.
    pub(crate) fn need(&self, question: &Question) -> Ruling {
        if let Some(database) = question.database()
            && self.obstacles.down.contains_key(database)
        {
            return Err(Halt::Unavailable(database.clone()));
        }
        if question.is_about_a_placeholder() {
            return Ok(());
        }
        if !question.is_for_a_whole_table() {
            self.must_be_settled(question)?;
        }
        if self.answered.contains(question) || self.answered.contains(&question.widest()) {
            Ok(())
        } else {
            Err(Halt::Need(question.clone()))
        }
    }
}
