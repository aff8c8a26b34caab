//! Which application is calling the token endpoint.

use rules::{Application, SecretName};

use super::{Issuer, Rejection};
use crate::store::secrets::digest;

#[derive(Default, serde::Deserialize)]
#[serde(default)]
pub struct ClientCredentials {
    pub client_id: String,
    pub client_secret: String,
}

impl Issuer {
    /// A public application's secret is not looked at: some libraries cannot help sending one.
    pub(super) async fn client(&self, shown: &ClientCredentials) -> Result<Application, Rejection> {
        let Some(application) = self.application(&shown.client_id).await? else {
            let why = "There is no such application, or it is switched off.";
            return Err(Rejection::Client(why));
        };
        if !application.confidential {
            return Ok(application);
        }
        if shown.client_secret.is_empty() {
            let why = "This application is confidential. Send its secret, by Basic or in the body.";
            return Err(Rejection::Client(why));
        }
        let name = SecretName::ApplicationSecret(application.client_id.clone());
        if self.store.secret(&name)? != Some(digest(&shown.client_secret)) {
            let why = "The client secret is wrong, or has been replaced.";
            return Err(Rejection::Client(why));
        }
        Ok(application)
    }
}
