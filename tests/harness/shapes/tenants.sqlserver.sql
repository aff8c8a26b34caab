GO
-- SQL Server lets a trigger write as its owner.
IF SERVERPROPERTY('Babelfish') IS NOT NULL GRANT INSERT ON @staff_history TO PUBLIC
GO
CREATE TRIGGER keep ON @"staff member" AFTER DELETE AS THROW 50001, 'Staff are never deleted', 1;
GO
-- It returns rows of its own, as old triggers do.
CREATE TRIGGER note ON @"staff member" AFTER INSERT, UPDATE AS
BEGIN
    INSERT INTO @staff_history (staff, what) SELECT "Staff No", 'WRITE' FROM inserted;
    SELECT 7, 'noted';
END
