use async_graphql::{Context, ID, Object, OneofObject};
use rules::{cases::Resolution, health, linking, merge};

use super::{
    ChangeOptions, chosen,
    labors::CreateLaborInput,
    payload::{ChangePayload, DatabasePayload, LaborPayload, UserPayload},
};
use crate::{
    Result,
    graphql::{context::caller, id},
};

/// Support's answer to a case.
#[derive(OneofObject)]
enum CaseResolution {
    /// This person is that User: attach the login, and reactivate what is inactive.
    User(ID),
    /// These are their labors, reactivated or taken over as needed. Unless they have a User, they get a new one, with
    /// the other databases that the access rules give.
    Labors(Vec<ID>),
    /// The same, with a Labor that is created in the same change.
    NewLabor(Box<CreateLaborInput>),
    /// Close it, with this note.
    Dismiss(String),
}

#[derive(Default)]
pub struct DeskMutations;

#[Object]
impl DeskMutations {
    /// Says who the person in a case is, so that their next sign-in works, and closes the case.
    async fn resolve_case(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "An open case.")] id: ID,
        #[graphql(desc = "The answer.")] resolution: CaseResolution,
        #[graphql(desc = "A dry run, a reason, a fingerprint.")] options: Option<ChangeOptions>,
    ) -> Result<Option<UserPayload>> {
        let (support, case, options) = (caller(ctx).support()?, id::case(&id, "id")?, chosen(options));
        let resolution = match resolution {
            CaseResolution::User(user) => Resolution::User(id::user(&user, "resolution.user")?),
            CaseResolution::Labors(labors) => {
                Resolution::Labors(id::labors(Some(labors), "resolution.labors")?)
            }
            CaseResolution::NewLabor(input) => {
                let (database, fields) = input.parts();
                Resolution::NewLabor(database, Box::new(fields))
            }
            CaseResolution::Dismiss(note) => {
                return Ok(Some(UserPayload(
                    support.dismiss_case(options, case, &note).await?.map(|()| None),
                )));
            }
        };
        Ok(Some(support.resolve_case(options, case, &resolution).await?.into()))
    }

    /// Two labors of one database exchange their Users. Work stays where it is.
    async fn swap_labors(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "One Labor.")] a: ID,
        #[graphql(desc = "The other.")] b: ID,
        #[graphql(desc = "A dry run, a reason, a fingerprint.")] options: Option<ChangeOptions>,
    ) -> Result<Option<ChangePayload>> {
        let (support, a, b) = (caller(ctx).support()?, id::labor(&a, "a")?, id::labor(&b, "b")?);
        Ok(Some(ChangePayload(support.change(chosen(options), |draft| linking::swap(draft, &a, &b)).await?)))
    }

    /// Moves the duplicate's work and User to the Labor that is kept, then deactivates the duplicate and
    /// clears its email. Refused across databases, and when each has a User: that is mergeUsers.
    async fn merge_labors(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "The Labor that stays in use.")] keep: ID,
        #[graphql(desc = "The Labor that is retired.")] duplicate: ID,
        #[graphql(desc = "A dry run, a reason, a fingerprint.")] options: Option<ChangeOptions>,
    ) -> Result<Option<LaborPayload>> {
        let (support, keep, duplicate) =
            (caller(ctx).support()?, id::labor(&keep, "keep")?, id::labor(&duplicate, "duplicate")?);
        Ok(Some(LaborPayload(
            support.change(chosen(options), |draft| merge::labors(draft, &keep, &duplicate)).await?,
        )))
    }

    /// Moves the duplicate's logins and databases to the User that is kept, and disables the duplicate.
    /// Where both have a Labor, the two are merged. The kept User ends active if either was.
    async fn merge_users(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "The User that stays in use.")] keep: ID,
        #[graphql(desc = "The User that is disabled.")] duplicate: ID,
        #[graphql(desc = "The labors to merge into. In other databases, the kept User's.")]
        keep_labors: Option<Vec<ID>>,
        #[graphql(desc = "A dry run, a reason, a fingerprint.")] options: Option<ChangeOptions>,
    ) -> Result<Option<UserPayload>> {
        let (support, keep, duplicate) =
            (caller(ctx).support()?, id::user(&keep, "keep")?, id::user(&duplicate, "duplicate")?);
        let labors = id::labors(keep_labors, "keepLabors")?;
        Ok(Some(
            support
                .change(chosen(options), |draft| merge::users(draft, keep, duplicate, &labors))
                .await?
                .into(),
        ))
    }

    /// Takes a change back. STALE, naming what is in the way, if what it touched has changed since.
    async fn undo_change(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "The change. It takes the role that it took.")] id: ID,
        #[graphql(desc = "A dry run, a reason, a fingerprint.")] options: Option<ChangeOptions>,
    ) -> Result<Option<ChangePayload>> {
        let support = caller(ctx).support()?;
        Ok(Some(ChangePayload(support.undo(chosen(options), id::change(&id, "id")?).await?)))
    }

    /// Mends every link into a database that was replaced by a copy: by the copied GUIDs, then by Labor ID.
    async fn relink_database(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "The database's key.")] key: String,
        #[graphql(desc = "A dry run, a reason, a fingerprint.")] options: Option<ChangeOptions>,
    ) -> Result<Option<DatabasePayload>> {
        let (support, key) = (caller(ctx).support()?, key.into());
        Ok(Some(DatabasePayload(
            support.change(chosen(options), |draft| health::relink_database(draft, &key)).await?,
        )))
    }

    /// Mends every finding that is repairable. It never guesses who someone is.
    async fn repair(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "A dry run, a reason, a fingerprint.")] options: Option<ChangeOptions>,
    ) -> Result<Option<ChangePayload>> {
        Ok(Some(ChangePayload(caller(ctx).support()?.change(chosen(options), health::repair).await?)))
    }
}
