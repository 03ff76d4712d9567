-- The closures that a planner recorded count as rows of the calendar file.
--
-- reads: known_calendar, planner_closures
-- writes: known_calendar

create or replace temp table known_calendar as
with closed as (
    select distinct
        partner_id,
        from_day + unnest(range(to_day - from_day + 1))::integer as day,
        0::double as capacity_factor
    from planner_closures
    where run_date <= $night
)

select * from closed
union all by name
select known_calendar.* from known_calendar
anti join closed using (partner_id, day);
