//! What only a maintenance system's own database has: a map to get right, users of its own, and a mind of its own.

mod connecting;
mod own_mind;
mod own_users;
mod rows;
#[cfg(unix)]
mod servers;
mod someone_else;
mod work;

use crate::harness::*;

/// Makes each test twice. It starts a plant of its own, on the engine that it is given.
macro_rules! on_each_engine {
    ($($test:ident),* $(,)?) => {
        mod sqlite {
            $(#[tokio::test]
            async fn $test() {
                super::$test(super::Backend::Sqlite).await;
            })*
        }
        mod postgres {
            $(#[tokio::test]
            #[ignore = "needs PostgreSQL: run `.ci/run ignored`"]
            async fn $test() {
                super::$test(super::Backend::Postgres).await;
            })*
        }
    };
}
use on_each_engine;

fn warnings(changed: &Value) -> Vec<String> {
    each(&changed["plan"]["warnings"], "/code")
}

/// The shape's settings, with the value at this JSON pointer's parent and name replaced.
fn with(shape: Shape, pointer: &str, value: Value) -> Value {
    let (mut settings, (parent, name)) = (shape.settings(), pointer.rsplit_once('/').unwrap());
    settings.pointer_mut(parent).unwrap()[name] = value;
    settings
}
