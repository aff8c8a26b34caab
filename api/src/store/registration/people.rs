//! Reading Users, logins and links by their keys.

use entity::{external_login, sign_in::password, user, user_container_resource as resource};
use rules::{
    DatabaseKey, EmailKey, LaborKey, Link, LinkTarget, Login, LoginKey, MemberId, ProviderKey,
    RememberedLabor, Role, User,
};
use sea_orm::{
    ColumnTrait, EntityTrait, PaginatorTrait, QueryFilter, QueryOrder, QuerySelect, QueryTrait,
    Select, sea_query::Expr,
};
use uuid::Uuid;

use super::{Registration, Time, comparable};
use crate::{
    Error, Result,
    store::{connection::BATCH, secrets::digest},
};

/// A User or a login with its last sign-in, which is no part of any plan.
#[derive(Clone, Debug)]
pub struct WithLastSignIn<T> {
    pub record: T,
    pub last_sign_in_at: Option<Time>,
}

pub(super) fn to_user(row: user::Model) -> Result<WithLastSignIn<User>> {
    let record = User {
        member_id: MemberId(row.member_id),
        user_guid: row.user_guid.parse().map_err(Error::internal)?,
        name: row.name,
        email: row.email,
        active: row.active,
        role: row.role.map(to_role),
        moved_to: row.moved_to.map(ProviderKey::from),
        ends_at: row.ends_at,
        departure: row
            .departure
            .as_deref()
            .map(serde_json::from_str)
            .transpose()?,
        is_erased: row.erased,
    };
    Ok(WithLastSignIn {
        record,
        last_sign_in_at: row.last_sign_in_at,
    })
}

fn to_login(row: external_login::Model) -> WithLastSignIn<Login> {
    let key = LoginKey {
        provider: row.provider_key.into(),
        subject: row.subject_key.into(),
    };
    let record = Login {
        key,
        subject: row.subject,
        member_id: MemberId(row.member_id),
    };
    WithLastSignIn {
        record,
        last_sign_in_at: row.last_sign_in_at,
    }
}

pub(super) fn to_link(row: resource::Model) -> Link {
    let target = match row.labor_id {
        None => LinkTarget::AwaitingApproval,
        Some(id) => LinkTarget::Labor(RememberedLabor {
            pk: row.labor_pk,
            id: id.into(),
            seen_guid: row.seen_guid,
        }),
    };
    Link {
        member_id: MemberId(row.member_id),
        database: row.database_key.into(),
        target,
        is_suspended: row.suspended,
        is_by_hand: row.by_hand,
    }
}

pub(super) fn to_role(stored: user::Role) -> Role {
    match stored {
        user::Role::Viewer => Role::Viewer,
        user::Role::Support => Role::Support,
        user::Role::Admin => Role::Admin,
    }
}

pub(super) fn stored_role(role: Role) -> user::Role {
    match role {
        Role::Viewer => user::Role::Viewer,
        Role::Support => user::Role::Support,
        Role::Admin => user::Role::Admin,
    }
}

pub(super) fn login_id(key: &LoginKey) -> (String, String) {
    (key.provider.to_string(), digest(&key.subject))
}

impl Registration {
    /// The rows of these members, or of everyone.
    pub(super) async fn of_members<E: EntityTrait>(
        &self,
        select: Select<E>,
        column: E::Column,
        members: Option<&[MemberId]>,
    ) -> Result<Vec<E::Model>> {
        let Some(members) = members else {
            return Ok(self.db.streamed(select).await?);
        };
        let mut rows = Vec::new();
        for batch in members.chunks(BATCH) {
            let wanted = column.is_in(batch.iter().map(|member| member.0));
            rows.extend(select.clone().filter(wanted).all(&self.db).await?);
        }
        Ok(rows)
    }

    pub async fn user_with_links(
        &self,
        member: MemberId,
    ) -> Result<Option<(WithLastSignIn<User>, Vec<Link>)>> {
        Ok(self.users_with_links(&[member]).await?.pop())
    }

    /// These, or everyone.
    pub async fn users(&self, members: Option<&[MemberId]>) -> Result<Vec<WithLastSignIn<User>>> {
        if let Some(members) = members {
            return self.users_among(members).await;
        }
        let rows = self.db.streamed(user::Entity::find()).await?;
        rows.into_iter().map(to_user).collect()
    }

    pub async fn user(&self, member: MemberId) -> Result<Option<WithLastSignIn<User>>> {
        Ok(self.users_among(&[member]).await?.pop())
    }

