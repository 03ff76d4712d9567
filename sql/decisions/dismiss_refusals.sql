-- The shops keep the jobs in `dismissed`, which they had refused.
--
-- reads: dismissed
-- writes: refusals

delete from refusals
using dismissed
where
    refusals.change_id is null
    and refusals.family = dismissed.family
    and refusals.partner_id = dismissed.partner_id
    and refusals.project_id = dismissed.project_id
    and refusals.item_id = dismissed.item_id;
