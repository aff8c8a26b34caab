//! What is asked of the journal, and what travels beside a plan.

use chrono::TimeDelta;
use rules::{Edit, ErrorCode, MemberId, Notice, Plan, Problem, Role, SecretName};

use crate::{
    Error, Result,
    progress::Progress,
    store::{
        Change, Event, Locked, NewChange, NewSecondFactor, Registration, Store, StoredKey,
        TicketPurpose, Time,
    },
};

/// For so long, a password from a rescue link works where staff must use single sign-on.
const RESCUE_LASTS: TimeDelta = TimeDelta::hours(1);

pub struct Request {
    pub change: NewChange,
    /// What the caller may do. It is judged against the plan.
    pub role: Role,
    pub dry_run: bool,
    pub fingerprint: Option<String>,
    pub beside: BesidePlan,
    /// What was learned outside the rule, and belongs with its plan.
    pub warnings: Vec<Notice>,
    /// Whether the rule is run again to do without an entity database: one that refuses its plan,
    /// or a test or training database that cannot be written to.
    pub goes_around_databases: bool,
    pub progress: Progress,
}

/// What no plan may hold. It commits with the change, which writes to the registration database
/// alone.
#[derive(Default)]
pub struct BesidePlan {
    pub secrets: Vec<(SecretName, Option<String>)>,
    /// For whichever application the plan gives a secret.
    pub application_secret_digest: Option<String>,
    pub password_hash: Option<String>,
    /// Of the one-time link that the change uses up.
    pub spent_token: Option<String>,
    /// The token of a new password link to hand out, and when it expires.
    pub password_link: Option<(String, Time)>,
    /// Whether a password link is mailed.
    pub mails_password_link: bool,
    /// The path that the mailed link goes on to.
    pub after_password_link: Option<String>,
    /// Whether the password link, or the one that is used up, is the way back in.
    pub is_rescue: bool,
    pub second_factor: Option<NewSecondFactor>,
    /// Of the API token, the webhook or the sign-up key that the plan makes.
    pub new_secret: Option<String>,
    /// A new signing key, and until when the old one stays published.
    pub signing_key: Option<(StoredKey, Time)>,
}

pub fn dead_link() -> Error {
    Problem::not_found("This link has been used, or has expired. Ask for a new one.").into()
}

impl Request {
    /// Refuses a plan that is not the caller's to apply, and adds the request's warnings to any
    /// other.
    pub(super) fn admit(&self, plan: &mut Plan) -> Result {
        if self.role < plan.role {
            let message =
                "This touches the configuration or a staff account, so it takes an administrator.";
            return Err(Error::new(ErrorCode::Forbidden, message));
        }
        if let Some(previewed) = &self.fingerprint
            && *previewed != plan.fingerprint
        {
            let message =
                "Things have changed since the preview, and so has the plan. Preview it again.";
            return Err(Problem::stale(message).at("options.fingerprint").into());
        }
        plan.warnings.splice(..0, self.warnings.iter().cloned());
        Ok(())
    }

    /// For a caller whose answer was lost, and who sends the request again.
    pub(super) async fn must_be_no_repeat(&self, registration: &Registration) -> Result {
        let earlier = registration.change_for_request(&self.change).await?;
        let Some(earlier) = earlier.filter(|earlier| earlier.abandoned_by.is_none()) else {
            return Ok(());
        };
        let summary = &earlier.plan.summary;
        if earlier.is_pending {
            let message = format!(
                "“{summary}” is recorded already, and will be finished when its databases allow."
            );
            return Err(Error::new(ErrorCode::DatabaseUnavailable, message));
        }
        let message = format!("Done already: {summary}");
        Err(Error::new(ErrorCode::AlreadyExists, message).at("options.requestId"))
    }
}

impl BesidePlan {
    /// Before the plan is written, since that ends the User's password links.
    pub(super) async fn spend(&self, locked: &Locked) -> Result {
        match &self.spent_token {
            Some(token) if !locked.use_ticket(token).await? => Err(dead_link()),
            _ => Ok(()),
        }
    }

    pub(super) async fn write(
        &self,
        store: &Store,
        locked: &Locked,
        change: &Change,
        plan: &Plan,
    ) -> Result {
        for (name, value) in &self.secrets {
            let secret = store.seal(name, value.as_deref())?;
            locked.write_secret(&secret).await?;
        }
        let new_secret = self.new_secret.as_deref();
        for edit in plan.edits() {
            match edit {
                Edit::SetPassword(member) => {
                    if let Some(hash) = &self.password_hash {
                        let rescue_until = self.is_rescue.then(|| change.at + RESCUE_LASTS);
                        locked
                            .put_password(*member, hash.clone(), rescue_until)
                            .await?;
                    }
                }
                Edit::PasswordLink(member) => self.issue_password_link(locked, *member).await?,
                Edit::Secret(name @ SecretName::ApplicationSecret(_)) => {
                    let digest = self.application_secret_digest.as_deref();
                    locked.write_secret(&store.seal(name, digest)?).await?;
                }
                Edit::Recipient(diff) => {
                    if let Some(new) = &diff.after {
                        locked
                            .write_recipient(new, new_secret, store.sealer())
                            .await?;
                    }
                }
                Edit::Token(diff) => {
                    if let (None, Some(new), Some(secret)) = (&diff.before, &diff.after, new_secret)
                    {
                        locked.put_token(change, new, secret).await?;
                    }
                }
                Edit::SignUpKey { database, .. } => {
                    if let Some(key) = new_secret {
                        locked.put_sign_up_key(database, key).await?;
                    }
                }
                Edit::SigningKey => {
                    if let Some((key, old_until)) = self.signing_key.clone() {
                        locked.replace_signing_key(key, old_until).await?;
                    }
                }
                Edit::SetSecondFactor(member) => {
                    if let Some(new) = &self.second_factor {
                        locked
                            .put_second_factor(*member, new, store.sealer())
                            .await?;
                    }
                }
                _ => {}
            }
        }
        Ok(())
    }

    async fn issue_password_link(&self, locked: &Locked, member: MemberId) -> Result {
        if let Some((token, expires_at)) = &self.password_link {
            let purpose = if self.is_rescue {
                TicketPurpose::Rescue
            } else {
                TicketPurpose::Invitation
            };
            locked
                .issue_ticket(purpose, token, Some(member), *expires_at)
                .await?;
        }
        let user = locked.user(member).await?;
        if self.mails_password_link
            && let Some(address) = user.and_then(|user| user.record.email)
        {
            let event = Event::PasswordLink {
                member_id: member,
                next: self.after_password_link.clone(),
            };
            locked.mail_to_user(address, &event).await?;
        }
        Ok(())
    }
}
