//! What every entity database does alike, on each engine and in each shape.

mod linking;
mod reading;
mod writing;

/// Makes each test once for each engine and shape. A new engine is one more entry here.
macro_rules! on_each_engine_and_shape {
    ($($test:ident),* $(,)?) => {$(
        mod $test {
            crate::conformance::on_each_engine_and_shape!(
                @engine $test, sqlite, Sqlite, own: Own
            );
            crate::conformance::on_each_engine_and_shape!(
                @engine $test, postgres, Postgres, own: Own,
                ignore = "needs PostgreSQL: run `.ci/run ignored`"
            );
            // It cannot hold LaborLink's own table.
            crate::conformance::on_each_engine_and_shape!(
                @engine $test, sqlserver, SqlServer, maintenance_connection: MaintenanceConnection,
                ignore = "needs SQL Server: run `.ci/run sqlserver`"
            );
        }
    )*};
    (
        @engine $test:ident, $module:ident, $backend:ident, $name:ident: $shape:ident
        $(, $ignore:meta)?
    ) => {
        mod $module {
            crate::conformance::on_each_engine_and_shape!(
                @shape $test, $backend, $name, $shape $(, $ignore)?
            );
            crate::conformance::on_each_engine_and_shape!(
                @shape $test, $backend, classic, Classic $(, $ignore)?
            );
            crate::conformance::on_each_engine_and_shape!(
                @shape $test, $backend, tenants, Tenants $(, $ignore)?
            );
            crate::conformance::on_each_engine_and_shape!(
                @shape $test, $backend, lean, Lean $(, $ignore)?
            );
        }
    };
    (@shape $test:ident, $backend:ident, $name:ident, $shape:ident $(, $ignore:meta)?) => {
        #[tokio::test]
        $(#[$ignore])?
        async fn $name() {
            use crate::harness::{Backend, Shape};
            super::super::$test(Backend::$backend, Shape::$shape).await;
        }
    };
}
use on_each_engine_and_shape;
