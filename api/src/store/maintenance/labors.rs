//! Reading the `labor` table.

use std::collections::BTreeMap;

use entity::maintenance::labor::{self, Column};
use migration::maintenance::{folded, unusual_email};
use rules::{DatabaseKey, EmailKey, Labor, LaborId};
use sea_orm::{
    ColumnTrait, Condition, ConnectionTrait, DbErr, EntityTrait, ExprTrait, FromQueryResult, QueryFilter,
    QueryOrder, QueryResult, QuerySelect, QueryTrait, Select, Statement, sea_query::Expr,
};

use super::{EntityDb, QUICK, SLOW, key_list};
use crate::{
    Result,
    store::{
        Page, Paging,
        coalesce::Keyed,
        connection::{BATCH, Connection},
        registration::comparable,
        search::all_words,
    },
};

const ACTIVE: &str = "coalesce(active, true)";
const SEARCHED: [&str; 3] = ["name", "labor_id", "email"];

#[derive(Clone, Debug, Default)]
pub struct LaborFilter {
    pub search: Option<String>,
    pub email: Option<String>,
    pub labor_ids: Option<Vec<LaborId>>,
    pub labor_pks: Option<Vec<i64>>,
    /// By the row's own `user_guid`, since no statement spans two databases.
    pub linked: Option<bool>,
    pub active: Option<bool>,
    /// Active, with the email of another active Labor.
    pub shared_email: Option<bool>,
}

pub(super) fn to_labor(database: &DatabaseKey, row: labor::Model) -> Labor {
    Labor {
        database: database.clone(),
        labor_pk: row.labor_pk,
        labor_id: row.labor_id.unwrap_or_default().into(),
        name: row.name.unwrap_or_default(),
        email: row.email,
        phone: row.phone,
        job_title: row.job_title,
        craft: row.craft,
        repair_center: row.repair_center,
        active: row.active.unwrap_or(true),
        user_guid: row.user_guid,
        member_id: row.member_id,
    }
}

impl Keyed for labor::Model {
    type Key = i64;

    fn select(db: &Connection, keys: Vec<i64>) -> Statement {
        labor::Entity::find().filter(Column::LaborPk.is_in(keys)).build(db.get_database_backend())
    }

    fn from_row(row: &QueryResult) -> Result<Self, DbErr> {
        Self::from_query_result(row, "")
    }

    fn key(&self) -> &i64 {
        &self.labor_pk
    }
}

fn folded_id(db: &Connection) -> Expr {
    Expr::cust(folded(db.get_database_backend(), "labor_id"))
}

fn among(keys: impl IntoIterator<Item = i64>) -> Expr {
    Expr::cust(format!("coalesce(labor_pk IN ({}), false)", key_list(keys)))
}

fn is(condition: Expr, wanted: bool) -> Expr {
    if wanted { condition } else { condition.not() }
}

impl EntityDb {
    fn convert(&self, rows: Vec<labor::Model>) -> Vec<Labor> {
        rows.into_iter().map(|row| to_labor(&self.database.key, row)).collect()
    }

    async fn find(&self, db: &Connection, condition: Expr) -> Result<Vec<Labor>> {
        Ok(self.convert(self.within(QUICK, labor::Entity::find().filter(condition).all(db)).await?))
    }

    pub async fn labors(&self, keys: &[i64]) -> Result<Vec<Labor>> {
        let (db, mut labors) = (self.connect().await?, Vec::new());
        if let [key] = keys {
            return Ok(self.convert(self.within(QUICK, self.place.by_key.read(db, *key)).await?));
        }
        for batch in keys.chunks(BATCH) {
            labors.extend(self.find(db, Column::LaborPk.is_in(batch.to_vec())).await?);
        }
        Ok(labors)
    }

    pub async fn all_labors(&self) -> Result<Vec<Labor>> {
        self.ping().await?;
        Ok(self.convert(self.within(SLOW, self.connect().await?.streamed(labor::Entity::find())).await?))
    }

