//! Sign-ins that need a person.

use entity::registration::case::{self, Column};
use rules::{LoginKey, Notice, Party, sign_in::Identity};
use sea_orm::{
    ActiveValue::{NotSet, Set},
    ColumnTrait, Condition, EntityTrait, ExprTrait, QueryFilter, QueryOrder, SqlErr,
    sea_query::{Expr, OnConflict},
};
use serde::{Deserialize, Serialize};

use super::{Event, Registration, Time};
use crate::{
    Result,
    store::{
        Page, Paging,
        search::all_words,
        secrets::{digest, readable_code},
    },
};

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Evidence {
    pub identity: Identity,
    pub trace: Vec<Notice>,
    pub parties: Vec<Party>,
}

#[derive(Clone, Debug)]
pub struct Case {
    pub id: i64,
    pub reference: String,
    pub code: String,
    pub message: String,
    /// From the last attempt.
    pub evidence: Evidence,
    pub attempts: i64,
    pub opened_at: Time,
    pub last_attempt_at: Time,
    pub closed_at: Option<Time>,
    pub closed_by: Option<String>,
    pub note: Option<String>,
}

fn to_case(row: case::Model) -> Result<Case> {
    Ok(Case {
        id: row.id,
        reference: row.reference,
        code: row.code,
        message: row.message,
        evidence: serde_json::from_str(&row.evidence)?,
        attempts: row.attempts,
        opened_at: row.opened_at,
        last_attempt_at: row.last_attempt_at,
        closed_at: row.closed_at,
        closed_by: row.closed_by,
        note: row.note,
    })
}

fn refusal_key(login: &LoginKey) -> String {
    format!("{}:{}", login.provider, digest(&login.subject))
}

/// `K7Q2-9X`, however it was typed.
fn spelled(reference: &str) -> String {
    let letters: String = reference.chars().filter(char::is_ascii_alphanumeric).collect();
    let (head, tail) = letters.split_at(Ord::min(letters.len(), 4));
    format!("{head}-{tail}").to_ascii_uppercase()
}

impl Registration {
    /// One case for an identity, however often it is refused.
    pub async fn record_refusal(
        &self,
        login: &LoginKey,
        cause: &Notice,
        evidence: &Evidence,
        now: Time,
    ) -> Result<Case> {
        self.record_case(refusal_key(login), cause, evidence, now).await
    }

    /// A case about someone who got in. It stays open until support closes it.
    pub async fn record_concern(
        &self,
        login: &LoginKey,
        cause: &Notice,
        evidence: &Evidence,
        now: Time,
    ) -> Result<Case> {
        self.record_case(format!("{}:{}", refusal_key(login), digest(&cause.message)), cause, evidence, now)
            .await
    }

    async fn record_case(
        &self,
        open_key: String,
        cause: &Notice,
        evidence: &Evidence,
        now: Time,
    ) -> Result<Case> {
        let Identity { name, email, subject, .. } = &evidence.identity;
        let who: Vec<&str> = name.iter().chain(email).chain([subject]).map(String::as_str).collect();
        let retry = OnConflict::column(Column::OpenKey)
            .update_columns([
                Column::Code,
                Column::Message,
                Column::Evidence,
                Column::Who,
                Column::LastAttemptAt,
            ])
            .value(Column::Attempts, Expr::col((case::Entity, Column::Attempts)).add(1))
            .to_owned();
        loop {
            let row = case::ActiveModel {
                id: NotSet,
                reference: Set(spelled(&readable_code::<6>()?)),
                open_key: Set(Some(open_key.clone())),
                code: Set(cause.code.clone()),
                message: Set(cause.message.clone()),
                evidence: Set(serde_json::to_string(evidence)?),
                who: Set(who.join(" ")),
                attempts: Set(1),
                opened_at: Set(now),
                last_attempt_at: Set(now),
                ..Default::default()
            };
            let together = Self(self.0.begin(super::PATIENCE).await?, Default::default());
            let case = match case::Entity::insert(row)
                .on_conflict(retry.clone())
                .exec_with_returning(&together.0)
                .await
            {
                Err(taken) if matches!(taken.sql_err(), Some(SqlErr::UniqueConstraintViolation(_))) => {
                    continue;
                }
                stored => to_case(stored?)?,
            };
            if case.attempts == 1 {
                let Case { reference, code, message, .. } = case.clone();
                together
                    .announce(&Event::CaseOpened {
                        reference,
                        code,
                        message,
                        name: name.clone(),
                        email: email.clone(),
                    })
                    .await?;
            }
            return together.commit().await.map(|()| case);
        }
    }

    pub async fn close_refusal(&self, login: &LoginKey, by: &str, note: &str, now: Time) -> Result {
        // Read first: nearly always there is none, and on SQLite a write would queue for the lock.
        let open = case::Entity::find().filter(Column::OpenKey.eq(refusal_key(login))).one(&self.0).await?;
        match open {
            Some(open) => self.close_case(open.id, by, note, now).await,
            None => Ok(()),
        }
    }

    pub async fn close_case(&self, id: i64, by: &str, note: &str, now: Time) -> Result {
        let closed = case::ActiveModel {
            open_key: Set(None),
            closed_at: Set(Some(now)),
            closed_by: Set(Some(by.to_owned())),
            note: Set(Some(note.to_owned())),
            ..Default::default()
        };
        let still_open = Column::Id.eq(id).and(Column::ClosedAt.is_null());
        case::Entity::update_many().set(closed).filter(still_open).exec(&self.0).await?;
        Ok(())
    }

    pub async fn case(&self, id: i64) -> Result<Option<Case>> {
        case::Entity::find_by_id(id).one(&self.0).await?.map(to_case).transpose()
    }

    pub async fn case_by_reference(&self, reference: &str) -> Result<Option<Case>> {
        case::Entity::find()
            .filter(Column::Reference.eq(spelled(reference)))
            .one(&self.0)
            .await?
            .map(to_case)
            .transpose()
    }

    /// Newest first.
    pub async fn case_page(
        &self,
        open: Option<bool>,
        search: Option<&str>,
        paging: &Paging,
    ) -> Result<Page<Case>> {
        let found = |text| {
            Condition::any().add(Column::Reference.eq(spelled(text))).add(all_words(
                &self.0,
                text,
                &["who", "reference"],
            ))
        };
        let conditions =
            Condition::all()
                .add_option(open.map(|open| {
                    if open { Column::ClosedAt.is_null() } else { Column::ClosedAt.is_not_null() }
                }))
                .add_option(search.map(found));
        let after = Condition::all().add_option(paging.after::<i64>()?.map(|id| Column::Id.lt(id)));
        let rest = |all: sea_orm::Select<_>| all.filter(after).order_by_desc(Column::Id);
        let all = case::Entity::find().filter(conditions);
        paging.fetch(&self.0, all, rest, |row| row.id.to_string()).await?.try_map(to_case)
    }
}
