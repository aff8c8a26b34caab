//! The schema, by introspection, and a selection of all that a field leads to.

use crate::harness::*;

pub struct Schema(Value);

impl Schema {
    pub async fn of(site: &Site) -> Self {
        let kind = "type { kind name ofType { name ofType { name ofType { name } } } }";
        Self(
            site.get(&format!(
                "{{ __schema {{ types {{ name fields {{ name \
                 args {{ name type {{ kind }} }} {kind} }} }} }} }}"
            ))
            .await["types"]
                .take(),
        )
    }

    pub fn fields(&self, name: &str) -> &[Value] {
        let found = self
            .0
            .as_array()
            .unwrap()
            .iter()
            .find(|kind| kind["name"] == name);
        found.unwrap()["fields"]
            .as_array()
            .map_or(&[], Vec::as_slice)
    }

    /// Everything under a field, to this depth. Each alias names its type and field.
    pub fn selection(&self, field: &Value, depth: usize) -> Option<String> {
        let mut kind = &field["type"];
        while kind["name"].is_null() {
            kind = &kind["ofType"];
        }
        let name = kind["name"].as_str().unwrap();
        if self.fields(name).is_empty() {
            return Some(String::new());
        }
        let inner = depth.checked_sub(1)?;
        let plain = self
            .fields(name)
            .iter()
            .filter(|field| !each(&field["args"], "/type/kind").contains(&"NON_NULL".to_owned()));
        let all = plain
            .filter(|field| field["name"] != "edges")
            .filter_map(|field| {
                let own = field["name"].as_str().unwrap();
                Some(format!(
                    "{name}_{own}: {own} {}",
                    self.selection(field, inner)?
                ))
            });
        Some(format!(
            "{{ __typename {} }}",
            all.collect::<Vec<_>>().join(" ")
        ))
    }
}
