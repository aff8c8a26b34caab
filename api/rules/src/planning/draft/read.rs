//! Reading a draft. Each read sees the edits made so far.

use uuid::Uuid;

use super::Draft;
use crate::{
    BarredWork, DatabaseKey, Edit, EmailKey, Halt, Labor, LaborId, LaborKey, Link, Login, LoginKey,
    MemberId, Problem, Question, Ruling, Sighting, TableFacts, User, Work,
    planning::records::{Edited, Record},
};

impl<'a> Draft<'a> {
    fn answer<T: Record>(&self, table: &Edited<T>, question: Question) -> Ruling<Vec<T>> {
        self.before.need(&question)?;
        Ok(table.answering(question).cloned().collect())
    }

    pub(crate) fn find_user(&self, member: MemberId) -> Ruling<Option<User>> {
        self.before.need(&Question::User(member))?;
        Ok(self.users.get(&member).cloned())
    }

    pub(crate) fn user(&self, member: MemberId) -> Ruling<User> {
        let missing =
            || Problem::not_found(format!("There is no User with the Member ID {member}.")).into();
        self.find_user(member)?.ok_or_else(missing)
    }

    pub(crate) fn user_by_guid(&self, guid: Uuid) -> Ruling<Option<User>> {
        Ok(self.answer(&self.users, Question::UserByGuid(guid))?.pop())
    }

    pub(crate) fn users_by_email(&self, email: &EmailKey) -> Ruling<Vec<User>> {
        self.answer(&self.users, Question::UsersByEmail(email.clone()))
    }

    pub(crate) fn active_admins(&self) -> Ruling<Vec<User>> {
        self.answer(&self.users, Question::ActiveAdmins)
    }

    pub(crate) fn all_users(&self) -> Ruling<Vec<User>> {
        self.before.need_all_of(&Question::AllUsers)?;
        Ok(self.users.all().cloned().collect())
    }

    pub(crate) fn has_password(&self, member: MemberId) -> Ruling<bool> {
        self.before.need(&Question::User(member))?;
        let had_one = self.before.passwords.contains(&member);
        let keeps_it = had_one && !self.other_edits.contains(&Edit::WipePassword(member));
        Ok(keeps_it || self.sets_password(member))
    }

    /// Whether they have had a login or a password that they no longer have.
    pub(crate) fn has_had_a_way_in(&self, member: MemberId) -> Ruling<bool> {
        if member.is_placeholder() {
            return Ok(false);
        }
        self.before.need(&Question::FormerWaysIn(Some(member)))?;
        Ok(self.before.former_ways_in.contains(&member))
    }

    /// Whether the User's end date has come.
    pub(crate) fn has_ended(&self, user: &User) -> bool {
        user.has_ended(self.before.now)
    }

    /// Whether the database has been found to be out of reach.
    pub(crate) fn is_down(&self, database: &DatabaseKey) -> bool {
        self.before.obstacles.down.contains_key(database)
    }

    /// For edits that are not the new state of a record.
    pub(crate) fn has(&self, edit: &Edit) -> bool {
        self.other_edits.contains(edit)
    }

    pub(crate) fn sets_password(&self, member: MemberId) -> bool {
        self.other_edits.contains(&Edit::SetPassword(member))
    }

    pub(crate) fn login(&self, key: &LoginKey) -> Ruling<Option<Login>> {
        self.before.need(&Question::Login(key.clone()))?;
        Ok(self.logins.get(key).cloned())
    }

    pub(crate) fn logins(&self, question: Question) -> Ruling<Vec<Login>> {
        self.answer(&self.logins, question)
    }

    pub(crate) fn logins_of(&self, member: MemberId) -> Ruling<Vec<Login>> {
        self.logins(Question::User(member))
    }

    pub(crate) fn links(&self, question: Question) -> Ruling<Vec<Link>> {
        self.answer(&self.links, question)
    }

    pub(crate) fn links_of(&self, member: MemberId) -> Ruling<Vec<Link>> {
        self.links(Question::User(member))
    }

    pub(crate) fn link(&self, member: MemberId, database: &DatabaseKey) -> Ruling<Option<Link>> {
        self.before.need(&Question::User(member))?;
        Ok(self.links.get(&(member, database.clone())).cloned())
    }

    pub(crate) fn find_labor(&self, key: &LaborKey) -> Ruling<Option<Labor>> {
        self.config.database(&key.database)?;
        self.before.need(&Question::Labor(key.clone()))?;
        let found = self.labors.get(key).cloned();
        if let Some(labor) = &found
            && !self.before.obstacles.stuck.is_empty()
        {
            for question in labor.answers() {
                self.before.must_be_settled(&question)?;
            }
        }
        Ok(found)
    }

    /// For a row that the rule has read already, by any question.
    pub(crate) fn sighting(&self, key: &LaborKey) -> Option<Sighting> {
        self.labors.get(key).map(Sighting::of)
    }

    /// Each User that has been edited so far, before and after.
    pub(crate) fn promoted_users(&self) -> Vec<(User, User)> {
        self.users.updates(|old, new| new.role > old.role)
    }

    pub(crate) fn moved_logins(&self) -> Vec<(Login, Login)> {
        self.logins
            .updates(|old, new| old.member_id != new.member_id)
    }

