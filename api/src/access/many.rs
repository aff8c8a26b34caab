//! One change to all that a filter finds. It takes an administrator.

use rules::{
    DatabaseKey, Draft, MemberId,
    files::Tally,
    people::many::{self, LaborEdit, UserEdit},
    sign_in,
};

use super::handles::Admin;
use crate::{
    Result,
    actions::Options,
    journal::Applied,
    store::{LaborFilter, Paging, UserFilter},
};

impl Admin {
    pub async fn update_labors(
        &self,
        options: Options,
        database: &DatabaseKey,
        filter: &LaborFilter,
        edit: &LaborEdit,
    ) -> Result<Applied<Tally>> {
        let labors = self
            .labor_page(database, filter, &Paging::everything())
            .await?;
        let keys = labors.map(|labor| labor.key()).into_items();
        let rule = |draft: &mut Draft| many::update_labors(draft, database, &keys, edit);
        self.change(options, rule).await
    }

    pub async fn update_users(
        &self,
        options: Options,
        filter: &UserFilter,
        edit: &UserEdit,
    ) -> Result<Applied<Tally>> {
        let members = self.members(filter).await?;
        let me = self.actor.member_id;
        let rule = |draft: &mut Draft| many::update_users(draft, &members, me, edit);
        self.change(options, rule).await
    }

    pub async fn offboard_users(
        &self,
        options: Options,
        filter: &UserFilter,
    ) -> Result<Applied<Tally>> {
        let members = self.members(filter).await?;
        let me = self.actor.member_id;
        let rule = |draft: &mut Draft| many::offboard(draft, &members, me);
        self.change(options, rule).await
    }

    pub async fn grant_database(
        &self,
        options: Options,
        database: &DatabaseKey,
        filter: &UserFilter,
    ) -> Result<Applied<Tally>> {
        let members = self.members(filter).await?;
        let rule = |draft: &mut Draft| sign_in::grant(draft, &members, database);
        self.change(options, rule).await
    }

    pub async fn take_database(
        &self,
        options: Options,
        database: &DatabaseKey,
        filter: &UserFilter,
        disable_if_last: bool,
    ) -> Result<Applied<Tally>> {
        let members = self.members(filter).await?;
        let rule =
            |draft: &mut Draft| many::take_database(draft, &members, database, disable_if_last);
        self.change(options, rule).await
    }

    pub(super) async fn members(&self, filter: &UserFilter) -> Result<Vec<MemberId>> {
        let users = self.user_page(filter, &Paging::everything()).await?;
        Ok(users.map(|user| user.record.member_id).into_items())
    }
}
