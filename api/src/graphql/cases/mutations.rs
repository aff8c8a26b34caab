//! Resolving a case.

use async_graphql::{Context, ID, Object, OneofObject};
use rules::{MemberId, cases::Resolution};

use crate::{
    Result,
    graphql::{
        context::caller,
        history::options::{ChangeOptions, chosen},
        id,
        people::mutations::{labors::CreateLaborInput, payload::UserPayload},
    },
};

/// Support's answer to a case.
#[derive(OneofObject)]
enum CaseResolution {
    /// This person is that User: attach the login, and reactivate what is inactive.
    User(ID),
    /// These are their labors, reactivated or taken over as needed. Unless they have a User, they get a new one, with
    /// the other databases that the access rules give. For a Labor that a `POSSIBLE_DUPLICATE` case names, their
    /// new Labor is merged into it.
    Labors(Vec<ID>),
    /// The same, with a Labor that is created in the same change.
    NewLabor(Box<CreateLaborInput>),
    /// Close it, with this note.
    Dismiss(String),
}

#[derive(Default)]
pub struct CaseMutations;

#[Object]
impl CaseMutations {
    /// Says who the person in a case is, so that their next sign-in works, and closes the case.
    async fn resolve_case(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "An open case.")] id: ID,
        #[graphql(desc = "The answer.")] resolution: CaseResolution,
        #[graphql(desc = "A dry run, a reason, a fingerprint.")] options: Option<ChangeOptions>,
    ) -> Result<Option<UserPayload>> {
        let support = caller(ctx).support()?;
        let case = id::case(&id, "id")?;
        let options = chosen(options);
        let resolution = match resolution {
            CaseResolution::User(user) => Resolution::User(id::user(&user, "resolution.user")?),
            CaseResolution::Labors(labors) => {
                Resolution::Labors(id::labors(&labors, "resolution.labors")?)
            }
            CaseResolution::NewLabor(input) => {
                let (database, fields) = input.into_parts();
                Resolution::NewLabor(database, Box::new(fields))
            }
            CaseResolution::Dismiss(note) => {
                let applied = support.dismiss_case(options, case, &note).await?;
                let without_user = applied.map(|()| None::<MemberId>);
                return Ok(Some(without_user.into()));
            }
        };
        let applied = support.resolve_case(options, case, &resolution).await?;
        Ok(Some(applied.into()))
    }
}
