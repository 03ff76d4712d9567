-- Beside a sentence in English, its message id and values, from which it is translated.
-- Rows of earlier releases have none, and are shown as they were stored.

alter table input_problems add column wording json;
alter table warnings add column wording json;
alter table runs add column wording json;
alter table decisions add column wording json;
alter table replies add column wording json;
alter table questions add column wording json;

alter table study.input_problems add column wording json;
alter table study.warnings add column wording json;
alter table study.runs add column wording json;
