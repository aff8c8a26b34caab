//! Whether an entry's account is disabled. A lock after wrong passwords passes, and is not that.

use chrono::Utc;
use ldap3::SearchEntry;
use rules::DirectoryKind;

use super::entry::values;

pub const ATTRIBUTES: [&str; 4] = [
    "userAccountControl",
    "accountExpires",
    "nsAccountLock",
    "pwdAccountLockedTime",
];

const ACCOUNT_DISABLED: i64 = 2;
/// Windows counts tenths of a microsecond from 1601.
const TICKS_PER_SECOND: i64 = 10_000_000;
const SECONDS_BEFORE_1970: i64 = 11_644_473_600;
/// What OpenLDAP's password policy has for a lock that only an administrator lifts.
const LOCKED_FOR_GOOD: &str = "000001010000Z";

/// None if Active Directory does not let the service account see.
pub fn is_active(kind: DirectoryKind, entry: &SearchEntry) -> Option<bool> {
    let first = |attribute| values(entry, attribute).into_iter().next();
    let number = |attribute| first(attribute)?.parse::<i64>().ok();
    let is = |attribute, value: &str| {
        first(attribute).is_some_and(|own| own.eq_ignore_ascii_case(value))
    };

    match kind {
        DirectoryKind::ActiveDirectory => {
            let is_disabled = number("userAccountControl")? & ACCOUNT_DISABLED != 0;
            let expiry = number("accountExpires").filter(|ticks| *ticks > 0);
            let has_expired = expiry.is_some_and(|ticks| {
                ticks / TICKS_PER_SECOND - SECONDS_BEFORE_1970 <= Utc::now().timestamp()
            });
            Some(!is_disabled && !has_expired)
        }
        DirectoryKind::Plain => {
            Some(!is("nsAccountLock", "true") && !is("pwdAccountLockedTime", LOCKED_FOR_GOOD))
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn with(kind: DirectoryKind, attributes: &[(&str, &str)]) -> Option<bool> {
        let owned = |(name, value): &(&str, &str)| ((*name).to_owned(), vec![(*value).to_owned()]);
        let entry = SearchEntry {
            dn: String::new(),
            attrs: attributes.iter().map(owned).collect(),
            bin_attrs: Default::default(),
        };
        is_active(kind, &entry)
    }

    #[test]
    fn an_account_in_active_directory_is_disabled_by_its_flag_or_its_expiry() {
        let account = |flags, expires| {
            with(
                DirectoryKind::ActiveDirectory,
                &[("userAccountControl", flags), ("accountExpires", expires)],
            )
        };

        assert_eq!(account("512", "0"), Some(true));
        assert_eq!(account("512", "9223372036854775807"), Some(true));
        assert_eq!(account("514", "0"), Some(false));
        assert_eq!(account("512", "132000000000000000"), Some(false));
        assert_eq!(with(DirectoryKind::ActiveDirectory, &[]), None);
    }

    #[test]
    fn a_lock_after_wrong_passwords_is_no_leaving() {
        let plain = |attribute, value| with(DirectoryKind::Plain, &[(attribute, value)]);

        assert_eq!(plain("pwdAccountLockedTime", "20260101120000Z"), Some(true));
        assert_eq!(plain("pwdAccountLockedTime", LOCKED_FOR_GOOD), Some(false));
        assert_eq!(plain("nsAccountLock", "TRUE"), Some(false));
    }
}
