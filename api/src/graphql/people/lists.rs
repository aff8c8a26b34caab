//! Which Users and labors a list has, and in what order.

use async_graphql::{Enum, InputObject};
use rules::MemberId;

use crate::{
    Result,
    graphql::connection::{bounded, comparable_time, search_text},
    store::{self, Time},
};

/// Every condition that is given must hold.
#[derive(Default, InputObject)]
pub struct LaborFilter {
    /// Part of a name, Labor ID or email, whatever its case and accents.
    search: Option<String>,
    /// This email, compared as a sign-in compares it.
    email: Option<String>,
    /// Any of these Labor IDs, 1,000 at most.
    labor_ids: Option<Vec<String>>,
    /// Any of these keys, 1,000 at most.
    labor_pks: Option<Vec<i64>>,
    /// None of these keys, 1,000 at most.
    except_labor_pks: Option<Vec<i64>>,
    /// Has a User. In LaborLink's own table that goes by the `user_guid` column, and elsewhere by the links.
    linked: Option<bool>,
    /// Active, or inactive.
    active: Option<bool>,
    /// Is active, and has the email of another active Labor.
    shared_email: Option<bool>,
    /// Has an email, or has none.
    has_email: Option<bool>,
    /// This craft, in any letter case. A blank finds those who have none.
    craft: Option<String>,
    /// This repair center, in any letter case. A blank finds those who have none.
    repair_center: Option<String>,
}

impl LaborFilter {
    pub fn checked(self) -> Result<store::LaborFilter> {
        let search = search_text(self.search, "filter.search")?;
        let labor_ids = bounded(self.labor_ids, "filter.laborIds")?;
        let labor_pks = bounded(self.labor_pks, "filter.laborPks")?;
        Ok(store::LaborFilter {
            search,
            email: self.email,
            labor_ids: labor_ids.map(|ids| ids.iter().map(|id| id.trim().into()).collect()),
            labor_pks,
            except_labor_pks: bounded(self.except_labor_pks, "filter.exceptLaborPks")?,
            linked: self.linked,
            active: self.active,
            shared_email: self.shared_email,
            has_email: self.has_email,
            craft: self.craft,
            repair_center: self.repair_center,
            order: store::LaborOrder::default(),
        })
    }
}

/// Text is compared whatever its case and accents. Labors with no value come last in both directions.
#[derive(InputObject)]
pub struct LaborOrder {
    /// What it goes by.
    pub field: LaborOrderField,
    /// From the last to the first.
    #[graphql(default)]
    pub descending: bool,
}

/// What labors can be sorted by.
#[derive(Clone, Copy, PartialEq, Eq, Enum)]
#[graphql(remote = "store::LaborOrder")]
pub enum LaborOrderField {
    /// As text, so L10 comes before L2.
    LaborId,
    /// As it is shown, from its first letter.
    Name,
    /// The whole address.
    Email,
    /// As it is shown.
    JobTitle,
    /// As it is shown.
    Craft,
    /// As it is shown.
    RepairCenter,
}

/// Every condition that is given must hold.
#[derive(Default, InputObject)]
pub struct UserFilter {
    /// Part of a name, email or subject, whatever its case and accents; or a whole Member ID or GUID.
    search: Option<String>,
    /// This email, compared as a sign-in compares it.
    email: Option<String>,
    /// Has a login at the provider with this key.
    provider: Option<String>,
    /// Active, or disabled.
    active: Option<bool>,
    /// Has a role, or has none.
    staff: Option<bool>,
    /// Has signed up, and is not approved yet.
    awaiting_approval: Option<bool>,
    /// Has the database with this key.
    database: Option<String>,
    /// Has signed in at the provider with this key.
    signed_in_at: Option<String>,
    /// Has not signed in at the provider with this key.
    not_signed_in_at: Option<String>,
    /// Has not signed in for so many days. Someone who never has counts from when their User was made.
    not_signed_in_for_days: Option<i32>,
    /// Has signed in, or never has.
    has_signed_in: Option<bool>,
    /// Last signed in at this moment or later.
    signed_in_since: Option<Time>,
    /// Has an end date, or has none.
    has_end_date: Option<bool>,
    /// Has an end date after this moment.
    ends_after: Option<Time>,
    /// Has an end date at this moment or before.
    ends_by: Option<Time>,
    /// Any of these Users, 1,000 at most.
    member_ids: Option<Vec<i64>>,
    /// None of these Users, 1,000 at most.
    except_member_ids: Option<Vec<i64>>,
}

impl UserFilter {
    pub fn checked(self) -> Result<store::UserFilter> {
        let members = |ids, field| -> Result<Option<Vec<MemberId>>> {
            Ok(bounded(ids, field)?.map(|ids| ids.into_iter().map(MemberId).collect()))
        };
        let filter = store::UserFilter {
            search: search_text(self.search, "filter.search")?,
            email: self.email,
            active: self.active,
            staff: self.staff,
            awaiting_approval: self.awaiting_approval,
            provider: self.provider.map(Into::into),
            signed_in_at: self.signed_in_at.map(Into::into),
            not_signed_in_at: self.not_signed_in_at.map(Into::into),
            database: self.database.map(Into::into),
            dormant_since: None,
            members: members(self.member_ids, "filter.memberIds")?,
            except_members: members(self.except_member_ids, "filter.exceptMemberIds")?,
            has_signed_in: self.has_signed_in,
            signed_in_since: comparable_time(self.signed_in_since, "filter.signedInSince")?,
            has_end_date: self.has_end_date,
            ends_after: comparable_time(self.ends_after, "filter.endsAfter")?,
            ends_by: comparable_time(self.ends_by, "filter.endsBy")?,
            order: store::UserOrder::default(),
        };
        match self.not_signed_in_for_days {
            Some(days) => filter
                .dormant_for(days)
                .map_err(|error| error.at("filter.notSignedInForDays")),
            None => Ok(filter),
        }
    }
}

/// Text is compared whatever its case and accents. Users with no value come last in both directions.
#[derive(InputObject)]
pub struct UserOrder {
    /// What it goes by.
    pub field: UserOrderField,
    /// From the last to the first.
    #[graphql(default)]
    pub descending: bool,
}

/// What Users can be sorted by.
#[derive(Clone, Copy, PartialEq, Eq, Enum)]
#[graphql(remote = "store::UserOrder")]
pub enum UserOrderField {
    /// Their number.
    MemberId,
    /// As it is shown, from its first letter.
    Name,
    /// The whole address.
    Email,
    /// The earliest first.
    LastSignIn,
    /// The earliest first.
    EndDate,
}
