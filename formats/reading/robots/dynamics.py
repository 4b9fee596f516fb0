"""Inverse dynamics by MuJoCo, on a model built here from the URDF's figures."""

from typing import Any, NamedTuple

import numpy as np

from formats.reading.files.upload import refusal
from formats.reading.robots.masses import Payload
from formats.reading.robots.urdf import TURNING, Model, Pose
from rules.columns.values import Floats

GRAVITY = 9.80665
# MuJoCo wants some mass and inertia on everything that moves.
_TRACE = 1e-12
_INERTIA_POSES = 60
_BLOCK = 1000


class Wrenches(NamedTuple):
    """What each moving joint passes on to its link, by sample and joint, in the root's axes."""

    axis: Floats
    force: Floats
    # About the joint's origin.
    moment: Floats


def _mujoco() -> Any:
    try:
        import mujoco
    except ImportError as error:
        cause = 'a robot model needs MuJoCo: run `pip install ".[robot]"` in the folder of Gearproof\'s source'
        raise refusal("", cause, "robot") from error
    return mujoco


class Dynamics:
    """Joints are in the order of `model.moving`."""

    def __init__(self, model: Model, payload: Payload, up: Floats) -> None:
        self._mujoco = mujoco = _mujoco()
        spec = mujoco.MjSpec()
        spec.option.gravity = -GRAVITY * up
        bodies = {model.root: spec.worldbody.add_body()}
        for joint in model.joints.values():
            link = model.links[joint.child]
            body = self._add_body(bodies[joint.parent], joint.origin, link.mass_kg, link.centre, link.inertia)
            bodies[joint.child] = body
            if joint.moves:
                kinds = mujoco.mjtJoint
                body.add_joint(type=kinds.mjJNT_HINGE if joint.kind in TURNING else kinds.mjJNT_SLIDE, axis=joint.axis)
        hung = Pose(payload.centre, np.eye(3))
        self._add_body(bodies[payload.link], hung, payload.mass_kg, np.zeros(3), payload.inertia_kgm2 * np.eye(3))
        try:
            self._model = spec.compile()
        except ValueError as error:
            raise refusal(model.file, f"MuJoCo cannot build the model: {error}", "robot.urdf") from error
        self._data = mujoco.MjData(self._model)

    def _add_body(self, parent: Any, pose: Pose, mass: float, centre: Floats, inertia: Floats) -> Any:
        moments, axes = np.linalg.eigh(inertia)
        moments = np.maximum(moments, _TRACE)
        # No moment of a real body exceeds the sum of the other two. Where rounded figures say so, those are raised.
        moments[:2] += max(0.0, moments[2] * (1 + 1e-9) - moments[:2].sum()) / 2
        return parent.add_body(
            pos=pose.position,
            quat=self._quaternion(pose.rotation),
            mass=max(mass, _TRACE),
            ipos=centre,
            iquat=self._quaternion(axes * np.linalg.det(axes)),
            inertia=moments,
            explicitinertial=True,
        )

    def _quaternion(self, rotation: Floats) -> Floats:
        quaternion = np.empty(4)
        self._mujoco.mju_mat2Quat(quaternion, rotation.ravel())
        return quaternion

    def wrenches(self, position: Floats, speed: Floats, acceleration: Floats) -> Wrenches:
        states = np.stack([position, speed, acceleration], axis=1)
        blocks = [self._solve(states[start : start + _BLOCK]) for start in range(0, len(states), _BLOCK)]
        return Wrenches(*map(np.concatenate, zip(*blocks, strict=True)))

    def _solve(self, states: Floats) -> Wrenches:
        """The loop moves plain bytes, since NumPy's indexing would take longer than MuJoCo's work."""
        mujoco, model, data = self._mujoco, self._model, self._data
        count, _, joints = states.shape
        given = states.ravel().data
        qpos, qvel, qacc = data.qpos.data, data.qvel.data, data.qacc.data
        results = [each.data for each in (data.cfrc_int, data.xanchor, data.xaxis, data.subtree_com[1])]
        stages = mujoco.mj_kinematics, mujoco.mj_comPos, mujoco.mj_comVel, mujoco.mj_rnePostConstraint
        kept = []
        for at in range(0, len(given), 3 * joints):
            qpos[:] = given[at : at + joints]
            qvel[:] = given[at + joints : at + 2 * joints]
            qacc[:] = given[at + 2 * joints : at + 3 * joints]
            for stage in stages:
                stage(model, data)
            kept.append(b"".join(results))
        vectors = np.frombuffer(b"".join(kept)).reshape(count, -1, 3)
        inner, anchor, axis, centre = np.split(vectors, np.cumsum([2 * model.nbody, joints, joints]), axis=1)
        moment, force = inner[:, 2 * model.jnt_bodyid], inner[:, 2 * model.jnt_bodyid + 1]
        # MuJoCo gives each moment about the whole robot's centre of mass.
        return Wrenches(axis.copy(), force, moment + np.cross(centre - anchor, force))

    def largest_inertias(self, position: Floats) -> Floats:
        """Of all that each joint turns, about its axis, over a sample of the poses."""
        poses = position[np.unique(np.linspace(0, len(position) - 1, _INERTIA_POSES).astype(int))]
        joints = position.shape[1]
        # At rest, the torque that a unit of acceleration adds is the inertia.
        pushes = np.tile(np.eye(joints + 1, joints), (len(poses), 1))
        axis, _, moment = self.wrenches(poses.repeat(joints + 1, 0), np.zeros_like(pushes), pushes)
        torque = (axis * moment).sum(-1).reshape(len(poses), joints + 1, joints)
        largest: Floats = (torque[:, :joints].diagonal(0, 1, 2) - torque[:, joints]).max(0)
        return largest
