//! Filtered pages of Users and links.

use entity::{external_login as login, user, user_container_resource as resource};
use rules::{DatabaseKey, EmailKey, Link, MemberId, ProviderKey, User};
use sea_orm::{
    ColumnTrait, Condition, ConnectionTrait, EntityTrait, ExprTrait, QueryFilter, QueryOrder,
    QuerySelect, QueryTrait,
    sea_query::{Expr, Func, IntoCondition, SelectStatement, UnionType},
};

use super::{
    Registration, Seen, comparable,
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

fn signed_in_at(provider: &ProviderKey) -> SelectStatement {
    members_with_login(
        login::Column::ProviderKey
            .eq(provider.as_str())
            .and(login::Column::LastSignInAt.is_not_null()),
    )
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
    let line = columns
        .into_iter()
        .fold(Func::cust("concat_ws").arg(" "), |line, column| {
            line.arg(Expr::col(column))
        });
    E::find().select_only().expr_as(line, "line").into_query()
}

impl Registration {
    pub async fn user_page(
        &self,
        filter: &UserFilter,
        paging: &Paging,
    ) -> Result<Page<Seen<User>>> {
        use user::Column;
        let email = filter
            .email
            .as_deref()
            .map(comparable)
            .transpose()?
            .map(|email| match EmailKey::new(email) {
                Some(key) => Column::EmailKey.eq(key.as_str()),
                None => Expr::value(false),
            });
        let has_login =
            |at: &ProviderKey| members_with_login(login::Column::ProviderKey.eq(at.as_str()));
        let has_link = |into: &DatabaseKey| {
            let links =
                resource::Entity::find().filter(resource::Column::DatabaseKey.eq(into.as_str()));
            links
                .select_only()
                .column(resource::Column::MemberId)
                .into_query()
        };
        let search = match &filter.search {
            Some(text) => Some(self.user_search(text.trim()).await?),
            None => None,
        };
        let conditions = Condition::all()
            .add_option(search)
            .add_option(email)
            .add_option(filter.awaiting_approval.map(|awaiting| {
                let empty = resource::Entity::find().filter(resource::Column::LaborId.is_null());
                let members = empty
                    .select_only()
                    .column(resource::Column::MemberId)
                    .into_query();
                if awaiting {
                    Column::MemberId.in_subquery(members)
                } else {
                    Column::MemberId.not_in_subquery(members)
                }
            }))
            .add_option(filter.active.map(|active| Column::Active.eq(active)))
            .add_option(filter.staff.map(|staff| {
                if staff {
                    Column::Role.is_not_null()
                } else {
                    Column::Role.is_null()
                }
            }))
            .add_option(
                filter
                    .provider
                    .as_ref()
                    .map(|at| Column::MemberId.in_subquery(has_login(at))),
            )
            .add_option(
                filter
                    .signed_in_at
                    .as_ref()
                    .map(|at| Column::MemberId.in_subquery(signed_in_at(at))),
            )
            .add_option(
                filter
                    .not_signed_in_at
                    .as_ref()
                    .map(|at| Column::MemberId.not_in_subquery(signed_in_at(at))),
            )
            .add_option(
                filter
                    .database
                    .as_ref()
                    .map(|into| Column::MemberId.in_subquery(has_link(into))),
            );
        let after = paging
            .after::<i64>()?
            .map(|member| Column::MemberId.gt(member));
        let page = paging.fetch(
            &self.db,
            user::Entity::find().filter(conditions),
            |all| {
                all.filter(Condition::all().add_option(after))
                    .order_by_asc(Column::MemberId)
            },
            |row| row.member_id.to_string(),
        );
        page.await?.try_map(to_user)
    }

    async fn user_search(&self, text: &str) -> Result<Condition> {
        use user::Column;
        let rows = self
            .db
            .get_database_backend()
            .build(&searched_text())
            .to_string();
        let members = self
            .shortcuts
            .search_index
            .narrow(&self.db, &rows, text)
            .await?;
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
        let by_guid = text
            .parse::<uuid::Uuid>()
            .ok()
            .map(|guid| Column::UserGuid.eq(guid.to_string()));
        // Said once more for the whole, since PostgreSQL uses no index for an OR with a subquery in it.
        let among = members.clone().filter(|_| by_guid.is_none());
        let any = Condition::any()
            .add(with_words(&["name", "email"]))
            .add(Column::MemberId.in_subquery(by_subject))
            .add_option(by_number.map(|id| Column::MemberId.eq(id)))
            .add_option(by_guid);
        let among =
            among.map(|members| Column::MemberId.is_in(members.into_iter().chain(by_number)));
        Ok(Condition::all().add_option(among).add(any))
    }

    pub async fn link_page(&self, filter: &LinkFilter, paging: &Paging) -> Result<Page<Link>> {
        use resource::Column;
        let conditions = Condition::all()
            .add_option(filter.approved_only.then(|| Column::LaborId.is_not_null()))
            .add_option(
                filter
                    .database
                    .as_ref()
                    .map(|key| Column::DatabaseKey.eq(key.as_str())),
            )
            .add_option(
                filter
                    .members
                    .as_ref()
                    .map(|ids| Column::MemberId.is_in(ids.iter().map(|id| id.0))),
            );
        let mut past = Condition::all();
        if let Some(cursor) = &paging.after {
            let parts = cursor
                .split_once(':')
                .and_then(|(member, key)| Some((member.parse::<i64>().ok()?, key)));
            let (member, key) = parts.ok_or_else(Paging::bad_cursor)?;
            let own = Expr::tuple([Expr::col(Column::MemberId), Expr::col(Column::DatabaseKey)]);
            past = past.add(own.gt(Expr::tuple([Expr::value(member), Expr::value(key)])));
        }
        let page = paging.fetch(
            &self.db,
            resource::Entity::find().filter(conditions),
            |all| {
                all.filter(past)
                    .order_by_asc(Column::MemberId)
                    .order_by_asc(Column::DatabaseKey)
            },
            |row| format!("{}:{}", row.member_id, row.database_key),
        );
        Ok(page.await?.map(to_link))
    }
}
