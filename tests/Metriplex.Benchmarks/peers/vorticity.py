"""Viscous vorticity dynamics on the torus and the sphere with the implicit midpoint rule."""

import itertools
from pathlib import Path

import numpy as np
import scipy.sparse as sp
import ufl
from dolfinx import fem
from dolfinx.mesh import Mesh, create_mesh, create_rectangle
from mpi4py import MPI
from ufl import dot, dx, grad

from common import (CHOLESKY, Array, Factors, Map, Predictor, Problem, Space, Step, fixed_point, integral,
                    newton)

NU = 1e-2
VORTICES = Path(__file__).resolve().parent / "../../../models/NavierStokes/vortices.csv"
LU = {"pc_type": "lu", "pc_factor_mat_solver_type": "mumps", "mat_mumps_icntl_7": "4"}  # PORD ordering
ILU = {"pc_type": "ilu", "pc_factor_levels": "2"}


def bracket(a: ufl.core.expr.Expr, b: ufl.core.expr.Expr, mesh: Mesh) -> ufl.core.expr.Expr:
    if mesh.geometry.dim == 2:
        return a.dx(0) * b.dx(1) - a.dx(1) * b.dx(0)
    J = ufl.Jacobian(mesh)
    n = ufl.cross(J[:, 0], J[:, 1])
    outward = ufl.sign(dot(n, ufl.SpatialCoordinate(mesh))) * n / ufl.sqrt(dot(n, n))
    return dot(outward, ufl.cross(grad(a), grad(b)))


def standard(space: Space, state: Array, dt: float) -> Step:
    """The scheme conserves the mean of w, so it is computed once; psi is pinned at one node."""
    initial = space.function(state)
    mean = fem.Constant(space.mesh, integral(initial * dx) / integral(1 * dx(space.mesh)))
    W = space.mixed()
    new, old = fem.Function(W), fem.Function(W)
    (w, psi), (w0, _), (v, q) = ufl.split(new), ufl.split(old), ufl.TestFunctions(W)
    mid = (w + w0) / 2
    F = ((w - w0) * v + dt * (bracket(psi, mid, space.mesh) * v + NU * dot(grad(mid), grad(v)))
         + dot(grad(psi), grad(q)) + (mid - mean) * q) * dx(degree=2)
    return newton(F, new, old, state, LU, pinned=(1,))


def stream_function(M: sp.csr_matrix, K: sp.csr_matrix) -> Map:
    poisson = Factors(K + sp.csr_matrix(([1.0], ([0], [0])), shape=K.shape), CHOLESKY)
    weights = M @ np.ones(M.shape[0])
    average = weights / weights.sum()
    return lambda w: poisson.solve(M @ (average @ w - w))


def advection_table(space: Space, pattern: sp.csr_matrix) -> tuple[Array, Array]:
    """Nodes such that entry e of the matrix of ({psi, u}, v) is (psi[right[e]] - psi[left[e]]) / 6.

    They lie on either side of the edge of that entry; the P1 bracket does not depend on cell shapes.
    """
    corners = space.mesh.geometry.x[space.mesh.geometry.dofmap.array.reshape(-1, 3)]
    normal = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
    upward = normal[:, 2] if space.mesh.geometry.dim == 2 else (normal * corners[:, 0]).sum(axis=1)
    cells = np.where(upward[:, None] > 0, space.cells, space.cells[:, ::-1])
    i, j, k = (np.roll(cells, -shift, axis=1).ravel() for shift in range(3))
    entry = sp.csr_matrix((np.arange(pattern.nnz), pattern.indices, pattern.indptr))
    left, right = np.zeros((2, pattern.nnz), dtype=np.intp)
    left[entry[i, j].A1] = right[entry[j, i].A1] = k
    return left, right


