//! Sign-ins that need a person.

use entity::sign_in::case::{self, Column};
use rules::{
    LoginKey, Notice, ProviderKey,
    cases::{CaseEdit, CaseKey, CaseState, Concern, Evidence, Suspicion},
    sign_in::{CONCERNS, Identity, POSSIBLE_DUPLICATE},
};
use sea_orm::{
    ActiveValue::{NotSet, Set},
    ColumnTrait, Condition, EntityTrait, ExprTrait, QueryFilter, QueryOrder, Select,
    sea_query::{Expr, Func, OnConflict},
};

use super::{Change, Event, Locked, Registration, Time, outbox::announce};
use crate::{
    Result,
    store::{
        Page, Paging,
        connection::Connection,
        search::all_words,
        secrets::{digest, readable_code},
    },
};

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

pub(super) fn to_case(row: case::Model) -> Result<Case> {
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

/// An identity has one case however often it is refused, and one for each concern.
fn open_key(login: &LoginKey, code: &str, message: &str) -> String {
    if CONCERNS.contains(&code) {
        format!("{}:{}", refusal_key(login), digest(message))
    } else {
        refusal_key(login)
    }
}

/// `K7Q2-9X`, however it was typed.
fn canonical_reference(reference: &str) -> String {
    let letters: String = reference
        .chars()
        .filter(char::is_ascii_alphanumeric)
        .collect();
    let (head, tail) = letters.split_at(Ord::min(letters.len(), 4));
    format!("{head}-{tail}").to_ascii_uppercase()
}

async fn by_reference(db: &Connection, reference: &str) -> Result<Option<case::Model>> {
    let select = case::Entity::find().filter(Column::Reference.eq(canonical_reference(reference)));
    Ok(select.one(db).await?)
}

async fn by_open_key(db: &Connection, key: &str) -> Result<Option<case::Model>> {
    let select = case::Entity::find().filter(Column::OpenKey.eq(key));
    Ok(select.one(db).await?)
}

pub(super) async fn record(
    transaction: &Connection,
    login: &LoginKey,
    cause: &Notice,
    evidence: &Evidence,
    now: Time,
) -> Result<Case> {
    let Identity {
        name,
        email,
        subject,
        ..
    } = &evidence.identity;
    let who: Vec<&str> = name
        .iter()
        .chain(email)
        .chain([subject])
        .map(String::as_str)
        .collect();
    let one_more = Expr::col((case::Entity, Column::Attempts)).add(1);
    let retry = OnConflict::column(Column::OpenKey)
        .update_columns([
            Column::Code,
            Column::Message,
            Column::Evidence,
            Column::Who,
            Column::LastAttemptAt,
        ])
        .value(Column::Attempts, one_more)
        .to_owned();
    let mut reference = readable_code::<6>()?;
    while by_reference(transaction, &reference).await?.is_some() {
        reference = readable_code::<6>()?;
    }
    let row = case::ActiveModel {
        id: NotSet,
        reference: Set(canonical_reference(&reference)),
        open_key: Set(Some(open_key(login, &cause.code, &cause.message))),
        code: Set(cause.code.clone()),
        message: Set(cause.message.clone()),
        evidence: Set(serde_json::to_string(evidence)?),
        who: Set(who.join(" ")),
        attempts: Set(1),
        opened_at: Set(now),
        last_attempt_at: Set(now),
        ..Default::default()
    };
    let row = case::Entity::insert(row)
        .on_conflict(retry)
        .exec_with_returning(transaction)
        .await?;
    let case = to_case(row)?;

    if case.attempts == 1 {
        let opened = Event::CaseOpened {
            reference: case.reference.clone(),
            code: case.code.clone(),
            message: case.message.clone(),
            name: name.clone(),
            email: email.clone(),
        };
        announce(transaction, &opened).await?;
    }
    Ok(case)
}

pub(super) async fn close(db: &Connection, which: Expr, by: &str, note: &str, now: Time) -> Result {
    let closed = case::ActiveModel {
        open_key: Set(None),
        closed_at: Set(Some(now)),
        closed_by: Set(Some(by.to_owned())),
        note: Set(Some(note.to_owned())),
        ..Default::default()
    };
    case::Entity::update_many()
        .set(closed)
        .filter(which.and(Column::ClosedAt.is_null()))
        .exec(db)
        .await?;
    Ok(())
}

impl Locked {
    /// A case about someone who got in. It stays open until support closes it.
    pub(crate) async fn record_concern(&self, concern: &Concern, now: Time) -> Result {
        let cause = &concern.cause;
        record(&self.db, &concern.login, cause, &concern.evidence, now).await?;
        Ok(())
    }

    /// For a change that settles what someone was refused for.
    pub(crate) async fn close_refusal_with(
        &self,
        change: &Change,
        login: &LoginKey,
        note: &str,
    ) -> Result {
        let which = Column::OpenKey.eq(refusal_key(login));
        close(&self.db, which, &change.actor.name, note, change.at).await
    }

    /// No one can try again at a provider that is removed.
    pub(super) async fn close_cases_at(&self, change: &Change, provider: &ProviderKey) -> Result {
        let prefix = format!("{provider}:");
        let start = Func::cust("substr").args([
            Expr::col(Column::OpenKey),
            Expr::cust("1"),
            Expr::cust(prefix.len().to_string()),
        ]);
        let note = "Its provider was removed.";
        close(
            &self.db,
            start.eq(prefix),
            &change.actor.name,
            note,
            change.at,
        )
        .await
    }

    pub(super) async fn write_case(&self, change: &Change, edit: &CaseEdit) -> Result {
        let which = Column::Reference.eq(&edit.case.reference);
        if !edit.open {
            let note = change.reason.as_deref().unwrap_or("Resolved.");
            return close(&self.db, which, &change.actor.name, note, change.at).await;
        }
        if let Some((CaseState::Closed, key)) = self.case_state(&edit.case).await? {
            let open = case::ActiveModel {
                open_key: Set(Some(key)),
                closed_at: Set(None),
                closed_by: Set(None),
                note: Set(None),
                ..Default::default()
            };
            case::Entity::update_many()
                .set(open)
                .filter(which)
                .exec(&self.db)
                .await?;
        }
        Ok(())
    }
}

impl Registration {
    pub async fn record_refusal(
        &self,
        login: &LoginKey,
        cause: &Notice,
        evidence: &Evidence,
        now: Time,
    ) -> Result<Case> {
        let transaction = self.begin().await?;
        let case = record(&transaction, login, cause, evidence, now).await?;
        transaction.commit().await?;
        Ok(case)
    }

    /// With the key that it has while it is open.
    pub async fn case_state(&self, case: &CaseKey) -> Result<Option<(CaseState, String)>> {
        let Some(row) = by_reference(&self.db, &case.reference).await? else {
            return Ok(None);
        };
        let key = open_key(&case.login, &row.code, &row.message);
        let open = by_open_key(&self.db, &key).await?;
        let state = if row.closed_at.is_none() {
            CaseState::Open
        } else if open.is_some() {
            CaseState::Superseded
        } else {
            CaseState::Closed
        };
        Ok(Some((state, key)))
    }

    /// The open cases which say that this login's Labor may be a duplicate.
    pub async fn suspicions(&self, login: &LoginKey) -> Result<Vec<Suspicion>> {
        let prefix = format!("{}:", refusal_key(login));
        let select = case::Entity::find()
            .filter(Column::Code.eq(POSSIBLE_DUPLICATE))
            .filter(Column::OpenKey.starts_with(&prefix));
        let mut rows = select.order_by_asc(Column::Id).all(&self.db).await?;
        // LIKE takes the `_` in a provider's key for any letter.
        rows.retain(|row| {
            row.open_key
                .as_ref()
                .is_some_and(|key| key.starts_with(&prefix))
        });

        let suspicion = |row| {
            let Case {
                reference,
                evidence,
                ..
            } = to_case(row)?;
            Ok(Suspicion {
                case: CaseKey {
                    reference,
                    login: login.clone(),
                },
                evidence,
            })
        };
        rows.into_iter().map(suspicion).collect()
    }

    pub async fn close_refusal(&self, login: &LoginKey, by: &str, note: &str, now: Time) -> Result {
        // Read first: nearly always there is none, and on SQLite a write would queue for the lock.
        match by_open_key(&self.db, &refusal_key(login)).await? {
            Some(open) => self.close_case(open.id, by, note, now).await,
            None => Ok(()),
        }
    }

    pub async fn close_case(&self, id: i64, by: &str, note: &str, now: Time) -> Result {
        close(self.writes(), Column::Id.eq(id), by, note, now).await
    }

    pub async fn case(&self, id: i64) -> Result<Option<Case>> {
        let row = case::Entity::find_by_id(id).one(&self.db).await?;
        row.map(to_case).transpose()
    }

    pub async fn case_by_reference(&self, reference: &str) -> Result<Option<Case>> {
        let row = by_reference(&self.db, reference).await?;
        row.map(to_case).transpose()
    }

    /// Newest first.
    pub async fn case_page(
        &self,
        open: Option<bool>,
        search: Option<&str>,
        paging: &Paging,
    ) -> Result<Page<Case>> {
        let mut conditions = Condition::all();
        match open {
            Some(true) => conditions = conditions.add(Column::ClosedAt.is_null()),
            Some(false) => conditions = conditions.add(Column::ClosedAt.is_not_null()),
            None => {}
        }
        if let Some(text) = search {
            let found = Condition::any()
                .add(Column::Reference.eq(canonical_reference(text)))
                .add(all_words(&self.db, text, &["who", "reference"]));
            conditions = conditions.add(found);
        }

        let (order, is_past) = paging.by_age();
        let after = paging
            .after::<i64>()?
            .map(|id| Expr::col(Column::Id).binary(is_past, id));
        let past_cursor = Condition::all().add_option(after);
        let rest = |all: Select<_>| all.filter(past_cursor).order_by(Column::Id, order);
        let all = case::Entity::find().filter(conditions);
        let page = paging
            .fetch(&self.db, all, rest, |row| row.id.to_string())
            .await?;
        page.try_map(to_case)
    }
}
