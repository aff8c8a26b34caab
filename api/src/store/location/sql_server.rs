//! Where a SQL Server database is, from a URL or from an ADO.NET connection string.

use std::collections::BTreeMap;

use percent_encoding::percent_decode_str;
use rules::Problem;
use tiberius::{AuthMethod, Config, EncryptionLevel};
use url::Url;

const SCHEME: &str = "sqlserver://";
const DEFAULT_PORT: u16 = 1433;

/// What the connections keep from someone on the network.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Protection {
    /// TLS, with a certificate that is checked.
    Verified,
    /// TLS, with any certificate.
    Unverified,
    /// `Encrypt=False`: at most the login is encrypted, unless the server insists on more.
    LoginOnly,
}

/// Not `Debug`: it holds a password.
pub struct SqlServerAddress {
    given: String,
    /// The same for two that name one database in the same way.
    identity: String,
    config: Config,
    pub protection: Protection,
}

impl PartialEq for SqlServerAddress {
    fn eq(&self, other: &Self) -> bool {
        self.given == other.given
    }
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Setting {
    Server,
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
    fn called(keyword: &str) -> Option<Self> {
        Some(match &*keyword.replace([' ', '_'], "").to_lowercase() {
            "server" | "datasource" | "address" | "addr" | "networkaddress" => Self::Server,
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
struct Settings(BTreeMap<Setting, String>);

impl Settings {
    fn set(&mut self, setting: Setting, value: &str) {
        if !value.is_empty() {
            self.0.insert(setting, value.to_owned());
        }
    }

    fn get(&self, setting: Setting) -> Option<&str> {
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

    fn protection(&self) -> Result<Protection, Problem> {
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

    fn must_have_a_sql_login(&self) -> Result<(), Problem> {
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

/// As ADO.NET writes it: `tcp:host\instance,port`.
struct Server<'a> {
    host: &'a str,
    /// None where a port is given, which is then the instance's.
    instance: Option<&'a str>,
    port: Option<u16>,
}

impl<'a> Server<'a> {
    fn parse(text: &'a str) -> Result<Self, Problem> {
        let text = match text.split_once(':') {
            Some((protocol, rest)) if protocol.eq_ignore_ascii_case("tcp") => rest,
            _ => text,
        };
        let (name, port) = match text.split_once(',') {
            Some((name, port)) => (name, Some(port.trim().parse())),
            None => (text, None),
        };
        let (host, instance) = match name.split_once('\\') {
            Some((host, instance)) => (host, Some(instance.trim())),
            None => (name, None),
        };
        let host = match host.trim() {
            "." | "(local)" => "localhost",
            other => other,
        };
        match (url::Host::parse(host), port.transpose()) {
            (Ok(_), Ok(port)) if !host.starts_with('(') => Ok(Self {
                host,
                instance: instance.filter(|_| port.is_none()),
                port,
            }),
            _ => Err(Problem::invalid(
                "Name the server as host, host,port or host\\instance. LaborLink reaches it by \
                 TCP only.",
            )),
        }
    }

    fn identity(&self) -> String {
        let host = self.host.to_lowercase().replace("localhost", "127.0.0.1");
        match self.instance {
            Some(instance) => format!("{host}\\{instance}"),
            None => format!("{host},{}", self.port.unwrap_or(DEFAULT_PORT)),
        }
    }
}

impl SqlServerAddress {
    /// Whether the text is of a kind that [`Self::parse`] takes, right or not.
    pub fn is_meant(text: &str) -> bool {
        after_scheme(text).is_some() || settings_in(text).get(Setting::Server).is_some()
    }

    pub fn parse(text: &str) -> Result<Self, Problem> {
        let (mut config, settings) = match after_scheme(text) {
            None => from_connection_string(text)?,
            Some(rest) => match rest.split_once(';') {
                // As JDBC and Prisma write it: a host, and then keywords.
                Some((host, pairs)) if has_only_a_host(host) && names_a_user(pairs) => {
                    let server = host.replace(':', ",");
                    from_connection_string(&format!("Server={server};{pairs}"))?
                }
                _ => from_url(&format!("{SCHEME}{rest}"))?,
            },
        };
        settings.must_have_a_sql_login()?;

        let server = Server::parse(settings.get(Setting::Server).unwrap_or_default())?;
        config.host(server.host);
        if let Some(port) = server.port {
            config.port(port);
        }
        if let Some(instance) = server.instance {
            config.instance_name(instance);
        }
        let Some(database) = settings.get(Setting::Database) else {
            return Err(Problem::invalid(
                "Name the database, as /name after the host of a URL, or as Database=name.",
            ));
        };
        config.database(database);
        config.application_name("LaborLink");

        let protection = settings.protection()?;
        protect(&mut config, protection, &settings);
        Ok(Self {
            given: text.to_owned(),
            identity: format!("{}/{database}", server.identity()).to_lowercase(),
            config,
            protection,
        })
    }

    pub fn config(&self) -> Config {
        self.config.clone()
    }

    pub(super) fn is_same_database(&self, other: &Self) -> bool {
        self.identity == other.identity
    }
}

fn after_scheme(text: &str) -> Option<&str> {
    let text = text.strip_prefix("jdbc:").unwrap_or(text);
    let (scheme, rest) = text.split_at_checked(SCHEME.len())?;
    scheme.eq_ignore_ascii_case(SCHEME).then_some(rest)
}

fn has_only_a_host(text: &str) -> bool {
    !text.contains(['@', '/', '?'])
}

fn names_a_user(pairs: &str) -> bool {
    let settings = settings_in(pairs);
    [
        Setting::User,
        Setting::IntegratedSecurity,
        Setting::Database,
    ]
    .into_iter()
    .any(|setting| settings.get(setting).is_some())
}

/// The driver keeps to itself what it has read, and lacks the spellings that Microsoft's tools now
/// write. So these few plain values are picked out here.
fn settings_in(connection_string: &str) -> Settings {
    let mut settings = Settings::default();
    for pair in connection_string.split(';') {
        if let Some((keyword, value)) = pair.split_once('=')
            && let Some(setting) = Setting::called(keyword.trim())
        {
            settings.set(setting, value.trim().trim_matches(['"', '\'', '{', '}']));
        }
    }
    settings
}

/// The driver reads the login, since a password may hold anything.
fn from_connection_string(text: &str) -> Result<(Config, Settings), Problem> {
    if !text.is_ascii() {
        return Err(Problem::invalid(
            "A connection string can have only ASCII characters. Write it as a URL instead: \
             sqlserver://user:password@host/database.",
        ));
    }
    // Of a keyword that is given twice the last counts, so these leave the rest to `parse`.
    let login = format!("{text};Server=localhost;Encrypt=True;TrustServerCertificate=False");
    let config = Config::from_ado_string(&login).map_err(|_| {
        Problem::invalid(
            "The connection string cannot be read. Write it as keyword=value;keyword=value, with \
             double quotes around a value that has a semicolon or starts with a quote or a brace.",
        )
    })?;
    Ok((config, settings_in(text)))
}

fn from_url(text: &str) -> Result<(Config, Settings), Problem> {
    let unreadable = || {
        Problem::invalid(
            "Write the URL as sqlserver://user:password@host:port/database. In a password, write \
             / ? # and % as %2F %3F %23 and %25.",
        )
    };
    let url = Url::parse(text).map_err(|_| unreadable())?;
    let decoded = |part: &str| percent_decode_str(part).decode_utf8_lossy().into_owned();
    // Part of a password, most likely, which no message may repeat.
    if url[url::Position::BeforePath..].contains('@') || url.fragment().is_some() {
        return Err(unreadable());
    }

    let mut settings = Settings::default();
    for (name, value) in url.query_pairs() {
        match Setting::called(&name) {
            Some(setting) if setting != Setting::Server => settings.set(setting, &value),
            _ => {
                return Err(Problem::invalid(format!(
                    "The URL has the unknown parameter “{name}”. It takes database, encrypt, \
                     trustServerCertificate, serverCertificate and hostNameInCertificate."
                )));
            }
        }
    }

    let mut server = url.host_str().unwrap_or_default().to_owned();
    let path = decoded(url.path().trim_matches('/'));
    // Beside a parameter for the database, the path names an instance, as Go's driver has it.
    match settings.get(Setting::Database) {
        None => settings.set(Setting::Database, &path),
        Some(_) if path.is_empty() => {}
        Some(_) => server = format!("{server}\\{path}"),
    }
    if let Some(port) = url.port() {
        server = format!("{server},{port}");
    }
    settings.set(Setting::Server, &server);
    settings.set(Setting::User, &decoded(url.username()));

    let mut config = Config::new();
    config.authentication(AuthMethod::sql_server(
        settings.get(Setting::User).unwrap_or_default(),
        decoded(url.password().unwrap_or_default()),
    ));
    Ok((config, settings))
}

fn protect(config: &mut Config, protection: Protection, settings: &Settings) {
    if let Some(name) = settings.get(Setting::HostNameInCertificate) {
        config.hostname_in_certificate(name);
    }
    match protection {
        Protection::Verified => {
            let own = settings.get(Setting::Authority);
            for file in own.into_iter().chain(super::displaced_authorities()) {
                config.trust_cert_ca(file);
            }
        }
        Protection::Unverified => config.trust_cert(),
        Protection::LoginOnly => {
            config.encryption(EncryptionLevel::Off);
            config.trust_cert();
        }
    }
}
