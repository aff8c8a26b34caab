//! What is asked of the journal, and what travels beside a plan.

use rules::{Edit, ErrorCode, Notice, Plan, Problem, Role, SecretName};

use crate::{
    Error, Result,
    progress::Progress,
    store::{Locked, NewChange, Registration, Store, TicketPurpose, Time},
};

pub struct Request {
    pub change: NewChange,
    /// What the caller may do. It is judged against the plan.
    pub role: Role,
    pub dry_run: bool,
    pub fingerprint: Option<String>,
    pub beside: Beside,
    /// What was learned outside the rule, and belongs with its plan.
    pub warnings: Vec<Notice>,
    /// Whether the rule is run again to do without an entity database: one that refuses its plan, or a test or
    /// training database that cannot be written to.
    pub goes_around_databases: bool,
    pub progress: Progress,
}

/// What no plan may hold. It commits with the change, which writes to the registration database alone.
#[derive(Default)]
pub struct Beside {
    pub secrets: Vec<(SecretName, Option<String>)>,
    pub password_hash: Option<String>,
    /// The one-time link that the change uses up.
    pub spends: Option<String>,
    /// A new password link to hand out, and when it expires.
    pub link: Option<(String, Time)>,
    /// Whether a password link is mailed.
    pub mails_link: bool,
}

pub fn dead_link() -> Error {
    Problem::not_found("This link has been used, or has expired. Ask for a new one.").into()
}

impl Request {
    /// Refuses a plan that is not the caller's to apply, and adds the request's warnings to any other.
    pub(super) fn admit(&self, plan: &mut Plan) -> Result {
        if self.role < plan.role {
            let message =
                "This touches the configuration or a staff account, so it takes an administrator.";
            return Err(Error::new(ErrorCode::Forbidden, message));
        }
        if self
            .fingerprint
            .as_ref()
            .is_some_and(|previewed| *previewed != plan.fingerprint)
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
        Err(match earlier.is_pending {
            true => Error::new(
                ErrorCode::DatabaseUnavailable,
                format!(
                    "“{summary}” is recorded already, and will be finished when its databases allow."
                ),
            ),
            false => Error::new(ErrorCode::AlreadyExists, format!("Done already: {summary}"))
                .at("options.requestId"),
        })
    }
}

impl Beside {
    /// Before the plan is written, since that ends the User's links.
    pub(super) async fn spend(&self, locked: &Locked) -> Result {
        match &self.spends {
            Some(token) if !locked.use_ticket(token).await? => Err(dead_link()),
            _ => Ok(()),
        }
    }

    pub(super) async fn write(&self, store: &Store, locked: &Locked, plan: &Plan) -> Result {
        for (name, value) in &self.secrets {
            locked
                .write_secret(&store.seal(name, value.as_deref())?)
                .await?;
        }
        for edit in plan.edits() {
            match (edit, &self.password_hash) {
                (Edit::SetPassword(member), Some(hash)) => {
                    locked.put_password(*member, hash.clone()).await?
                }
                (Edit::PasswordLink(member), _) => {
                    if let Some((token, expires_at)) = &self.link {
                        locked
                            .issue_ticket(
                                TicketPurpose::Invitation,
                                token,
                                Some(*member),
                                *expires_at,
                            )
                            .await?;
                    }
                    let address = locked
                        .user(*member)
                        .await?
                        .and_then(|user| user.record.email);
                    if let Some(address) = address.filter(|_| self.mails_link) {
                        locked.mail_password_link(*member, address).await?;
                    }
                }
                _ => {}
            }
        }
        Ok(())
    }
}
