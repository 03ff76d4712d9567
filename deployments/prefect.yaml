# A yard's nightly and backfill deployments, for your own Prefect server (docs/operations.md):
#
#   prefect worker start --pool yardload --type process --install-policy never
#   YARDLOAD_YARD=/srv/yard prefect --no-prompt deploy --all --prefect-file deployments/prefect.yaml
#
# The worker needs Yardload installed and the yard's folder at that same path. Deploy again after
# changing schedule.cron or calendar.timezone; all other settings are read each night.
name: yardload

build:
  - yardload.deployments.steps.read_yard:
      id: yard
      path: "{{ $YARDLOAD_YARD }}"

pull:
  - prefect.deployments.steps.set_working_directory:
      directory: "{{ yard.path }}"

deployments:
  - name: "{{ yard.name }}"
    entrypoint: yardload.flows.nightly.nightly
    work_pool: {name: yardload}
    parameters: {yard: "{{ yard.path }}"}
    concurrency_limit: {limit: 1, collision_strategy: ENQUEUE}
    schedules:
      - cron: "{{ yard.cron }}"
        day_or: "{{ yard.day_or }}"
        timezone: "{{ yard.timezone }}"
        slug: nightly

  - name: "{{ yard.name }}"
    entrypoint: yardload.flows.backfill.backfill
    work_pool: {name: yardload}
    parameters: {yard: "{{ yard.path }}"}
