//! What would come of a change to an entity database's settings, found out before it is made.

use rules::{Database, Diff, Notice, Plan, Problem, count, health::survey::Survey};

use super::{at_url, edited};
use crate::{
    Result,
    actions::Actions,
    journal::Rule,
    store::{Candidate, Location},
};

impl Actions {
    /// Looks ahead for an undo that changes how a database is used. URLs stay as they are.
    pub(in crate::actions) async fn look_ahead_of_undo(
        &self,
        undone: &Plan,
        rule: Rule<'_, ()>,
    ) -> Result<Vec<Notice>> {
        if edited(undone).is_none() {
            return Ok(Vec::new());
        }
        let ((), plan) = self.journal.ask(rule).await?;
        let Some(Diff {
            before,
            after: Some(new),
        }) = edited(&plan)
        else {
            return Ok(Vec::new());
        };
        let in_the_way =
            |error| Problem::stale(format!("This cannot be undone now. {error}")).into();
        self.look_ahead(before.as_deref(), new, None, false)
            .await
            .map_err(in_the_way)
    }

    /// Refuses what cannot work, and returns what to know beforehand. With `keep` it makes
    /// LaborLink's own tables.
    pub(super) async fn look_ahead(
        &self,
        old: Option<&Database>,
        new: &Database,
        moves_to: Option<Location>,
        keep: bool,
    ) -> Result<Vec<Notice>> {
        let has_other_rows = moves_to.is_some() || old.is_none_or(|old| old.table != new.table);
        // Taking rights away must work while the database is down, too.
        let asks_no_more = |old: &Database| {
            let with_old_rights = Database {
                rights: old.rights,
                ..new.clone()
            };
            new.rights <= old.rights && old.has_same_use(&with_old_rights)
        };
        if !has_other_rows && old.is_some_and(asks_no_more) {
            return Ok(Vec::new());
        }
        if !has_other_rows {
            self.store.entity(&new.key)?.ping().await?;
        }

        let location = match moves_to {
            Some(location) => location,
            None => self.store.location_of(&new.key)?,
        };
        self.store.must_be_unused(new, &location).map_err(at_url)?;
        let Some(candidate) = Candidate::open(new.clone(), location, keep).await? else {
            let mut notices = self.breaking_links(old, None).await?;
            notices.push(Candidate::tables_of_a_new_file());
            return Ok(notices);
        };
        let looking = async {
            let mut notices = candidate.validate(keep).await?;
            if has_other_rows {
                notices.splice(..0, self.breaking_links(old, Some(&candidate)).await?);
            }
            if old.is_none() && new.is_mapped() {
                let (labors, _) = candidate.entity().all_labors().await?;
                notices.extend(Survey::of(&labors).notices());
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
        // If the old database is gone, as it may be when it has moved, every link is at stake.
        let entity = self.store.entity(&old.key)?;
        let intact = self
            .store
            .intact_links(&entity, &links)
            .await
            .unwrap_or(links);
        let mut staying = Vec::new();
        let mut strangers = 0;
        if let Some(candidate) = candidate
            && candidate.has_labors().await?
        {
            staying = self.store.intact_links(candidate.entity(), &intact).await?;
            strangers = entity
                .strangers_in(candidate.entity(), &staying)
                .await
                .unwrap_or_default();
        }

        let breaking = intact.len() - staying.len();
        let all = count(intact.len(), "link");
        let mut notices = Vec::new();
        if breaking > 0 {
            let message = format!(
                "{breaking} of {all} into {} would break, \
                 and give no access until they are relinked on the Health page.",
                old.name
            );
            notices.push(Notice::new("LINKS_BREAK", message));
        }
        if strangers > 0 {
            let message = format!(
                "{strangers} of {all} would hold, but lead to a row with another name and email. \
                 Check that the rows there are the same people."
            );
            notices.push(Notice::new("LINKS_STRAY", message));
        }
        Ok(notices)
    }
}
