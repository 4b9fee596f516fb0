"""Small arms whose loads can be worked out on paper."""

import numpy as np

from formats.reading import read_robot_request
from rules.language.pack import shipped_pack

G = 9.80665
TIME = np.arange(1001) * 0.002


def link(name, mass=None, centre="0 0 0", inertia=(0, 0, 0), extra=""):
    tensor = '<inertia ixx="{}" iyy="{}" izz="{}" ixy="0" ixz="0" iyz="0"/>'.format(*inertia)
    inertial = f'<inertial><origin xyz="{centre}"/><mass value="{mass}"/>{tensor}</inertial>'
    return f'<link name="{name}">{"" if mass is None else inertial}{extra}</link>'


def joint(name, parent, child, at="0 0 0", axis="0 1 0", kind="revolute", extra="", rpy="0 0 0"):
    return (
        f'<joint name="{name}" type="{kind}"><parent link="{parent}"/><child link="{child}"/>'
        f'<origin xyz="{at}" rpy="{rpy}"/><axis xyz="{axis}"/>{extra}</joint>'
    )


def urdf(*parts):
    return f'<robot name="r">{link("base")}{"".join(parts)}</robot>'


def pendulum(*more, axis="0 1 0", arm=None):
    """4 kg at 0.3 m along x with 0.1 kg·m² of its own, and a tool frame at 0.5 m."""
    return urdf(
        joint("j", "base", "arm", axis=axis),
        arm or link("arm", 4, "0.3 0 0", (0.001, 0.1, 0.1)),
        joint("mount", "arm", "tool", "0.5 0 0", kind="fixed"),
        link("tool"),
        *more,
    )


def motion(time=TIME, decimals=12, unit="rad", **joints):
    header = ",".join(["time [s]", *(f"{name} [{'m' if name == 'slide' else unit}]" for name in joints)])
    rows = zip(time, *joints.values(), strict=True)
    return "\n".join([header, *(f"{t:.9f}," + ",".join(f"{q:.{decimals}f}" for q in row) for t, *row in rows)])


def swing(amplitude, omega, time=TIME):
    """Position, speed and acceleration."""
    sine = amplitude * np.sin(omega * time)
    return sine, amplitude * omega * np.cos(omega * time), -(omega**2) * sine


def request(model, log, lines=({"joint": "j"},), **robot):
    content = {"robot": {"urdf": model, "motion": log, "payload_kg": 0} | robot, "lines": list(lines)}
    return read_robot_request(content, shipped_pack())


def duty(model, log, line=None, **robot):
    [found] = request(model, log, [{"joint": "j"} | (line or {})], **robot).lines
    assert "problems" not in found, found["problems"]
    return found["duty"]


def faults(model, log, line=None, **robot):
    [found] = request(model, log, [{"joint": "j"} | (line or {})], **robot).lines
    return " | ".join(f"{p['place']}: {p['field']}: {p['cause']}" for p in found.get("problems", []))
