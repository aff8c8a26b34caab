//! Changes that are not finished, or were not made.

use async_graphql::{Context, ID, Object, SimpleObject};

use super::{
    change::Actor,
    options::{ChangeOptions, chosen},
    plan::Plan,
};
use crate::{
    Result,
    actions::Abandoned,
    graphql::{
        context::caller,
        databases::Database,
        id::{self, Id},
    },
    store::{self, Time},
};

struct PendingChange(store::Change);

/// A change that is recorded, and waits for a database.
#[Object]
impl PendingChange {
    /// The id that it has in the history once it is done.
    async fn id(&self) -> ID {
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

    /// What it is to do.
    async fn plan(&self) -> Plan {
        Plan::Stored(Box::new(self.0.clone()))
    }

    /// What the last try ran into.
    async fn waits_for(&self) -> Vec<Hindrance> {
        self.0.waits_for.iter().cloned().map(Hindrance).collect()
    }

    /// The name of whoever gave it up. It will then never be done.
    async fn abandoned_by(&self) -> Option<&str> {
        self.0.abandoned_by.as_deref()
    }
}

struct DroppedChange(store::Change);

/// A change that had been left pending, and then was refused or abandoned.
#[Object]
impl DroppedChange {
    /// When it was asked for.
    async fn at(&self) -> Time {
        self.0.at
    }

    /// Who asked.
    async fn actor(&self) -> Actor {
        Actor(self.0.actor.clone())
    }

    /// What it was to do.
    async fn plan(&self) -> Plan {
        Plan::Stored(Box::new(self.0.clone()))
    }

    /// Why it was not made.
    async fn cause(&self) -> &str {
        self.0.dropped_because.as_deref().unwrap_or_default()
    }
}

struct Hindrance(store::Hindrance);

/// A database that a change waits for.
#[Object]
impl Hindrance {
    /// Which one.
    async fn database(&self, ctx: &Context<'_>) -> Result<Database> {
        Database::load(ctx, &self.0.database)
    }

    /// Why it could not be written to.
    async fn cause(&self) -> &str {
        &self.0.cause
    }
}

/// What abandonChange did, or in a dry run would do.
#[derive(SimpleObject)]
struct AbandonPayload {
    /// The change that is given up.
    pending_change: PendingChange,
    /// Whether every database has refused or reversed it already. Until then it stays among the pending changes.
    ended: bool,
}

#[derive(Default)]
pub struct PendingQueries;

#[Object]
impl PendingQueries {
    /// The newest 50 of the last 30 days.
    async fn dropped_changes(&self, ctx: &Context<'_>) -> Result<Option<Vec<DroppedChange>>> {
        let changes = caller(ctx).support()?.dropped_changes().await?;
        Ok(Some(changes.into_iter().map(DroppedChange).collect()))
    }

    /// The changes that could not be finished yet, oldest first.
    async fn pending_changes(&self, ctx: &Context<'_>) -> Result<Option<Vec<PendingChange>>> {
        let changes = caller(ctx).support()?.pending_changes().await?;
        Ok(Some(changes.into_iter().map(PendingChange).collect()))
    }
}

#[derive(Default)]
pub struct PendingMutations;

#[Object]
impl PendingMutations {
    /// Gives up a pending change: what it has written is taken back, and no database will apply it afterwards. A new
    /// Labor that has work by now is kept, with no User.
    async fn abandon_change(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "A pending change. STALE if it has ended.")] id: ID,
        #[graphql(desc = "A dry run.")] options: Option<ChangeOptions>,
    ) -> Result<Option<AbandonPayload>> {
        let admin = caller(ctx).admin()?;
        let change = id::change(&id, "id")?;
        let (abandoned, ended) = match admin.abandon(chosen(options), change).await? {
            Abandoned::Ended(change) => (change, true),
            Abandoned::StillPending(change) => (change, false),
        };
        Ok(Some(AbandonPayload {
            pending_change: PendingChange(abandoned),
            ended,
        }))
    }
}
