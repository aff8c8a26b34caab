//! Real sign-ins, through the practice provider.

use practice_provider::{CLIENT_ID, CLIENT_SECRET, Person};

use super::{Client, Page, Site, Value, each, json};

pub const ADA: &str = "ada@example.com";

/// The claims of someone whose email is verified.
pub fn person(subject: &str, email: &str) -> Value {
    json!({
        "sub": subject,
        "email": email,
        "email_verified": true,
        "name": "Ada Okafor"
    })
}

pub fn ada() -> Value {
    person("ada", ADA)
}

pub struct Arrival {
    /// `CREATED`, `RETURNING`, `MIGRATED`, or the refusal's code.
    pub outcome: String,
    pub warnings: Vec<String>,
    pub page: Page,
    pub visitor: Client,
}

fn merge(base: &mut Value, over: Value) {
    match (base, over) {
        (Value::Object(base), Value::Object(over)) => {
            over.into_iter()
                .for_each(|(name, value)| merge(base.entry(name).or_insert(Value::Null), value));
        }
        (base, over) => *base = over,
    }
}

impl Site {
    /// One rule that creates labors in `prod`, unless `more` says otherwise.
    pub async fn add_provider(&self, key: &str, more: Value) {
        let oidc = json!({
            "issuer": self.provider.issuer(),
            "clientId": CLIENT_ID,
            "clientSecret": CLIENT_SECRET,
            "laborIdClaim": "employee"
        });
        let mut input = json!({
            "key": key,
            "name": key.to_uppercase(),
            "oidc": oidc,
            "accessRules": [{ "database": "prod" }]
        });
        merge(&mut input, more);
        self.change("createProvider", json!({ "input": input }))
            .await;
    }

    /// The address that begins this person's sign-in.
    pub fn start_for(&self, provider: &str, person: Person) -> String {
        let hint = uuid::Uuid::new_v4().to_string();
        self.provider.add(Person {
            hint: hint.clone(),
            ..person
        });
        format!("/auth/{provider}/start?next=/signed-in&login_hint={hint}")
    }

    pub async fn sign_in_as(&self, provider: &str, person: Person) -> (Client, Page) {
        let visitor = self.nobody();
        let page = visitor.visit(&self.start_for(provider, person)).await;
        (visitor, page)
    }

    /// Simulates the sign-in, makes it, and checks that the two agree.
    pub async fn arrives(&self, provider: &str, claims: Value) -> Arrival {
        let status = claims["email_verified"]
            .as_bool()
            .map_or(
                "UNSTATED",
                |verified| if verified { "VERIFIED" } else { "UNVERIFIED" },
            );
        let identity = json!({
            "provider": provider,
            "subject": claims["sub"],
            "email": claims["email"],
            "emailStatus": status,
            "name": claims["name"],
            "laborId": claims["employee"],
            "groups": claims["groups"],
            "groupsUnknown": claims["hasgroups"] == true,
        });
        let foreseen = self
            .preview("provisionUser", json!({ "identity": identity }))
            .await["decision"]
            .take();
        let (visitor, page) = self
            .sign_in_as(
                provider,
                Person {
                    claims,
                    ..Person::default()
                },
            )
            .await;
        let outcome = foreseen["refusal"]["code"]
            .as_str()
            .or(foreseen["outcome"].as_str())
            .unwrap()
            .to_owned();
        let mut warnings = Vec::new();
        if foreseen["outcome"] == "REFUSED" {
            assert_eq!(
                (page.status, page.code()),
                (403, outcome.as_str()),
                "{}",
                page.html
            );
            assert_eq!(
                visitor.attempt("{ me { id } }").await.unwrap_err()["code"],
                "UNAUTHENTICATED"
            );
        } else {
            assert_eq!(page.status, 200, "foreseen {outcome}: {}", page.html);
            warnings = each(&foreseen["plan"]["warnings"], "/code");
        }
        Arrival {
            outcome,
            warnings,
            page,
            visitor,
        }
    }

    /// A sign-in without the browser and the session.
    pub async fn provision(&self, provider: &str, subject: &str, email: &str) -> Value {
        let identity = json!({
            "provider": provider,
            "subject": subject,
            "email": email,
            "emailStatus": "VERIFIED"
        });
        self.change("provisionUser", json!({ "identity": identity }))
            .await
    }
}
