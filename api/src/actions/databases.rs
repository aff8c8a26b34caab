//! Adding and editing entity databases. Each is looked at first, so that its preview tells the truth.

use rules::{
    Database, DatabaseKey, Draft, Edit, LaborTable, Notice, Plan, Problem, Ruling, SecretName,
    count,
    health::survey::Survey,
    input::Field,
    setup::databases::{self, DatabaseFields},
};

use super::{
    Actions, Intent,
    secrets::{NewSecret, checked},
};
use crate::{
    Result,
    journal::Applied,
    store::{Candidate, Inspection, Location},
};

const URL: Field = Field("input.url", "URL");

/// What to inspect.
#[derive(Default)]
pub struct Inspecting {
    /// A database that is here, whose URL and settings stand for those that are left out. For a new one with no
    /// URL, it names the file.
    pub key: Option<DatabaseKey>,
    pub url: Option<String>,
    /// A table with no columns has them proposed.
    pub fields: DatabaseFields,
    pub role: Option<String>,
}

/// The database as the plan leaves it, if the plan changes it.
fn edited(plan: &Plan) -> Option<&rules::Diff<Database>> {
    plan.edits().find_map(|edit| {
        if let Edit::Database(diff) = edit {
            Some(&**diff)
        } else {
            None
        }
    })
}

impl Actions {
    pub(crate) async fn add_database(
        &self,
        intent: &Intent,
        key: &str,
        fields: DatabaseFields,
        url: Option<String>,
    ) -> Result<Applied<DatabaseKey>> {
        // Always written: an earlier database with this key may have left its URL behind.
        let url = checked(Some(url), URL)?;
        let fields = DatabaseFields {
            sets_url: matches!(url, Some(Some(_))),
            ..fields
        };
        self.set_up_database(intent, url, |draft| {
            databases::add_database(draft, key, &fields)
        })
        .await
    }

    pub(crate) async fn update_database(
        &self,
        intent: &Intent,
        key: &DatabaseKey,
        fields: DatabaseFields,
        url: NewSecret,
    ) -> Result<Applied<DatabaseKey>> {
        let old = self.store.secret(&SecretName::DatabaseUrl(key.clone()))?;
        let url = checked(url, URL)?.filter(|url| *url != old);
        let fields = DatabaseFields {
            sets_url: url.is_some(),
            ..fields
        };
        self.set_up_database(intent, url, |draft| {
            databases::update_database(draft, key, &fields)
        })
        .await
    }

    async fn set_up_database(
        &self,
        intent: &Intent,
        url: NewSecret,
        rule: impl Fn(&mut Draft) -> Ruling<DatabaseKey> + Send + Sync,
    ) -> Result<Applied<DatabaseKey>> {
        // Everything that can be refused is, before a table is made in someone's database.
        let mut request = intent.request()?;
        let dry_run = std::mem::replace(&mut request.dry_run, true);
        let Applied {
            answer: key, plan, ..
        } = self.journal.run(&request, &rule, |_| false).await?;
        request.dry_run = dry_run;

        let old = self.store.config().databases.get(&key).cloned();
        let location = url
            .as_ref()
            .map(|url| self.store.locate(&key, url.as_deref()))
            .transpose();
        let location = location.map_err(|error| error.at(URL.0))?;
        if let Some(new) = edited(&plan)
            .and_then(|diff| diff.after.as_ref())
            .or(old.as_ref())
        {
            request.warnings = self
                .look_ahead(old.as_ref(), new, location, !dry_run)
                .await?;
        }
        request
            .beside
            .secrets
            .extend(url.map(|url| (SecretName::DatabaseUrl(key), url)));
        self.journal.run(&request, &rule, |_| false).await
    }

    /// The same look, for an undo that changes how a database is used. URLs stay as they are.
    pub(super) async fn look_ahead_of_undo(
        &self,
        undone: &Plan,
        rule: crate::journal::Rule<'_, ()>,
    ) -> Result<Vec<Notice>> {
        if edited(undone).is_none() {
            return Ok(Vec::new());
        }
        let ((), plan) = self.journal.ask(rule).await?;
        let Some(rules::Diff {
            before,
            after: Some(new),
        }) = edited(&plan)
        else {
            return Ok(Vec::new());
        };
        let in_the_way =
            |error| Problem::stale(format!("This cannot be undone now. {error}")).into();
        self.look_ahead(before.as_ref(), new, None, false)
            .await
            .map_err(in_the_way)
    }

