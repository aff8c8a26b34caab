//! What is asked of the journal, and what travels beside a plan.

use rules::{Edit, ErrorCode, MemberId, Notice, Plan, Problem, Role, SecretName};

use crate::{
    Error, Result,
    progress::Progress,
    store::{Event, Locked, NewChange, Registration, Store, TicketPurpose, Time},
};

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

    pub(super) async fn write(&self, store: &Store, locked: &Locked, plan: &Plan) -> Result {
        for (name, value) in &self.secrets {
            let secret = store.seal(name, value.as_deref())?;
            locked.write_secret(&secret).await?;
        }
        for edit in plan.edits() {
            match edit {
                Edit::SetPassword(member) => {
                    if let Some(hash) = &self.password_hash {
                        locked.put_password(*member, hash.clone()).await?;
                    }
                }
                Edit::PasswordLink(member) => self.issue_password_link(locked, *member).await?,
                Edit::Secret(name @ SecretName::ApplicationSecret(_)) => {
                    let digest = self.application_secret_digest.as_deref();
                    locked.write_secret(&store.seal(name, digest)?).await?;
                }
                Edit::Recipient(diff) => {
                    if let Some(new) = &diff.after {
                        locked.write_recipient(new, store.sealer()).await?;
                    }
                }
                _ => {}
            }
        }
        Ok(())
    }

    async fn issue_password_link(&self, locked: &Locked, member: MemberId) -> Result {
        if let Some((token, expires_at)) = &self.password_link {
            locked
                .issue_ticket(TicketPurpose::Invitation, token, Some(member), *expires_at)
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
