-- Crafts and requesters share the table, a name is kept twice, and lookups are kept three times.
CREATE TABLE @"Craft" ("CraftPK" SERIAL PRIMARY KEY, "CraftID" VARCHAR(10), "CraftName" VARCHAR(40));
CREATE TABLE @"RepairCenter" ("RepairCenterPK" SERIAL PRIMARY KEY, "RepairCenterName" VARCHAR(40));
CREATE TABLE @"AccessGroup" ("AccessGroupPK" SERIAL PRIMARY KEY, "AccessGroupName" VARCHAR(40));
CREATE TABLE @"Labor" (
    "LaborPK" SERIAL PRIMARY KEY,
    "LaborID" CHAR(12) NOT NULL UNIQUE,
    "LaborName" VARCHAR(50),
    "FirstName" VARCHAR(25),
    "LastName" VARCHAR(25),
    "Email" VARCHAR(60),
    "PhoneWork" VARCHAR(20),
    "JobTitle" VARCHAR(40),
    "LaborType" CHAR(4) NOT NULL,
    "CraftPK" INTEGER REFERENCES @"Craft",
    "CraftID" VARCHAR(10),
    "CraftName" VARCHAR(40),
    "RepairCenterPK" INTEGER REFERENCES @"RepairCenter",
    "Active" SMALLINT NOT NULL,
    "Access" SMALLINT NOT NULL,
    "AccessGroupPK" INTEGER NOT NULL REFERENCES @"AccessGroup",
    "Password" VARCHAR(40) NOT NULL DEFAULT '',
    "UserGUID" VARCHAR(38) UNIQUE,
    "MemberID" INTEGER
);
CREATE TABLE @"WOLabor" (
    "PK" INTEGER PRIMARY KEY,
    "LaborPK" INTEGER REFERENCES @"Labor",
    "LaborID" VARCHAR(12),
    "LaborName" VARCHAR(50),
    "CraftPK" INTEGER REFERENCES @"Craft",
    "Hours" INTEGER,
    "RowVersionUserPK" INTEGER REFERENCES @"Labor"
);

INSERT INTO @"Craft" ("CraftID", "CraftName") VALUES ('ELEC', 'Electrician'), ('MECH', 'Mechanic');
INSERT INTO @"RepairCenter" ("RepairCenterName") VALUES ('North'), ('South');
INSERT INTO @"AccessGroup" ("AccessGroupName") VALUES ('Managers'), ('Technicians');
INSERT INTO @"Labor" ("LaborID", "LaborName", "FirstName", "LastName", "Email", "LaborType", "CraftPK", "CraftID", "CraftName", "RepairCenterPK", "Active", "Access", "AccessGroupPK", "Password") VALUES
    ('00417       ', 'Okafor, Ada', 'Ada', 'Okafor', 'Ada@Example.com', 'EMP ', 1, 'ELEC', 'Electrician', 1, 1, 1, 1, 'hers'),
    ('00418', 'García López, Bo', 'Bo', 'García López', 'bo@example.com', 'CON', 2, 'MECH', 'Mechanic', 2, 1, 1, 2, ''),
    ('00419', 'Okafor, A.', 'A.', 'Okafor', 'a.okafor@example.com', 'EMP', NULL, NULL, NULL, NULL, 1, 1, 2, ''),
    ('00420', 'Left, Lee', 'Lee', 'Left', 'lee@example.com', 'EMP', NULL, NULL, NULL, NULL, 0, 0, 2, ''),
    ('TEMPLATE', 'Template, New', 'New', 'Template', 'template@example.com', 'EMP', 2, 'MECH', 'Mechanic', 1, 1, 1, 2, 'shared'),
    ('CY', 'Requester, Cy', 'Cy', 'Requester', 'cy@example.com', 'REQ', NULL, NULL, NULL, NULL, 1, 0, 2, '');
INSERT INTO @"WOLabor" VALUES
    (1, 1, '00417', 'Okafor, Ada', 1, 2, 3), (2, 3, '00419', 'Okafor, A.', 2, 4, 3), (3, 3, 'OLD', 'Maiden, A.', 1, 8, 1);
