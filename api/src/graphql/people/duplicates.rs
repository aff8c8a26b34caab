//! Labors that look alike.

use async_graphql::{Context, ID, Object, SimpleObject};
use rules::{
    DatabaseKey, Draft,
    likeness::Person,
    people::{duplicates, look_alikes},
};

use super::labor::Labor;
use crate::{
    Result,
    graphql::{
        connection::{Connection, paging, search_text},
        context::caller,
        history::plan::{Notice, notices},
        id,
    },
    store::Time,
};

/// Two labors of one database that may be one person.
#[derive(SimpleObject)]
struct Duplicate {
    /// The older row.
    a: Labor,
    /// The newer.
    b: Labor,
    /// What speaks for it.
    reasons: Vec<Notice>,
}

impl From<duplicates::Duplicate> for Duplicate {
    fn from(duplicate: duplicates::Duplicate) -> Self {
        let reasons = notices(&duplicate.reasons());
        let [a, b] = duplicate.labors.map(Labor::from);
        Self { a, b, reasons }
    }
}

/// How many pairs of labors look alike.
#[derive(SimpleObject)]
struct DuplicateCount {
    /// Their number.
    pairs: usize,
    /// When they were counted.
    counted_at: Time,
}

/// A Labor on file that may be this person's. Likeness links no one: a person decides.
#[derive(SimpleObject)]
pub struct LookAlike {
    /// Which one.
    labor: Labor,
    /// What speaks for it.
    reasons: Vec<Notice>,
}

impl From<&look_alikes::LookAlike> for LookAlike {
    fn from(found: &look_alikes::LookAlike) -> Self {
        Self {
            labor: found.labor.clone().into(),
            reasons: notices(&found.reasons),
        }
    }
}

#[derive(Default)]
pub struct DuplicateQueries;

#[Object]
impl DuplicateQueries {
    /// The pairs of labors that look alike, the likeliest first. One of each pair is active.
    async fn duplicates(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "The database's key.")] database: String,
        #[graphql(desc = "The page's size: 50 by default, 1,000 at most.")] first: Option<i32>,
        #[graphql(desc = "The endCursor of the page before.")] after: Option<String>,
    ) -> Result<Option<Connection<Duplicate>>> {
        let support = caller(ctx).support()?;
        let paging = paging(ctx, first, after)?;
        let database = DatabaseKey::from(database);
        let pairs = support.duplicates(&database).await?;
        Ok(Some(Connection(paging.slice(pairs)?.map(Duplicate::from))))
    }

    /// How many pairs `duplicates` has. Among more than 5,000 labors, a count of the last ten minutes is given again.
    async fn duplicate_count(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "The database's key.")] database: String,
    ) -> Result<Option<DuplicateCount>> {
        let support = caller(ctx).support()?;
        let count = support.duplicate_count(&database.into()).await?;
        Ok(Some(DuplicateCount {
            pairs: count.pairs,
            counted_at: count.counted_at,
        }))
    }

    /// The few labors that look most like someone. Another program's edit may take a minute to show.
    async fn look_alikes(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "The database's key.")] database: String,
        #[graphql(desc = "In any order and script.")] name: String,
        #[graphql(desc = "It adds to a likeness.")] email: Option<String>,
        #[graphql(desc = "It adds to a likeness.")] phone: Option<String>,
        #[graphql(
            desc = "Their own Labor, which is left out with those that are noted as distinct from it."
        )]
        labor: Option<ID>,
    ) -> Result<Option<Vec<LookAlike>>> {
        let support = caller(ctx).support()?;
        let database = DatabaseKey::from(database);
        let person = Person {
            name: search_text(Some(name), "name")?,
            email: search_text(email, "email")?,
            phone: search_text(phone, "phone")?,
        };
        let own = id::optional_labor(labor.as_ref(), "labor")?;
        let rule =
            |draft: &mut Draft| look_alikes::of_typed(draft, &database, &person, own.as_ref());
        let (found, _) = support.ask(rule).await?;
        Ok(Some(found.iter().map(LookAlike::from).collect()))
    }
}
