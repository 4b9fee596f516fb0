"""The whole check of a robot, beside MuJoCo's bare loop over the same motion."""

import shutil
import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np

import gearproof
from bench.figures import Figure, seconds

_EXAMPLE = Path(__file__).parents[1] / "examples" / "robot"


def robot(scale: float) -> Iterator[Figure]:
    import mujoco

    time = np.arange(round(10_000 * scale))[:, None] * 0.002
    omega = np.linspace(0.9, 2.1, 6)
    position = 0.6 * np.sin(omega * time)
    speed, acceleration = 0.6 * omega * np.cos(omega * time), -(omega**2) * position
    model = mujoco.MjModel.from_xml_path(str(_EXAMPLE / "arm6.urdf"))
    data = mujoco.MjData(model)

    def bare_loop() -> None:
        torques, wrenches = np.empty(position.shape), np.empty((len(time), model.nbody, 6))
        for sample in range(len(time)):
            data.qpos[:], data.qvel[:], data.qacc[:] = position[sample], speed[sample], acceleration[sample]
            mujoco.mj_inverse(model, data)
            mujoco.mj_rnePostConstraint(model, data)
            torques[sample], wrenches[sample] = data.qfrc_inverse, data.cfrc_int

    with tempfile.TemporaryDirectory() as folder:
        request = Path(shutil.copytree(_EXAMPLE, folder, dirs_exist_ok=True), "arm6.yaml")
        header = ",".join(["time [s]", *(f"j{number} [rad]" for number in range(1, 7))])
        np.savetxt(Path(folder, "pick-and-place.csv"), np.c_[time, position], "%.6f", ",", header=header, comments="")
        if "incomplete" in gearproof.check(request).verdicts:
            raise SystemExit("the robot's loads were not derived")
        ours, bare = seconds(lambda: gearproof.check(request).verdicts, bare_loop, rounds=7)
    measure = f"Time of `gearproof.check` on a six-axis robot with {len(time):,} samples, from its files"
    yield Figure(measure, "MuJoCo's bare loop", ours / bare, "at most 3x", f"{ours:.3f} s against {bare:.3f} s")
