//! Checking a directory's settings.

use url::Url;

use crate::{
    Ldap, Problem,
    input::{Field, MAX_SUBJECT},
};

const MAX_CERTIFICATES: usize = 20_000;

impl Ldap {
    pub(crate) fn checked(mut self) -> Result<Self, Problem> {
        let field = Field("input.ldap.urls", "server");
        self.urls = self
            .urls
            .iter()
            .map(|url| self.checked_url(field.required(url)?, field.0))
            .collect::<Result<_, _>>()?;
        field.present(self.urls.first())?;
        for (name, field) in [
            (&mut self.base_dn, Field("input.ldap.baseDn", "base DN")),
            (
                &mut self.bind_dn,
                Field("input.ldap.bindDn", "service account"),
            ),
        ] {
            *name = field.present(field.optional_up_to(Some(name), MAX_SUBJECT)?)?;
        }
        for (attribute, path) in [
            (&mut self.login_attribute, "input.ldap.loginAttribute"),
            (&mut self.subject_attribute, "input.ldap.subjectAttribute"),
            (&mut self.email_attribute, "input.ldap.emailAttribute"),
            (&mut self.name_attribute, "input.ldap.nameAttribute"),
            (&mut self.groups_attribute, "input.ldap.groupsAttribute"),
            (&mut self.labor_id_attribute, "input.ldap.laborIdAttribute"),
        ] {
            *attribute = Field(path, "attribute").optional(attribute.as_deref())?;
            if attribute
                .as_ref()
                .is_some_and(|name| !name.chars().all(|c| c.is_ascii_alphanumeric() || c == '-'))
            {
                return Err(Problem::invalid(
                    "An attribute's name has only letters, digits and hyphens.",
                )
                .at(path));
            }
        }
        self.ca_certificate = self
            .ca_certificate
            .map(|pem| pem.trim().to_owned())
            .filter(|pem| !pem.is_empty());
        let is_public = |pem: &String| {
            pem.contains("-----BEGIN CERTIFICATE-----")
                && !pem.contains("PRIVATE KEY")
                && pem.len() <= MAX_CERTIFICATES
        };
        match self.ca_certificate.as_ref().is_none_or(is_public) {
            true => Ok(self),
            false => Err(Problem::invalid(
                "Paste the authority's certificate as PEM, and no private key.",
            )
            .at("input.ldap.caCertificate")),
        }
    }

    fn checked_url(&self, text: String, field: &str) -> Result<String, Problem> {
        let url = Url::parse(&text)
            .ok()
            .filter(|url| url.username().is_empty() && url.path().len() <= 1);
        let loopback = |host| ["localhost", "127.0.0.1", "[::1]"].contains(&host);
        let fault = match url.as_ref().map(|url| (url.scheme(), url.host_str())) {
            Some(("ldaps", Some(_))) => return Ok(text),
            Some(("ldap", Some(host))) if self.start_tls || loopback(host) => return Ok(text),
            Some(("ldap", Some(_))) => {
                "would get passwords in the clear. Use ldaps://, or StartTLS"
            }
            _ => "is not a server. Write it as ldaps://dc1.corp.example",
        };
        Err(Problem::invalid(format!("“{text}” {fault}.")).at(field))
    }
}
