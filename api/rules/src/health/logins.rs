//! Logins that are stored otherwise than their provider sends them, as a GUID in capitals is.

use crate::{Draft, Login, Question, Ruling, User};

pub(super) struct Misspelled {
    pub stored: Login,
    pub right: Login,
    /// Another User, who has the right one.
    pub rival: Option<User>,
}

pub(super) fn misspelled(draft: &Draft) -> Ruling<Vec<Misspelled>> {
    let mut found = Vec::new();
    for provider in draft.config.providers.values() {
        if !provider.protocol.subject_kind().is_guid() {
            continue;
        }
        for stored in draft.logins(Question::AnyLoginAt(provider.key.clone()))? {
            let subject = provider.as_sent(&stored.subject);
            let key = provider.login_key(&subject);
            if key == stored.key {
                continue;
            }
            let member_id = stored.member_id;
            let rival = draft
                .login(&key)?
                .filter(|other| other.member_id != member_id);
            found.push(Misspelled {
                stored,
                right: Login {
                    key,
                    subject,
                    member_id,
                },
                rival: rival.map(|other| draft.user(other.member_id)).transpose()?,
            });
        }
    }
    Ok(found)
}

/// Two Users may have two spellings of one GUID. The first gets it, and the other is then a rival.
pub(super) fn correct(draft: &mut Draft) -> Ruling {
    for Misspelled { stored, right, .. } in misspelled(draft)? {
        match draft.login(&right.key)? {
            None => draft.put_login(right),
            Some(own) if own.member_id == stored.member_id => {}
            Some(_) => continue,
        }
        draft.remove_login(&stored);
    }
    Ok(())
}
