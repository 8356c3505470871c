"""Tries both versions on the device before the budget starts, and says what that rules out."""

import trio

from atua_client.options import JobOptions
from atuad.device import Device, Versions
from atuad.errors import DeviceError, InputError
from atuad.runfolder import RunFolder, SkippableStage


async def install_versions(
    run: RunFolder, options: JobOptions, device: Device
) -> tuple[Versions, dict[SkippableStage, str]]:
    """Leaves the new version installed. Only its failure to install is an error."""
    job, new, base = await trio.to_thread.run_sync(lambda: (run.job(), run.app("new"), run.app("base")))
    assert new is not None, "an update that gives no work is not installed"
    versions = Versions(device, new, base, allow_reset=options.allow_reset)
    wanted: dict[SkippableStage, bool] = {
        "upgrade": options.upgrade and job.base is not None,
        "compare": options.compare and job.base is not None,
        "suite": options.suite,
    }
    obstacles: dict[SkippableStage, str] = {}
    if not versions.may_reset:
        reason = f"it deletes the app's data on {device.info.serial}, which needs --allow-reset"
        obstacles = dict.fromkeys(wanted, reason)
    elif job.base and (wanted["upgrade"] or wanted["compare"]):
        if trouble := await _try_base(versions):
            versions.base = None
            obstacles = {"upgrade": trouble, "compare": trouble}
        elif job.base.version_code > job.new.version_code:
            codes = f"{job.base.version_code} and {job.new.version_code}"
            obstacles["upgrade"] = f"the base has a higher version code than the new version ({codes})"
    await versions.install(new, keep_data=not versions.may_reset)
    return versions, {stage: reason for stage, reason in obstacles.items() if wanted[stage]}


async def _try_base(versions: Versions) -> str | None:
    if versions.base is None:
        return "the base could not be prepared to run; see the warnings"
    try:
        await versions.install(versions.base, keep_data=False)
    except (InputError, DeviceError) as error:
        await versions.device.has_app(versions.base.package)  # raises if the device itself is lost
        return f"the base does not install: {error}"
    return None