    /// Refuses what cannot work, and returns what to know beforehand. With `keep` it makes LaborLink's own tables.
    async fn look_ahead(
        &self,
        old: Option<&Database>,
        new: &Database,
        moves_to: Option<Location>,
        keep: bool,
    ) -> Result<Vec<Notice>> {
        let has_other_rows = moves_to.is_some() || old.is_none_or(|old| old.table != new.table);
        // Taking rights away must work while the database is down, too.
        let asks_no_more = |old: &Database| {
            new.rights <= old.rights
                && old.is_used_as(&Database {
                    rights: old.rights,
                    ..new.clone()
                })
        };
        if !has_other_rows && old.is_some_and(asks_no_more) {
            return Ok(Vec::new());
        }
        if !has_other_rows {
            self.store.entity(&new.key)?.ping().await?;
        }
        let location = moves_to.map_or_else(|| self.store.location_of(&new.key), Ok)?;
        self.store
            .must_be_unused(new, &location)
            .map_err(|error| error.at(URL.0))?;
        let Some(candidate) = Candidate::open(new.clone(), location, keep).await? else {
            let breaking = self.breaking_links(old, None).await?;
            return Ok(breaking
                .into_iter()
                .chain([Candidate::tables_of_a_new_file()])
                .collect());
        };
        let looking = async {
            let mut notices = candidate.vet(keep).await?;
            if has_other_rows {
                notices.splice(..0, self.breaking_links(old, Some(&candidate)).await?);
            }
            if old.is_none() && new.is_mapped() {
                notices.extend(Survey::of(&candidate.entity().all_labors().await?.0).notices());
            }
            Ok(notices)
        };
        let notices = looking.await;
        candidate.close().await;
        notices
    }

    async fn breaking_links(
        &self,
        old: Option<&Database>,
        candidate: Option<&Candidate>,
    ) -> Result<Vec<Notice>> {
        let Some(old) = old else {
            return Ok(Vec::new());
        };
        let links = self.store.links_into(&old.key).await?;
        // If the old place is gone, as it may be when it has moved, every link is at stake.
        let entity = self.store.entity(&old.key)?;
        let intact = self
            .store
            .intact_links(&entity, &links)
            .await
            .unwrap_or(links);
        let (mut staying, mut strangers) = (Vec::new(), 0);
        if let Some(candidate) = candidate
            && candidate.has_labors().await?
        {
            staying = self.store.intact_links(candidate.entity(), &intact).await?;
            strangers = entity
                .strangers_in(candidate.entity(), &staying)
                .await
                .unwrap_or_default();
        }
        let (breaking, all) = (intact.len() - staying.len(), count(intact.len(), "link"));
        let astray = format!(
            "{strangers} of {all} would hold, but lead to a row with another name and email. Check that the rows \
             there are the same people."
        );
        let message = format!(
            "{breaking} of {all} into {} would break, and give no access until they are relinked on the Health page.",
            old.name
        );
        let breaking = (breaking > 0).then(|| Notice::new("LINKS_BREAK", message));
        Ok(breaking
            .into_iter()
            .chain((strangers > 0).then(|| Notice::new("LINKS_STRAY", astray)))
            .collect())
    }

    pub(crate) async fn inspect_database(&self, asked: Inspecting) -> Result<Inspection> {
        let Inspecting {
            key,
            url,
            mut fields,
            role,
        } = asked;
        let role = Field("role", "role").optional(role.as_deref())?;
        let url = checked(Some(url), URL)?.flatten();
        let key = key
            .map(|key| Field("database", "key").key(key.as_str()))
            .transpose()?
            .map(DatabaseKey::from);
        let stored = key
            .as_ref()
            .and_then(|key| self.store.config().databases.get(key).cloned());
        let location = match (&url, &key) {
            (None, Some(key)) if stored.is_some() => self.store.location_of(key)?,
            (None, Some(key)) => self.store.locate(key, None)?,
            (url, _) => self
                .store
                .locate_to_inspect(url.as_deref().unwrap_or_default())
                .map_err(|error| error.at(URL.0))?,
        };
        if let Some(stored) = &stored {
            fields
                .work_columns
                .get_or_insert_with(|| Some(stored.work_columns.clone()));
            fields
                .copied_columns
                .get_or_insert_with(|| Some(stored.copied_columns.clone()));
        }
        let blank = || Database {
            name: "this database".to_owned(),
            ..Database::blank("inspected".into())
        };
        // A map that is still being written is looked at as far as it goes.
        let table = fields
            .table
            .take()
            .flatten()
            .map(LaborTable::tidied)
            .transpose()?;
        let mut database = fields.over(stored.unwrap_or_else(blank))?;
        database.table = table.or(database.table).or(Some(LaborTable::default()));
        let Some(candidate) = Candidate::open(database, location, false).await? else {
            return Ok(Inspection::default());
        };
        let inspection = candidate.inspect(&fields, role.as_deref()).await;
        candidate.close().await;
        inspection
    }
}
