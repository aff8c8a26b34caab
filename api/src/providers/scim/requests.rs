//! One resource: read, created, replaced, patched or deleted.

use std::time::Duration;

use chrono::{SecondsFormat, Utc};
use scim::{Kind, Object, Resource};

use super::{Answer, ScimClient};
use crate::store::{Locked, Registration, ScimRecord, Time};

/// The client is answered after this, even if its change is still being applied.
const LONGEST_WAIT: Duration = Duration::from_secs(20);

/// Of a request or an error, for the provider's page.
const MAX_NOTED: usize = 300;

impl ScimClient {
    pub async fn get(&self, kind: Kind, id: &str, with_members: bool) -> Answer<Object> {
        let record = self
            .find(self.service.registration(), kind, id, with_members)
            .await?;
        Ok(self.served(record))
    }

    pub async fn create(&self, resource: Resource) -> Answer<Object> {
        let locked = self.service.registration().lock().await?;
        self.must_have_a_free_name(&locked, &resource, None).await?;
        let (record, due) = locked
            .create_scim_resource(&self.provider, resource, Utc::now())
            .await?;
        let record = with_members(&locked, record).await?;
        self.commit(locked, due).await?;
        Ok(self.served(record))
    }

    /// `edit` makes the new resource from the old. It runs under the lock, so that no other request
    /// is lost in between.
    pub async fn replace(
        &self,
        kind: Kind,
        id: &str,
        edit: impl FnOnce(&Resource) -> Answer<Resource>,
    ) -> Answer<Object> {
        let locked = self.service.registration().lock().await?;
        let old = self.find(&locked, kind, id, true).await?;
        let new = edit(&old.resource)?;
        self.must_have_a_free_name(&locked, &new, Some(old.number))
            .await?;

        let storing = locked.replace_scim_resource(&self.provider, &old, new.clone(), Utc::now());
        let (record, due) = storing.await?;
        self.commit(locked, due).await?;
        Ok(self.served(ScimRecord {
            resource: new,
            ..record
        }))
    }

    pub async fn delete(&self, kind: Kind, id: &str) -> Answer<()> {
        let locked = self.service.registration().lock().await?;
        let old = self.find(&locked, kind, id, true).await?;
        let due = locked
            .delete_scim_resource(&self.provider, old, Utc::now())
            .await?;
        self.commit(locked, due).await
    }

    /// For the provider's page. Not finding a resource is how a client asks, and no error.
    pub async fn note(&self, request: &str, status: u16, error: Option<&scim::Error>) {
        let printable = |text: &str| -> String {
            text.chars()
                .filter(|c| !c.is_control())
                .take(MAX_NOTED)
                .collect()
        };
        let is_a_lookup = status == 404 && request.starts_with("GET ");
        let refusal = error
            .filter(|_| !is_a_lookup)
            .map(|error| printable(&error.detail));

        let registration = self.service.registration();
        let request = printable(request);
        let noting = registration.note_scim_request(
            &self.provider.key,
            &request,
            status,
            refusal.as_deref(),
            Utc::now(),
        );
        // A failure is logged, and is no reason to fail the request.
        let _ = noting.await;
    }

    async fn find(
        &self,
        registration: &Registration,
        kind: Kind,
        id: &str,
        members: bool,
    ) -> Answer<ScimRecord> {
        let missing = || {
            scim::Error::new(
                404,
                format!("There is no {} with the id {id}.", kind.name()),
            )
        };
        let record = registration
            .scim_record(&self.provider.key, kind, id)
            .await?
            .ok_or_else(missing)?;
        if members {
            with_members(registration, record).await
        } else {
            Ok(record)
        }
    }

    async fn must_have_a_free_name(
        &self,
        locked: &Locked,
        resource: &Resource,
        own: Option<i64>,
    ) -> Answer<()> {
        let holder = locked
            .scim_name_holder(&self.provider.key, resource)
            .await?;
        if holder.is_none() || holder == own {
            return Ok(());
        }
        let kind = resource.kind();
        let detail = format!(
            "Another {} has the {} {}.",
            kind.name(),
            kind.name_attribute(),
            resource.name()
        );
        Err(scim::Error::uniqueness(detail))
    }

    /// Applies on a task of its own, so that a client which hangs up leaves nothing half noted.
    async fn commit(&self, locked: Locked, due: Vec<i64>) -> Answer<()> {
        locked.commit().await?;
        let service = self.service.clone();
        let provider = self.provider.key.clone();
        let applying = tokio::spawn(async move { service.apply(&provider, &due).await });
        // Whatever is not applied stays due.
        let _ = tokio::time::timeout(LONGEST_WAIT, applying).await;
        Ok(())
    }

    pub(super) fn served(&self, record: ScimRecord) -> Object {
        let time = |time: Time| time.to_rfc3339_opts(SecondsFormat::Millis, true);
        let (created, modified) = (time(record.created_at), time(record.modified_at));
        record
            .resource
            .served(&self.url, &record.id, &created, &modified)
    }
}

pub(super) async fn with_members(
    registration: &Registration,
    mut record: ScimRecord,
) -> Answer<ScimRecord> {
    if record.resource.kind() == Kind::Group {
        let members = registration.scim_members(record.number).await?;
        record.resource.put_members(members);
    }
    Ok(record)
}
