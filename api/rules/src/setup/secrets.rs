//! Changes that are only about a secret. It travels beside the plan, so the history says who
//! changed it and when, and cannot bring the old one back.

use crate::{DatabaseKey, Draft, Edit, Kind, Ruling, SecretName};

/// `server` is its host and port. None switches mail off.
pub fn set_mail_server(draft: &mut Draft, server: Option<&str>) -> Ruling {
    draft.push(Edit::Secret(SecretName::MailServer));
    let summary = match server {
        Some(server) => format!("Send mail through {server}"),
        None => "Switch mail off".to_owned(),
    };
    draft.summarize(Kind::SetMailServer, summary);
    Ok(())
}

/// Tokens that are out stay good.
pub fn rotate_signing_key(draft: &mut Draft) -> Ruling {
    draft.push(Edit::SigningKey);
    draft.summarize(Kind::RotateSigningKey, "Rotate the signing key");
    Ok(())
}

/// Gives the database a new sign-up key, or closes it for sign-up.
pub fn set_sign_up_key(draft: &mut Draft, key: &DatabaseKey, open: bool) -> Ruling {
    let database = draft.config.database(key);
    let name = &database.map_err(|problem| problem.at("database"))?.name;
    let summary = if open {
        format!("Make a sign-up key for {name}")
    } else {
        format!("Close {name} for sign-up")
    };
    draft.push(Edit::SignUpKey {
        database: key.clone(),
        open,
    });
    draft.summarize(Kind::SetSignUpKey, summary);
    Ok(())
}
