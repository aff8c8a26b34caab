CREATE TRIGGER keep BEFORE DELETE ON "staff member" BEGIN SELECT RAISE(ABORT, 'Staff are never deleted'); END;
CREATE TRIGGER fill AFTER INSERT ON "staff member" BEGIN
    UPDATE "staff member" SET "search name" = lower(NEW."full name") WHERE "Staff No" = NEW."Staff No";
END;
CREATE TRIGGER note AFTER UPDATE ON "staff member" BEGIN
    INSERT INTO staff_history (staff, what) VALUES (NEW."Staff No", 'UPDATE');
END;
