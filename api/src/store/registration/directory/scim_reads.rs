//! Reading what SCIM has sent.

use entity::directory::{
    scim_member,
    scim_resource::{self, Column},
};
use rules::{
    LoginKey, Provider, ProviderKey,
    sign_in::{Group, Sent},
};
use scim::{Filter, Kind, Member, Resource};
use sea_orm::{
    ColumnTrait, Condition, EntityTrait, ExprTrait, PaginatorTrait, QueryFilter, QueryOrder,
    QuerySelect, Select,
};

use crate::{
    Result,
    store::{Registration, Time},
};

const CANDIDATES: u64 = 1000;

/// A resource that is stored. A group's members are read apart.
#[derive(Clone, Debug)]
pub struct ScimRecord {
    pub number: i64,
    pub id: String,
    pub resource: Resource,
    pub created_at: Time,
    pub modified_at: Time,
}

pub(in crate::store) fn to_resource(row: &scim_resource::Model) -> Result<Resource> {
    let kind = if row.is_group {
        Kind::Group
    } else {
        Kind::User
    };
    Ok(Resource::stored(kind, serde_json::from_str(&row.document)?))
}

pub(super) fn to_record(row: scim_resource::Model) -> Result<ScimRecord> {
    Ok(ScimRecord {
        resource: to_resource(&row)?,
        number: row.number,
        id: row.id,
        created_at: row.created_at,
        modified_at: row.modified_at,
    })
}

pub(super) fn to_group(row: &scim_resource::Model) -> Result<Group> {
    Ok(group_of(&to_resource(row)?))
}

pub(super) fn group_of(resource: &Resource) -> Group {
    Group {
        name: resource.name().to_owned(),
        external_id: resource.external_id().map(str::to_owned),
    }
}

/// As the columns that narrow a search have it. PostgreSQL takes no NUL.
pub(in crate::store) fn search_key(text: &str) -> String {
    text.to_lowercase().replace('\0', " ")
}

/// Deleted ones too.
pub(super) fn of_kind(provider: &ProviderKey, kind: Kind) -> Select<scim_resource::Entity> {
    scim_resource::Entity::find()
        .filter(Column::ProviderKey.eq(provider.as_str()))
        .filter(Column::IsGroup.eq(kind == Kind::Group))
}

pub(super) fn live(provider: &ProviderKey, kind: Kind) -> Select<scim_resource::Entity> {
    of_kind(provider, kind).filter(Column::IsDeleted.eq(false))
}

impl Registration {
    pub async fn scim_record(
        &self,
        provider: &ProviderKey,
        kind: Kind,
        id: &str,
    ) -> Result<Option<ScimRecord>> {
        let select = live(provider, kind).filter(Column::Id.eq(search_key(id)));
        select.one(&self.db).await?.map(to_record).transpose()
    }

    /// The number of the resource that has this name, whatever its case.
    pub async fn scim_name_holder(
        &self,
        provider: &ProviderKey,
        resource: &Resource,
    ) -> Result<Option<i64>> {
        let select =
            live(provider, resource.kind()).filter(Column::NameKey.eq(search_key(resource.name())));
        Ok(select.one(&self.db).await?.map(|row| row.number))
    }

    /// In the order of their creation, with how many there are.
    pub async fn scim_page(
        &self,
        provider: &ProviderKey,
        kind: Kind,
        skip: usize,
        count: usize,
    ) -> Result<(Vec<ScimRecord>, usize)> {
        let total = live(provider, kind).count(&self.db).await? as usize;
        let select = live(provider, kind)
            .order_by_asc(Column::Number)
            .offset(Ord::min(skip, total) as u64)
            .limit(count as u64);
        let rows = select.all(&self.db).await?;
        Ok((
            rows.into_iter().map(to_record).collect::<Result<_>>()?,
            total,
        ))
    }

    /// The next few after this number that the filter may pick. It has still to be held against
    /// each.
    pub async fn scim_candidates(
        &self,
        provider: &ProviderKey,
        kind: Kind,
        filter: &Filter,
        after: i64,
    ) -> Result<Vec<ScimRecord>> {
        let required = |attribute| filter.requires(attribute).map(search_key);
        // LIKE has wildcards, which only widen it, and on PostgreSQL an escape.
        let email = required("emails").filter(|email| !email.contains('\\'));
        let narrowing = Condition::all()
            .add_option(required("id").map(|id| Column::Id.eq(id)))
            .add_option(required(kind.name_attribute()).map(|name| Column::NameKey.eq(name)))
            .add_option(required("externalId").map(|id| Column::ExternalKey.eq(id)))
            .add_option(email.map(|email| Column::Emails.contains(email)));

        let select = live(provider, kind)
            .filter(narrowing)
            .filter(Column::Number.gt(after))
            .order_by_asc(Column::Number)
            .limit(CANDIDATES);
        let rows = select.all(&self.db).await?;
        rows.into_iter().map(to_record).collect()
    }

    /// In the order in which they were added.
    pub async fn scim_members(&self, group_number: i64) -> Result<Vec<Member>> {
        let select = scim_member::Entity::find()
            .filter(scim_member::Column::GroupNumber.eq(group_number))
            .order_by_asc(scim_member::Column::Id);
        let member = |row: scim_member::Model| {
            Ok(Member {
                id: row.member,
                sent: serde_json::from_str(&row.sent)?,
            })
        };
        select
            .all(&self.db)
            .await?
            .into_iter()
            .map(member)
            .collect()
    }

    /// The Users with this subject, or all. Those who have left come first.
    pub async fn scim_sent(
        &self,
        provider: &Provider,
        subject: Option<&str>,
    ) -> Result<Vec<(LoginKey, Sent)>> {
        let has_subject = subject.map(|subject| Column::ExternalKey.eq(search_key(subject)));
        let select = of_kind(&provider.key, Kind::User)
            .filter(Condition::all().add_option(has_subject))
            .order_by_desc(Column::HasLeft)
            .order_by_asc(Column::Number);

        let mut all = Vec::new();
        for row in select.all(&self.db).await? {
            let resource = to_resource(&row)?;
            let sent = Sent {
                labor_id: resource.employee_number(),
                has_left: row.has_left,
            };
            let login = |subject| provider.login_key(&provider.as_sent(subject));
            all.extend(resource.external_id().map(|subject| (login(subject), sent)));
        }
        Ok(all)
    }

    /// Those that the provider's rules name. One that was deleted is still known: it has no members.
    pub async fn scim_groups(&self, provider: &Provider) -> Result<Vec<Group>> {
        let names = || provider.groups().map(search_key);
        let is_named = Column::NameKey
            .is_in(names())
            .or(Column::ExternalKey.is_in(names()));
        let select = of_kind(&provider.key, Kind::Group).filter(is_named);
        select.all(&self.db).await?.iter().map(to_group).collect()
    }
}
