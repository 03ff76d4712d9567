-- The exchange with the shops: addresses, promises, part deliveries, receipts and answers.
-- sql/dictionary says what the published columns mean.

alter table input_partners add column email text;
alter table input_partners add column language text;
alter table input_partners add column former_id text;

alter table input_progress add column promised_date date;
alter table input_progress add column quantity integer;

alter table jobs add column sent_at timestamp;
alter table jobs add column acknowledged_at timestamp;
alter table jobs add column promised_date date;
alter table jobs add column pieces_shipped integer;

alter table reports add column promised_date date;
alter table reports add column pieces integer;

alter table partner_capacities add column true_report_rate double;
alter table partner_capacities add column promises_judged bigint;
alter table partner_capacities add column promises_kept bigint;
alter table study.partner_capacities add column true_report_rate double;
alter table study.partner_capacities add column promises_judged bigint;
alter table study.partner_capacities add column promises_kept bigint;

create table shop_contacts (
    partner_id varchar not null,
    name varchar,
    email varchar,
    language varchar
);

create table shop_lists (
    family varchar not null,
    partner_id varchar not null,
    project_id varchar not null,
    item_id varchar not null,
    version bigint not null,
    run_date date not null,
    change varchar not null,
    changes struct(term varchar, old varchar, new varchar)[] not null,
    due_date date,
    revision varchar,
    is_on_hold boolean not null,
    terms_digest varchar not null,
    sent_at timestamp,
    acknowledged_at timestamp
);

create table receipts (
    partner_id varchar not null,
    kind varchar not null,
    version bigint not null,
    received_at timestamp not null
);

create table replies (
    reply_id varchar not null,
    run_date date not null,
    received_at timestamp not null,
    partner_id varchar,
    via varchar not null,
    name varchar not null,
    counts struct(what varchar, lines integer)[] not null,
    remark varchar,
    problems varchar[] not null
);

create table questions (
    question_id varchar not null,
    kind varchar not null,
    family varchar,
    partner_id varchar,
    project_id varchar,
    item_id varchar,
    since date,
    due_date date,
    promised_date date,
    remark varchar
);

create table answers (
    question_id varchar not null,
    kind varchar not null,
    partner_id varchar,
    project_id varchar,
    item_id varchar,
    promised_date date,
    remark varchar,
    verdict varchar not null,
    answer varchar not null,
    who varchar not null,
    answered_at timestamp not null
);

-- Private: the shops whose rows have been given another shop's code.
create table input_successors (
    former_id varchar not null,
    partner_id varchar not null
);
