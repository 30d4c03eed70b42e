# For a Prefect server of your own; `windvitals serve` needs none of this. See docs/operating.md.
#
#   prefect work-pool create windvitals --type process
#   WINDVITALS_SITE=/path/to/site prefect deploy --all
#   prefect worker start --pool windvitals
name: windvitals

# The worker runs the installed package, so there is no code to fetch.
pull:
  - prefect.deployments.steps.set_working_directory:
      directory: "."

deployments:
  - name: monthly
    entrypoint: windvitals.flows.monthly.monthly
    parameters:
      site: "{{ $WINDVITALS_SITE }}"
    schedules:
      # The 2nd, when the month has ended in every time zone.
      - cron: "0 6 2 * *"
        timezone: UTC
    work_pool:
      name: windvitals

  - name: backfill
    entrypoint: windvitals.flows.backfill.backfill
    parameters:
      site: "{{ $WINDVITALS_SITE }}"
      from_month: null
      to_month: null
    work_pool:
      name: windvitals
