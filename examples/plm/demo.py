"""`make demo-plm`: a machine in a real Tryton is synced, changed there, and gets its failure back on its BOM."""

import os
import shlex
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from examples.plm.tryton_site import DATABASE, TrytonSite, running

HERE = Path(__file__).parent


def step(text: str) -> None:
    print(f"\n== {text}\n", flush=True)


def main(folder: Path) -> None:
    def gearproof(*arguments: str) -> None:
        print(f"$ gearproof {shlex.join(arguments)}", flush=True)
        # Without a site's own settings, which could point the demo at a real store.
        variables = {name: value for name, value in os.environ.items() if not name.startswith("GEARPROOF_")}
        command = [sys.executable, "-m", "gearproof", *arguments]
        subprocess.run(command, cwd=folder, env=variables | {"TRYTON_KEY": tryton.key}, check=True)
        print()

    step("Starting Tryton")
    with running(folder / "tryton") as tryton:
        machine_bom, shoulder_bom, reducer = create_the_machine(tryton)
        config = f"kind: tryton\nname: erp\nurl: {tryton.url}\ndatabase: {DATABASE}\nkey_env: TRYTON_KEY\n"
        (folder / "tryton.yaml").write_text(config)
        shutil.copy(HERE / "loads.csv", folder)
        print(f"It holds the packer PK-3, with a shoulder and a belt drive. tryton.yaml is:\n\n{config}", end="")

        step("The first sync finds both reducers, and Tryton has no loads for them")
        gearproof("plm", "sync", "tryton.yaml")
        gearproof("loads", "missing")

        step("An engineer gives the loads, once")
        gearproof("loads", "set", "PK-3", "loads.csv")
        gearproof("plm", "sync", "tryton.yaml")
        show_the_bom(tryton, machine_bom, folder)

        step("In Tryton, someone swaps the shoulder's WPU-50-100-CR for the smaller WPU-35-100-CR")
        smaller = tryton.product("4711-0835", "Strain wave gear, size 35", "WPU-35-100-CR")
        tryton.write("production.bom.input", tryton.row(shoulder_bom, reducer), product=smaller)
        gearproof("plm", "sync", "tryton.yaml")
        show_the_bom(tryton, machine_bom, folder)
    print(f"\nTo look around: gearproof serve --data {folder / 'gearproof-data'}")


def create_the_machine(tryton: TrytonSite) -> tuple[int, int, int]:
    """The BOMs of the machine and of its shoulder, and the shoulder's reducer."""
    reducer = tryton.product("4711-0815", "Strain wave gear, size 50", "WPU-50-100-CR")
    shoulder = tryton.product("3100-0020", "Shoulder", producible=True)
    shoulder_bom = tryton.bom(shoulder, reducer, tryton.product("2200-0400", "Servo motor 400 W"))
    belt_drive = tryton.product("4720-0120", "Worm unit for the belt", "BP120-60")
    machine = tryton.product("PK-3", "Packer", producible=True)
    return tryton.bom(machine, shoulder, belt_drive, tryton.product("1000-0007", "Frame")), shoulder_bom, reducer


def show_the_bom(tryton: TrytonSite, bom: int, folder: Path) -> None:
    print("The newest note on the BOM in Tryton:\n")
    print("\n".join(f"    {line}".rstrip() for line in tryton.notes(bom)[-1].splitlines()))
    name, content = tryton.attachments(bom)[-1]
    (folder / name).write_bytes(content)
    print(f"\nThe newest attachment, fetched from Tryton: {folder / name}")


if __name__ == "__main__":
    main(Path(sys.argv[1] if len(sys.argv) > 1 else tempfile.mkdtemp(prefix="gearproof-demo-")).absolute())
