//! Mail over SMTP.

mod compose;
mod oauth;
mod settings;

use lettre::{
    AsyncSmtpTransport, AsyncTransport, Message, Tokio1Executor,
    message::{Mailbox, SinglePart},
    transport::smtp::{
        authentication::{Credentials, Mechanism},
        extension::ClientId,
    },
};
use tokio::sync::Mutex;
use url::Url;

pub use oauth::MailOAuth;
pub use settings::MailSettings;

use super::SendResult;
use crate::store::{Event, Store};
use compose::compose;
use oauth::AccessToken;

type Transport = AsyncSmtpTransport<Tokio1Executor>;

/// It is held for as long as a connection is open, so an instance has one at a time: Microsoft 365
/// allows a mailbox three.
static LINE: Mutex<Option<AccessToken>> = Mutex::const_new(None);

pub async fn send(store: &Store, to: &str, uid: &str, event: &Event) -> SendResult {
    let Some(settings) = MailSettings::load(store).map_err(not_sent)? else {
        return Err("No mail server is set up.".to_owned());
    };
    let installation = store.registration().installation().await;
    let site = installation
        .map_err(not_sent)?
        .public_url
        .unwrap_or_default();
    let Some(mail) = compose(store, &site, to, uid, event)
        .await
        .map_err(not_sent)?
    else {
        return Ok(());
    };

    let from = settings.from.parse::<Mailbox>().map_err(not_sent)?;
    let own_name = own_name(&site, &from);
    let message = Message::builder()
        .message_id(Some(format!("<{uid}@{}>", from.email.domain())))
        .from(from)
        .to(to.parse().map_err(not_sent)?)
        .subject(mail.subject.replace(char::is_control, " "))
        .singlepart(SinglePart::plain(mail.body))
        .map_err(not_sent)?;

    let mut kept_token = LINE.lock().await;
    // It is put back only after a success, in case the token is why the mail was refused.
    let token = match &settings.oauth {
        Some(oauth) => Some(oauth.token(kept_token.take()).await.map_err(not_sent)?),
        None => None,
    };
    let transport = transport(&settings, own_name, token.as_ref())?;
    transport.send(message).await.map_err(not_sent)?;
    *kept_token = token;
    Ok(())
}

fn not_sent(cause: impl std::fmt::Display) -> String {
    let cause = cause.to_string();
    format!("The mail was not sent: {}.", cause.trim_end_matches('.'))
}

/// For `EHLO`. Google's relay refuses an address or `localhost` there.
fn own_name(site: &str, from: &Mailbox) -> ClientId {
    let site = Url::parse(site).ok();
    let host = site.as_ref().and_then(Url::domain);
    let host = host.filter(|host| host.contains('.'));
    ClientId::Domain(host.unwrap_or(from.email.domain()).to_owned())
}

fn transport(
    settings: &MailSettings,
    own_name: ClientId,
    token: Option<&AccessToken>,
) -> Result<Transport, String> {
    let builder = match (settings.tls, settings.port) {
        (false, _) => Transport::builder_dangerous(&settings.host),
        (true, 465) => Transport::relay(&settings.host).map_err(not_sent)?,
        (true, _) => Transport::starttls_relay(&settings.host).map_err(not_sent)?,
    };
    let builder = builder.port(settings.port).hello_name(own_name);
    let builder = match (settings.username.clone(), token) {
        (None, _) => builder,
        (Some(mailbox), Some(token)) => builder
            .authentication(vec![Mechanism::Xoauth2])
            .credentials(Credentials::new(mailbox, token.value.clone())),
        (Some(name), None) => {
            let password = settings.password.clone().unwrap_or_default();
            builder.credentials(Credentials::new(name, password))
        }
    };
    Ok(builder.build())
}
