//! A plan that was applied.

use async_graphql::{Context, ID, InputObject, Object};
use rules::{Party, Problem};

use super::plan::{Plan, Step};
use crate::{
    Result,
    graphql::{
        connection::{Connection, bounded, comparable_time, paging, search_text},
        context::{caller, scope},
        id::{self, Id},
        people::user::{Role, User},
    },
    store::{self, Time},
};

#[derive(Clone)]
pub struct Change(pub store::Change);

/// A plan that was applied.
#[Object]
impl Change {
    /// Opaque, and unique across types.
    pub async fn id(&self) -> ID {
        Id::Change(self.0.id).into()
    }

    /// When it was asked for.
    async fn at(&self) -> Time {
        self.0.at
    }

    /// Who asked.
    async fn actor(&self) -> Actor {
        Actor(self.0.actor.clone())
    }

    /// Why, if they said.
    async fn reason(&self) -> Option<&str> {
        self.0.reason.as_deref()
    }

    /// The operation, such as `IMPORT_LABORS`. An undo has the kind of what it undoes.
    async fn kind(&self) -> String {
        self.0.plan.kind.to_string()
    }

    /// The least role that may undo it: the one that it took.
    async fn role(&self) -> Role {
        self.0.plan.role.into()
    }

    /// False if it only ended a secret or erased someone, or if all of it is about someone who was erased since.
    async fn undoable(&self) -> bool {
        !self.0.plan.kind.is_final() && self.0.erased_steps < self.0.step_count
    }

    /// Of a change to many people, such as an import: the steps about one of them. Null for any other change, and if
    /// no one is named. An undo is for everyone in it.
    async fn own_steps(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "Those about this User, their logins, links and labors.")] user: Option<
            ID,
        >,
        #[graphql(desc = "Those about this Labor.")] labor: Option<ID>,
        #[graphql(desc = "The page's size: 50 by default, 1,000 at most.")] first: Option<i32>,
        #[graphql(desc = "The endCursor of the page before.")] after: Option<String>,
    ) -> Result<Option<Connection<Step>>> {
        let parties = parties(user, labor, "")?;
        if parties.is_empty() || !self.0.plan.kind.is_for_many() {
            return Ok(None);
        }
        let steps = caller(ctx)
            .support()?
            .steps_about(self.0.id, &parties)
            .await?;
        let page = paging(ctx, first, after)?.slice(steps)?;
        Ok(Some(Connection(page.map(Step))))
    }

    /// What it did.
    async fn plan(&self) -> Plan {
        Plan::Stored(Box::new(self.0.clone()))
    }

    /// The change that this one took back.
    async fn undoes(&self, ctx: &Context<'_>) -> Result<Option<Self>> {
        let Some(id) = self.0.undoes else {
            return Ok(None);
        };
        Ok(scope(ctx).change(id).await?.map(Self))
    }

    /// The change that took this one back, unless that was undone in its turn.
    async fn undone_by(&self, ctx: &Context<'_>) -> Result<Option<Self>> {
        let Some(undoer) = scope(ctx).undoer(self.0.id).await? else {
            return Ok(None);
        };

        // Each further undo takes back the one before it.
        let mut last = undoer.id;
        let mut stands = true;
        while let Some(next) = scope(ctx).undoer(last).await? {
            last = next.id;
            stands = !stands;
        }
        Ok(stands.then_some(Self(undoer)))
    }
}

pub struct Actor(pub store::Actor);

/// A person, an API token, a command or a sign-in.
#[Object]
impl Actor {
    /// As it was at the time.
    async fn name(&self) -> &str {
        &self.0.name
    }

    /// If it was a person.
    async fn user(&self, ctx: &Context<'_>) -> Result<Option<User>> {
        let Some(member) = self.0.member_id else {
            return Ok(None);
        };
        User::load(ctx, member).await
    }
}

/// Every condition that is given must hold.
#[derive(Default, InputObject)]
struct ChangeFilter {
    /// It involved this User, their logins or their links.
    user: Option<ID>,
    /// It involved this Labor or its work.
    labor: Option<ID>,
    /// It was asked for at this moment or later.
    from: Option<Time>,
    /// It was asked for before this moment.
    until: Option<Time>,
    /// Part of the name of whoever asked.
    actor: Option<String>,
    /// It is of one of these kinds.
    kinds: Option<Vec<String>>,
    /// Words of its summary, reason and actor, or of one of its steps, whatever their case and accents.
    search: Option<String>,
}

impl ChangeFilter {
    fn checked(self) -> Result<store::ChangeFilter> {
        let kind = |name: String| {
            let unknown = |_| {
                Problem::invalid(format!("No change is of the kind “{name}”.")).at("filter.kinds")
            };
            name.parse().map_err(unknown)
        };
        let kinds = bounded(self.kinds, "filter.kinds")?;
        Ok(store::ChangeFilter {
            parties: parties(self.user, self.labor, "filter.")?,
            labor: None,
            from: comparable_time(self.from, "filter.from")?,
            until: comparable_time(self.until, "filter.until")?,
            actor: search_text(self.actor, "filter.actor")?,
            kinds: kinds
                .map(|names| names.into_iter().map(kind).collect())
                .transpose()?,
            search: search_text(self.search, "filter.search")?,
        })
    }
}

/// `within` is the path of the input that has the two.
fn parties(user: Option<ID>, labor: Option<ID>, within: &str) -> Result<Vec<Party>> {
    let mut parties = Vec::new();
    if let Some(user) = user {
        parties.push(Party::User(id::user(&user, &format!("{within}user"))?));
    }
    if let Some(labor) = labor {
        parties.push(Party::Labor(id::labor(&labor, &format!("{within}labor"))?));
    }
    Ok(parties)
}

#[derive(Default)]
pub struct ChangeQueries;

#[Object]
impl ChangeQueries {
    /// The history, newest first.
    async fn changes(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "Left out: all.")] filter: Option<ChangeFilter>,
        #[graphql(desc = "The page's size: 50 by default, 1,000 at most.")] first: Option<i32>,
        #[graphql(desc = "The endCursor of the page before.")] after: Option<String>,
        #[graphql(default, desc = "How many items to pass over first.")] skip: i32,
    ) -> Result<Option<Connection<Change>>> {
        let support = caller(ctx).support()?;
        let filter = filter.unwrap_or_default().checked()?;
        let paging = paging(ctx, first, after)?.skipping(skip)?;
        let page = support.change_page(filter, &paging).await?;
        Ok(Some(Connection(page.map(Change))))
    }

    /// The same as CSV, with a row for each change, up to 200,000.
    async fn export_changes(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "Left out: all.")] filter: Option<ChangeFilter>,
    ) -> Result<Option<String>> {
        let support = caller(ctx).support()?;
        let filter = filter.unwrap_or_default().checked()?;
        support.export_changes(filter).await.map(Some)
    }
}
