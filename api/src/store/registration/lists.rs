//! Filtered pages of Users and links.

use entity::{
    external_login as login,
    history::{change, change_party},
    user, user_container_resource as resource,
};
use rules::{DatabaseKey, EmailKey, Link, MemberId, ProviderKey, User};
use sea_orm::{
    ColumnTrait, Condition, EntityTrait, ExprTrait, QueryFilter, QueryOrder, QuerySelect,
    QueryTrait, Select,
    sea_query::{Expr, IntoCondition, SelectStatement},
};

use super::{
    Registration, Time, WithLastSignIn, comparable,
    people::{to_link, to_user},
};
use crate::{
    Result,
    store::{Page, Paging, Position, search::all_words},
};

#[derive(Clone, Debug, Default)]
pub struct UserFilter {
    pub search: Option<String>,
    pub email: Option<String>,
    pub active: Option<bool>,
    pub staff: Option<bool>,
    pub awaiting_approval: Option<bool>,
    pub provider: Option<ProviderKey>,
    pub signed_in_at: Option<ProviderKey>,
    pub not_signed_in_at: Option<ProviderKey>,
    pub database: Option<DatabaseKey>,
    /// They have not signed in since then, and were here by then.
    pub dormant_since: Option<Time>,
    pub members: Option<Vec<MemberId>>,
    pub except_members: Option<Vec<MemberId>>,
    pub has_signed_in: Option<bool>,
    pub signed_in_since: Option<Time>,
    pub has_end_date: Option<bool>,
    pub ends_after: Option<Time>,
    pub ends_by: Option<Time>,
    pub order: UserOrder,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum UserOrder {
    #[default]
    MemberId,
    Name,
    Email,
    LastSignIn,
    EndDate,
}

#[derive(Clone, Debug, Default)]
pub struct LinkFilter {
    pub database: Option<DatabaseKey>,
    pub members: Option<Vec<MemberId>>,
    pub approved_only: bool,
}

fn members_with_login(condition: impl IntoCondition) -> SelectStatement {
    login::Entity::find()
        .select_only()
        .column(login::Column::MemberId)
        .filter(condition)
        .into_query()
}

fn members_with_link(condition: impl IntoCondition) -> SelectStatement {
    resource::Entity::find()
        .select_only()
        .column(resource::Column::MemberId)
        .filter(condition)
        .into_query()
}

fn members_signed_in_at(provider: &ProviderKey) -> SelectStatement {
    let at_provider = login::Column::ProviderKey.eq(provider.as_str());
    members_with_login(at_provider.and(login::Column::LastSignInAt.is_not_null()))
}

fn has_email(email: &str) -> Expr {
    match EmailKey::new(email) {
        Some(key) => user::Column::EmailKey.eq(key.as_str()),
        None => Expr::value(false),
    }
}

fn is_awaiting_approval(wanted: bool) -> Expr {
    let members = members_with_link(resource::Column::LaborId.is_null());
    if wanted {
        user::Column::MemberId.in_subquery(members)
    } else {
        user::Column::MemberId.not_in_subquery(members)
    }
}

fn has_value(column: user::Column, wanted: bool) -> Expr {
    if wanted {
        column.is_not_null()
    } else {
        column.is_null()
    }
}

fn is_among(members: &[MemberId]) -> Expr {
    user::Column::MemberId.is_in(members.iter().map(|member| member.0))
}

fn has_login_at(provider: &ProviderKey) -> Expr {
    let members = members_with_login(login::Column::ProviderKey.eq(provider.as_str()));
    user::Column::MemberId.in_subquery(members)
}

fn has_signed_in_at(provider: &ProviderKey) -> Expr {
    user::Column::MemberId.in_subquery(members_signed_in_at(provider))
}

fn has_not_signed_in_at(provider: &ProviderKey) -> Expr {
    user::Column::MemberId.not_in_subquery(members_signed_in_at(provider))
}

/// Someone who has never signed in counts from the first change that they are in.
fn is_dormant(since: Time) -> Expr {
    let their_party = Expr::cust("'user:' || user_account.member_id");
    let older_changes = change_party::Entity::find()
        .inner_join(change::Entity)
        .filter(Expr::col(change_party::Column::Party).eq(their_party))
        .filter(change::Column::At.lt(since));
    let has_waited = user::Column::LastSignInAt
        .is_null()
        .and(Expr::exists(older_changes.into_query()));
    user::Column::LastSignInAt.lt(since).or(has_waited)
}

fn has_link_into(database: &DatabaseKey) -> Expr {
    let members = members_with_link(resource::Column::DatabaseKey.eq(database.as_str()));
    user::Column::MemberId.in_subquery(members)
}

impl Registration {
    pub async fn user_page(
        &self,
        filter: &UserFilter,
        paging: &Paging,
    ) -> Result<Page<WithLastSignIn<User>>> {
        use user::Column;
        let email = filter.email.as_deref().map(comparable).transpose()?;
        let search = filter
            .search
            .as_ref()
            .map(|text| self.user_search(text.trim()));
        let conditions = Condition::all()
            .add_option(search)
            .add_option(email.map(has_email))
            .add_option(filter.awaiting_approval.map(is_awaiting_approval))
            .add_option(filter.active.map(|active| Column::Active.eq(active)))
            .add_option(filter.staff.map(|wanted| has_value(Column::Role, wanted)))
            .add_option(filter.members.as_deref().map(is_among))
            .add_option(
                filter
                    .except_members
                    .as_deref()
                    .map(|members| is_among(members).not()),
            )
            .add_option(
                filter
                    .has_signed_in
                    .map(|wanted| has_value(Column::LastSignInAt, wanted)),
            )
            .add_option(
                filter
                    .signed_in_since
                    .map(|time| Column::LastSignInAt.gte(time)),
            )
            .add_option(
                filter
                    .has_end_date
                    .map(|wanted| has_value(Column::EndsAt, wanted)),
            )
            .add_option(filter.ends_after.map(|time| Column::EndsAt.gt(time)))
            .add_option(filter.ends_by.map(|time| Column::EndsAt.lte(time)))
            .add_option(filter.dormant_since.map(is_dormant))
            .add_option(filter.provider.as_ref().map(has_login_at))
            .add_option(filter.signed_in_at.as_ref().map(has_signed_in_at))
            .add_option(filter.not_signed_in_at.as_ref().map(has_not_signed_in_at))
            .add_option(filter.database.as_ref().map(has_link_into));

        let all = user::Entity::find().filter(conditions);
        if filter.order != UserOrder::MemberId || paging.is_reversed {
            return self.sorted_users(all, filter.order, paging).await;
        }

        let after = paging.after::<i64>()?.map(|id| Column::MemberId.gt(id));
        let past_cursor = Condition::all().add_option(after);
        let rest =
            |all: Select<user::Entity>| all.filter(past_cursor).order_by_asc(Column::MemberId);
        let page = paging
            .fetch(&self.db, all, rest, |row| row.member_id.to_string())
            .await?;
        page.try_map(to_user)
    }

