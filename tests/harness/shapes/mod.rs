//! Maintenance systems' databases, each in a shape of its own. On a server they have a schema of
//! their own, and LaborLink a role that owns nothing.
//!
//! Every shape has the same four labors, under the keys 1 to 4: Ada, Bo, a duplicate of Ada, and
//! Lee who has left.
//! Ada has one row of work, and her duplicate two.

mod plant;

pub use plant::Plant;

use super::{Backend, Value, json};

pub const SCHEMA: &str = "Plant Data";

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Shape {
    Own,
    Classic,
    Tenants,
    Lean,
    /// As far as that is publicly known.
    MaintenanceConnection,
}

fn column(field: &str, column: &str) -> Value {
    json!({ "field": field, "column": column })
}

/// The classic map, with crafts that are rows of the labor table, and no Member ID.
fn maintenance_connection() -> Value {
    let copy = |column, of| json!({ "column": column, "of": of });
    let mut settings = Shape::Classic.settings();
    let columns = settings["table"]["columns"].as_array_mut().unwrap();
    columns.retain(|column| column["field"] != "MEMBER_ID");
    for column in columns {
        match column["field"].as_str().unwrap() {
            "USER_GUID" => column["column"] = json!("User_Guid"),
            "CRAFT" => {
                column["lookup"] = json!({
                    "table": "Labor",
                    "key": "LaborPK",
                    "label": "LaborName",
                    "copies": [copy("CraftID", "LaborID"), copy("CraftName", "LaborName")]
                });
            }
            "REPAIR_CENTER" => {
                let copies = ["RepairCenterID", "RepairCenterName"].map(|name| copy(name, name));
                column["lookup"]["copies"] = json!(copies);
            }
            _ => {}
        }
    }
    settings["notWork"] = json!(["WOLabor.CraftPK", "WOLabor.RowVersionUserPK"]);
    settings
}

impl Shape {
    /// The `table`, `workColumns`, `copiedColumns` and `notWork` that it is added with.
    pub fn settings(self) -> Value {
        match self {
            Self::Own => json!({}),
            Self::Classic => {
                let copies = json!([
                    { "column": "CraftID", "of": "CraftID" },
                    { "column": "CraftName", "of": "CraftName" }
                ]);
                let craft = json!({
                    "table": "Craft",
                    "key": "CraftPK",
                    "label": "CraftName",
                    "copies": copies
                });
                let center = json!({
                    "table": "RepairCenter",
                    "key": "RepairCenterPK",
                    "label": "RepairCenterName"
                });
                let columns = json!([
                    column("KEY", "LaborPK"),
                    column("LABOR_ID", "LaborID"),
                    column("NAME_LAST_FIRST", "LaborName"),
                    column("FIRST_NAME", "FirstName"),
                    column("LAST_NAME", "LastName"),
                    column("EMAIL", "Email"),
                    column("PHONE", "PhoneWork"),
                    column("JOB_TITLE", "JobTitle"),
                    { "field": "CRAFT", "column": "CraftPK", "lookup": craft },
                    { "field": "REPAIR_CENTER", "column": "RepairCenterPK", "lookup": center },
                    column("ACTIVE", "Active"),
                    column("USER_GUID", "UserGUID"),
                    column("MEMBER_ID", "MemberID"),
                ]);
                let only = json!([{ "column": "LaborType", "values": ["EMP", "CON"] }]);
                json!({
                    "table": {
                        "name": "Labor",
                        "columns": columns,
                        "only": only,
                        "templateKey": 5
                    },
                    "workColumns": [],
                    "copiedColumns": [
                        { "beside": "WOLabor.LaborPK", "column": "LaborID", "field": "LABOR_ID" },
                        {
                            "beside": "WOLabor.LaborPK",
                            "column": "LaborName",
                            "field": "NAME_LAST_FIRST"
                        },
                    ],
                    "notWork": ["WOLabor.RowVersionUserPK"],
                })
            }
            Self::MaintenanceConnection => maintenance_connection(),
            Self::Tenants => {
                let columns = json!([
                    column("KEY", "Staff No"),
                    column("LABOR_ID", "badge"),
                    column("NAME", "full name"),
                    column("EMAIL", "e-mail"),
                    column("CRAFT", "trade"),
                    {
                        "field": "ACTIVE",
                        "column": "status",
                        "activeValues": ["Active", "On leave"],
                        "inactiveValue": "Left"
                    },
                    column("USER_GUID", "sso"),
                ]);
                let only = json!([
                    { "column": "tenant", "values": ["mill"] },
                    { "column": "is \"old\" row", "values": ["false"] },
                ]);
                let constants = json!([{ "column": "shift", "value": "3" }]);
                json!({
                    "table": {
                        "name": "staff member",
                        "columns": columns,
                        "only": only,
                        "constants": constants
                    },
                    "workColumns": ["time sheet.badge"],
                    "copiedColumns": [],
                    "notWork": ["staff_history.staff"],
                })
            }
            Self::Lean => {
                let columns = json!([
                    column("KEY", "id"),
                    column("FIRST_NAME", "first_name"),
                    column("LAST_NAME", "last_name"),
                    column("EMAIL", "email"),
                    { "field": "ACTIVE", "column": "deleted_at", "activeValues": [null] },
                ]);
                json!({
                    "table": { "name": "technicians", "columns": columns },
                    "workColumns": ["jobs.technician_id"],
                    "copiedColumns": [],
                    "notWork": [],
                })
            }
        }
    }

    fn sql(self, backend: Backend) -> String {
        match (self, backend) {
            (Self::Own, _) => include_str!("own.sql").to_owned(),
            (Self::Classic, _) => include_str!("classic.sql").to_owned(),
            (Self::Lean, _) => include_str!("lean.sql").to_owned(),
            (Self::MaintenanceConnection, _) => {
                include_str!("maintenance_connection.sql").to_owned()
            }
            (_, Backend::SqlServer) => [
                &include_str!("tenants.sql")
                    .replace("NOT NULL ON_SQLITE(DEFAULT '')", "NOT NULL DEFAULT ''"),
                include_str!("tenants.sqlserver.sql"),
            ]
            .concat(),
            (_, Backend::Sqlite) => [
                include_str!("tenants.sql"),
                include_str!("tenants.sqlite.sql"),
            ]
            .concat(),
            _ => [
                include_str!("tenants.sql"),
                include_str!("tenants.postgres.sql"),
            ]
            .concat(),
        }
    }

    /// Its table of labors, and its table of work.
    fn tables(self) -> [&'static str; 2] {
        match self {
            Self::Own => ["labor", "work_order"],
            Self::Classic | Self::MaintenanceConnection => ["@\"Labor\"", "@\"WOLabor\""],
            Self::Tenants => ["@\"staff member\"", "@\"time sheet\""],
            Self::Lean => ["@technicians", "@jobs"],
        }
    }

    /// The Labor ID of the row with this key, from 1 to 4.
    pub fn id(self, key: u32) -> String {
        if self == Self::Lean {
            key.to_string()
        } else {
            format!("00{}", 416 + key)
        }
    }
}
