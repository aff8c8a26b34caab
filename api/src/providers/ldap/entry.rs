//! From a directory's entry to an identity.

use ldap3::SearchEntry;
use rules::{
    DirectoryKind, Ldap, Provider,
    sign_in::{EmailStatus, Identity, short_name},
};
use uuid::Uuid;

use crate::providers::{Fault, RawIdentity, Received};

pub struct Attributes<'a> {
    subject: &'a str,
    email: &'a str,
    name: &'a str,
    groups: &'a str,
    labor_id: Option<&'a str>,
}

impl<'a> Attributes<'a> {
    pub fn of(settings: &'a Ldap) -> Self {
        let usual_subject = if settings.kind == DirectoryKind::Plain {
            "entryUUID"
        } else {
            "objectGUID"
        };
        Self {
            subject: settings
                .subject_attribute
                .as_deref()
                .unwrap_or(usual_subject),
            email: settings.email_attribute.as_deref().unwrap_or("mail"),
            name: settings.name_attribute.as_deref().unwrap_or("displayName"),
            groups: settings.groups_attribute.as_deref().unwrap_or("memberOf"),
            labor_id: settings.labor_id_attribute.as_deref(),
        }
    }

    pub fn wanted(&self) -> Vec<&'a str> {
        [self.subject, self.email, self.name, "cn", self.groups]
            .into_iter()
            .chain(self.labor_id)
            .collect()
    }

    /// Each as it is listed, and by the value that its distinguished name starts with.
    pub fn listed_groups(&self, entry: &SearchEntry) -> Vec<String> {
        let listed = values(entry, self.groups);
        let short_names = listed.iter().filter_map(|dn| short_name(dn));
        short_names.chain(listed.iter().cloned()).collect()
    }

    pub fn identity(
        &self,
        provider: &Provider,
        entry: &SearchEntry,
        groups: Option<Vec<String>>,
    ) -> Result<Identity, Fault> {
        let first = |attribute: &str| values(entry, attribute).into_iter().next();
        let raw_identity = RawIdentity {
            subject: first(self.subject),
            email: first(self.email),
            email_status: EmailStatus::Unstated,
            name: first(self.name).or_else(|| first("cn")),
            labor_id: self.labor_id.and_then(first),
            groups,
            hosted_domain: None,
        };
        raw_identity.identity(provider, self.subject)
    }

    pub fn received(
        &self,
        provider: &Provider,
        entry: &SearchEntry,
        groups: Option<Vec<String>>,
    ) -> Received {
        let claims = self
            .wanted()
            .into_iter()
            .map(|attribute| (attribute.to_owned(), values(entry, attribute).join("; ")))
            .filter(|(_, value)| !value.is_empty())
            .collect();
        Received::of(self.identity(provider, entry, groups), claims)
    }
}

/// As text. Binary values that happen to be valid UTF-8 arrive among the text ones.
pub fn values(entry: &SearchEntry, attribute: &str) -> Vec<String> {
    let text = entry
        .attrs
        .iter()
        .filter(|(name, _)| name.eq_ignore_ascii_case(attribute))
        .flat_map(|(_, all)| all)
        .map(String::as_bytes);
    let binary = entry
        .bin_attrs
        .iter()
        .filter(|(name, _)| name.eq_ignore_ascii_case(attribute))
        .flat_map(|(_, all)| all)
        .map(Vec::as_slice);
    let readable = |bytes: &[u8]| match attribute.to_ascii_lowercase().as_str() {
        "objectguid" | "ms-ds-consistencyguid" => {
            Uuid::from_slice_le(bytes).ok().map(|guid| guid.to_string())
        }
        "objectsid" => sid(bytes),
        _ => String::from_utf8(bytes.to_vec()).ok(),
    };
    text.chain(binary).filter_map(readable).collect()
}

/// A revision, a count, a big-endian authority of six bytes, then little-endian parts of four.
fn sid(bytes: &[u8]) -> Option<String> {
    let (&[revision, count, a, b, c, d, e, f], rest) = bytes.split_first_chunk()?;
    let (parts, []) = rest.as_chunks::<4>() else {
        return None;
    };
    if parts.len() != usize::from(count) {
        return None;
    }
    let authority = u64::from_be_bytes([0, 0, a, b, c, d, e, f]);
    let numbers: String = parts
        .iter()
        .map(|part| format!("-{}", u32::from_le_bytes(*part)))
        .collect();
    Some(format!("S-{revision}-{authority}{numbers}"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_guid_that_happens_to_be_valid_text_is_still_read_as_binary() {
        let attrs = [("objectGUID".to_owned(), vec!["0123456789abcdef".to_owned()])].into();
        let entry = SearchEntry {
            dn: String::new(),
            attrs,
            bin_attrs: Default::default(),
        };
        assert_eq!(
            values(&entry, "objectguid"),
            ["33323130-3534-3736-3839-616263646566"]
        );
    }
}
