//! What the mutations of labors and Users answer.

use async_graphql::{ComplexObject, Context, SimpleObject};
use rules::{LaborKey, MemberId};

use crate::{
    Result,
    graphql::{
        history::payload::ChangePayload,
        people::{labor::Labor, user::User},
    },
    journal::Applied,
};

/// What a mutation did, or in a dry run would do.
#[derive(SimpleObject)]
#[graphql(complex)]
pub struct LaborPayload {
    #[graphql(flatten)]
    outcome: ChangePayload,
    #[graphql(skip)]
    labor: LaborKey,
}

#[ComplexObject]
impl LaborPayload {
    /// As it stands now. Null in a dry run that would create it.
    async fn labor(&self, ctx: &Context<'_>) -> Result<Option<Labor>> {
        if self.labor.is_placeholder() {
            Ok(None)
        } else {
            Labor::load(ctx, &self.labor).await
        }
    }
}

impl From<Applied<LaborKey>> for LaborPayload {
    fn from(applied: Applied<LaborKey>) -> Self {
        Self {
            outcome: ChangePayload::of(&applied),
            labor: applied.keys.labor(&applied.answer),
        }
    }
}

/// What a mutation did, or in a dry run would do.
#[derive(SimpleObject)]
#[graphql(complex)]
pub struct UserPayload {
    #[graphql(flatten)]
    outcome: ChangePayload,
    #[graphql(skip)]
    member: Option<MemberId>,
}

#[ComplexObject]
impl UserPayload {
    /// As they stand now. Null in a dry run that would create them.
    async fn user(&self, ctx: &Context<'_>) -> Result<Option<User>> {
        let Some(member) = self.member else {
            return Ok(None);
        };
        User::load(ctx, member).await
    }
}

impl From<Applied<Option<MemberId>>> for UserPayload {
    fn from(applied: Applied<Option<MemberId>>) -> Self {
        Self {
            outcome: ChangePayload::of(&applied),
            member: applied.answer.map(|member| applied.keys.member(member)),
        }
    }
}

impl From<Applied<MemberId>> for UserPayload {
    fn from(applied: Applied<MemberId>) -> Self {
        applied.map(Some).into()
    }
}
