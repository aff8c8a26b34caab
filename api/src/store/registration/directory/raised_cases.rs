//! The cases that directories cause. A directory says the same thing again and again, and support
//! hears it once.

use std::collections::{BTreeMap, BTreeSet};

use entity::{
    directory::raised_case::{self, Column},
    sign_in::case,
};
use rules::{
    Config, DatabaseKey, LoginKey, ProviderKey,
    cases::{CaseKey, CaseState, Concern},
    sign_in::LEFT_DIRECTORY,
};
use sea_orm::{ColumnTrait, EntityTrait, IntoActiveModel, QueryFilter, QuerySelect, QueryTrait};

use crate::{
    Result,
    store::{
        Registration, Time,
        connection::BATCH,
        registration::cases::{close, record, to_case},
        secrets::digest,
    },
};

/// Those of whom a directory has said all that there is, so that any other doubt about them is over.
#[derive(Clone, Copy)]
pub enum SpokenOf<'a> {
    Everyone,
    These(&'a [LoginKey]),
}

/// The doubts that have no case yet, by the digests of their subject and cause, and the cases whose
/// doubt is over.
struct Gap<'a> {
    new: BTreeMap<(String, String), &'a Concern>,
    over: Vec<raised_case::Model>,
}

/// Not of its message, which has a name in it that may change.
fn cause_digest(doubt: &Concern) -> String {
    let database = doubt
        .evidence
        .database
        .as_ref()
        .map_or("", DatabaseKey::as_str);
    digest(&format!("{} {database}", doubt.cause.code))
}

impl Registration {
    /// The cases about logins that their directory still has as a leaver's.
    pub async fn leaver_cases(&self, config: &Config) -> Result<Vec<(CaseKey, CaseState)>> {
        let raised = raised_case::Entity::find()
            .select_only()
            .column(Column::CaseId);
        let select = case::Entity::find()
            .filter(case::Column::Code.eq(LEFT_DIRECTORY))
            .filter(case::Column::Id.in_subquery(raised.into_query()));

        let keyed = |row| {
            let case = to_case(row)?;
            let identity = &case.evidence.identity;
            let login = config
                .provider(&identity.provider)?
                .login_key(&identity.subject);
            let state = if case.closed_at.is_none() {
                CaseState::Open
            } else {
                CaseState::Closed
            };
            let reference = case.reference;
            Ok((CaseKey { reference, login }, state))
        };
        select.all(&self.db).await?.into_iter().map(keyed).collect()
    }

    /// Opens a case for each doubt that is new, and closes those that are over. With neither, it
    /// writes nothing.
    pub async fn raise_cases(
        &self,
        provider: &ProviderKey,
        spoken_of: SpokenOf<'_>,
        doubts: &[Concern],
        now: Time,
    ) -> Result {
        let Gap { new, over } = self.against_raised(provider, spoken_of, doubts).await?;
        if new.is_empty() && over.is_empty() {
            return Ok(());
        }

        let locked = self.lock().await?;
        let Gap { new, over } = locked.against_raised(provider, spoken_of, doubts).await?;
        for row in over {
            let note = "What the directory says needs no one any more.";
            close(
                &locked.db,
                case::Column::Id.eq(row.case_id),
                "LaborLink",
                note,
                now,
            )
            .await?;
            raised_case::Entity::delete(row.into_active_model())
                .exec(&locked.db)
                .await?;
        }
        for ((subject_digest, cause_digest), doubt) in new {
            let case = record(&locked.db, &doubt.login, &doubt.cause, &doubt.evidence, now).await?;
            let row = raised_case::Model {
                provider_key: provider.to_string(),
                subject_digest,
                cause_digest,
                case_id: case.id,
            };
            raised_case::Entity::insert(row.into_active_model())
                .exec_without_returning(&locked.db)
                .await?;
        }
        locked.commit().await
    }

    async fn against_raised<'a>(
        &self,
        provider: &ProviderKey,
        spoken_of: SpokenOf<'_>,
        doubts: &'a [Concern],
    ) -> Result<Gap<'a>> {
        let keyed =
            |doubt: &'a Concern| ((digest(&doubt.login.subject), cause_digest(doubt)), doubt);
        let mut new: BTreeMap<_, _> = doubts.iter().map(keyed).collect();

        let select = raised_case::Entity::find().filter(Column::ProviderKey.eq(provider.as_str()));
        let mut raised = Vec::new();
        let mut subjects = None;
        match spoken_of {
            SpokenOf::Everyone => raised = select.all(&self.db).await?,
            SpokenOf::These(logins) => {
                let named: BTreeSet<String> =
                    logins.iter().map(|login| digest(&login.subject)).collect();
                let doubted = new.keys().map(|(subject, _)| subject);
                let wanted: BTreeSet<&String> = named.iter().chain(doubted).collect();
                for batch in Vec::from_iter(wanted).chunks(BATCH) {
                    let of_these = Column::SubjectDigest.is_in(batch.iter().copied());
                    raised.extend(select.clone().filter(of_these).all(&self.db).await?);
                }
                subjects = Some(named);
            }
        }

        raised.retain(|row| {
            let key = (row.subject_digest.clone(), row.cause_digest.clone());
            let was_spoken_of = subjects
                .as_ref()
                .is_none_or(|named| named.contains(&row.subject_digest));
            new.remove(&key).is_none() && was_spoken_of
        });
        Ok(Gap { new, over: raised })
    }
}