    pub async fn labors_by_id(&self, id: &LaborId) -> Result<Vec<Labor>> {
        let db = self.connect().await?;
        self.find(db, folded_id(db).eq(comparable(&id.folded())?)).await
    }

    /// SQL knows only ASCII. So one index finds the plain addresses, another lists all that are not plain,
    /// and the real comparison is made here.
    pub async fn labors_by_email(&self, email: &EmailKey) -> Result<Vec<Labor>> {
        let db = self.connect().await?;
        let backend = db.get_database_backend();
        let mut labors =
            self.find(db, Expr::cust(folded(backend, "email")).eq(comparable(email.as_str())?)).await?;
        labors.extend(self.find(db, Expr::cust(unusual_email(backend))).await?);
        labors.retain(|labor| labor.email_key().as_ref() == Some(email));
        labors.sort_by_key(|labor| labor.labor_pk);
        labors.dedup();
        Ok(labors)
    }

    /// In the order of their Labor IDs.
    pub async fn labor_page(&self, filter: &LaborFilter, paging: &Paging) -> Result<Page<Labor>> {
        let db = self.connect().await?;
        let all = labor::Entity::find().filter(self.conditions(db, filter).await?);
        let after = paging.after.as_deref().map(comparable).transpose()?.map(|id| folded_id(db).gt(id));
        let rest =
            |all: Select<_>| all.filter(Condition::all().add_option(after)).order_by_asc(folded_id(db));
        let page = paging
            .fetch(db, all, rest, |row| row.labor_id.as_deref().unwrap_or_default().to_ascii_lowercase());
        let limit = if paging.size > BATCH { SLOW } else { QUICK * 2 };
        Ok(self.within(limit, page).await?.map(|row| to_labor(&self.database.key, row)))
    }

    async fn conditions(&self, db: &Connection, filter: &LaborFilter) -> Result<Condition> {
        let marked = Expr::cust("trim(coalesce(user_guid, '')) <> ''");
        let mut all = Condition::all()
            .add(Column::LaborId.is_not_null())
            .add_option(filter.labor_pks.clone().map(|keys| Column::LaborPk.is_in(keys)))
            .add_option(filter.linked.map(|linked| is(marked, linked)))
            .add_option(filter.active.map(|active| is(Expr::cust(ACTIVE), active)));
        if let Some(text) = &filter.search {
            let rows = format!("SELECT concat_ws(' ', labor_pk, {}) AS line FROM labor", SEARCHED.join(", "));
            let keys = self.within(QUICK, self.place.sieve.narrow(db, &rows, text)).await?;
            all = all
                .add_option(keys.map(|keys| Column::LaborPk.is_in(keys)))
                .add(all_words(db, text, &SEARCHED));
        }
        if let Some(ids) = &filter.labor_ids {
            ids.iter().try_for_each(|id| comparable(id.as_str()).map(drop))?;
            all = all.add(folded_id(db).is_in(ids.iter().map(LaborId::folded)));
        }
        if let Some(email) = &filter.email {
            let found = match EmailKey::new(email) {
                Some(email) => self.labors_by_email(&email).await?,
                None => Vec::new(),
            };
            all = all.add(Column::LaborPk.is_in(found.iter().map(|labor| labor.labor_pk).take(BATCH * 10)));
        }
        if let Some(shared) = filter.shared_email {
            all = all.add(is(among(self.within(QUICK * 2, sharing_an_email(db)).await?), shared));
        }
        Ok(all)
    }
}

async fn sharing_an_email(db: &Connection) -> Result<Vec<i64>, DbErr> {
    let select = labor::Entity::find().select_only().columns([Column::LaborPk, Column::Email]);
    let rows: Vec<(i64, Option<String>)> = select.filter(Expr::cust(ACTIVE)).into_tuple().all(db).await?;
    let mut by_email = BTreeMap::<EmailKey, Vec<i64>>::new();
    for (key, email) in rows {
        if let Some(email) = EmailKey::of(&email) {
            by_email.entry(email).or_default().push(key);
        }
    }
    Ok(by_email.into_values().filter(|keys| keys.len() > 1).flatten().collect())
}
