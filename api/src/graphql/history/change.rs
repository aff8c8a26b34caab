//! A plan that was applied.

use async_graphql::{Context, ID, InputObject, Object};
use rules::Party;

use super::plan::Plan;
use crate::{
    Result,
    graphql::{
        connection::{Connection, paging},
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
}

impl ChangeFilter {
    fn into_parties(self) -> Result<Vec<Party>> {
        let mut parties = Vec::new();
        if let Some(user) = self.user {
            parties.push(Party::User(id::user(&user, "filter.user")?));
        }
        if let Some(labor) = self.labor {
            parties.push(Party::Labor(id::labor(&labor, "filter.labor")?));
        }
        Ok(parties)
    }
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
    ) -> Result<Option<Connection<Change>>> {
        let support = caller(ctx).support()?;
        let parties = filter.unwrap_or_default().into_parties()?;
        let paging = paging(ctx, first, after)?;
        let page = support.change_page(parties, &paging).await?;
        Ok(Some(Connection(page.map(Change))))
    }
}
