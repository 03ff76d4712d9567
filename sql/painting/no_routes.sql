-- Where painting is not planned, no shop is off any route.
--
-- writes: off_route

create or replace temp table off_route (
    family varchar,
    project_id varchar,
    item_id varchar,
    shops varchar[]
);
