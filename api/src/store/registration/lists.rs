//! Filtered pages of Users and links.

use entity::{
    external_login as login,
    history::{change, change_party},
    user, user_container_resource as resource,
};
use rules::{DatabaseKey, EmailKey, Link, MemberId, ProviderKey, User};
use sea_orm::{
    ColumnTrait, Condition, ConnectionTrait, EntityTrait, ExprTrait, QueryFilter, QueryOrder,
    QuerySelect, QueryTrait, Select,
    sea_query::{Expr, Func, IntoCondition, SelectStatement, UnionType},
};

use super::{
    Registration, Time, WithLastSignIn, comparable,
    people::{to_link, to_user},
};
use crate::{
    Result,
    store::{Page, Paging, search::all_words},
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

fn is_staff(wanted: bool) -> Expr {
    if wanted {
        user::Column::Role.is_not_null()
    } else {
        user::Column::Role.is_null()
    }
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

/// A line for each User and each login, which starts with the Member ID.
fn searched_text() -> SelectStatement {
    let mut users = lines_of::<user::Entity>([
        user::Column::MemberId,
        user::Column::Name,
        user::Column::Email,
    ]);
    let logins = lines_of::<login::Entity>([login::Column::MemberId, login::Column::Subject]);
    users.unions([(UnionType::All, logins)]).take()
}

fn lines_of<E: EntityTrait>(columns: impl IntoIterator<Item = E::Column>) -> SelectStatement {
    let mut line = Func::cust("concat_ws").arg(" ");
    for column in columns {
        line = line.arg(Expr::col(column));
    }
    E::find().select_only().expr_as(line, "line").into_query()
}

impl Registration {
    pub async fn user_page(
        &self,
        filter: &UserFilter,
        paging: &Paging,
    ) -> Result<Page<WithLastSignIn<User>>> {
        use user::Column;
        let email = filter.email.as_deref().map(comparable).transpose()?;
        let search = match &filter.search {
            Some(text) => Some(self.user_search(text.trim()).await?),
            None => None,
        };
        let conditions = Condition::all()
            .add_option(search)
            .add_option(email.map(has_email))
            .add_option(filter.awaiting_approval.map(is_awaiting_approval))
            .add_option(filter.active.map(|active| Column::Active.eq(active)))
            .add_option(filter.staff.map(is_staff))
            .add_option(filter.dormant_since.map(is_dormant))
            .add_option(filter.provider.as_ref().map(has_login_at))
            .add_option(filter.signed_in_at.as_ref().map(has_signed_in_at))
            .add_option(filter.not_signed_in_at.as_ref().map(has_not_signed_in_at))
            .add_option(filter.database.as_ref().map(has_link_into));

        let after = paging.after::<i64>()?.map(|id| Column::MemberId.gt(id));
        let past_cursor = Condition::all().add_option(after);
        let rest =
            |all: Select<user::Entity>| all.filter(past_cursor).order_by_asc(Column::MemberId);
        let all = user::Entity::find().filter(conditions);
        let page = paging
            .fetch(&self.db, all, rest, |row| row.member_id.to_string())
            .await?;
        page.try_map(to_user)
    }

    async fn user_search(&self, text: &str) -> Result<Condition> {
        use user::Column;
        let backend = self.db.get_database_backend();
        let rows = backend.build(&searched_text()).to_string();
        let index = &self.shortcuts.search_index;
        let members = index.narrow(&self.db, &rows, text).await?;
        let with_words = |columns: &[&str]| {
            let narrowed = members
                .clone()
                .map(|members| Expr::col(Column::MemberId).is_in(members));
            Condition::all()
                .add_option(narrowed)
                .add(all_words(&self.db, text, columns))
        };
        let by_subject = members_with_login(with_words(&["subject"]));
        let by_number = text.trim_start_matches('#').parse::<i64>().ok();
        let guid = text.parse::<uuid::Uuid>().ok();
        let by_guid = guid.map(|guid| Column::UserGuid.eq(guid.to_string()));

        let any = Condition::any()
            .add(with_words(&["name", "email"]))
            .add(Column::MemberId.in_subquery(by_subject))
            .add_option(by_number.map(|id| Column::MemberId.eq(id)))
            .add_option(by_guid);

        // Said once more for the whole, since PostgreSQL uses no index for an OR with a subquery in
        // it.
        let mut conditions = Condition::all();
        if guid.is_none()
            && let Some(members) = members
        {
            let candidates = members.into_iter().chain(by_number);
            conditions = conditions.add(Column::MemberId.is_in(candidates));
        }
        Ok(conditions.add(any))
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
