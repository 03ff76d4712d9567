-- The proposed moves no longer hold. They are worked out next, or when somebody looks at them.
--
-- writes: plan_status, rescues, stuck_jobs

delete from rescues;

delete from stuck_jobs;

delete from plan_status;

insert into plan_status values ($night, false, $steps_digest);
