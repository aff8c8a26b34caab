//! The providers that customers have.

mod connections;
mod directory;
mod oddities;
mod shapes;
mod test_sign_in;

use practice_provider::Person;

use crate::harness::*;

fn with_claims(claims: Value) -> Person {
    Person {
        claims,
        ..Person::default()
    }
}

impl Site {
    /// Signs in. Returns who they are as `subject email labors`, or the code of the page that says
    /// why not.
    async fn outcome(&self, provider: &str, person: Person) -> String {
        let (visitor, page) = self.sign_in_as(provider, person).await;
        who(&visitor, &page).await
    }
}

async fn who(visitor: &Client, page: &Page) -> String {
    if page.status != 200 {
        return page.code().to_owned();
    }
    let me = visitor
        .get(
            "{ me { email externalLogins { subject } \
             containers { resource { labor { laborId } } } } }",
        )
        .await;
    let parts = [
        each(&me["externalLogins"], "/subject"),
        each(&json!([me]), "/email"),
        each(&me["containers"], "/resource/labor/laborId"),
    ];
    parts.concat().join(" ")
}
