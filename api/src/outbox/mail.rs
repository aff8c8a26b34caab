//! Mail over SMTP.

use chrono::Utc;
use lettre::{
    AsyncSmtpTransport, AsyncTransport, Message, Tokio1Executor,
    message::{Mailbox, header::ContentType},
    transport::smtp::authentication::Credentials,
};
use rules::{EmailKey, Problem, input::Field};
use serde::{Deserialize, Serialize};

use super::RawIdentity;
use crate::{
    Result,
    store::{Event, LINK_LIFE, Store, TicketPurpose, secrets::random_token},
};

const LABEL: &str = "mail";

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
        Ok(store
            .unseal(LABEL)?
            .as_deref()
            .map(serde_json::from_str)
            .transpose()?)
    }

    /// None switches mail off. A password that is left out is kept, as long as it goes to the same server.
    pub(crate) async fn save(store: &Store, new: Option<Self>) -> Result {
        let old = Self::load(store)?;
        let json = new
            .map(|new| new.checked(old))
            .transpose()?
            .as_ref()
            .map(serde_json::to_string)
            .transpose()?;
        store.keep_secret(LABEL, json.as_deref()).await
    }

    fn checked(self, old: Option<Self>) -> Result<Self> {
        let host = Field("input.host", "mail server").required(&self.host)?;
        let username = Field("input.username", "user name").optional(self.username.as_deref())?;
        let typed = self.password.filter(|password| !password.is_empty());
        let (old_host, stored) = old.map(|old| (old.host, old.password)).unwrap_or_default();
        let needs_stored = typed.is_none() && username.is_some() && stored.is_some();
        if needs_stored && !old_host.eq_ignore_ascii_case(&host) {
            let message =
                "The stored password is sent to no other server. Type the password for this one.";
            return Err(Problem::invalid(message).at("input.password").into());
        }
        let password = typed.or(stored).filter(|_| username.is_some());
        if password.is_some()
            && !self.tls
            && !["localhost", "127.0.0.1", "::1"].contains(&host.as_str())
        {
            return Err(Problem::invalid("A password is sent only over TLS.")
                .at("input.tls")
                .into());
        }
        let from = self.from.trim().to_owned();
        from.parse::<Mailbox>().map_err(|_| {
            Problem::invalid("The sender is not an email address.").at("input.from")
        })?;
        Ok(Self {
            host,
            username,
            password,
            from,
            ..self
        })
    }

    fn transport(
        &self,
    ) -> std::result::Result<AsyncSmtpTransport<Tokio1Executor>, lettre::transport::smtp::Error>
    {
        type Transport = AsyncSmtpTransport<Tokio1Executor>;
        let mut builder = match (self.tls, self.port) {
            (false, _) => Transport::builder_dangerous(&self.host),
            (true, 465) => Transport::relay(&self.host)?,
            (true, _) => Transport::starttls_relay(&self.host)?,
        };
        if let Some(username) = self.username.clone() {
            builder = builder.credentials(Credentials::new(
                username,
                self.password.clone().unwrap_or_default(),
            ));
        }
        Ok(builder.port(self.port).build())
    }
}

pub async fn send(store: &Store, to: &str, uid: &str, event: &Event) -> RawIdentity {
    let why = |cause: &dyn std::fmt::Display| format!("The mail was not sent: {cause}.");
    let settings = MailSettings::load(store)
        .map_err(|error| why(&error))?
        .ok_or("No mail server is set up.")?;
    let Some((subject, body)) = words(store, to, uid, event)
        .await
        .map_err(|error| why(&error))?
    else {
        return Ok(());
    };
    let from: Mailbox = settings.from.parse().map_err(|cause| why(&cause))?;
    let message = Message::builder()
        .message_id(Some(format!("<{uid}@{}>", from.email.domain())))
        .from(from)
        .to(to.parse().map_err(|cause| why(&cause))?)
        .subject(subject.replace(char::is_control, " "))
        .header(ContentType::TEXT_PLAIN)
        .body(body)
        .map_err(|cause| why(&cause))?;
    settings
        .transport()
        .map_err(|cause| why(&cause))?
        .send(message)
        .await
        .map(drop)
        .map_err(|cause| why(&cause))
}

/// The subject and the body. None if there is no longer anything to say.
async fn words(
    store: &Store,
    to: &str,
    uid: &str,
    event: &Event,
) -> Result<Option<(String, String)>> {
    let site = store
        .registration()
        .installation()
        .await?
        .public_url
        .unwrap_or_default();
    Ok(match event {
        Event::CaseOpened {
            reference,
            message,
            name,
            email,
            ..
        } => {
            let who = name.as_deref().or(email.as_deref()).unwrap_or("someone");
            Some((
                format!("Case {reference}: {who} needs help signing in"),
                format!("{message}\n\n{site}/admin/cases/{reference}\n"),
            ))
        }
        Event::SignedUp {
            name,
            email,
            database,
            ..
        } => {
            let (email, database) = (
                email.as_deref().unwrap_or_default(),
                store.config().database_name(database),
            );
            Some((
                format!("{name} has signed up"),
                format!(
                    "{name} ({email}) asks for access to {database}.\n\n{site}/admin/sign-ups\n"
                ),
            ))
        }
        Event::Test {} => Some((
            "A test from LaborLink".to_owned(),
            format!("Mail from {site} reaches you.\n"),
        )),
        Event::LinksChanged { .. } => None,
        Event::PasswordLink { member_id } => {
            let locked = store.registration().lock().await?;
            // Only while the address is still theirs, and nothing has ended the link meanwhile.
            let user = locked.user(*member_id).await?.map(|user| user.record);
            let is_theirs =
                user.is_some_and(|user| user.active && user.email_key() == EmailKey::new(to));
            if !is_theirs || !locked.is_still_to_send(uid).await? {
                return Ok(None);
            }
            let token = random_token()?;
            locked
                .issue_ticket(
                    TicketPurpose::Invitation,
                    &token,
                    Some(*member_id),
                    Utc::now() + LINK_LIFE,
                )
                .await?;
            locked.commit().await?;
            let body = format!(
                "Choose your LaborLink password with this link. It works once, for {} hours.\n\n{site}/invitation/{token}\n\n\
                 If you did not expect this mail, you can ignore it.\n",
                LINK_LIFE.num_hours()
            );
            Some(("Choose your LaborLink password".to_owned(), body))
        }
    })
}
