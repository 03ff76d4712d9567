-- Enter changed_files in input_files. A content that is read again keeps its entry.
--
-- reads: changed_files, input_files
-- writes: input_files

update input_files
set
    stamp = changed_files.stamp,
    read_with = changed_files.read_with,
    understood = changed_files.understood
from changed_files
where input_files.file = changed_files.file and input_files.precedence = changed_files.precedence;

insert into input_files by name
with entered as (select count(*) as entries from input_files)

select
    changed_files.*,
    $night as read_on,
    entered.entries + row_number() over () as entry
from changed_files
anti join input_files using (file, precedence)
cross join entered;
