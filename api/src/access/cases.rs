//! Sign-ins that need a person.

use rules::{MemberId, cases::Resolution};

use super::handles::Support;
use crate::{
    Result,
    actions::Options,
    journal::Applied,
    store::{Case, Page, Paging},
};

impl Support {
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
        let registration = self.store.registration();
        registration.case_page(open, search, paging).await
    }

    pub async fn resolve_case(
        &self,
        options: Options,
        id: i64,
        resolution: &Resolution,
    ) -> Result<Applied<MemberId>> {
        let intent = self.intent(options);
        self.actions.resolve_case(&intent, id, resolution).await
    }

    pub async fn dismiss_case(&self, options: Options, id: i64, note: &str) -> Result<Applied<()>> {
        let intent = self.intent(options);
        self.actions.dismiss_case(&intent, id, note).await
    }
}
