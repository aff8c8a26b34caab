//! Where a SQL Server database is, from a URL or from an ADO.NET connection string.

mod server;
mod settings;
#[cfg(test)]
mod tests;

use percent_encoding::percent_decode_str;
use rules::Problem;
use tiberius::{AuthMethod, Config, EncryptionLevel};
use url::Url;

use server::Server;
use settings::{Setting, Settings, login_in, settings_in};

const SCHEME: &str = "sqlserver://";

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
    /// The file of a private authority, which is read for each connection.
    pub authority: Option<String>,
}

impl PartialEq for SqlServerAddress {
    fn eq(&self, other: &Self) -> bool {
        self.given == other.given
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
                    let server = match host.rsplit_once(':') {
                        Some((name, port)) if !port.ends_with(']') => format!("{name},{port}"),
                        _ => host.to_owned(),
                    };
                    from_connection_string(&format!("Server={server};{pairs}"))?
                }
                _ => from_url(&format!("{SCHEME}{rest}"))?,
            },
        };
        settings.must_have_a_sql_login()?;

        let server = Server::named_in(&settings)?;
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
            authority: settings.get(Setting::Authority).map(str::to_owned),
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

/// The driver reads the login, since a password may hold anything.
fn from_connection_string(text: &str) -> Result<(Config, Settings), Problem> {
    if !text.is_ascii() {
        return Err(Problem::invalid(
            "A connection string can have only ASCII characters. Write it as a URL instead: \
             sqlserver://user:password@host/database.",
        ));
    }
    let settings = settings_in(text);
    // In a spelling that the driver knows, should the text have none.
    let user = settings.get(Setting::User).unwrap_or_default();
    let login = format!("User ID=\"{}\";{text}", user.replace('"', "\"\""));
    let config = login_in(&login).ok_or_else(|| {
        Problem::invalid(
            "The connection string cannot be read. Write it as keyword=value;keyword=value, with \
             double quotes around a value that has a semicolon or starts with a quote or a brace.",
        )
    })?;
    Ok((config, settings))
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
    if url[url::Position::BeforePath..].contains(['@', ';']) || url.fragment().is_some() {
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
            if let Some(file) = super::displaced_authorities() {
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
