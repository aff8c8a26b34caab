//! The journal's lock. Whatever a decision can rest on is written through this type, and so only
//! under it.

use std::ops::Deref;

use entity::setup::installation;
use sea_orm::{EntityTrait, ExprTrait, sea_query::Expr};
use tokio::sync::OwnedMutexGuard;

use super::{PATIENCE, Registration};
use crate::{Result, store::connection::timed_out};

/// A transaction that holds the lock, against every instance, until it ends. It reads as any
/// [`Registration`] does.
pub struct Locked {
    transaction: Registration,
    _turn: OwnedMutexGuard<()>,
}

impl Deref for Locked {
    type Target = Registration;

    fn deref(&self) -> &Registration {
        &self.transaction
    }
}

impl Registration {
    pub(crate) async fn lock(&self) -> Result<Locked> {
        let queueing = tokio::time::timeout(PATIENCE * 4, self.writer.turn.clone().lock_owned());
        let turn = queueing.await.map_err(|_| timed_out())?;
        let transaction = Self::on(self.begin().await?, self.writer.clone());
        let locked = Locked {
            transaction,
            _turn: turn,
        };
        locked.raise(installation::Column::Revision, 0).await?;
        Ok(locked)
    }
}

impl Locked {
    pub(crate) async fn commit(self) -> Result {
        Ok(self.transaction.db.commit().await?)
    }

    pub(crate) async fn rollback(self) -> Result {
        Ok(self.transaction.db.rollback().await?)
    }

    pub(super) async fn raise(&self, counter: installation::Column, by: i64) -> Result {
        installation::Entity::update_many()
            .col_expr(counter, Expr::col(counter).add(by))
            .exec(&self.db)
            .await?;
        Ok(())
    }
}
