"""Does what a researcher would with Meshmatch's files, using numpy and scipy alone."""
import sys
from pathlib import Path

import numpy as np
import scipy.io
import scipy.sparse
from numpy.testing import assert_allclose, assert_array_equal
from scipy.sparse.csgraph import dijkstra


def read_triangle_obj(path: str) -> tuple[np.ndarray, np.ndarray]:
    rows = [line.split() for line in Path(path).read_text().splitlines()]
    points = np.array([row[1:4] for row in rows if row[:1] == ["v"]], float)
    return points, np.array([row[1:] for row in rows if row[:1] == ["f"]], int) - 1


def save_arrays(folder: str, model_b: str) -> None:
    points, _ = read_triangle_obj(model_b)
    np.save(Path(folder, "positions_b.npy"), np.asfortranarray(points, ">f4"))
    np.save(Path(folder, "labels_b.npy"), np.arange(len(points), dtype=np.uint16))


def check_exports(folder: str) -> None:
    out = Path(folder)
    npz, mat = np.load(out / "maps.npz"), scipy.io.loadmat(out / "maps.mat")
    for name in "a_to_b", "b_to_a":
        nearest, bary = np.loadtxt(out / f"{name}.txt", int), np.loadtxt(out / f"{name}.bary.txt")
        assert_array_equal(npz[name], nearest)
        assert_array_equal(np.c_[npz[name + "_vertices"], npz[name + "_weights"]], bary)
        assert_array_equal(mat[name], nearest[:, None] + 1)
        assert_array_equal(np.c_[mat[name + "_vertices"] - 1, mat[name + "_weights"]], bary)
        table = np.loadtxt(out / f"{name}.csv", delimiter=",", skiprows=1)
        assert_array_equal(table, np.c_[np.arange(len(bary)), nearest, bary])
        assert_array_equal(np.loadtxt(out / f"overlap_{name[0]}.txt"), nearest >= 0)
        matrix = scipy.sparse.load_npz(out / f"{name}.sparse.npz")
        assert matrix.has_canonical_format and (matrix != mat[name + "_matrix"]).nnz == 0

    on_b = np.load(out / "positions_b.npy").astype(float)
    images = (on_b[npz["a_to_b_vertices"]] * npz["a_to_b_weights"][:, :, None]).sum(1)
    assert_allclose(scipy.sparse.load_npz(out / "a_to_b.sparse.npz") @ on_b, images, atol=1e-12)
    positions, labels = np.load(out / "positions_a.npy"), np.load(out / "labels_a.npy")
    assert_allclose(positions, images, atol=1e-6)
    assert_array_equal(labels, npz["a_to_b"])
    assert (positions.dtype, labels.dtype) == (np.float32, np.uint16)
    assert_allclose(np.load(out / "match.mmproj")["b/vertices"], on_b, atol=1e-6)


def error(model_b: str, vertex_map: str, truth: str) -> None:
    points, faces = read_triangle_obj(model_b)
    start, end = faces.ravel(), np.roll(faces, 1, axis=1).ravel()
    graph = scipy.sparse.csr_matrix((np.linalg.norm(points[start] - points[end], axis=1), (start, end)))
    a, b, c = points[faces.T]
    unit = np.sqrt(np.linalg.norm(np.cross(b - a, c - a), axis=1).sum() / 2)
    pairs, found = np.loadtxt(truth, int), np.loadtxt(vertex_map, int)
    print(100 * np.minimum(dijkstra(graph)[found[pairs[:, 0]], pairs[:, 1]] / unit, 1).mean())


{"save-arrays": save_arrays, "check-exports": check_exports, "error": error}[sys.argv[1]](*sys.argv[2:])
