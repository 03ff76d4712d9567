-- The gap of a solve. It stays null for earlier nights, which did not record it.
alter table solves add column gap double;
alter table study.solves add column gap double;
