//! For the role Support: the configuration to read, the history, cases, and any plan that the role allows.

use std::sync::Arc;

use rules::{
    Config, Draft, MemberId, Party, Plan, ProviderKey, Purpose, Role, Ruling, SecretName, Step,
    cases::Resolution, health::Finding, sign_in::Identity,
};

use super::Reader;
use crate::{
    Result,
    actions::{Actions, Intent, Invited, Options, Provisioned},
    journal::Applied,
    store::{Actor, Case, Change, ChangeFilter, Page, Paging},
};

#[derive(Clone)]
pub struct Support {
    pub(super) reader: Reader,
    pub(super) actions: Actions,
    pub(super) actor: Actor,
    pub(super) role: Role,
}

/// Reading.
impl Support {
    pub fn config(&self) -> Arc<Config> {
        self.store.config()
    }

    pub fn has_client_secret(&self, provider: &ProviderKey) -> bool {
        self.store.has_secret(&SecretName::ClientSecret(provider.clone()))
    }

    pub async fn changes(&self, ids: &[i64]) -> Result<Vec<Change>> {
        self.store.registration().changes(ids).await
    }

    pub async fn undoers(&self, ids: &[i64]) -> Result<Vec<Change>> {
        self.store.registration().undoers(ids).await
    }

    pub async fn steps(&self, ids: &[i64], start: usize, count: usize) -> Result<Vec<(i64, Vec<Step>)>> {
        self.store.registration().steps(ids, start, count).await
    }

    pub async fn change_page(&self, parties: Vec<Party>, paging: &Paging) -> Result<Page<Change>> {
        let mut labor = None;
        for party in &parties {
            // Production is not replaced by copies, and there another program may give a Labor a new ID.
            if let Party::Labor(key) = party
                && self.database(&key.database).is_ok_and(|own| own.purpose != Purpose::Production)
            {
                labor = self.labors(&key.database, &[key.pk]).await.unwrap_or_default().pop();
            }
        }
        self.store.registration().change_page(&ChangeFilter { parties, labor }, paging).await
    }

    pub async fn dropped_changes(&self) -> Result<Vec<Change>> {
        self.actions.dropped_changes().await
    }

    pub async fn pending_changes(&self) -> Result<Vec<Change>> {
        self.actions.pending_changes().await
    }

    pub async fn case(&self, id: i64) -> Result<Option<Case>> {
        self.store.registration().case(id).await
    }

    pub async fn case_by_reference(&self, reference: &str) -> Result<Option<Case>> {
        self.store.registration().case_by_reference(reference).await
    }

    pub async fn case_page(
        &self,
        open: Option<bool>,
        search: Option<&str>,
        paging: &Paging,
    ) -> Result<Page<Case>> {
        self.store.registration().case_page(open, search, paging).await
    }

    pub async fn findings(&self) -> Result<Vec<Finding>> {
        self.actions.findings().await
    }

    /// What a rule would answer and do now. Nothing is written.
    pub async fn ask<T: Send>(
        &self,
        rule: impl Fn(&mut Draft) -> Ruling<T> + Send + Sync,
    ) -> Result<(T, Plan)> {
        self.actions.journal().ask(rule).await
    }
}

/// Changing. The journal judges each plan against the caller's role.
impl Support {
    pub(super) fn intent(&self, options: Options) -> Intent {
        Intent { actor: self.actor.clone(), role: self.role, options }
    }

    pub async fn change<T: Send>(
        &self,
        options: Options,
        rule: impl Fn(&mut Draft) -> Ruling<T> + Send + Sync,
    ) -> Result<Applied<T>> {
        self.actions.change(&self.intent(options), rule).await
    }

    pub async fn provision(&self, options: Options, identity: &Identity) -> Result<Provisioned> {
        self.actions.provision(&self.intent(options), identity).await
    }

    pub async fn resolve_case(
        &self,
        options: Options,
        id: i64,
        resolution: &Resolution,
    ) -> Result<Applied<MemberId>> {
        self.actions.resolve_case(&self.intent(options), id, resolution).await
    }

    pub async fn dismiss_case(&self, options: Options, id: i64, note: &str) -> Result<Applied<()>> {
        self.actions.dismiss_case(&self.intent(options), id, note).await
    }

    pub async fn undo(&self, options: Options, change: i64) -> Result<Applied<()>> {
        self.actions.undo(&self.intent(options), change).await
    }

    pub async fn invite(&self, member: MemberId) -> Result<Invited> {
        self.actions.invite(&self.intent(Options::default()), member).await
    }
}
