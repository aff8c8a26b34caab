//! What each mail says.

use chrono::Utc;
use rules::{
    DatabaseKey, EmailKey, MemberId, User,
    sign_in::{LEFT_DIRECTORY, LOST_GROUP},
};
use url::form_urlencoded::byte_serialize;

use crate::{
    Result,
    store::{Event, Store, TICKET_LIFE, TicketPurpose, secrets::random_token},
};

pub struct Mail {
    pub subject: String,
    pub body: String,
}

/// None if there is no longer anything to say.
pub async fn compose(
    store: &Store,
    site: &str,
    to: &str,
    uid: &str,
    event: &Event,
) -> Result<Option<Mail>> {
    let mail = match event {
        Event::CaseOpened {
            reference,
            code,
            message,
            name,
            email,
        } => {
            let who = name.as_deref().or(email.as_deref()).unwrap_or("someone");
            let trouble = match code.as_str() {
                LEFT_DIRECTORY => "may have left",
                LOST_GROUP => "has lost a group",
                _ => "needs help signing in",
            };
            Mail {
                subject: format!("Case {reference}: {who} {trouble}"),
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
        Event::DirectoryHeld { provider } => {
            let name = store.config().provider_name(provider);
            Mail {
                subject: format!("Changes from {name} wait for an administrator"),
                body: format!(
                    "{name} asks to change the access of many people at once. \
                     That waits until an administrator confirms it.\n\n\
                     {site}/admin/providers/{provider}/directory\n"
                ),
            }
        }
        Event::Test {} => Mail {
            subject: "A test from LaborLink".to_owned(),
            body: format!("Mail from {site} reaches you.\n"),
        },
        Event::LinksChanged { .. } => return Ok(None),
        Event::SignUpApproved {
            member_id,
            database,
        } => {
            if !is_still_approved(store, *member_id, database, to).await? {
                return Ok(None);
            }
            let database = store.config().database_name(database);
            Mail {
                subject: "Your sign-up is approved".to_owned(),
                body: format!(
                    "You now have access to {database}. Sign in as {to}, \
                     with the password that you chose.\n\n{site}/\n"
                ),
            }
        }
        Event::PasswordLink { member_id, next } => {
            let Some(token) = issue_password_token(store, *member_id, to, uid).await? else {
                return Ok(None);
            };
            let query = next.as_ref().map_or_else(String::new, |path| {
                format!(
                    "?next={}",
                    String::from_iter(byte_serialize(path.as_bytes()))
                )
            });
            let hours = TICKET_LIFE.num_hours();
            Mail {
                subject: "Choose your LaborLink password".to_owned(),
                body: format!(
                    "Choose your LaborLink password with this link. \
                     It works once, for {hours} hours.\n\n\
                     {site}/invitation/{token}{query}\n\n\
                     If you did not expect this mail, you can ignore it.\n"
                ),
            }
        }
    };
    Ok(Some(mail))
}

fn is_at(user: &User, address: &str) -> bool {
    user.active && user.email_key() == EmailKey::new(address)
}

/// The approval may have been undone while the mail waited.
async fn is_still_approved(
    store: &Store,
    member: MemberId,
    database: &DatabaseKey,
    to: &str,
) -> Result<bool> {
    let Some((user, links)) = store.registration().user_with_links(member).await? else {
        return Ok(false);
    };
    let link = links.iter().find(|link| link.database == *database);
    Ok(is_at(&user.record, to) && link.is_some_and(|link| !link.is_awaiting()))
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
    let is_theirs = user.is_some_and(|user| is_at(&user, to));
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
