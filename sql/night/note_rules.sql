-- Keep the closures and the verdicts as the night leaves them. Each change works its own out from
-- these, and so they come out the same whatever changes were made and undone before.
--
-- reads: closures, eligibility
-- writes: night_closures, night_eligibility

delete from night_closures;

insert into night_closures from closures;

insert into night_eligibility
select * from eligibility
where run_date = $night;
