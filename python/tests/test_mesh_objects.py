"""Meshes of trimesh and meshio as obstacles, against the field of a monopole."""

import meshio
import numpy as np
import pytest
import trimesh

import tdie

MONOPOLE = [0.1, 0.0, 0.05]
PROBE = [0.3, 1.8, 0.4]
FREQUENCY = 0.1


def scene(obstacle):
    return {
        "obstacle": obstacle,
        "source": {"kind": "interior", "position": MONOPOLE},
        "output": {"probes": [PROBE], "frequencies": [FREQUENCY]},
    }


def assert_is_monopole(obstacle):
    distance = np.linalg.norm(np.subtract(PROBE, MONOPOLE))
    exact = np.exp(-2j * np.pi * FREQUENCY * distance) / (4 * np.pi * distance)
    assert abs(tdie.run(scene(obstacle)).transfer[0, 0] / exact - 1) < 3e-2


def lined(mesh, part):
    return {"mesh": mesh, "boundary": "hard", "part": {"name": part, "admittance": 0.5}}


def test_a_trimesh_is_an_obstacle():
    assert_is_monopole(trimesh.creation.box([1, 1, 1]))


def test_the_nodes_of_a_scene_are_placed_and_named():
    # Only in its place does the first box hold the monopole. The second one stands on it.
    model = trimesh.Scene()
    for name, height in [("base", 0.0), ("top box", 1.0)]:
        box = trimesh.creation.box([1, 1, 1]).apply_translation([0, 0, -7])
        move = trimesh.transformations.translation_matrix([0, 0, 7 + height])
        model.add_geometry(box, node_name=name, transform=move)

    assert_is_monopole(lined(model, "top box"))


def test_the_sets_of_meshio_are_parts_and_its_volume_cells_are_passed_over():
    box = trimesh.creation.box([1, 1, 1])
    cells = [("tetra", [[0, 1, 2, 4]]), ("triangle", box.faces)]
    mesh = meshio.Mesh(box.vertices, cells, cell_sets={"lid": [[], [4, 6]]})

    assert_is_monopole(lined(mesh, "lid"))
    with pytest.raises(tdie.SceneError, match="lid"):
        tdie.check(scene(lined(mesh, "floor")))


def test_a_mesh_without_a_surface_is_refused():
    with pytest.raises(tdie.SceneError, match="no surface cells"):
        tdie.check(scene(meshio.Mesh(np.eye(4, 3), [("tetra", [[0, 1, 2, 3]])])))
