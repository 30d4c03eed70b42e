# For a Prefect server of your own; `windvitals serve` needs none of this. See docs/operating.md.
#
#   prefect work-pool create windvitals --type process
#   WINDVITALS_SITE=/path/to/site prefect deploy --all    # once for each site
#   prefect worker start --pool windvitals
name: windvitals

# Gives each further site deployments of its own.
build:
  - windvitals.flows.deploying.name_site:
      id: site
      site: "{{ $WINDVITALS_SITE }}"

# The worker runs the installed package, so there is no code to fetch.
pull:
  - prefect.deployments.steps.set_working_directory:
      directory: "."

deployments:
  - name: "monthly{{ site.suffix }}"
    entrypoint: windvitals.flows.monthly.monthly
    parameters:
      site: "{{ site.folder }}"
    schedules:
      # The 2nd, when the month has ended in every time zone.
      - cron: "0 6 2 * *"
        timezone: UTC
    work_pool:
      name: windvitals

  - name: "backfill{{ site.suffix }}"
    entrypoint: windvitals.flows.backfill.backfill
    parameters:
      site: "{{ site.folder }}"
      from_month: null
      to_month: null
    work_pool:
      name: windvitals
