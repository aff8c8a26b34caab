//! Sessions. One begins only while its credential stands.
//!
//! Whoever begins a session, and whoever ends a credential, first takes the User's row. So a
//! session either sees that its credential has ended, or is there to be ended with it.

use chrono::{TimeDelta, Utc};
use entity::{
    external_login,
    sign_in::{log_entry, password, second_factor, session},
    user,
};
use rules::{Login, LoginKey, MemberId, ProviderKey, SessionLimits, StaffSignIn, User};
use sea_orm::{
    ActiveModelTrait, ActiveValue::NotSet, ColumnTrait, Condition, EntityTrait, ExprTrait,
    IntoActiveModel, QueryFilter, QuerySelect, QueryTrait, sea_query::Expr,
};

use super::{
    Locked, Registration, SignInAttempt, Time, Visit,
    people::{login_id, to_user},
};
use crate::{
    Result,
    store::{
        connection::Connection,
        secrets::{digest, random_token},
    },
};

/// What someone has shown.
pub enum Proof {
    Login(LoginKey),
    /// The hash that their password matched.
    Password(String),
}

/// What a session begins with.
pub struct SessionTerms {
    pub started_at: Time,
    pub limits: SessionLimits,
    pub authenticated_at: Option<Time>,
    /// Encrypted.
    pub provider_token: Option<Vec<u8>>,
    /// For the sign-in log.
    pub visit: Visit,
}

/// One that has not ended, of a User who is active.
#[derive(Clone, Debug)]
pub struct Session {
    pub user: User,
    /// None for a password.
    pub provider: Option<ProviderKey>,
    pub started_at: Time,
    pub last_used_at: Time,
    /// None if their provider did not say.
    pub authenticated_at: Option<Time>,
    pub(super) digest: String,
    pub(super) sign_in_id: Option<i64>,
}

fn minutes(number: u32) -> TimeDelta {
    TimeDelta::minutes(number.into())
}

/// Judged by today's limits, so that a shorter one holds at once.
fn is_live(limits: SessionLimits, now: Time) -> Condition {
    use session::Column;
    let is_in_use = |idle| Column::LastUsedAt.gt(now - minutes(idle));
    Condition::all()
        .add(Column::ExpiresAt.gt(now))
        .add(Column::StartedAt.gt(now - minutes(limits.session_minutes)))
        .add_option(limits.idle_minutes.map(is_in_use))
}

/// Of a User.
fn has_access(now: Time) -> Expr {
    use user::Column;
    let is_in_time = Column::EndsAt.is_null().or(Column::EndsAt.gt(now));
    Column::Active.eq(true).and(is_in_time)
}

impl Registration {
    /// Logs the sign-in too. Returns the session's token, or None if the proof is no longer that of this active User.
    pub async fn start_session(
        &self,
        member: MemberId,
        proof: &Proof,
        terms: SessionTerms,
    ) -> Result<Option<String>> {
        let now = terms.started_at;
        let transaction = self.begin().await?;
        let of_user = user::Entity::update_many()
            .col_expr(user::Column::LastSignInAt, now.into())
            .filter(user::Column::MemberId.eq(member.0))
            .filter(has_access(now));
        let active_user = of_user.exec_with_returning(&transaction).await?.pop();

        let mut login = None;
        let proof_stands = match proof {
            Proof::Login(key) => {
                let (provider, subject_digest) = login_id(key);
                let of_login = external_login::Entity::update_many()
                    .col_expr(external_login::Column::LastSignInAt, now.into())
                    .filter(external_login::Column::ProviderKey.eq(&provider))
                    .filter(external_login::Column::SubjectDigest.eq(&subject_digest))
                    .filter(external_login::Column::MemberId.eq(member.0));
                login = Some((provider, subject_digest));
                of_login.exec(&transaction).await?.rows_affected == 1
            }
            Proof::Password(hash) => {
                let stored = password::Entity::find_by_id(member.0)
                    .one(&transaction)
                    .await?;
                stored.is_some_and(|stored| stored.hash == *hash)
            }
        };
        let Some(user) = active_user.filter(|_| proof_stands) else {
            transaction.rollback().await?;
            return Ok(None);
        };

        let token = random_token()?;
        let (provider, subject_digest) = login.unzip();
        let attempt = SignInAttempt {
            provider: provider.as_ref().map(Into::into),
            ..SignInAttempt::of(&to_user(user)?.record, &terms.visit)
        };
        let entry = attempt.row(now);
        let entry = log_entry::Entity::insert(entry).exec(&transaction).await?;

        let row = session::Model {
            digest: digest(&token),
            member_id: member.0,
            provider,
            subject_digest,
            expires_at: now + minutes(terms.limits.session_minutes),
            started_at: now,
            last_used_at: now,
            authenticated_at: terms.authenticated_at,
            provider_token: terms.provider_token,
            sign_in_id: Some(entry.last_insert_id),
        };
        session::Entity::insert(row.into_active_model())
            .exec_without_returning(&transaction)
            .await?;
        transaction.commit().await?;
        Ok(Some(token))
    }

    pub(in crate::store) async fn session(
        &self,
        digest: &str,
        limits: SessionLimits,
        now: Time,
    ) -> Result<Option<Session>> {
        let found = session::Entity::find_by_id(digest)
            .find_also_related(user::Entity)
            .filter(is_live(limits, now))
            .filter(has_access(now))
            .one(&self.db)
            .await?;
        let Some((row, Some(user))) = found else {
            return Ok(None);
        };
        Ok(Some(Session {
            user: to_user(user)?.record,
            provider: row.provider.map(Into::into),
            started_at: row.started_at,
            last_used_at: row.last_used_at,
            authenticated_at: row.authenticated_at,
            digest: row.digest,
            sign_in_id: row.sign_in_id,
        }))
    }

