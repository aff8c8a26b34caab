//! Checking a directory's settings.

use url::Url;

use crate::{
    Ldap, Problem,
    input::{Field, MAX_SUBJECT},
};

const URLS_PATH: &str = "input.ldap.urls";
const MAX_PEM_BYTES: usize = 20_000;

impl Ldap {
    pub(crate) fn checked(mut self) -> Result<Self, Problem> {
        let server = Field::new(URLS_PATH, "server");
        self.urls = self
            .urls
            .iter()
            .map(|url| self.checked_url(server.required(url)?))
            .collect::<Result<_, _>>()?;
        server.present(self.urls.first())?;

        self.base_dn = checked_dn(Field::new("input.ldap.baseDn", "base DN"), &self.base_dn)?;
        self.bind_dn = checked_dn(
            Field::new("input.ldap.bindDn", "service account"),
            &self.bind_dn,
        )?;

        for (attribute, path) in [
            (&mut self.login_attribute, "input.ldap.loginAttribute"),
            (&mut self.subject_attribute, "input.ldap.subjectAttribute"),
            (&mut self.email_attribute, "input.ldap.emailAttribute"),
            (&mut self.name_attribute, "input.ldap.nameAttribute"),
            (&mut self.groups_attribute, "input.ldap.groupsAttribute"),
            (&mut self.labor_id_attribute, "input.ldap.laborIdAttribute"),
        ] {
            *attribute = checked_attribute(path, attribute.as_deref())?;
        }

        self.ca_certificate = checked_certificate(self.ca_certificate.as_deref())?;
        Ok(self)
    }

    fn checked_url(&self, text: String) -> Result<String, Problem> {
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
        Err(Problem::invalid(format!("“{text}” {fault}.")).at(URLS_PATH))
    }
}

fn checked_dn(field: Field, text: &str) -> Result<String, Problem> {
    field.present(field.optional_up_to(Some(text), MAX_SUBJECT)?)
}

fn checked_attribute(path: &str, text: Option<&str>) -> Result<Option<String>, Problem> {
    let Some(name) = Field::new(path, "attribute").optional(text)? else {
        return Ok(None);
    };
    if name.chars().all(|c| c.is_ascii_alphanumeric() || c == '-') {
        return Ok(Some(name));
    }
    let message = "An attribute's name has only letters, digits and hyphens.";
    Err(Problem::invalid(message).at(path))
}

fn checked_certificate(text: Option<&str>) -> Result<Option<String>, Problem> {
    let Some(pem) = text.map(str::trim).filter(|pem| !pem.is_empty()) else {
        return Ok(None);
    };
    let is_public = pem.contains("-----BEGIN CERTIFICATE-----") && !pem.contains("PRIVATE KEY");
    if is_public && pem.len() <= MAX_PEM_BYTES {
        return Ok(Some(pem.to_owned()));
    }
    let message = "Paste the authority's certificate as PEM, and no private key.";
    Err(Problem::invalid(message).at("input.ldap.caCertificate"))
}
