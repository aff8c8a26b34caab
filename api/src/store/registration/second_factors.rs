//! Authenticator apps' secrets and recovery codes. Each code is good for one sign-in.

use entity::sign_in::{recovery_code, second_factor};
use rules::MemberId;
use sea_orm::{ColumnTrait, EntityTrait, ExprTrait, IntoActiveModel, PaginatorTrait, QueryFilter};

use super::{Locked, Registration};
use crate::{
    Result,
    store::{
        connection::insert_all,
        secrets::{Sealer, typed_code_digest},
    },
};

/// What travels beside the plan that sets one up.
pub struct NewSecondFactor {
    pub secret: String,
    pub recovery_codes: Vec<String>,
    /// The time step of the code that has shown it to work.
    pub step: i64,
    /// The sign-in in which that was.
    pub attempt: String,
}

fn label(member: MemberId) -> String {
    format!("second-factor:{member}")
}

impl Registration {
    /// Those of these Users who have one.
    pub async fn with_second_factors(&self, members: &[MemberId]) -> Result<Vec<MemberId>> {
        let select = second_factor::Entity::find();
        let rows = self
            .of_members(select, second_factor::Column::MemberId, Some(members))
            .await?;
        Ok(rows
            .into_iter()
            .map(|row| MemberId(row.member_id))
            .collect())
    }

    pub async fn second_factor_secret(
        &self,
        member: MemberId,
        sealer: &Sealer,
    ) -> Result<Option<String>> {
        let row = second_factor::Entity::find_by_id(member.0)
            .one(&self.db)
            .await?;
        row.map(|row| sealer.open(&label(member), &row.sealed))
            .transpose()
    }

    /// False if another sign-in has used the code of this time step, or of a later one.
    pub async fn use_time_step(&self, member: MemberId, step: i64, attempt: &str) -> Result<bool> {
        use second_factor::Column;
        let is_second_tap = Column::LastStep.eq(step).and(Column::UsedIn.eq(attempt));
        let using = second_factor::Entity::update_many()
            .col_expr(Column::LastStep, step.into())
            .col_expr(Column::UsedIn, attempt.into())
            .filter(Column::MemberId.eq(member.0))
            .filter(Column::LastStep.lt(step).or(is_second_tap));
        Ok(using.exec(self.writes()).await?.rows_affected == 1)
    }

    /// False if it is none of theirs, or another sign-in has used it.
    pub async fn use_recovery_code(
        &self,
        member: MemberId,
        code: &str,
        attempt: &str,
    ) -> Result<bool> {
        use recovery_code::Column;
        let using = recovery_code::Entity::update_many()
            .col_expr(Column::UsedIn, attempt.into())
            .filter(Column::MemberId.eq(member.0))
            .filter(Column::Digest.eq(typed_code_digest(code)))
            .filter(Column::UsedIn.is_null().or(Column::UsedIn.eq(attempt)));
        Ok(using.exec(self.writes()).await?.rows_affected == 1)
    }

    pub async fn recovery_codes_left(&self, member: MemberId) -> Result<usize> {
        let unused = recovery_code::Entity::find()
            .filter(recovery_code::Column::MemberId.eq(member.0))
            .filter(recovery_code::Column::UsedIn.is_null());
        Ok(unused.count(&self.db).await? as usize)
    }
}

impl Locked {
    /// For a User whose plan has just cleared the way.
    pub(crate) async fn put_second_factor(
        &self,
        member: MemberId,
        new: &NewSecondFactor,
        sealer: &Sealer,
    ) -> Result {
        let row = second_factor::Model {
            member_id: member.0,
            sealed: sealer.seal(&label(member), &new.secret)?,
            last_step: new.step,
            used_in: new.attempt.clone(),
        };
        insert_all(&self.db, vec![row.into_active_model()]).await?;

        let code_row = |code: &String| {
            let row = recovery_code::Model {
                member_id: member.0,
                digest: typed_code_digest(code),
                used_in: None,
            };
            row.into_active_model()
        };
        Ok(insert_all(&self.db, new.recovery_codes.iter().map(code_row).collect()).await?)
    }

    pub(super) async fn end_second_factor(&self, member: MemberId) -> Result {
        self.end_sessions(member, None).await?;
        second_factor::Entity::delete_by_id(member.0)
            .exec(&self.db)
            .await?;
        Ok(())
    }
}
