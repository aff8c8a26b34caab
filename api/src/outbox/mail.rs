//! Mail over SMTP.

use chrono::Utc;
use lettre::{
    AsyncSmtpTransport, AsyncTransport, Message, Tokio1Executor,
    message::{Mailbox, header::ContentType},
    transport::smtp::{self, authentication::Credentials},
};
use rules::{EmailKey, MemberId, Problem, input::Field};
use serde::{Deserialize, Serialize};

use super::SendResult;
use crate::{
    Result,
    store::{Event, Store, TICKET_LIFE, TicketPurpose, secrets::random_token},
};

const LABEL: &str = "mail";

type Transport = AsyncSmtpTransport<Tokio1Executor>;

#[derive(Clone, Serialize, Deserialize)]
pub struct MailSettings {
    pub host: String,
    pub port: u16,
    /// STARTTLS, or on port 465 TLS from the start.
    pub tls: bool,
    pub username: Option<String>,
    pub password: Option<String>,
    pub from: String,
}

impl MailSettings {
    pub(crate) fn load(store: &Store) -> Result<Option<Self>> {
        let Some(json) = store.unseal(LABEL)? else {
            return Ok(None);
        };
        Ok(Some(serde_json::from_str(&json)?))
    }

    /// None switches mail off. A password that is left out is kept, as long as it goes to the same
    /// server.
    pub(crate) async fn save(store: &Store, new: Option<Self>) -> Result {
        let old = Self::load(store)?;
        let json = match new {
            Some(new) => Some(serde_json::to_string(&new.checked(old)?)?),
            None => None,
        };
        store.keep_secret(LABEL, json.as_deref()).await
    }

    fn checked(self, old: Option<Self>) -> Result<Self> {
        let host = Field::new("input.host", "mail server").required(&self.host)?;
        let username =
            Field::new("input.username", "user name").optional(self.username.as_deref())?;

        let typed = self.password.filter(|password| !password.is_empty());
        let (old_host, stored) = match old {
            Some(old) => (old.host, old.password),
            None => (String::new(), None),
        };
        let needs_stored = typed.is_none() && username.is_some() && stored.is_some();
        if needs_stored && !old_host.eq_ignore_ascii_case(&host) {
            let message =
                "The stored password is sent to no other server. Type the password for this one.";
            return Err(Problem::invalid(message).at("input.password").into());
        }
        let password = typed.or(stored).filter(|_| username.is_some());
        let is_loopback = ["localhost", "127.0.0.1", "::1"].contains(&host.as_str());
        if password.is_some() && !self.tls && !is_loopback {
            let problem = Problem::invalid("A password is sent only over TLS.");
            return Err(problem.at("input.tls").into());
        }

        let from = self.from.trim().to_owned();
        if from.parse::<Mailbox>().is_err() {
            let problem = Problem::invalid("The sender is not an email address.");
            return Err(problem.at("input.from").into());
        }
        Ok(Self {
            host,
            username,
            password,
            from,
            ..self
        })
    }

    fn transport(&self) -> Result<Transport, smtp::Error> {
        let mut builder = match (self.tls, self.port) {
            (false, _) => Transport::builder_dangerous(&self.host),
            (true, 465) => Transport::relay(&self.host)?,
            (true, _) => Transport::starttls_relay(&self.host)?,
        };
        if let Some(username) = self.username.clone() {
            let password = self.password.clone().unwrap_or_default();
            builder = builder.credentials(Credentials::new(username, password));
        }
        Ok(builder.port(self.port).build())
    }
}

struct Mail {
    subject: String,
    body: String,
}

pub async fn send(store: &Store, to: &str, uid: &str, event: &Event) -> SendResult {
    let Some(settings) = MailSettings::load(store).map_err(not_sent)? else {
        return Err("No mail server is set up.".to_owned());
    };
    let Some(mail) = compose(store, to, uid, event).await.map_err(not_sent)? else {
        return Ok(());
    };

    let from = settings.from.parse::<Mailbox>().map_err(not_sent)?;
    let to = to.parse::<Mailbox>().map_err(not_sent)?;
    let message = Message::builder()
        .message_id(Some(format!("<{uid}@{}>", from.email.domain())))
        .from(from)
        .to(to)
        .subject(mail.subject.replace(char::is_control, " "))
        .header(ContentType::TEXT_PLAIN)
        .body(mail.body)
        .map_err(not_sent)?;

    let transport = settings.transport().map_err(not_sent)?;
    transport.send(message).await.map_err(not_sent)?;
    Ok(())
}

fn not_sent(cause: impl std::fmt::Display) -> String {
    format!("The mail was not sent: {cause}.")
}

/// None if there is no longer anything to say.
async fn compose(store: &Store, to: &str, uid: &str, event: &Event) -> Result<Option<Mail>> {
    let installation = store.registration().installation().await?;
    let site = installation.public_url.unwrap_or_default();
    let mail = match event {
        Event::CaseOpened {
            reference,
            message,
            name,
            email,
            ..
        } => {
            let who = name.as_deref().or(email.as_deref()).unwrap_or("someone");
            Mail {
                subject: format!("Case {reference}: {who} needs help signing in"),
                body: format!("{message}\n\n{site}/admin/cases/{reference}\n"),
            }
        }
        Event::SignedUp {
            name,
            email,
            database,
            ..
        } => {
            let email = email.as_deref().unwrap_or_default();
            let database = store.config().database_name(database);
            Mail {
                subject: format!("{name} has signed up"),
                body: format!(
                    "{name} ({email}) asks for access to {database}.\n\n{site}/admin/sign-ups\n"
                ),
            }
        }
        Event::Test {} => Mail {
            subject: "A test from LaborLink".to_owned(),
            body: format!("Mail from {site} reaches you.\n"),
        },
        Event::LinksChanged { .. } => return Ok(None),
        Event::PasswordLink { member_id } => {
            let Some(token) = issue_password_token(store, *member_id, to, uid).await? else {
                return Ok(None);
            };
            let hours = TICKET_LIFE.num_hours();
            Mail {
                subject: "Choose your LaborLink password".to_owned(),
                body: format!(
                    "Choose your LaborLink password with this link. \
                     It works once, for {hours} hours.\n\n\
                     {site}/invitation/{token}\n\n\
                     If you did not expect this mail, you can ignore it.\n"
                ),
            }
        }
    };
    Ok(Some(mail))
}

/// Only while the address is still theirs, and nothing has ended the invitation meanwhile.
async fn issue_password_token(
    store: &Store,
    member: MemberId,
    to: &str,
    uid: &str,
) -> Result<Option<String>> {
    let locked = store.registration().lock().await?;
    let user = locked.user(member).await?.map(|user| user.record);
    let is_theirs = user.is_some_and(|user| user.active && user.email_key() == EmailKey::new(to));
    if !is_theirs || !locked.is_still_to_send(uid).await? {
        return Ok(None);
    }

    let token = random_token()?;
    let expires_at = Utc::now() + TICKET_LIFE;
    locked
        .issue_ticket(TicketPurpose::Invitation, &token, Some(member), expires_at)
        .await?;
    locked.commit().await?;
    Ok(Some(token))
}
