BEGIN TRANSACTION;
CREATE TABLE batches (id INTEGER PRIMARY KEY AUTOINCREMENT, name TEXT NOT NULL, submitted REAL NOT NULL);
CREATE TABLE inputs (
    job INTEGER NOT NULL REFERENCES jobs,
    role TEXT NOT NULL,
    file TEXT NOT NULL,
    name TEXT NOT NULL,
    PRIMARY KEY (job, role)
) WITHOUT ROWID;
INSERT INTO "inputs" VALUES(1,'new','5e0cf7bd1dfa3831788b0cf6dedcdd228fba6f34dc238d371e746567e80bc7b6','app.apk');
INSERT INTO "inputs" VALUES(2,'new','5e0cf7bd1dfa3831788b0cf6dedcdd228fba6f34dc238d371e746567e80bc7b6','app.apk');
CREATE TABLE jobs (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    batch INTEGER REFERENCES batches,
    state TEXT NOT NULL,
    exit_status INTEGER,
    ended REAL,
    status TEXT NOT NULL,
    options TEXT NOT NULL
);
INSERT INTO "jobs" VALUES(1,NULL,'queued',NULL,NULL,'{"id":"1","state":"queued","stage":null,"waiting_for":null,"batch":null,"follows":null,"apk":"app.apk","base":null,"seed":1,"priority":0,"needs":{"kind":null,"min_api":null,"max_api":null,"abi":null},"submitted":"2026-12-24T22:17:30.916245Z","started":null,"ended":null,"package":null,"version":null,"base_version":null,"device":null,"lost_devices":[],"progress":null,"stop_reason":null,"stop_detail":null,"findings":[],"device_limits":[],"warnings":[],"unmatched_inputs":[],"error":null,"exit_status":null}','{"budget_seconds":600.0,"max_actions":null,"seed":1,"strategy":"guided","scale_factor":null,"code_packages":[],"mapping":null,"base_mapping":null,"model":null,"diff_mode":"semantic","all_methods":false,"fail_on":["crash","anr"],"accepted":[],"upgrade":true,"compare":true,"suite":true,"allow_reset":false,"manual_inputs":null}');
INSERT INTO "jobs" VALUES(2,NULL,'queued',NULL,NULL,'{"id":"2","state":"queued","stage":null,"waiting_for":null,"batch":null,"follows":null,"apk":"app.apk","base":null,"seed":1,"priority":0,"needs":{"kind":null,"min_api":null,"max_api":null,"abi":null},"submitted":"2026-12-24T22:17:30.955262Z","started":null,"ended":null,"package":null,"version":null,"base_version":null,"device":null,"lost_devices":[],"progress":null,"stop_reason":null,"stop_detail":null,"findings":[],"device_limits":[],"warnings":[],"unmatched_inputs":[],"error":null,"exit_status":null}','{"budget_seconds":600.0,"max_actions":null,"seed":1,"strategy":"guided","scale_factor":null,"code_packages":[],"mapping":null,"base_mapping":null,"model":null,"diff_mode":"semantic","all_methods":false,"fail_on":["crash","anr"],"accepted":[],"upgrade":true,"compare":true,"suite":true,"allow_reset":false,"manual_inputs":null}');
CREATE INDEX jobs_by_batch ON jobs (batch, state, exit_status, ended);
CREATE INDEX jobs_by_end ON jobs (ended);
CREATE INDEX inputs_by_file ON inputs (file);
DELETE FROM "sqlite_sequence";
INSERT INTO "sqlite_sequence" VALUES('jobs',2);
COMMIT;
PRAGMA user_version = 1;
