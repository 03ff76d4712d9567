-- The order that a row of items belongs to, and items that have been given new numbers.

alter table input_items add column order_id text;
alter table input_items add column former_id text;

-- item_id is today's number. The precedence is that of the file that took former_id away.
create table input_renumberings (
    project_id text,
    item_id text,
    former_id text,
    precedence bigint
);
