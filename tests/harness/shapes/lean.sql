-- No Labor ID, no link columns and no foreign keys. A row is deleted by a date.
CREATE TABLE @technicians (id SERIAL PRIMARY KEY, first_name TEXT, last_name TEXT NOT NULL, email TEXT, deleted_at TIMESTAMP);
CREATE TABLE @jobs (id INTEGER PRIMARY KEY, technician_id BIGINT);

INSERT INTO @technicians (first_name, last_name, email, deleted_at) VALUES
    ('Ada', 'Okafor', 'Ada@Example.com', NULL),
    ('Bo', 'García López', 'bo@example.com', NULL),
    ('A.', 'Okafor', 'a.okafor@example.com', NULL),
    ('Lee', 'Left', 'lee@example.com', '2019-03-04 05:06:07');
INSERT INTO @jobs VALUES (1, 1), (2, 3), (3, 3);
