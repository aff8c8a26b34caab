-- The columns that are publicly known. The types are a guess. Crafts are rows of Labor, the Member ID is a sign-in name,
-- and nothing in the catalog says that a row needs Access and an access group.
CREATE TABLE @"RepairCenter" ("RepairCenterPK" SERIAL PRIMARY KEY, "RepairCenterID" VARCHAR(25), "RepairCenterName" VARCHAR(50));
CREATE TABLE @"Labor" (
    "LaborPK" SERIAL PRIMARY KEY,
    "LaborID" VARCHAR(25) NOT NULL UNIQUE,
    "LaborName" VARCHAR(50),
    "FirstName" VARCHAR(25),
    "MiddleName" VARCHAR(25),
    "LastName" VARCHAR(25),
    "Initials" VARCHAR(5),
    "Email" VARCHAR(100),
    "PhoneWork" VARCHAR(30),
    "JobTitle" VARCHAR(50),
    "LaborType" VARCHAR(25) NOT NULL,
    "Active" BOOLEAN NOT NULL,
    "Access" BOOLEAN,
    "CraftPK" INTEGER,
    "CraftID" VARCHAR(25),
    "CraftName" VARCHAR(50),
    "RepairCenterPK" INTEGER,
    "RepairCenterID" VARCHAR(25),
    "RepairCenterName" VARCHAR(50),
    "ShopPK" INTEGER,
    "ShopID" VARCHAR(25),
    "ShopName" VARCHAR(50),
    "AccessGroupPK" INTEGER,
    "AccessGroupID" VARCHAR(25),
    "AccessGroupName" VARCHAR(50),
    "User_Guid" UUID,
    "MemberID" VARCHAR(50)
);
CREATE TABLE @"WOLabor" (
    "PK" INTEGER PRIMARY KEY,
    "LaborPK" INTEGER REFERENCES @"Labor",
    "LaborID" VARCHAR(25),
    "LaborName" VARCHAR(50),
    "CraftPK" INTEGER REFERENCES @"Labor",
    "Hours" INTEGER,
    "RowVersionUserPK" INTEGER REFERENCES @"Labor"
);

INSERT INTO @"RepairCenter" ("RepairCenterID", "RepairCenterName") VALUES ('N', 'North'), ('S', 'South');
INSERT INTO @"Labor" ("LaborID", "LaborName", "FirstName", "LastName", "Email", "LaborType", "Active", "MemberID") VALUES
    ('00417', 'Okafor, Ada', 'Ada', 'Okafor', 'Ada@Example.com', 'EMP', true, 'aokafor'),
    ('00418', 'García López, Bo', 'Bo', 'García López', 'bo@example.com', 'CON', true, NULL),
    ('00419', 'Okafor, A.', 'A.', 'Okafor', 'a.okafor@example.com', 'EMP', true, NULL),
    ('00420', 'Left, Lee', 'Lee', 'Left', 'lee@example.com', 'EMP', false, NULL),
    ('TEMPLATE', 'Template, New', 'New', 'Template', 'template@example.com', 'EMP', true, 'template'),
    ('CY', 'Requester, Cy', 'Cy', 'Requester', 'cy@example.com', 'REQ', true, NULL),
    ('ELEC', 'Electrician', NULL, NULL, NULL, 'CFT', true, NULL),
    ('MECH', 'Mechanic', NULL, NULL, NULL, 'CFT', true, NULL),
    ('WELD', 'Welder', NULL, NULL, NULL, 'CFT', true, NULL);
UPDATE @"Labor" SET "CraftPK" = 7, "CraftID" = 'ELEC', "CraftName" = 'Electrician' WHERE "LaborPK" = 1;
UPDATE @"Labor" SET
    "Access" = true, "Initials" = 'NT',
    "CraftPK" = 8, "CraftID" = 'MECH', "CraftName" = 'Mechanic',
    "RepairCenterPK" = 1, "RepairCenterID" = 'N', "RepairCenterName" = 'North',
    "ShopPK" = 3, "ShopID" = 'DAY', "ShopName" = 'Day shift',
    "AccessGroupPK" = 2, "AccessGroupID" = 'TECH', "AccessGroupName" = 'Technicians'
WHERE "LaborPK" IN (2, 5);
INSERT INTO @"WOLabor" VALUES
    (1, 1, '00417', 'Okafor, Ada', 7, 2, 3), (2, 3, '00419', 'Okafor, A.', 8, 4, 3), (3, 3, 'OLD', 'Maiden, A.', 7, 8, 1);
