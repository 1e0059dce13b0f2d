"""Writes the meshes in this folder with Gmsh 4.15 (`pip install gmsh`)."""
import gmsh
import numpy as np


def volume():
    """By Gmsh's own shape functions, for the tests to compare with."""
    total = 0
    for _, tag in gmsh.model.getEntities(2):
        for kind in gmsh.model.mesh.getElementTypes(2, tag):
            at, weights = gmsh.model.mesh.getIntegrationPoints(kind, "CompositeGauss18")
            jacobians, _, points = gmsh.model.mesh.getJacobians(kind, at, tag)
            tangents = np.reshape(jacobians, (-1, 3, 3))
            cones = np.sum(np.cross(tangents[:, 0], tangents[:, 1]) * np.reshape(points, (-1, 3)), axis=1)
            total += abs(np.sum(cones.reshape(-1, len(weights)) @ weights)) / 3
    return total


def write(name, build, version, binary, dimension=2, partitions=0, **options):
    gmsh.initialize()
    gmsh.option.setNumber("General.Terminal", 0)
    build()
    for key, value in dict(MshFileVersion=version, Binary=binary, **options).items():
        gmsh.option.setNumber(f"Mesh.{key}", value)
    gmsh.model.mesh.generate(dimension)
    if partitions:
        gmsh.model.mesh.partition(partitions)
    gmsh.write(name)
    print(name, volume())
    gmsh.finalize()


def sphere():
    gmsh.model.occ.addSphere(0, 0, 0, 1)
    gmsh.model.occ.synchronize()
    gmsh.option.setNumber("Mesh.MeshSizeMin", 1.0)
    gmsh.option.setNumber("Mesh.MeshSizeMax", 1.0)


def hollow_sphere():
    gmsh.model.occ.addSphere(0, 0, 0, 1)
    gmsh.model.occ.addSphere(0.01, 0, 0, 0.9)
    gmsh.model.occ.synchronize()
    gmsh.model.addPhysicalGroup(2, [1], name="outside")
    gmsh.model.addPhysicalGroup(2, [2], name="cavity")
    gmsh.option.setNumber("Mesh.MeshSizeMin", 1.0)
    gmsh.option.setNumber("Mesh.MeshSizeMax", 1.0)


def cylinder():
    gmsh.model.occ.addCylinder(0, 0, 0, 0, 0, 1, 1)
    gmsh.model.occ.synchronize()
    gmsh.option.setNumber("Mesh.MeshSizeMin", 0.9)
    gmsh.option.setNumber("Mesh.MeshSizeMax", 0.9)


def box():
    gmsh.model.occ.addBox(0, 0, 0, 1, 2, 3)
    gmsh.model.occ.synchronize()
    gmsh.model.addPhysicalGroup(2, [1, 2, 3, 4, 5, 6], 7)
    gmsh.model.addPhysicalGroup(2, [6], name="the lid")
    gmsh.model.addPhysicalGroup(1, [1], name="an edge")
    gmsh.model.addPhysicalGroup(3, [1], name="the inside")
    gmsh.option.setNumber("Mesh.MeshSizeMin", 4)


for version, binary in [(2.2, 0), (2.2, 1), (4.1, 0), (4.1, 1)]:
    form = f"{version}-{'binary' if binary else 'text'}"
    write(f"box-{form}.msh", box, version, binary, 3, SaveParametric=1, ElementOrder=1 + binary)
for binary in [0, 1]:
    form = f"4.1-{'binary' if binary else 'text'}"
    write(f"box-partitioned-{form}.msh", box, 4.1, binary, 3, 2, PartitionCreateGhostCells=binary)
write("box-partitioned-2.2-shares.msh", box, 2.2, 0, 3, 2, PartitionOldStyleMsh2=0)
write("hollow-sphere-triangles-3.msh", hollow_sphere, 4.1, 1, ElementOrder=3)
write("sphere-triangles-3.msh", sphere, 2.2, 0, ElementOrder=3)
write("sphere-triangles-5.msh", sphere, 4.1, 1, ElementOrder=5)
write("cylinder-quads-5.msh", cylinder, 2.2, 1, ElementOrder=5, RecombineAll=1)
write("cylinder-quads-8-node.msh", cylinder, 4.1, 0, ElementOrder=2, RecombineAll=1, SecondOrderIncomplete=1)
