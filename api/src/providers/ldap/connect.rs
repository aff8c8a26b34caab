//! Reaching one of a directory's servers.

use std::{sync::Arc, time::Duration};

use ldap3::{LdapConnAsync, LdapConnSettings};
use rules::Ldap;
use rustls::{
    ClientConfig, RootCertStore,
    pki_types::{CertificateDer, pem::PemObject},
};

use crate::providers::Fault;

const CONNECT_TIMEOUT: Duration = Duration::from_secs(4);

pub async fn to(url: &str, settings: &Ldap) -> Result<ldap3::Ldap, Fault> {
    let mut options = LdapConnSettings::new()
        .set_conn_timeout(CONNECT_TIMEOUT)
        .set_starttls(settings.start_tls && url.starts_with("ldap:"));
    if let Some(pem) = &settings.ca_certificate {
        options = options.set_config(tls_config(pem)?);
    }
    let (connection, ldap) = LdapConnAsync::with_settings(options, url).await?;
    tokio::spawn(connection.drive());
    Ok(ldap)
}

/// Trusts only the authorities in `pem`.
fn tls_config(pem: &str) -> Result<Arc<ClientConfig>, Fault> {
    let mut roots = RootCertStore::empty();
    roots.add_parsable_certificates(CertificateDer::pem_slice_iter(pem.as_bytes()).flatten());
    if roots.is_empty() {
        return Err(Fault::Certificate(
            "the authority's certificate cannot be read".to_owned(),
        ));
    }

    let crypto = Arc::new(rustls::crypto::aws_lc_rs::default_provider());
    let config = ClientConfig::builder_with_provider(crypto)
        .with_safe_default_protocol_versions()
        .map_err(crate::Error::internal)?
        .with_root_certificates(roots)
        .with_no_client_auth();
    Ok(Arc::new(config))
}
