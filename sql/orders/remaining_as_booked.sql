-- An order book that is opened after its night takes the remaining work that the night booked.
--
-- reads: open_work
-- writes: jobs

update jobs set remaining_work = open_work.remaining_work
from open_work
where jobs.project_id = open_work.project_id and jobs.item_id = open_work.item_id;