    async fn sorted_users(
        &self,
        all: Select<user::Entity>,
        order: UserOrder,
        paging: &Paging,
    ) -> Result<Page<WithLastSignIn<User>>> {
        let place = |row: user::Model| {
            let key = row.member_id;
            let position = match order {
                UserOrder::MemberId => Position::of_key(key),
                UserOrder::Name => Position::of_text(Some(&row.name), key),
                UserOrder::Email => Position::of_text(row.email.as_deref(), key),
                UserOrder::LastSignIn => Position::of_time(row.last_sign_in_at, key),
                UserOrder::EndDate => Position::of_time(row.ends_at, key),
            };
            (position, row)
        };
        let _turn = self.whole_lists.turn().await;
        let rows = self.db.streamed(all).await?;
        let page = paging.sorted(order, rows.into_iter().map(place).collect())?;
        page.try_map(to_user)
    }

    fn user_search(&self, text: &str) -> Condition {
        use user::Column;
        let by_subject = members_with_login(all_words(&self.db, text, &["subject"]));
        let by_number = text.trim_start_matches('#').parse::<i64>().ok();
        let guid = text.parse::<uuid::Uuid>().ok();
        Condition::any()
            .add(all_words(&self.db, text, &["name", "email"]))
            .add(Column::MemberId.in_subquery(by_subject))
            .add_option(by_number.map(|id| Column::MemberId.eq(id)))
            .add_option(guid.map(|guid| Column::UserGuid.eq(guid.to_string())))
    }

    pub async fn link_page(&self, filter: &LinkFilter, paging: &Paging) -> Result<Page<Link>> {
        use resource::Column;
        let mut conditions = Condition::all();
        if filter.approved_only {
            conditions = conditions.add(Column::LaborId.is_not_null());
        }
        if let Some(database) = &filter.database {
            conditions = conditions.add(Column::DatabaseKey.eq(database.as_str()));
        }
        if let Some(members) = &filter.members {
            conditions = conditions.add(Column::MemberId.is_in(members.iter().map(|id| id.0)));
        }

        let mut past_cursor = Condition::all();
        if let Some(cursor) = &paging.after {
            let (member, database) = cursor.split_once(':').ok_or_else(Paging::bad_cursor)?;
            let member = member.parse::<i64>().map_err(|_| Paging::bad_cursor())?;
            let key = Expr::tuple([Expr::col(Column::MemberId), Expr::col(Column::DatabaseKey)]);
            let last_key = Expr::tuple([Expr::value(member), Expr::value(database)]);
            past_cursor = past_cursor.add(key.gt(last_key));
        }
        let rest = |all: Select<resource::Entity>| {
            all.filter(past_cursor)
                .order_by_asc(Column::MemberId)
                .order_by_asc(Column::DatabaseKey)
        };
        let cursor = |row: &resource::Model| format!("{}:{}", row.member_id, row.database_key);
        let all = resource::Entity::find().filter(conditions);
        let page = paging.fetch(&self.db, all, rest, cursor).await?;
        Ok(page.map(to_link))
    }
}
