"""The build step of prefect.yaml."""

from prefect.client.orchestration import get_client
from prefect.exceptions import ObjectNotFound

from windvitals.config.loading import site_folder
from windvitals.config.portfolio import deployment_name


async def name_site(site: str = "") -> dict[str, str]:
    """The site's `folder`, and the `suffix` of its deployments' names.

    The first site of a server has none. A further one has its own, and so replaces no other.
    """
    if not site or "{{" in site:
        raise ValueError("Set WINDVITALS_SITE to the folder of the site to deploy.")
    folder, suffix = site_folder(site), ""
    async with get_client() as client:
        for name in ("monthly/monthly", "backfill/backfill"):
            try:
                first = await client.read_deployment_by_name(name)
            except ObjectNotFound:
                continue
            if site_folder(first.parameters.get("site", "")) != folder:
                suffix = f"-{deployment_name(folder)}"
    return {"folder": str(folder), "suffix": suffix}
