-- The night under which files are read: the one asked for, unless a later one has read files.
--
-- reads: input_files

select greatest($night::date, max(read_on)) as read_on
from input_files;
