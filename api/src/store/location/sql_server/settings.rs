//! The keywords of a connection string, which are the parameters of a URL too.

use std::collections::BTreeMap;

use rules::Problem;
use tiberius::Config;

use super::Protection;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Setting {
    Server,
    Port,
    Instance,
    Database,
    User,
    Encrypt,
    TrustServerCertificate,
    Authority,
    HostNameInCertificate,
    IntegratedSecurity,
    Authentication,
}

impl Setting {
    /// Each driver has its own spellings, with and without spaces.
    pub fn called(keyword: &str) -> Option<Self> {
        Some(match &*keyword.replace([' ', '_'], "").to_lowercase() {
            "server" | "datasource" | "address" | "addr" | "networkaddress" => Self::Server,
            "port" | "portnumber" => Self::Port,
            "instance" | "instancename" => Self::Instance,
            "database" | "initialcatalog" | "databasename" => Self::Database,
            "userid" | "uid" | "user" | "username" => Self::User,
            "encrypt" => Self::Encrypt,
            "trustservercertificate" => Self::TrustServerCertificate,
            "servercertificate" | "trustservercertificateca" | "certificate" => Self::Authority,
            "hostnameincertificate" => Self::HostNameInCertificate,
            "integratedsecurity" | "trustedconnection" => Self::IntegratedSecurity,
            "authentication" => Self::Authentication,
            _ => return None,
        })
    }
}

/// All but the password. A blank counts as left out.
#[derive(Default)]
pub struct Settings(BTreeMap<Setting, String>);

impl Settings {
    pub fn set(&mut self, setting: Setting, value: &str) {
        if !value.is_empty() {
            self.0.insert(setting, value.to_owned());
        }
    }

    pub fn get(&self, setting: Setting) -> Option<&str> {
        self.0.get(&setting).map(String::as_str)
    }

    fn flag(&self, setting: Setting, name: &str) -> Result<Option<bool>, Problem> {
        let Some(value) = self.get(setting) else {
            return Ok(None);
        };
        match &*value.to_lowercase() {
            "true" | "yes" | "mandatory" | "sspi" => Ok(Some(true)),
            "false" | "no" | "optional" | "disable" => Ok(Some(false)),
            _ => Err(Problem::invalid(format!("Set {name} to True or False."))),
        }
    }

    pub fn protection(&self) -> Result<Protection, Problem> {
        let encrypts = self.flag(Setting::Encrypt, "Encrypt")?;
        let trusts = self.flag(Setting::TrustServerCertificate, "TrustServerCertificate")?;
        let protection = match (encrypts, trusts) {
            (Some(false), _) => Protection::LoginOnly,
            (_, Some(true)) => Protection::Unverified,
            _ => Protection::Verified,
        };
        if protection != Protection::Verified && self.get(Setting::Authority).is_some() {
            return Err(Problem::invalid(
                "With Encrypt=False or TrustServerCertificate=True, the certificate that is named \
                 would not be checked. Leave one of them out.",
            ));
        }
        Ok(protection)
    }

    pub fn must_have_a_sql_login(&self) -> Result<(), Problem> {
        let is_windows = self.flag(Setting::IntegratedSecurity, "Integrated Security")?;
        let is_entra = self
            .get(Setting::Authentication)
            .is_some_and(|method| !method.replace(' ', "").eq_ignore_ascii_case("SqlPassword"));
        if is_windows == Some(true) || is_entra || self.get(Setting::User).is_none() {
            return Err(Problem::invalid(
                "LaborLink signs in to SQL Server with a SQL login, and not with a Windows or \
                 Entra account. Give its user name and password.",
            ));
        }
        Ok(())
    }
}

/// What the driver makes of the login in these pairs. None if it cannot read them.
pub fn login_in(pairs: &str) -> Option<Config> {
    // Of a keyword that is given twice the last counts, so these leave the rest to the settings.
    let rest = "Server=localhost;Encrypt=True;TrustServerCertificate=False;ApplicationIntent=";
    Config::from_ado_string(&format!("{pairs};{rest}")).ok()
}

/// The driver keeps to itself what it has read, and lacks the spellings that Microsoft's tools now
/// write. So these few plain values are picked out here.
pub fn settings_in(connection_string: &str) -> Settings {
    let mut settings = Settings::default();
    let mut pair = String::new();
    for piece in connection_string.split_inclusive(';') {
        pair.push_str(piece);
        // What the driver cannot read yet has ended at a semicolon inside quotes.
        if login_in(&pair.replace(|letter: char| !letter.is_ascii(), "?")).is_none() {
            continue;
        }
        if let Some((keyword, value)) = pair.trim_end_matches(';').split_once('=')
            && let Some(setting) = Setting::called(keyword.trim())
        {
            settings.set(setting, value.trim().trim_matches(['"', '\'', '{', '}']));
        }
        pair.clear();
    }
    settings
}
