//! Reading Users, logins and links by their keys.

use entity::registration::{external_login, password, user, user_container_resource as resource};
use rules::{
    DatabaseKey, EmailKey, LaborKey, Link, Login, LoginKey, MemberId, ProviderKey, Role, User, code_of,
    from_code,
};
use sea_orm::{ColumnTrait, EntityTrait, QueryFilter, QueryOrder, QuerySelect, Select};
use uuid::Uuid;

use super::{Registration, Time, comparable};
use crate::{
    Error, Result,
    store::{coalesce::Coalescer, connection::BATCH, secrets::digest},
};

/// A User or a login with its last sign-in, which is no part of any plan.
#[derive(Clone, Debug)]
pub struct Seen<T> {
    pub record: T,
    pub last_sign_in_at: Option<Time>,
}

pub(super) fn to_user(row: user::Model) -> Result<Seen<User>> {
    let record = User {
        member_id: MemberId(row.member_id),
        user_guid: row.user_guid.parse().map_err(Error::internal)?,
        name: row.name,
        email: row.email,
        active: row.active,
        role: row.role.as_deref().and_then(from_code),
        moved_to: row.moved_to.map(ProviderKey::from),
    };
    Ok(Seen { record, last_sign_in_at: row.last_sign_in_at })
}

fn to_login(row: external_login::Model) -> Seen<Login> {
    let key = LoginKey { provider: row.provider.into(), subject: row.subject_key };
    let record = Login { key, subject: row.subject, member_id: MemberId(row.member_id) };
    Seen { record, last_sign_in_at: row.last_sign_in_at }
}

pub(super) fn to_link(row: resource::Model) -> Link {
    Link {
        member_id: MemberId(row.member_id),
        database: row.database_key.into(),
        labor_pk: row.labor_pk,
        labor_id: row.labor_id.unwrap_or_default().into(),
    }
}

pub(super) fn login_id(key: &LoginKey) -> (String, String) {
    (key.provider.to_string(), digest(&key.subject))
}

impl Registration {
    /// The rows of these members, or of everyone.
    async fn of_members<E: EntityTrait>(
        &self,
        select: Select<E>,
        column: E::Column,
        members: Option<&[MemberId]>,
    ) -> Result<Vec<E::Model>> {
        let Some(members) = members else { return Ok(select.all(&self.0).await?) };
        let mut rows = Vec::new();
        for batch in members.chunks(BATCH) {
            let wanted = column.is_in(batch.iter().map(|member| member.0));
            rows.extend(select.clone().filter(wanted).all(&self.0).await?);
        }
        Ok(rows)
    }

    /// The same, in a statement that other requests may share.
    async fn shared<E: EntityTrait>(
        &self,
        reads: &Coalescer<i64, E::Model>,
        column: E::Column,
        member_of: fn(&E::Model) -> &i64,
        members: Option<&[MemberId]>,
    ) -> Result<Vec<E::Model>> {
        let Some(members) = members else { return self.of_members(E::find(), column, None).await };
        let fetch = |keys: Vec<i64>| async move {
            let members: Vec<MemberId> = keys.into_iter().map(MemberId).collect();
            self.of_members(E::find(), column, Some(&members)).await
        };
        reads.read(members.iter().map(|member| member.0).collect(), member_of, fetch).await
    }

    pub async fn users(&self, members: Option<&[MemberId]>) -> Result<Vec<Seen<User>>> {
        let rows = self
            .shared::<user::Entity>(&self.1.users, user::Column::MemberId, |row| &row.member_id, members)
            .await?;
        rows.into_iter().map(to_user).collect()
    }

    pub async fn user(&self, member: MemberId) -> Result<Option<Seen<User>>> {
        Ok(self.users(Some(&[member])).await?.pop())
    }

    pub async fn logins(&self, members: Option<&[MemberId]>) -> Result<Vec<Seen<Login>>> {
        use external_login::Column;
        let select =
            external_login::Entity::find().order_by_asc(Column::Provider).order_by_asc(Column::Subject);
        Ok(self.of_members(select, Column::MemberId, members).await?.into_iter().map(to_login).collect())
    }

    pub async fn links(&self, members: Option<&[MemberId]>) -> Result<Vec<Link>> {
        let rows = self
            .shared::<resource::Entity>(
                &self.1.links,
                resource::Column::MemberId,
                |row| &row.member_id,
                members,
            )
            .await?;
        Ok(rows.into_iter().map(to_link).collect())
    }

    pub async fn with_passwords(&self, members: Option<&[MemberId]>) -> Result<Vec<MemberId>> {
        let rows = self.of_members(password::Entity::find(), password::Column::MemberId, members).await?;
        Ok(rows.into_iter().map(|row| MemberId(row.member_id)).collect())
    }

    async fn users_where(&self, condition: sea_orm::sea_query::Expr) -> Result<Vec<Seen<User>>> {
        user::Entity::find().filter(condition).all(&self.0).await?.into_iter().map(to_user).collect()
    }

    pub async fn user_by_guid(&self, guid: Uuid) -> Result<Option<Seen<User>>> {
        Ok(self.users_where(user::Column::UserGuid.eq(guid.to_string())).await?.pop())
    }

    pub async fn users_by_email(&self, email: &EmailKey) -> Result<Vec<Seen<User>>> {
        self.users_where(user::Column::EmailKey.eq(comparable(email.as_str())?)).await
    }

    /// Disabled ones too.
    pub async fn admins(&self) -> Result<Vec<Seen<User>>> {
        self.users_where(user::Column::Role.eq(code_of(&Role::Admin))).await
    }

    pub async fn login(&self, key: &LoginKey) -> Result<Option<Seen<Login>>> {
        Ok(external_login::Entity::find_by_id(login_id(key)).one(&self.0).await?.map(to_login))
    }

    pub async fn any_login_at(&self, provider: &ProviderKey) -> Result<Option<Login>> {
        let select =
            external_login::Entity::find().filter(external_login::Column::Provider.eq(provider.as_str()));
        Ok(select.one(&self.0).await?.map(|row| to_login(row).record))
    }

    pub async fn any_link_into(&self, database: &DatabaseKey) -> Result<Option<Link>> {
        let select = resource::Entity::find().filter(resource::Column::DatabaseKey.eq(database.as_str()));
        Ok(select.limit(1).one(&self.0).await?.map(to_link))
    }

    pub async fn links_to(&self, labors: &[LaborKey]) -> Result<Vec<Link>> {
        let mut links = Vec::new();
        for batch in labors.chunk_by(|a, b| a.database == b.database).flat_map(|same| same.chunks(BATCH)) {
            let select = resource::Entity::find()
                .filter(resource::Column::DatabaseKey.eq(batch[0].database.as_str()))
                .filter(resource::Column::LaborPk.is_in(batch.iter().map(|labor| labor.pk)));
            links.extend(select.all(&self.0).await?.into_iter().map(to_link));
        }
        Ok(links)
    }
}
