//! A handle for each role. Each dereferences to the one before it.

use std::sync::Arc;

use derive_more::Deref;
use rules::{Config, DatabaseKey, Draft, MemberId, Plan, Role, Ruling};

use crate::{
    Result,
    actions::{Actions, Intent, Options},
    journal::Applied,
    store::{Actor, Store},
};

/// For anyone who is signed in: following a record's references, as far as they may see.
#[derive(Clone)]
pub struct Records {
    pub(super) store: Store,
    pub(super) reach: Reach,
}

/// Whose records a caller may read.
#[derive(Clone)]
pub(super) enum Reach {
    Everyone,
    /// Themselves.
    Only(MemberId),
    /// Themselves, and of others the names, links and labors in one database.
    Database(MemberId, DatabaseKey),
}

/// Lists labors and links: for staff in every database, and for an application in the chosen one.
#[derive(Clone, Deref)]
pub struct LinkReader(pub(super) Records);

/// For the role Viewer: finding Users and databases.
#[derive(Clone, Deref)]
pub struct Reader(pub(super) LinkReader);

/// For the role Support: the configuration to read, the history, cases, and any plan that the role
/// allows.
#[derive(Clone, Deref)]
pub struct Support {
    #[deref]
    pub(super) reader: Reader,
    pub(super) actions: Actions,
    pub(super) actor: Actor,
    pub(super) role: Role,
}

/// For the role Administrator.
#[derive(Clone, Deref)]
pub struct Admin(pub(super) Support);

impl Support {
    pub fn config(&self) -> Arc<Config> {
        self.store.config()
    }

    /// What a rule would answer and do now. Nothing is written.
    pub async fn ask<T: Send>(
        &self,
        rule: impl Fn(&mut Draft) -> Ruling<T> + Send + Sync,
    ) -> Result<(T, Plan)> {
        self.actions.journal().ask(rule).await
    }

    pub(super) fn intent(&self, options: Options) -> Intent {
        Intent {
            actor: self.actor.clone(),
            role: self.role,
            options,
        }
    }

    /// Runs a rule. The journal judges its plan against the caller's role.
    pub async fn change<T: Send>(
        &self,
        options: Options,
        rule: impl Fn(&mut Draft) -> Ruling<T> + Send + Sync,
    ) -> Result<Applied<T>> {
        self.actions.change(&self.intent(options), rule).await
    }
}
