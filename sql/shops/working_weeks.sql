-- Warn of the shops whose reports show other working days than the settings do.
--
-- reads: shop_habits
-- writes: warnings

insert into warnings by name
with settings as (
    select
        array_to_string(
            list_select(
                ['mon', 'tue', 'wed', 'thu', 'fri', 'sat', 'sun'],
                list_sort($working_weekdays::integer[])
            ),
            ', '
        ) as working_week
)

select distinct
    shop_habits.run_date,
    shop_habits.family,
    shop_habits.partner_id,
    'working_week' as kind,
    format(
        'The reports of {} show work on {}, but calendar.working_week is {}.',
        shop_habits.partner_id, shop_habits.working_week, settings.working_week
    ) as message
from shop_habits
cross join settings
where shop_habits.run_date = $night and shop_habits.working_week != settings.working_week
order by shop_habits.family, shop_habits.partner_id;
