//! Creating, editing and deleting labors.

use async_graphql::{Context, ID, InputObject, MaybeUndefined, Object};
use rules::{
    DatabaseKey, Draft,
    people::labors::{self, LaborFields},
};

use super::payload::LaborPayload;
use crate::{
    Result,
    graphql::{
        context::caller,
        history::{
            options::{ChangeOptions, chosen, set},
            payload::ChangePayload,
        },
        id,
    },
};

/// A Labor to create.
#[derive(InputObject)]
pub struct CreateLaborInput {
    /// The database's key.
    database: String,
    /// Made from the email or name if left out.
    labor_id: Option<String>,
    /// The worker's name.
    name: String,
    /// What their first sign-in is matched by.
    email: Option<String>,
    /// Free text.
    phone: Option<String>,
    /// Free text.
    job_title: Option<String>,
    /// The trade.
    craft: Option<String>,
    /// The site or shop.
    repair_center: Option<String>,
}

impl CreateLaborInput {
    pub fn into_parts(self) -> (DatabaseKey, LaborFields) {
        let fields = LaborFields {
            labor_id: Some(self.labor_id),
            name: set(self.name),
            email: Some(self.email),
            phone: Some(self.phone),
            job_title: Some(self.job_title),
            craft: Some(self.craft),
            repair_center: Some(self.repair_center),
            active: None,
        };
        (self.database.into(), fields)
    }
}

/// A field that is left out is kept, and null clears it.
#[derive(InputObject)]
pub struct UpdateLaborInput {
    /// Unique in its database.
    labor_id: MaybeUndefined<String>,
    /// The worker's name.
    name: MaybeUndefined<String>,
    /// What a first sign-in is matched by.
    email: MaybeUndefined<String>,
    /// Free text.
    phone: MaybeUndefined<String>,
    /// Free text.
    job_title: MaybeUndefined<String>,
    /// The trade.
    craft: MaybeUndefined<String>,
    /// The site or shop.
    repair_center: MaybeUndefined<String>,
    /// An inactive Labor gives no access.
    active: MaybeUndefined<bool>,
}

impl From<UpdateLaborInput> for LaborFields {
    fn from(input: UpdateLaborInput) -> Self {
        Self {
            labor_id: input.labor_id.into(),
            name: input.name.into(),
            email: input.email.into(),
            phone: input.phone.into(),
            job_title: input.job_title.into(),
            craft: input.craft.into(),
            repair_center: input.repair_center.into(),
            active: input.active.into(),
        }
    }
}

#[derive(Default)]
pub struct LaborMutations;

#[Object]
impl LaborMutations {
    /// Creates a Labor. Warns if another active Labor has the email, since that would refuse the sign-in.
    async fn create_labor(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "The Labor.")] input: CreateLaborInput,
        #[graphql(desc = "A dry run, a reason, a fingerprint.")] options: Option<ChangeOptions>,
    ) -> Result<Option<LaborPayload>> {
        let support = caller(ctx).support()?;
        let (database, fields) = input.into_parts();
        let rule = |draft: &mut Draft| labors::create(draft, &database, &fields);
        let applied = support.change(chosen(options), rule).await?;
        Ok(Some(applied.into()))
    }

    /// Edits, deactivates or reactivates a Labor.
    async fn update_labor(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "The Labor.")] id: ID,
        #[graphql(desc = "What to change.")] input: UpdateLaborInput,
        #[graphql(desc = "A dry run, a reason, a fingerprint.")] options: Option<ChangeOptions>,
    ) -> Result<Option<LaborPayload>> {
        let support = caller(ctx).support()?;
        let labor = id::labor(&id, "id")?;
        let fields = LaborFields::from(input);
        let rule = |draft: &mut Draft| labors::update(draft, &labor, &fields);
        let applied = support.change(chosen(options), rule).await?;
        Ok(Some(applied.into()))
    }

    /// Deletes a Labor. IN_USE while a User or any work refers to it, and FORBIDDEN in a mapped table.
    async fn delete_labor(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "The Labor.")] id: ID,
        #[graphql(desc = "A dry run, a reason, a fingerprint.")] options: Option<ChangeOptions>,
    ) -> Result<Option<ChangePayload>> {
        let support = caller(ctx).support()?;
        let labor = id::labor(&id, "id")?;
        let rule = |draft: &mut Draft| labors::delete(draft, &labor);
        let applied = support.change(chosen(options), rule).await?;
        Ok(Some(applied.into()))
    }
}
