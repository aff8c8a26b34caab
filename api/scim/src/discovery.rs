//! What the service says of itself. `base` is its URL.

use scim_v2::{
    models::scim_schema::{Schema, get_schemas},
    schema_urns,
};
use serde_json::{Value, json};

use crate::{Error, Kind, query::MAX_RESULTS};

/// `/ServiceProviderConfig`.
pub fn config(base: &str) -> Value {
    json!({
        "schemas": [schema_urns::SERVICE_PROVIDER_CONFIG],
        "patch": { "supported": true },
        "filter": { "supported": true, "maxResults": MAX_RESULTS },
        "bulk": { "supported": false, "maxOperations": 0, "maxPayloadSize": 0 },
        "changePassword": { "supported": false },
        "sort": { "supported": false },
        "etag": { "supported": false },
        "authenticationSchemes": [{
            "type": "oauthbearertoken",
            "name": "Bearer token",
            "description": "The token that an administrator has made for this provider.",
        }],
        "meta": meta("ServiceProviderConfig", format!("{base}/ServiceProviderConfig")),
    })
}

/// What `/ResourceTypes` lists.
pub fn resource_types(base: &str) -> Vec<Value> {
    let describe = |kind: Kind| {
        let name = kind.name();
        let extensions = match kind {
            Kind::User => json!([{ "schema": schema_urns::ENTERPRISE_USER, "required": false }]),
            Kind::Group => json!([]),
        };
        json!({
            "schemas": [schema_urns::RESOURCE_TYPE],
            "id": name,
            "name": name,
            "endpoint": format!("/{}", kind.endpoint()),
            "schema": kind.schema(),
            "schemaExtensions": extensions,
            "meta": meta("ResourceType", format!("{base}/ResourceTypes/{name}")),
        })
    };
    Kind::ALL.map(describe).into()
}

/// What `/Schemas` lists.
pub fn schemas(base: &str) -> Result<Vec<Value>, Error> {
    let schemas = get_schemas(vec!["user", "enterprise_user", "group"])
        .map_err(|cause| Error::new(500, format!("The schemas cannot be read: {cause}.")))?;
    let describe = |mut schema: Schema| {
        schema.schemas = vec![schema_urns::SCHEMA.to_owned()];
        schema.meta.location = Some(format!("{base}/Schemas/{}", schema.id));
        for attribute in &mut schema.attributes {
            if schema.id == Kind::Group.schema() && attribute.name == Kind::Group.name_attribute() {
                attribute.required = Some(true);
                attribute.uniqueness = Some("server".to_owned());
            }
        }
        json!(schema)
    };
    Ok(schemas.into_iter().map(describe).collect())
}

fn meta(resource_type: &str, location: String) -> Value {
    json!({ "resourceType": resource_type, "location": location })
}
