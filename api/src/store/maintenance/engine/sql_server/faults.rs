//! What the driver's errors, and SQL Server's, mean.

use tiberius::error::{Error, TokenError};

use super::super::{Cause, Fault};

/// The first number that a trigger or a procedure can raise.
const RAISED: u32 = 50_000;
/// Babelfish gives this to every error that it has no number of SQL Server's for.
const UNNUMBERED: u32 = 33_557_097;
/// From here on the server is short of something, or broken.
const SEVERE: u8 = 17;
const NO_TLS: &str = "the server does not offer it";

impl From<Error> for Fault {
    fn from(error: Error) -> Self {
        match error {
            Error::Server(reported) => reported_by_the_server(&reported),
            Error::Io { message, .. } => Self::new(Cause::Outage, message),
            // The driver has read a value that it cannot decode, and would again.
            Error::Encoding(_) | Error::Utf8 | Error::Utf16 => Self::new(Cause::Rule, error),
            _ => Self::new(Cause::Outage, error),
        }
    }
}

fn reported_by_the_server(error: &TokenError) -> Fault {
    let message = error.message();
    Fault::new(cause(error.code(), error.class(), message), message)
}

/// A trigger can raise any message, so what passes is listed, and the rest is refused.
fn cause(number: u32, severity: u8, message: &str) -> Cause {
    // One number stands for every kind of constraint. These words are not translated.
    let names_a_foreign_key =
        || message.to_uppercase().contains("FOREIGN KEY") || message.contains(" REFERENCE ");
    match number {
        UNNUMBERED if message.contains("lock timeout") => Cause::Locked,
        RAISED.. => Cause::Rule,
        2601 | 2627 => Cause::Unique,
        547 if names_a_foreign_key() => Cause::ForeignKey,
        229 | 230 | 262 | 297 | 300 | 916 => Cause::MissingRight,
        1222 => Cause::Locked,
        3906 => Cause::ReadOnly,
        911 | 4060 => Cause::NoSuchDatabase,
        18452 | 18456 | 18470 | 18486..=18488 => Cause::Password,
        // A deadlock, a conflict between snapshots, a row that moved under a scan, a lost session.
        1205 | 3960 | 601 | 596 | 3971 => Cause::Outage,
        // The database is being restored, recovered or upgraded, or is for one user only.
        921..=927 | 942 | 945 | 952 | 6005 | 17142 | 18401 | 18461 => Cause::Outage,
        // A replica that is not the primary one, or a move or a limit in Azure.
        976 | 978 | 983 | 4221 | 10928 | 10929 | 40197 | 40501 | 40613 | 49918..=49920 => {
            Cause::Outage
        }
        _ if severity >= SEVERE => Cause::Outage,
        _ => Cause::Rule,
    }
}

/// Whatever keeps a connection from being made, no change has been refused.
pub fn of_connecting(error: Error) -> Fault {
    const NOT_SQL_SERVER: &str = "what answers there is not SQL Server";
    match error {
        // What follows is advice on the driver's own methods.
        Error::Tls(words) => {
            let (words, _) = words
                .split_once(" To connect anyway")
                .unwrap_or((&words, ""));
            Fault::new(Cause::Tls, words)
        }
        Error::Protocol(words) if words.contains("encryption level") => {
            Fault::new(Cause::Tls, NO_TLS)
        }
        Error::Io {
            kind: std::io::ErrorKind::InvalidData | std::io::ErrorKind::InvalidInput,
            message,
        } => Fault::new(Cause::Tls, message),
        Error::Io { message, .. } => Fault::new(
            Cause::Host,
            format!("{NOT_SQL_SERVER}, or it hung up ({message})"),
        ),
        Error::Server(reported) => {
            let mut fault = reported_by_the_server(&reported);
            if fault.is_refusal() {
                fault.cause = Cause::Outage;
            }
            fault
        }
        _ => Fault::new(Cause::Host, NOT_SQL_SERVER),
    }
}

/// For whoever has typed the URL.
pub fn with_advice(fault: Fault) -> Fault {
    let on_tls = if fault.message == NO_TLS {
        "Give the server a certificate, or go without by Encrypt=False."
    } else {
        "The certificate must name the host, and come from one of the system's authorities or \
         from the one in the file that ServerCertificate names. TrustServerCertificate=True \
         takes any certificate."
    };
    let on_database = "A login that has no user in the database is told the same.";
    fault
        .advised(Cause::Tls, on_tls)
        .advised(Cause::NoSuchDatabase, on_database)
}

#[cfg(test)]
mod tests {
    use super::{Cause, cause};

    /// Babelfish has other numbers for most of these, so no test against it sees them.
    #[test]
    fn what_passes_is_no_refusal() {
        let foreign_key = "The UPDATE statement conflicted with the FOREIGN KEY constraint \"k\".";
        let check = "The UPDATE statement conflicted with the CHECK constraint \"c\".";
        for (number, severity, message, expected) in [
            (2601, 14, "", Cause::Unique),
            (547, 16, foreign_key, Cause::ForeignKey),
            (547, 16, check, Cause::Rule),
            (229, 14, "", Cause::MissingRight),
            (207, 16, "", Cause::Rule),
            (2628, 16, "", Cause::Rule),
            (3609, 16, "", Cause::Rule),
            (50000, 18, "", Cause::Rule),
            (1222, 16, "", Cause::Locked),
            (3906, 16, "", Cause::ReadOnly),
            (1205, 13, "", Cause::Outage),
            (9002, 17, "", Cause::Outage),
            (927, 14, "", Cause::Outage),
            (4060, 11, "", Cause::NoSuchDatabase),
            (18456, 14, "", Cause::Password),
        ] {
            assert_eq!(cause(number, severity, message), expected, "{number}");
        }
    }
}
