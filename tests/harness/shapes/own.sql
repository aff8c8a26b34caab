-- After LaborLink has made its own table.
CREATE TABLE work_order (id INTEGER PRIMARY KEY, assigned_to BIGINT REFERENCES labor);

INSERT INTO labor (labor_id, name, email, active) VALUES
    ('00417', 'Ada Okafor', 'Ada@Example.com', true),
    ('00418', 'Bo García López', 'bo@example.com', true),
    ('00419', 'A. Okafor', 'a.okafor@example.com', true),
    ('00420', 'Lee Left', 'lee@example.com', false);
INSERT INTO work_order VALUES (1, 1), (2, 3), (3, 3);
