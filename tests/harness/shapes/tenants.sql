-- Tenants and history rows share the table. Its names have spaces, and its work names labors by their ID.
CREATE TABLE @"staff member" (
    "Staff No" SERIAL PRIMARY KEY,
    tenant VARCHAR(10) NOT NULL,
    badge VARCHAR(8) NOT NULL,
    "full name" VARCHAR(40) NOT NULL,
    "e-mail" VARCHAR(60) NOT NULL DEFAULT '',
    trade TEXT,
    status VARCHAR(10) NOT NULL,
    "is ""old"" row" BOOLEAN NOT NULL DEFAULT false,
    shift INTEGER NOT NULL,
    "search name" TEXT NOT NULL ON_SQLITE(DEFAULT ''),
    sso UUID,
    UNIQUE (tenant, badge, "is ""old"" row")
);
CREATE TABLE @staff_history (id SERIAL PRIMARY KEY, staff INTEGER REFERENCES @"staff member", what TEXT);
CREATE TABLE @"time sheet" (tenant VARCHAR(10), badge VARCHAR(8), hours INTEGER);

INSERT INTO @"staff member" (tenant, badge, "full name", "e-mail", status, "is ""old"" row", shift, "search name") VALUES
    ('mill', '00417', 'Ada Okafor', 'Ada@Example.com ', 'Active', false, 1, ''),
    ('mill', '00418', 'Bo García López', 'bo@example.com', 'On leave', false, 1, ''),
    ('mill', '00419', 'A. Okafor', 'a.okafor@example.com', 'ACTIVE', false, 1, ''),
    ('mill', '00420', 'Lee Left', 'lee@example.com', 'Retired', false, 1, ''),
    ('mill', '00417', 'Ada Earlier', 'ada@example.com', 'Active', true, 1, ''),
    ('port', 'CY', 'Cy Elsewhere', 'cy@example.com', 'Active', false, 1, ''),
    ('port', '00419', 'Someone Else', '', 'Active', false, 1, '');
INSERT INTO @"time sheet" VALUES ('mill', '00417', 2), ('mill', '00419', 4), ('mill', '00419 ', 4), ('port', '00419', 9);