    pub(crate) fn labor(&self, key: &LaborKey) -> Ruling<Labor> {
        let database = self.config.database_name(&key.database);
        let missing =
            || Problem::not_found(format!("That Labor is not in {database} any more.")).into();
        self.find_labor(key)?.ok_or_else(missing)
    }

    pub(crate) fn labors_by_id(&self, database: &DatabaseKey, id: &LaborId) -> Ruling<Vec<Labor>> {
        self.labors(Question::LaborById(database.clone(), id.folded()))
    }

    /// None also if several have it: a repeated ID matches no one.
    pub(crate) fn labor_by_id(
        &self,
        database: &DatabaseKey,
        id: &LaborId,
    ) -> Ruling<Option<Labor>> {
        let mut found = self.labors_by_id(database, id)?;
        Ok(if found.len() == 1 { found.pop() } else { None })
    }

    /// Whether a row that the map leaves out has this ID.
    pub(crate) fn is_on_another_row(&self, database: &DatabaseKey, id: &LaborId) -> Ruling<bool> {
        let question = Question::LaborById(database.clone(), id.folded());
        self.before.need(&question)?;
        let entry = (database.clone(), id.folded());
        Ok(self.before.other_ids.contains(&entry))
    }

    /// Whether work with no foreign key names this ID, whether or not a Labor has it.
    pub(crate) fn is_in_work(&self, database: &DatabaseKey, id: &LaborId) -> Ruling<bool> {
        if self.config.database(database)?.work_columns.is_empty() {
            return Ok(false);
        }
        let question = Question::IdsInWork(database.clone(), Some(id.folded()));
        self.before.need(&question)?;
        let entry = (database.clone(), id.folded());
        Ok(self.before.ids_in_work.contains(&entry))
    }

    pub(crate) fn labors(&self, question: Question) -> Ruling<Vec<Labor>> {
        self.answer(&self.labors, question)
    }

    pub(crate) fn table(&self, database: &DatabaseKey) -> Ruling<&'a TableFacts> {
        self.before.need(&Question::Table(database.clone()))?;
        let table = self.before.table_facts.get(database);
        table.ok_or_else(|| Halt::Unavailable(database.clone()))
    }

    pub(crate) fn is_noted_as_withdrawn(&self, labor: &Labor) -> Ruling<bool> {
        let question = Question::Withdrawn(labor.database.clone());
        self.before.need(&question)?;
        let key = labor.key();
        let withdrawn_as = match self.withdrawals.get(&key) {
            Some(edited) => edited.as_ref(),
            None => self.before.withdrawn.get(&key),
        };
        Ok(withdrawn_as.is_some_and(|id| id.matches(&labor.labor_id)))
    }

    pub(crate) fn labors_by_email(
        &self,
        database: &DatabaseKey,
        email: &EmailKey,
    ) -> Ruling<Vec<Labor>> {
        self.labors(Question::LaborsByEmail(database.clone(), email.clone()))
    }

    pub(crate) fn all_labors(&self, database: &DatabaseKey) -> Ruling<Vec<Labor>> {
        let question = Question::AllLabors(database.clone());
        self.before.need_all_of(&question)?;
        let labors = self
            .labors
            .all()
            .filter(|labor| labor.database == *database);
        Ok(labors.cloned().collect())
    }

    /// The work that the Labor had before this draft.
    pub(crate) fn work(&self, labor: &LaborKey) -> Ruling<&'a [Work]> {
        self.before.need(&Question::Work(labor.clone()))?;
        Ok(self.before.work.get(labor).map_or(&[], Vec::as_slice))
    }

    /// The columns in which the Labor may have work that LaborLink cannot move.
    pub(crate) fn barred_work(&self, labor: &LaborKey) -> Ruling<&'a [BarredWork]> {
        self.before.need(&Question::Work(labor.clone()))?;
        let barred = self.before.barred_work.get(&labor.database);
        Ok(barred.map_or(&[], Vec::as_slice))
    }

    /// The User whose link to this Labor holds.
    pub(crate) fn linked_user(&self, labor: &Labor) -> Ruling<Option<User>> {
        let Some(link) = self.links(Question::LinkTo(labor.key()))?.pop() else {
            return Ok(None);
        };
        let user = self.find_user(link.member_id)?;
        Ok(user.filter(|user| link.holds(user, labor)))
    }

    /// The Labor at the end of a link, unless the link is broken.
    pub(crate) fn linked_labor(&self, link: &Link) -> Ruling<Option<Labor>> {
        let Some(key) = link.labor_key() else {
            return Ok(None);
        };
        let user = self.user(link.member_id)?;
        let labor = self.find_labor(&key)?;
        Ok(labor.filter(|labor| link.holds(&user, labor)))
    }

    pub(crate) fn labor_of(
        &self,
        member: MemberId,
        database: &DatabaseKey,
    ) -> Ruling<Option<Labor>> {
        match self.link(member, database)? {
            Some(link) => self.linked_labor(&link),
            None => Ok(None),
        }
    }

    /// "Labor 00417 (Ada Lovelace) in Production".
    pub(crate) fn name_labor(&self, labor: &Labor) -> String {
        let database = self.config.database_name(&labor.database);
        if labor.labor_id.is_placeholder() {
            return format!("a Labor for {} in {database}", labor.name);
        }
        let id = labor.proving_id();
        format!("Labor {id} ({}) in {database}", labor.name)
    }
}
