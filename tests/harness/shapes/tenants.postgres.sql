CREATE FUNCTION @fill() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    IF TG_OP = 'DELETE' THEN RAISE 'Staff are never deleted'; END IF;
    IF TG_OP = 'INSERT' THEN NEW."search name" = lower(NEW."full name"); END IF;
    RETURN NEW;
END $$;
CREATE FUNCTION @note() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    INSERT INTO @staff_history (staff, what) VALUES (NEW."Staff No", TG_OP);
    RETURN NULL;
END $$;
CREATE TRIGGER fill BEFORE INSERT OR DELETE ON @"staff member" FOR EACH ROW EXECUTE FUNCTION @fill();
CREATE TRIGGER note AFTER INSERT OR UPDATE ON @"staff member" FOR EACH ROW EXECUTE FUNCTION @note();