    pub async fn logins(&self, members: Option<&[MemberId]>) -> Result<Vec<WithLastSignIn<Login>>> {
        use external_login::Column;
        let select = external_login::Entity::find()
            .order_by_asc(Column::ProviderKey)
            .order_by_asc(Column::Subject);
        let rows = self.of_members(select, Column::MemberId, members).await?;
        Ok(rows.into_iter().map(to_login).collect())
    }

    pub async fn links(&self, members: Option<&[MemberId]>) -> Result<Vec<Link>> {
        if let Some([member]) = members {
            let found = self.user_with_links(*member).await?;
            return Ok(found.map(|(_, links)| links).unwrap_or_default());
        }
        let select = resource::Entity::find();
        let rows = self
            .of_members(select, resource::Column::MemberId, members)
            .await?;
        Ok(rows.into_iter().map(to_link).collect())
    }

    pub async fn with_passwords(&self, members: Option<&[MemberId]>) -> Result<Vec<MemberId>> {
        let select = password::Entity::find();
        let rows = self
            .of_members(select, password::Column::MemberId, members)
            .await?;
        Ok(rows
            .into_iter()
            .map(|row| MemberId(row.member_id))
            .collect())
    }

    async fn users_where(&self, condition: Expr) -> Result<Vec<WithLastSignIn<User>>> {
        let rows = user::Entity::find().filter(condition).all(&self.db).await?;
        rows.into_iter().map(to_user).collect()
    }

    pub async fn user_by_guid(&self, guid: Uuid) -> Result<Option<WithLastSignIn<User>>> {
        let has_guid = user::Column::UserGuid.eq(guid.to_string());
        Ok(self.users_where(has_guid).await?.pop())
    }

    pub async fn users_by_email(&self, email: &EmailKey) -> Result<Vec<WithLastSignIn<User>>> {
        let has_email = user::Column::EmailKey.eq(comparable(email.as_str())?);
        self.users_where(has_email).await
    }

    /// Disabled ones too.
    pub async fn admins(&self) -> Result<Vec<WithLastSignIn<User>>> {
        self.users_where(user::Column::Role.eq(user::Role::Admin))
            .await
    }

    pub async fn login(&self, key: &LoginKey) -> Result<Option<WithLastSignIn<Login>>> {
        let row = external_login::Entity::find_by_id(login_id(key))
            .one(&self.db)
            .await?;
        Ok(row.map(to_login))
    }

    pub async fn any_login_at(&self, provider: &ProviderKey) -> Result<Option<Login>> {
        let select = external_login::Entity::find()
            .filter(external_login::Column::ProviderKey.eq(provider.as_str()));
        Ok(select.one(&self.db).await?.map(|row| to_login(row).record))
    }

    /// How many active Users have a login there.
    pub async fn people_at(&self, provider: &ProviderKey) -> Result<usize> {
        let members = external_login::Entity::find()
            .select_only()
            .column(external_login::Column::MemberId)
            .filter(external_login::Column::ProviderKey.eq(provider.as_str()));
        let select = user::Entity::find()
            .filter(user::Column::Active.eq(true))
            .filter(user::Column::MemberId.in_subquery(members.into_query()));
        Ok(select.count(&self.db).await? as usize)
    }

    pub async fn last_sign_in_at(&self, provider: &ProviderKey) -> Result<Option<Time>> {
        use external_login::Column;
        let select = external_login::Entity::find()
            .filter(Column::ProviderKey.eq(provider.as_str()))
            .filter(Column::LastSignInAt.is_not_null())
            .order_by_desc(Column::LastSignInAt);
        Ok(select
            .one(&self.db)
            .await?
            .and_then(|row| row.last_sign_in_at))
    }

    /// Without the sign-ups. As a difference, each part is counted in an index alone.
    pub async fn link_count(&self, database: &DatabaseKey) -> Result<u64> {
        let theirs = "SELECT count(*) FROM user_container_resource WHERE database_key = $1";
        let count = format!("SELECT ({theirs}) - ({theirs} AND labor_id IS NULL)");
        let statement = self.db.statement(&count, [database.as_str().into()]);
        let count = self.db.rows::<i64>(statement).await?.pop();
        Ok(count.unwrap_or_default().unsigned_abs())
    }

    pub async fn any_link_into(&self, database: &DatabaseKey) -> Result<Option<Link>> {
        let select =
            resource::Entity::find().filter(resource::Column::DatabaseKey.eq(database.as_str()));
        Ok(select.limit(1).one(&self.db).await?.map(to_link))
    }

    pub async fn links_to(&self, labors: &[LaborKey]) -> Result<Vec<Link>> {
        let holders = self.holders(labors).await?;
        Ok(holders.into_iter().map(|(_, link)| link).collect())
    }
}
