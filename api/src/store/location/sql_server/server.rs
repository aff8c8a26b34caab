//! A server's name.

use rules::Problem;

use super::settings::{Setting, Settings};

const DEFAULT_PORT: u16 = 1433;

/// As ADO.NET writes it: `tcp:host\instance,port`.
pub struct Server<'a> {
    pub host: &'a str,
    /// None where a port is given, which is then the instance's.
    pub instance: Option<&'a str>,
    pub port: Option<u16>,
}

impl<'a> Server<'a> {
    pub fn named_in(settings: &'a Settings) -> Result<Self, Problem> {
        let text = settings.get(Setting::Server).unwrap_or_default();
        let text = match text.split_once(':') {
            Some((protocol, rest)) if protocol.eq_ignore_ascii_case("tcp") => rest,
            _ => text,
        };
        let (name, port) = match text.split_once(',') {
            Some((name, port)) => (name, Some(port.trim())),
            None => (text, settings.get(Setting::Port)),
        };
        let (host, instance) = match name.split_once('\\') {
            Some((host, instance)) => (host, Some(instance.trim())),
            None => (name, settings.get(Setting::Instance)),
        };
        let host = match host.trim() {
            "." | "(local)" => "localhost",
            other => other,
        };
        match (url::Host::parse(host), port.map(str::parse).transpose()) {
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

    pub fn identity(&self) -> String {
        let host = self.host.to_lowercase().replace("localhost", "127.0.0.1");
        match self.instance {
            Some(instance) => format!("{host}\\{instance}"),
            None => format!("{host},{}", self.port.unwrap_or(DEFAULT_PORT)),
        }
    }
}
