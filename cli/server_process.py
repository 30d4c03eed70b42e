"""A Prefect server that ends when its standard input closes, and so with its parent.

Run as `python -m windvitals.cli.server_process HOST PORT [FOLDER [NAME...]]`. With a folder it
keeps its history there, serves the UI, fires schedules and also answers to the names. Without, it
serves one run and leaves nothing.
"""

import asyncio
import gc
import json
import os
import shutil
import signal
import socket
import sys
import tempfile
import threading
from pathlib import Path

from windvitals.cli.guard import Guard


def main() -> None:
    host, port, *kept = sys.argv[1:]
    # Both may be sent to the whole group, and the parent needs its server to end in good order.
    for stop in (signal.SIGINT, signal.SIGTERM):
        signal.signal(stop, signal.SIG_IGN)
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    listener = socket.create_server((host, int(port)), family=family)
    home = Path(kept[0] if kept else tempfile.mkdtemp(prefix="windvitals-prefect-"))
    leftover = None if kept else home
    # The parent goes on at once; its first request waits in the socket's queue.
    print(json.dumps([listener.getsockname()[1], str(home)]), flush=True)
    os.environ["PREFECT_HOME"] = str(home)
    os.environ["PREFECT_SERVER_UI_API_URL"] = "/api"
    if not kept:
        os.environ |= {
            "PREFECT_SERVER_DATABASE_CONNECTION_URL": f"sqlite+aiosqlite:///{home / 'prefect.db'}",
            "PREFECT_SERVER_DATABASE_MIGRATE_ON_START": "false",
            "PREFECT_SERVER_REGISTER_BLOCKS_ON_START": "false",
            "PREFECT_SERVER_UI_ENABLED": "false",
        }
    # On Windows, loading a library hangs while a thread reads the standard input itself.
    lifeline = os.dup(0)
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    threading.Thread(target=_serve, args=(listener, leftover, host, kept[1:]), daemon=True).start()
    os.read(lifeline, 1)
    _exit(0, leftover)


def _serve(listener: socket.socket, leftover: Path | None, host: str, names: list[str]) -> None:
    try:
        # Starting makes only lasting objects, so collecting would just slow it.
        gc.disable()
        import uvicorn
        from prefect.server.api.server import create_app

        if leftover:
            asyncio.run(_create_tables())
        # Nobody will look at one run's server, so it need not record tasks and events.
        app = create_app(webserver_only=leftover is not None, final=True)
        gc.enable()
        uvicorn.Server(uvicorn.Config(Guard(app, host, names), log_level="error")).run([listener])
    except Exception:
        sys.excepthook(*sys.exc_info())
    finally:
        _exit(1, leftover)


async def _create_tables() -> None:
    """A database that is thrown away needs today's tables, not years of migrations."""
    from prefect.server.database import provide_database_interface
    from sqlalchemy.schema import CreateIndex, CreateTable

    database = provide_database_interface()
    async with (await database.engine()).begin() as connection:
        for table in database.Base.metadata.tables.values():
            await connection.execute(CreateTable(table))
            # Prefect declares some indexes twice.
            for index in table.indexes:
                await connection.execute(CreateIndex(index, if_not_exists=True))


def _exit(code: int, leftover: Path | None) -> None:
    if leftover:
        shutil.rmtree(leftover, ignore_errors=True)
    os._exit(code)


if __name__ == "__main__":
    main()