    pub(in crate::store) async fn note_session_use(&self, session: &Session, now: Time) -> Result {
        session::Entity::update_many()
            .col_expr(session::Column::LastUsedAt, now.into())
            .filter(session::Column::Digest.eq(&session.digest))
            .filter(session::Column::LastUsedAt.lt(now))
            .exec(self.writes())
            .await?;
        Ok(())
    }

    /// Moves all of the session with this token into the earlier one. False if either has ended.
    pub async fn renew_session(&self, earlier: &Session, token: &str) -> Result<bool> {
        use session::Column;
        let transaction = self.begin().await?;
        take_user_rows(&transaction, &[earlier.user.member_id]).await?;
        let new = session::Entity::find_by_id(digest(token));
        let Some(new) = new.one(&transaction).await? else {
            transaction.rollback().await?;
            return Ok(false);
        };
        let terms = session::ActiveModel {
            digest: NotSet,
            ..new.into_active_model().reset_all()
        };
        let renewed = session::Entity::update_many()
            .set(terms)
            .filter(Column::Digest.eq(&earlier.digest))
            .filter(Column::ExpiresAt.gt(Utc::now()))
            .exec(&transaction)
            .await?;
        let is_renewed = renewed.rows_affected == 1;
        if is_renewed {
            let spare = session::Entity::delete_by_id(digest(token));
            spare.exec(&transaction).await?;
        }
        transaction.commit().await?;
        Ok(is_renewed)
    }

    /// Returns the provider that began it with its token, also if it had ended before.
    pub async fn end_session(&self, token: &str) -> Result<Option<(ProviderKey, Option<Vec<u8>>)>> {
        let digest = digest(token);
        let Some(row) = session::Entity::find_by_id(&digest).one(&self.db).await? else {
            return Ok(None);
        };
        self.end_session_by(&digest).await?;
        Ok(row.provider.map(|key| (key.into(), row.provider_token)))
    }

    /// One with a provider's token stays, expired, until the next sweep: the browser may still come
    /// to be sent to that provider, as it does with a second tap.
    pub(super) async fn end_session_by(&self, digest: &str) -> Result {
        use session::Column;
        session::Entity::update_many()
            .col_expr(Column::ExpiresAt, Expr::col(Column::StartedAt))
            .filter(Column::Digest.eq(digest))
            .exec(self.writes())
            .await?;
        session::Entity::delete_by_id(digest)
            .filter(Column::ProviderToken.is_null())
            .exec(self.writes())
            .await?;
        Ok(())
    }
}

impl Locked {
    /// Before the limits change, so that a longer one brings back no session that has ended.
    pub(super) async fn drop_ended_sessions(&self, limits: SessionLimits, now: Time) -> Result {
        session::Entity::delete_many()
            .filter(is_live(limits, now).not())
            .exec(&self.db)
            .await?;
        Ok(())
    }

    /// Those of staff that began with less than is asked of them now.
    pub(super) async fn end_sessions_short_of(&self, policy: StaffSignIn) -> Result {
        use session::Column;
        let staff = user::Entity::find()
            .select_only()
            .column(user::Column::MemberId)
            .filter(user::Column::Role.is_not_null());
        let mut ending = session::Entity::delete_many()
            .filter(Column::Provider.is_null())
            .filter(Column::MemberId.in_subquery(staff.into_query()));

        // Setting one up ends all sessions, so whoever has one has shown it.
        if policy == StaffSignIn::SecondFactor {
            let enrolled = second_factor::Entity::find()
                .select_only()
                .column(second_factor::Column::MemberId);
            ending = ending.filter(Column::MemberId.not_in_subquery(enrolled.into_query()));
        }
        ending.exec(&self.db).await?;
        Ok(())
    }

    /// For one batch of logins at one provider.
    pub(super) async fn end_sessions_begun_by(&self, logins: &[&Login]) -> Result {
        let members: Vec<MemberId> = logins.iter().map(|login| login.member_id).collect();
        take_user_rows(&self.db, &members).await?;

        let (providers, digests): (Vec<_>, Vec<_>) =
            logins.iter().map(|login| login_id(&login.key)).unzip();
        session::Entity::delete_many()
            .filter(session::Column::MemberId.is_in(members.iter().map(|member| member.0)))
            .filter(session::Column::Provider.is_in(providers.first()))
            .filter(session::Column::SubjectDigest.is_in(digests))
            .exec(&self.db)
            .await?;
        Ok(())
    }

    /// All of the User's sessions, or those that one login began.
    pub(super) async fn end_sessions(&self, member: MemberId, login: Option<&LoginKey>) -> Result {
        take_user_rows(&self.db, &[member]).await?;
        let mut ending =
            session::Entity::delete_many().filter(session::Column::MemberId.eq(member.0));
        if let Some((provider, subject_digest)) = login.map(login_id) {
            ending = ending
                .filter(session::Column::Provider.eq(provider))
                .filter(session::Column::SubjectDigest.eq(subject_digest));
        }
        ending.exec(&self.db).await?;
        Ok(())
    }
}

/// It changes nothing, but holds the rows until the transaction ends.
async fn take_user_rows(transaction: &Connection, members: &[MemberId]) -> Result {
    user::Entity::update_many()
        .col_expr(user::Column::Active, Expr::col(user::Column::Active))
        .filter(user::Column::MemberId.is_in(members.iter().map(|member| member.0)))
        .exec(transaction)
        .await?;
    Ok(())
}
