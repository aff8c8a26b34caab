-- Tables shaped like Maintenance Connection's, and those who are there alone: the trainers, a requester and the template.
CREATE TABLE Craft (CraftPK INTEGER PRIMARY KEY, CraftID VARCHAR(10), CraftName VARCHAR(40));
CREATE TABLE RepairCenter (RepairCenterPK INTEGER PRIMARY KEY, RepairCenterName VARCHAR(40));
CREATE TABLE AccessGroup (AccessGroupPK INTEGER PRIMARY KEY, AccessGroupName VARCHAR(40));
CREATE TABLE Labor (
    LaborPK INTEGER PRIMARY KEY,
    LaborID CHAR(16) NOT NULL UNIQUE,
    LaborName VARCHAR(50),
    Email VARCHAR(60),
    JobTitle VARCHAR(40),
    LaborType CHAR(3) NOT NULL,
    CraftPK INTEGER REFERENCES Craft,
    CraftID VARCHAR(10),
    RepairCenterPK INTEGER REFERENCES RepairCenter,
    Access BOOLEAN,
    AccessGroupPK INTEGER NOT NULL REFERENCES AccessGroup,
    Active CHAR(1) NOT NULL,
    UserGUID VARCHAR(38),
    MemberID INTEGER
);
CREATE TABLE WOLabor (
    PK INTEGER PRIMARY KEY,
    LaborPK INTEGER REFERENCES Labor,
    LaborName VARCHAR(50),
    Hours REAL,
    RowVersionUserPK INTEGER REFERENCES Labor
);

INSERT INTO Craft (CraftID, CraftName) VALUES
    ('ELEC', 'Electrical'), ('MECH', 'Mechanical'), ('INST', 'Instrumentation'),
    ('FAB', 'Fabrication'), ('PLAN', 'Planning'), ('FAC', 'Facilities');
INSERT INTO RepairCenter (RepairCenterName) VALUES ('Paper machine 1'), ('Pulp mill'), ('Power house'), ('Wood yard');
INSERT INTO AccessGroup (AccessGroupName) VALUES ('Trainees'), ('Trainers');
INSERT INTO Labor (LaborID, LaborName, Email, JobTitle, LaborType, CraftPK, CraftID, RepairCenterPK, AccessGroupPK, Active) VALUES
    ('TEMPLATE', 'Trainee, New', NULL, NULL, 'EMP', 2, 'MECH', 1, 1, 'Y'),
    ('T-01', 'Aldana, Marta', 'marta.aldana@harbormill.example', 'Trainer', 'EMP', 1, 'ELEC', 3, 2, 'Y'),
    ('T-02', 'de Wit, Joost', 'joost.de.wit@harbormill.example', 'Trainer', 'CON', 2, 'MECH', 2, 2, 'Y'),
    ('T-03', 'de Wit, J.', NULL, 'Trainer', 'CON', 2, 'MECH', 2, 2, 'Y'),
    ('T-04', 'Osei, Kwame', 'kwame.osei@harbormill.example', 'Trainer', 'EMP', 5, 'PLAN', 1, 2, 'N'),
    ('R-01', 'Desk, Front', 'front.desk@harbormill.example', NULL, 'REQ', NULL, NULL, NULL, 1, 'Y');
UPDATE Labor SET Access = LaborType <> 'REQ';
INSERT INTO WOLabor (LaborPK, LaborName, Hours, RowVersionUserPK)
SELECT LaborPK, LaborName, CraftPK, 2 FROM Labor, (SELECT 1 UNION SELECT 2 UNION SELECT 3) WHERE JobTitle = 'Trainer';