def tuned(space: Space, state: Array, dt: float, lag: int, depth: int) -> Step:
    """Defect correction of B(psi) wbar = M w, with an incomplete LU of B renewed every `lag` steps."""
    M, K = space.mass_and_stiffness()
    psi_of = stream_function(M, K)
    B = (M + dt * NU / 2 * K).sorted_indices()
    diffusion, work = B.data.copy(), np.empty(B.nnz)
    left, right = advection_table(space, B)
    approximate = Factors(B, ILU)
    stale = itertools.cycle([True] + [False] * (lag - 1))

    def prepare(_: Array) -> Map:
        known = M @ state
        renew = next(stale)

        def G(increment: Array) -> Array:
            nonlocal renew
            mid = state + 0.5 * increment
            psi = dt / 12 * psi_of(mid)
            psi.take(right, out=B.data, mode="clip")
            B.data -= psi.take(left, out=work, mode="clip")
            B.data += diffusion
            if renew:
                approximate.refactor(B)
                renew = False
            return increment + 2 * approximate.solve(known - B @ mid)

        return G

    return fixed_point(state, prepare, Predictor(len(state), order=12, stride=13), depth)


def problem(space: Space, state: Array, step: Step) -> Problem:
    def report() -> dict[str, float]:
        w, psi = space.function(state), space.function(stream_function(*space.mass_and_stiffness())(state))
        return {"H": integral(dot(grad(psi), grad(psi)) / 2 * dx), "enstrophy": integral(w**2 / 2 * dx)}

    return step, report


def torus(mode: str, cells: int = 128) -> Problem:
    space = Space(create_rectangle(MPI.COMM_SELF, [np.zeros(2), np.full(2, 2 * np.pi)], [cells] * 2), 2 * np.pi)
    x, y = space.x[:, :2].T
    w = -25 * (np.cos(3 * x) * np.sin(4 * y) / 4 - np.cos(5 * y) / 5 - np.sin(5 * x) / 5)
    dt = 1 / 200
    return problem(space, w, tuned(space, w, dt, lag=10, depth=0) if mode == "tuned" else standard(space, w, dt))


def torus_fine(mode: str) -> Problem:
    return torus(mode, cells=512)


def icosphere(n: int) -> Mesh:
    phi = (1 + np.sqrt(5)) / 2
    vertices = np.array([np.roll([0, a, b], k) for k in range(3) for a in (-1, 1) for b in (-phi, phi)])
    adjacent = vertices @ vertices.T > 0
    faces = np.array([f for f in itertools.combinations(range(12), 3) if adjacent[np.ix_(f, f)].all()])
    lattice = [(i, j) for i in range(n + 1) for j in range(n + 1 - i)]
    number = {point: k for k, point in enumerate(lattice)}
    triangles = [[number[i + 1, j], number[i, j + 1], number[third]]
                 for i, j in lattice if i + j < n for third in ((i, j), (i + 1, j + 1)) if third in number]
    points = (np.array([(i, j, n - i - j) for i, j in lattice]) @ vertices[faces]).reshape(-1, 3)
    _, first, node = np.unique(np.rint(1e3 * points).astype(int) @ [1, 10**6, 10**12],
                               return_index=True, return_inverse=True)
    x = points[first] / np.linalg.norm(points[first], axis=1, keepdims=True)
    cells = node.reshape(len(faces), -1)[:, triangles].reshape(-1, 3)
    return create_mesh(MPI.COMM_SELF, cells, x, ufl.Mesh(ufl.VectorElement("Lagrange", ufl.Cell("triangle", 3), 1)))


def sphere(mode: str) -> Problem:
    space = Space(icosphere(35))
    vortices = np.loadtxt(VORTICES, delimiter=",", skiprows=1)
    w = np.bincount((vortices[:, :3] @ space.x.T).argmax(axis=1), vortices[:, 3], len(space.x))
    dt = 1 / 100
    return problem(space, w, tuned(space, w, dt, lag=1, depth=6) if mode == "tuned" else standard(space, w, dt))
